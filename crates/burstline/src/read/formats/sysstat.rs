//! The section on network traffic in the output of `sar` or `sadf -d`.
//!
//! Either may print many sections, each under its own header, and name an interface in several.

use super::separator::Separator;
use super::text::each_row;
use crate::error::{Position, Result, refuse};
use crate::read::bytes::stream::Stream;
use crate::read::table::{Cells, Kind, Layout, Table, quote};
use crate::read::{Facts, Sink};

/// The date comes after the kernel and the host.
const MOST_BANNER_WORDS: usize = 8;

/// The separator of the section's header, if `head` has one.
pub fn recognise(head: &[u8]) -> Option<Separator> {
    let at = memchr::memmem::find(head, b"rxkB/s")?;
    let start = memchr::memrchr2(b'\n', b'\r', &head[..at]).map_or(0, |end| end + 1);
    let header = &head[start..at];
    let is_own = header.starts_with(b"# hostname") || header.first()?.is_ascii_digit();
    memchr::memmem::find(header, b"rxpck/s")?;
    let mark = header.iter().find(|byte| b";,".contains(byte));
    is_own.then(|| mark.map_or(Separator::Spaces, |&mark| Separator::Byte(mark)))
}

pub fn read(stream: &mut Stream, separator: Separator, sink: &mut Sink) -> Result<Facts> {
    let byte = if let Separator::Byte(byte) = separator { Some(byte) } else { None };
    let mut table = Table::new(sink, Layout { separator: byte, ..Layout::new("sysstat") });
    let mut ranges = Vec::new();
    let mut is_in_section = false;
    let cut = each_row(stream, |line| {
        let text = line.text.strip_prefix(b"# ").unwrap_or(line.text);
        separator.split(text, &mut ranges);
        let cells = Cells::new(text, &ranges);
        let mut all = (0..ranges.len()).map(|column| cells.get(column));
        let says = |words: &[u8]| memchr::memmem::find(text, words).is_some();
        if cells.is_blank() || says(b"RESTART") || says(b" COM ") {
            return Ok(false);
        } else if text.starts_with(b"Linux ") {
            // The times of day start on the date in this banner.
            let words = String::from_utf8_lossy(text);
            let words = words.split_whitespace().map(|word| ("banner".into(), word.into()));
            table.layout.fields = words.take(MOST_BANNER_WORDS).collect();
            return Ok(false);
        } else if says(b"rxkB/s") {
            let mut names = cells.to_strings();
            // sar writes the time at which it started in place of the first name.
            if Kind::of(&names[0]) == Kind::Date {
                names[0] = "time".into();
            }
            table.layout.header.get_or_insert(names);
            is_in_section = true;
            return Ok(false);
        }
        // Any other header starts with a time or a label, and has no figures.
        let may_be_header = line.text.starts_with(b"# hostname")
            || starts_with_digit(cells.get(0))
            || cells.get(0).ends_with(b":");
        if may_be_header && line.is_ended && !all.clone().skip(1).any(starts_with_digit) {
            is_in_section = false;
        }
        if !is_in_section {
            // Other sections are rows of data too, however long they run.
            return Ok(all.any(starts_with_digit));
        }
        let is_rounded =
            |cell: &&[u8]| matches!(cell, [b'0'..=b'9', .., b'0'..=b'9', b'k' | b'M' | b'G']);
        if let Some(cell) = all.skip(1).find(is_rounded) {
            refuse!(
                Unreadable,
                at = Position::Line(line.number),
                "{} is rounded for people to read; run sar without -h and --human",
                quote(cell)
            );
        }
        let before = table.passed_over();
        table.row(line.number, cells, line.is_ended)?;
        Ok(table.passed_over() == before)
    })?;
    let facts = table.finish()?;
    if let Some(line) = cut {
        sink.warn_cut(Position::Line(line));
    }
    Ok(facts)
}

fn starts_with_digit(cell: &[u8]) -> bool {
    cell.first().is_some_and(u8::is_ascii_digit)
}
