//! Numbers as people and spreadsheets write them: 1250.5, 1,250.5, 1.250,5 or 2.82 Mbit/s.

use crate::error::{Result, Setting, refuse};
use crate::read::DecimalMark;
use crate::read::bytes::encoding::UNREADABLE;
use crate::read::options::DecimalMark::{Comma, Point};
use crate::read::quantity::Scale;
use crate::units::seconds_in;

/// Between groups of three digits, a byte that cannot be read is a code page's space or apostrophe.
const GROUPING: [char; 8] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '_', UNREADABLE];

/// The number at the start of a cell, and the unit that follows it.
pub fn split(cell: &str) -> (&str, &str) {
    let mut end = 0;
    for (at, letter) in cell.char_indices() {
        let next_is_digit = || {
            cell[at + 1..].trim_start_matches(['+', '-']).starts_with(|c: char| c.is_ascii_digit())
        };
        match letter {
            '0'..='9' | '.' => end = at + 1,
            'e' | 'E' if end == at && next_is_digit() => {}
            ',' | '+' | '-' | '−' => {}
            _ if GROUPING.contains(&letter) => {}
            _ => break,
        }
    }
    let unit = match cell[end..].trim_end() {
        // After a space, the byte that cannot be read is a code page's micro sign.
        " \u{fffd}s" => "µs",
        // Right after a number it is a no-break space, unless it could be that sign.
        unit => match unit.strip_prefix(UNREADABLE) {
            Some(rest) if Scale::parse(rest).is_some() => rest,
            _ => unit,
        },
    };
    (&cell[..end], unit.trim())
}

/// A number respelt as a program would write it, if it is well formed with this decimal mark.
pub fn respell(number: &str, mark: DecimalMark) -> Option<String> {
    let (point, group) = if mark == Point { ('.', ',') } else { (',', '.') };
    let unsigned = number.strip_prefix(['-', '−', '+']).unwrap_or(number);
    let (digits, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = digits.split_once(point).unwrap_or((digits, ""));
    let mut plain = String::from(if number.starts_with(['-', '−']) { "-" } else { "" });
    let groups = whole.split(|c| c == group || GROUPING.contains(&c));
    let last = groups.clone().count() - 1;
    for (index, part) in groups.enumerate() {
        // India groups by two, but for the last three digits.
        let fits = match index {
            0 => last == 0 || ((1..=3).contains(&part.len()) && !part.starts_with('0')),
            _ => part.len() == 3 || (part.len() == 2 && index < last && mark == Point),
        };
        if !fits || !part.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        plain.push_str(part);
    }
    if !fraction.is_empty() {
        plain.push('.');
    }
    plain.extend([fraction, exponent]);
    (!(whole.is_empty() && fraction.is_empty()) && plain.parse::<f64>().is_ok()).then_some(plain)
}

pub fn is_number(cell: &str) -> bool {
    let (number, unit) = split(cell);
    (respell(number, Point).is_some() || respell(number, Comma).is_some())
        && (matches!(unit, "" | "%" | ":")
            || Scale::parse(unit).is_some()
            || seconds_in(unit).is_some())
}

/// The mark that most of the numbers which can be read in only one way have.
pub fn evident_mark<'a>(cells: impl Iterator<Item = &'a str>) -> Option<DecimalMark> {
    let vote = |cell| {
        let fits = |mark| i64::from(respell(split(cell).0, mark).is_some());
        fits(Point) - fits(Comma)
    };
    match cells.map(vote).sum() {
        0 => None,
        1.. => Some(Point),
        _ => Some(Comma),
    }
}

/// What a table's separator and dates suggest about its decimal mark.
#[derive(Clone, Copy, PartialEq)]
pub enum Custom {
    /// Commas separate the cells, or a program wrote the numbers.
    Point,
    /// Semicolons or dotted dates, as where a point may set off thousands.
    Continental,
    Unknown,
}

/// The mark of a column in which no number settles it: every mark has three digits after it.
pub fn likely_mark(cells: &[&str], custom: Custom) -> Result<Option<DecimalMark>> {
    let numbers = cells.iter().filter(|cell| is_number(cell)).map(|cell| split(cell).0);
    let (marked, bare): (Vec<_>, Vec<_>) = numbers.partition(|number| number.contains(['.', ',']));
    let Some(example) = marked.first() else { return Ok(None) };
    // Fractions would be written 750.000 beside 1.250, or else 750 beside 1.25.
    let groups_thousands = !bare.is_empty()
        && bare.iter().all(|number| number.trim_start_matches('-').len() <= 3)
        && bare.iter().any(|number| *number != "0")
        && (marked.len() >= 10 || marked.iter().any(|number| number.ends_with('0')));
    match (example.contains(','), custom, groups_thousands) {
        (true, _, true) | (false, Custom::Point, _) | (false, Custom::Unknown, false) => {
            Ok(Some(Point))
        }
        (false, Custom::Continental, true) => Ok(Some(Comma)),
        _ => refuse!(
            Ambiguous,
            "the mark in '{example}' may start a fraction or set off thousands; name the decimal \
             mark with {} or {}",
            Setting::Decimal.set_to("point"),
            Setting::Decimal.set_to("comma")
        ),
    }
}

/// A number of up to 19 digits with no sign, grouping or exponent: its digits, and how many of
/// them follow the mark. Nearly every cell is like this.
#[inline(always)]
pub fn simple(cell: &[u8], mark: u8) -> Option<(u64, usize)> {
    let (digits, decimals, length) = digits_at(cell, mark)?;
    (length == cell.len()).then_some((digits, decimals))
}

/// The same for the number that starts `text`, with its length.
#[inline(always)]
pub fn digits_at(text: &[u8], mark: u8) -> Option<(u64, usize, usize)> {
    let mut digits = 0u64;
    let mut run = |mut at: usize| {
        while let Some(&word) = text.get(at..).and_then(<[u8]>::first_chunk) {
            let (value, count) = leading_digits(word);
            digits = digits.wrapping_mul(POWERS_OF_TEN[count]).wrapping_add(value);
            at += count;
            if count < word.len() {
                return at;
            }
        }
        while let Some(digit @ 0..10) = text.get(at).map(|&byte| u64::from(byte).wrapping_sub(48)) {
            digits = digits.wrapping_mul(10).wrapping_add(digit);
            at += 1;
        }
        at
    };
    let whole = run(0);
    if text.get(whole) != Some(&mark) || whole == 0 {
        return (1..=19).contains(&whole).then_some((digits, 0, whole));
    }
    let end = run(whole + 1);
    (end <= 20).then_some((digits, end - whole - 1, end))
}

/// The value and the number of the digits that start eight bytes, with no branch on either.
#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> (u64, usize) {
    const EACH: u64 = u64::MAX / 255;
    let values = u64::from_le_bytes(bytes) ^ (EACH * 0x30);
    // A carry spoils only the bytes after the first that is no digit.
    let above_nine = (values.wrapping_add(EACH * (0x80 - 10)) | values) & (EACH * 0x80);
    let count = above_nine.trailing_zeros() / 8;
    let ones = values.unbounded_shl(64 - 8 * count);
    let pairs = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize)
}

pub const POWERS_OF_TEN: [u64; 20] = {
    let mut powers = [1; 20];
    let mut index = 1;
    while index < 20 {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// The decimal mark of one column, which may come to light only far down the file.
pub struct Notation {
    mark: Option<DecimalMark>,
    custom: Custom,
}

impl Notation {
    pub fn new(mark: Option<DecimalMark>, custom: Custom) -> Self {
        Self { mark, custom }
    }

    /// The mark for [`simple`]. While it is unknown, this is a digit, which no run of digits ends at.
    #[inline(always)]
    pub fn byte(&self) -> u8 {
        self.mark.map_or(b'0', |mark| if mark == Point { b'.' } else { b',' })
    }

    /// The same, for a cell that this separator ends.
    #[inline(always)]
    pub fn byte_before(&self, separator: u8) -> u8 {
        if self.byte() == separator { b'0' } else { self.byte() }
    }

    /// A cell's number as a program would write it, and its unit.
    pub fn read<'a>(&mut self, cell: &'a str) -> Result<Option<(String, &'a str)>> {
        let (number, unit) = split(cell);
        if self.mark.is_none() {
            let evident = evident_mark([cell].into_iter());
            self.mark =
                evident.map_or_else(|| likely_mark(&[cell], self.custom), |mark| Ok(Some(mark)))?;
        }
        Ok(respell(number, self.mark.unwrap_or(Point)).map(|plain| (plain, unit)))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::cases(2000))]

        #[test]
        fn digits_are_read_as_a_parser_reads_them(
            whole in "[0-9]{1,10}", fraction in "[0-9]{0,9}", rest in "[/:,\né][ -~]{0,9}",
        ) {
            let number = if fraction.is_empty() { whole.clone() } else { format!("{whole}.{fraction}") };
            let truth = ((whole + &fraction).parse().unwrap(), fraction.len(), number.len());
            prop_assert_eq!(digits_at((number + &rest).as_bytes(), b'.'), Some(truth));
        }
    }

    #[test]
    fn grouping_must_be_regular() {
        for (text, point, comma) in [
            ("1,250.5", Some("1250.5"), None),
            ("1.250,5", None, Some("1250.5")),
            ("1,250", Some("1250"), Some("1.250")),
            ("0,250", None, Some("0.250")),
            ("−1 250 000", Some("-1250000"), Some("-1250000")),
            ("12,34,567", Some("1234567"), None),
            ("1,5E+03", None, Some("1.5E+03")),
            ("1.2.3", None, None),
            ("2024-03-05", None, None),
            (".", None, None),
        ] {
            assert_eq!(respell(text, Point).as_deref(), point, "{text}");
            assert_eq!(respell(text, Comma).as_deref(), comma, "{text}");
        }
    }
}
