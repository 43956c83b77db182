//! Rows that are not plain data: totals, notes, repeated headers, and faults.

use super::Table;
use super::cells::{Cells, quote};
use super::row_reader::Outcome;
use super::shape::is_rule;
use crate::error::{Result, Setting, input_error, refuse, text};
use crate::read::bytes::encoding::{UNREADABLE, decode, require_readable};

/// The most rows of notes below a table.
const MAX_NOTES: u64 = 50;

impl Table<'_, '_> {
    #[inline(never)]
    pub(super) fn unusual_row(&mut self, number: u64, cells: Cells, is_ended: bool) -> Result<()> {
        let Some(reader) = self.reader.as_mut().filter(|_| !cells.is_blank()) else {
            self.note_blank(number);
            return Ok(());
        };
        let position = (self.layout.position)(number);
        if let Some(count) = self.summary {
            if count == MAX_NOTES {
                refuse!(
                    Unreadable,
                    at = position,
                    "the table goes on below its summary; take that out"
                );
            }
            // Exports may have been joined end to end.
            self.summary = (!is_header(cells, &self.names)).then_some(count + 1);
            reader.facts.skipped_rows += 1;
            return Ok(());
        }
        let labels = &reader.columns.labels;
        for (column, label) in labels {
            let own = decode(cells.get(*column));
            if own.eq_ignore_ascii_case(label) {
                continue;
            }
            // The letters that were lost may be those of the label that is wanted.
            if !label.is_ascii() && !label.contains(UNREADABLE) {
                require_readable(&own).map_err(|error| error.at_position(position))?;
            }
            return Ok(());
        }
        if labels.is_empty() && is_total(cells.get(0)) {
            reader.facts.skipped_rows += 1;
            return Ok(());
        }

        let found = cells.width();
        let width = self.names.len();
        if found < width && !is_ended && !self.layout.is_typed && has_digits(cells) {
            self.sink.warn_cut(position);
            return Ok(());
        }
        match reader
            .take(cells, self.sink, position)
            .map_err(|error| error.at_position(position))?
        {
            Outcome::Unreadable(column, wanted) => {
                return self.unreadable(number, cells, is_ended, column, wanted);
            }
            Outcome::Total => {
                self.leave_out_row();
                return Ok(());
            }
            Outcome::Taken => self.notes.take().map_or(Ok(()), |notes| Err(notes.0))?,
        }
        // Where runs of white space separate cells, an empty one shifts the rest.
        let is_short =
            found < width && self.layout.separator.is_none() && !self.layout.is_typed && found > 1;
        let is_long = (width..found).any(|column| !cells.get(column).is_empty());
        if (is_short || is_long)
            && (*self.widths.end() != usize::MAX || *self.widths.start() == usize::MAX)
        {
            refuse!(
                Unreadable,
                at = position,
                "there are {found} cells, where other rows have {width}; put quotation marks round \
                 a cell that holds a separator, and NaN in one that is empty"
            );
        }
        Ok(())
    }

    fn note_blank(&mut self, number: u64) {
        self.first_blank.get_or_insert((number, self.sink.rows.count));
        self.blanks += 1;
    }

    #[cold]
    pub(super) fn unreadable(
        &mut self,
        number: u64,
        cells: Cells,
        is_ended: bool,
        column: usize,
        wanted: &str,
    ) -> Result<()> {
        let Some(reader) = &mut self.reader else { return Ok(()) };
        if cells.is_blank() {
            self.note_blank(number);
            return Ok(());
        }
        let cell = cells.get(column);
        let is_end = ends_table(cells.strings(), cells.width());
        if is_total(cell)
            || is_total(cells.get(0))
            || is_end
            || is_header(cells, &self.names)
            || is_rule(cells.strings())
        {
            reader.facts.skipped_rows += 1;
            self.summary = is_end.then_some(0);
            return Ok(());
        }
        let name = self.names.get(column).filter(|name| !name.is_empty());
        let name = name.map_or(format!("column {}", column + 1), |name| {
            format!("column {}", quote(name.as_bytes()))
        });
        let options = if reader.columns.value == Some(column) {
            text!("{} or {}", Setting::Column, Setting::Decimal)
        } else {
            text!("{}", Setting::TimeColumn)
        };
        let position = (self.layout.position)(number);
        let error = input_error!(
            Unreadable,
            at = position,
            "{} in {name} is not {wanted}; correct it, or check {}",
            quote(cell),
            options
        )
        .in_column(column);
        let is_first_read = column == reader.columns.time.or(reader.columns.value).unwrap_or(0);
        let is_words = is_first_read
            && !cell.first().is_some_and(|first| first.is_ascii_digit() || b"+-.".contains(first));
        match &mut self.notes {
            _ if !is_words && !is_ended && found_cut(cells, column, self.names.len()) => {
                self.sink.warn_cut(position)
            }
            Some((first, count)) if !is_words || *count >= MAX_NOTES => return Err(first.clone()),
            None if !is_words || cell.eq_ignore_ascii_case(b"inf") => return Err(error),
            Some((_, count)) => *count += 1,
            None => self.notes = Some((error, 1)),
        }
        Ok(())
    }
}

/// Whether a last line with no line end stops before its last column.
fn found_cut(cells: Cells, column: usize, width: usize) -> bool {
    column + 1 == cells.width() && cells.width() < width
}

fn has_digits(cells: Cells) -> bool {
    cells.get(0).first().is_some_and(u8::is_ascii_digit)
}

/// Whether a cell labels a row of totals.
pub fn is_total(cell: &[u8]) -> bool {
    const WORDS: [&str; 12] = [
        "total", "totals", "subtotal", "grand", "sum", "sums", "summe", "gesamt", "average",
        "averages", "avg", "mean",
    ];
    if !cell.first().is_some_and(u8::is_ascii_alphabetic) {
        return false;
    }
    let word = cell.split(|byte| b" :(".contains(byte)).next().unwrap_or_default();
    WORDS.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
}

/// Whether a row starts the summary that nfdump prints below its flows.
pub fn ends_table(row: impl Iterator<Item = impl AsRef<str>>, width: usize) -> bool {
    const MOST_FILLED: usize = 2;
    let filled: Vec<_> =
        row.filter(|cell| !cell.as_ref().is_empty()).take(MOST_FILLED + 1).collect();
    filled.len() <= MOST_FILLED.min(width.div_ceil(2))
        && filled.iter().any(|cell| cell.as_ref() == "Summary")
}

fn is_header(cells: Cells, names: &[String]) -> bool {
    let mut filled = cells.strings().filter(|cell| !cell.is_empty());
    names.iter().filter(|name| !name.is_empty()).all(|name| filled.next().as_ref() == Some(name))
        && filled.next().is_none()
}
