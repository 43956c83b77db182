//! Splits a line into cells, and finds what sets them apart.

use std::ops::Range;

use crate::read::DecimalMark;
use crate::read::quantity::Scale;
use crate::read::table::{Cells, Kind, most_common};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Separator {
    Byte(u8),
    /// Any run of tabs, as where columns are lined up.
    Tabs,
    Spaces,
}

impl Separator {
    /// Finds the cells of a line. Returns false if a quoted cell is still open at its end.
    #[inline(always)]
    pub fn split(self, line: &[u8], ranges: &mut Vec<Range<usize>>) -> bool {
        ranges.clear();
        match self {
            Self::Byte(byte) => split_at_byte(line, byte, ranges),
            Self::Tabs => {
                let is_closed = split_at_byte(line, b'\t', ranges);
                ranges.retain(|range| !range.is_empty());
                is_closed
            }
            Self::Spaces => split_at_spaces(line, ranges),
        }
    }

    pub fn cells(self, line: &str) -> Vec<String> {
        let mut ranges = Vec::new();
        self.split(line.as_bytes(), &mut ranges);
        Cells::new(line.as_bytes(), &ranges).to_strings()
    }
}

#[inline(always)]
fn split_at_byte(line: &[u8], separator: u8, ranges: &mut Vec<Range<usize>>) -> bool {
    let mut start = 0;
    let mut at = 0;
    while let Some(&byte) = line.get(at) {
        if byte == separator {
            ranges.push(start..at);
            start = at + 1;
        } else if byte == b'"' && line[start..at].iter().rev().all(|&before| before == b' ') {
            let Some(close) = closing_quote(line, at) else { return false };
            at = close;
        }
        at += 1;
    }
    ranges.push(start..at);
    true
}

/// Two quotation marks within a quoted cell stand for one.
fn closing_quote(line: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += 1 + memchr::memchr(b'"', &line[at + 1..])?;
        if line.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 1;
    }
}

fn split_at_spaces(line: &[u8], ranges: &mut Vec<Range<usize>>) -> bool {
    let mut at = 0;
    while at < line.len() {
        if line[at] <= b' ' {
            at += 1;
            continue;
        }
        let start = at;
        if line[at] == b'"' {
            at = closing_quote(line, at).unwrap_or(at);
        }
        while line.get(at).is_some_and(|&byte| byte > b' ') {
            at += 1;
        }
        match ranges.last_mut() {
            Some(last) if continues(&line[last.clone()], &line[start..at], start - last.end) => {
                last.end = at
            }
            _ => ranges.push(start..at),
        }
    }
    true
}

/// Whether a word belongs to the cell before it, as a time to its date or a unit to its number.
#[inline]
fn continues(cell: &[u8], word: &[u8], spaces: usize) -> bool {
    if word[0].is_ascii_digit() {
        let is_clock = word.iter().skip(1).take(2).any(|&byte| byte == b':');
        return is_clock
            && cell.len() <= 11
            && !cell.contains(&b':')
            && Kind::of_bytes(cell) == Kind::Date;
    }
    if spaces > 1 || cell.len() > 40 {
        return false;
    }
    if cell.contains(&b':') && cell[0].is_ascii_digit() {
        let is_offset =
            matches!(word, [b'+' | b'-', b'0' | b'1', _, _, _] | [b'+' | b'-', _, _, b':', _, _]);
        return is_offset
            || ["am", "pm", "utc", "gmt", "z"]
                .iter()
                .any(|known| word.eq_ignore_ascii_case(known.as_bytes()));
    }
    let is_unit = |word| Scale::parse(word).is_some_and(|scale| scale.unit.is_some());
    if !cell[cell.len() - 1].is_ascii_digit() {
        return matches!(word, [b'(', .., b')'] | [b'[', .., b']']);
    }
    // A lone letter is more often a column of its own, such as a video frame's type.
    word.len() > 1 && word[0].is_ascii_alphabetic() && str::from_utf8(word).is_ok_and(is_unit)
}

/// The separator that gives most lines the same number of cells.
pub fn find_separator(lines: &[String], decimal: Option<DecimalMark>) -> Separator {
    if let Some([byte]) = lines
        .first()
        .and_then(|line| line.trim_matches('"').strip_prefix("sep="))
        .map(str::as_bytes)
    {
        return Separator::Byte(*byte);
    }
    let lines: Vec<&str> =
        lines.iter().map(String::as_str).filter(|line| !line.starts_with('#')).collect();
    let split =
        |separator: Separator| lines.iter().map(|line| separator.cells(line)).collect::<Vec<_>>();
    // The rows that hold a number or a date, if most of them have the same width, above 1.
    let table = |separator: Separator| {
        let mut rows = split(separator);
        rows.retain(|row| row.iter().any(|cell| Kind::of(cell).is_typed()));
        let width = most_common(rows.iter().map(Vec::len))?;
        let count = rows.iter().filter(|row| row.len() > 1).count();
        let in_all = rows.len();
        let with_digits =
            lines.iter().filter(|line| line.contains(|c: char| c.is_ascii_digit())).count();
        rows.retain(|row| row.len() == width);
        (width > 1 && count * 3 >= in_all * 2 && in_all * 4 >= with_digits).then_some(rows)
    };
    if let Some(rows) = table(Separator::Byte(b'\t')) {
        let all = split(Separator::Byte(b'\t'));
        let never_filled =
            |column: usize| all.iter().all(|row| row.get(column).is_none_or(String::is_empty));
        let is_padded = (1..rows[0].len() - 1).any(never_filled);
        let lined_up = table(Separator::Tabs).is_some_and(|even| even.len() > rows.len());
        return if is_padded || lined_up { Separator::Tabs } else { Separator::Byte(b'\t') };
    }
    if let Some(separator) =
        [b';', b'|'].map(Separator::Byte).into_iter().find(|&s| table(s).is_some())
    {
        return separator;
    }
    let all_typed =
        |rows: &[Vec<String>]| rows.iter().flatten().all(|cell| Kind::of(cell) != Kind::Text);
    let spaced = table(Separator::Spaces);
    if table(Separator::Byte(b',')).is_some() && !spaced.as_deref().is_some_and(all_typed) {
        // In one column of numbers, a comma is a decimal mark or sets off thousands.
        let is_number = |line: &&str| Kind::of(line) == Kind::Number;
        let start = lines.iter().position(is_number).unwrap_or(0);
        let one_name = start > 0 && !lines[start - 1].contains(',');
        let some_whole =
            lines.iter().rev().skip(1).any(|line| is_number(line) && !line.contains(','));
        let is_one_column = lines[start..].iter().all(is_number)
            && (one_name || some_whole || decimal == Some(DecimalMark::Comma));
        if !is_one_column {
            return Separator::Byte(b',');
        }
    }
    // One column stays whole, with any spaces in its name, its dates or its numbers.
    let is_cell = |line: &&&str| Kind::of(line) == Kind::Date || !line.trim().contains(' ');
    let are_cells = lines.iter().filter(is_cell).count() * 2 > lines.len();
    let has_tabs = lines.iter().any(|line| line.contains('\t'));
    if spaced.is_some() && (has_tabs || !are_cells) {
        Separator::Spaces
    } else {
        Separator::Byte(b'\n')
    }
}
