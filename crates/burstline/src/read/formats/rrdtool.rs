//! The output of `rrdtool fetch`: a line of names, then `time: value value`.
//!
//! Whatever was fed to it, rrdtool keeps rates per second, each stamped with the end of its step.

use super::text::each_row;
use crate::error::{Position, Result};
use crate::read::bytes::stream::Stream;
use crate::read::table::{Layout, Record, Table};
use crate::read::{Facts, ReadAs, Sink};

pub fn recognise(lines: &[String]) -> bool {
    let is_row = |line: &&String| {
        let mut words = line.split_whitespace();
        let time = words.next().and_then(|word| word.strip_suffix(':')?.parse::<u64>().ok());
        let is_value = |word: &str| word.contains(['e', 'E', 'n', 'N']);
        time.is_some_and(|time| time >= 100_000_000) && words.next().is_some_and(is_value)
    };
    lines.iter().filter(is_row).count() * 2 >= lines.len().max(1)
}

pub fn read(stream: &mut Stream, sink: &mut Sink) -> Result<Facts> {
    let layout =
        Layout { meaning: Some(ReadAs::Rates), times_are_ends: true, ..Layout::new("rrdtool") };
    let mut table = Table::new(sink, layout);
    let mut record = Record::default();
    let mut has_rows = false;
    let mut unended = None;
    let cut = each_row(stream, |line| {
        record.clear();
        let words = line.text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        for word in words {
            record.push(word.strip_suffix(b":").unwrap_or(word));
        }
        let cells = record.cells();
        has_rows |= line.text.trim_ascii().first().is_some_and(u8::is_ascii_digit)
            && line.text.contains(&b':');
        // Every value ends in an exponent of two digits, so half of one is plain to see.
        let is_whole = matches!(
            line.text.trim_ascii(),
            [.., b'e' | b'E', _, _, _] | [.., b'a' | b'A', b'n' | b'N']
        );
        if cells.is_blank() {
            return Ok(false);
        }
        if !has_rows {
            table.layout.header = Some([vec!["time".into()], cells.to_strings()].concat());
        } else if line.is_ended || is_whole {
            table.row(line.number, cells, line.is_ended)?;
        } else {
            unended = Some(line.number);
        }
        Ok(has_rows)
    })?;
    let facts = table.finish()?;
    if let Some(line) = cut.or(unended) {
        sink.warn_cut(Position::Line(line));
    }
    Ok(facts)
}
