//! The quick way through rows that hold nothing unusual, which is nearly all of a large file.
//!
//! Cells are read as they are found. At the first doubt the row is left to the general reader.

use super::Table;
use super::number::{digits_at, simple};
use super::pieces::PIECE;
use super::row_reader::RowReader;
use super::times::Times;
use super::unusual::is_total;
use crate::error::Result;
use crate::read::bytes::stream::Stream;
use crate::trace::clock::Nanos;
use crate::trace::rows::Row;

/// A longer row may be left to the general reader.
const LONG_ROW: usize = 1 << 12;

impl Table<'_, '_> {
    /// Takes whole lines up to the first unusual one, and returns their number.
    pub fn plain_rows(&mut self, stream: &mut Stream, separator: u8) -> Result<u64> {
        let is_ready = self.notes.is_none() && self.summary.is_none();
        let Some(reader) = self.reader.as_ref().filter(|reader| is_ready && reader.is_plain())
        else {
            return Ok(0);
        };
        let mut run = 0;
        let before = self.sink.rows.count;
        let width = self.names.len();
        while let Some((time, value, length)) =
            reader.plain_row(stream.peek(LONG_ROW)?, separator, width)
        {
            let time = if reader.columns.time.is_some() { time } else { self.sink.next_slot()? };
            self.sink.rows.push(Row::new(time, value))?;
            stream.advance(length);
            run += length;
            // What follows an unusual row is read in vain, so threads start only after a good run.
            if run >= PIECE && reader.columns.time.is_some() {
                self.pieces.read(stream, &mut self.sink.rows, |text, found| {
                    reader.parse(text, separator, width, found)
                })?;
                run = 0;
            }
        }
        Ok(self.sink.rows.count - before)
    }
}

impl RowReader {
    /// Adds the plain rows at the start of a text to a list, and returns their bytes.
    fn parse(
        &self,
        text: &[u8],
        separator: u8,
        width: usize,
        found: &mut Vec<(i64, f64)>,
    ) -> usize {
        let mut taken = 0;
        while let Some((time, value, length)) = self.plain_row(&text[taken..], separator, width)
            && let Ok(time) = i64::try_from(time)
        {
            found.push((time, value));
            taken += length;
        }
        taken
    }

    /// The time and the value of the first line, and its length with its end.
    #[inline(always)]
    fn plain_row(&self, line: &[u8], separator: u8, width: usize) -> Option<(Nanos, f64, usize)> {
        let mut time = 0;
        let mut value = 1.0;
        let mut rest = line;
        for column in 0..width {
            let length;
            if Some(column) == self.columns.time {
                (time, length) = self.plain_time(rest, separator)?;
            } else if Some(column) == self.columns.value {
                (value, length) = self.plain_value(rest, separator)?;
            } else {
                let cell = cell_at(rest, separator)?;
                // Between spaces, a word may be the unit or the time of the cell before it.
                let is_safe = match (separator, column) {
                    (b' ', _) => simple(cell, b'.').is_some(),
                    (_, 0) => {
                        cell.first().is_some_and(u8::is_ascii_alphanumeric) && !is_total(cell)
                    }
                    _ => true,
                };
                if !is_safe || !self.owners.expect(column, cell) {
                    return None;
                }
                length = cell.len();
            }
            rest = match (&rest[length..], column + 1 == width) {
                ([b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..], true) => rest,
                ([mark, rest @ ..], false) if *mark == separator && separator != b'\n' => rest,
                _ => return None,
            };
        }
        Some((time, value, line.len() - rest.len()))
    }

    #[inline(always)]
    fn plain_time(&self, rest: &[u8], separator: u8) -> Option<(Nanos, usize)> {
        if let Times::Numbers(numbers) = &self.times {
            let (digits, decimals, length) = digits_at(rest, numbers.mark(separator))?;
            return Some((numbers.of_digits(digits, decimals)?, length));
        }
        let cell = cell_at(rest, separator)?;
        Some((self.times.in_same_minute(cell)?, cell.len()))
    }

    #[inline(always)]
    fn plain_value(&self, rest: &[u8], separator: u8) -> Option<(f64, usize)> {
        if let Some((digits, decimals, length)) = digits_at(rest, self.values.mark(separator))
            && rest.get(length).is_some_and(|&next| next == separator || next <= b'\r')
            && let Some(value) = self.values.of_digits(digits, decimals)
        {
            return Some((value, length));
        }
        let cell = cell_at(rest, separator)?;
        // The first negative value is noted, with its place, by the general reader.
        let value =
            self.values.of_float(cell).filter(|&v| v >= 0.0 || self.facts.negative.is_some())?;
        Some((value, cell.len()))
    }
}

/// The cell at the start of `rest`, if it is all there and has no quotation mark.
#[inline(always)]
fn cell_at(rest: &[u8], separator: u8) -> Option<&[u8]> {
    let is_end = |&byte: &u8| byte == separator || matches!(byte, b'\n' | b'\r' | b'"');
    let length = rest.iter().take(1000).position(is_end)?;
    (rest[length] != b'"').then(|| &rest[..length])
}
