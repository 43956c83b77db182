//! Times that are written as a stretch of seconds, such as `0.0-1.0` or `0.1 <> 0.2`.

use std::collections::HashMap;

use super::cells::Kind;
use super::date::unambiguous_moment;
use super::durations::exactly;
use super::shape::Shape;
use crate::trace::clock::{Nanos, SECOND};

/// Reads a column of stretches, and tells the rows that sum up those before them.
pub struct Ranges {
    /// The moment from which the seconds count.
    origin: Nanos,
    /// The start and the end that were just read, and those of the last row kept of each stream.
    newest: (Nanos, Nanos),
    kept: HashMap<Vec<u8>, (Nanos, Nanos)>,
    /// What stands for the stream in a row that sums up all streams.
    sum: Option<&'static str>,
}

impl Ranges {
    /// A date in the first column is taken for the time at which the first stretch ended.
    pub fn new(shape: &Shape, column: usize, sum: Option<&'static str>) -> Self {
        let origin = shape.rows.first().and_then(|row| {
            let stamp = unambiguous_moment(row.first().filter(|_| column > 0)?.as_bytes())?;
            Some(stamp - parse(row.get(column)?)?.1)
        });
        Self { origin: origin.unwrap_or(0), newest: (0, 0), kept: HashMap::new(), sum }
    }

    /// The start of the stretch in a cell.
    pub fn read(&mut self, cell: &[u8]) -> Option<Nanos> {
        self.newest = parse(str::from_utf8(cell).ok()?)?;
        Some(self.origin + self.newest.0)
    }

    /// The length of the stretch that was just read, or `None` if its row sums up other rows: those
    /// of all streams, or those before it in its own.
    pub fn span(&mut self, stream: &[u8]) -> Option<Nanos> {
        let (start, end) = self.newest;
        if self.sum.is_some_and(|sum| sum.as_bytes() == stream) {
            return None;
        }
        match self.kept.get_mut(stream) {
            Some(last) if start <= last.0 && end >= last.1 => return None,
            Some(last) => *last = self.newest,
            None => {
                self.kept.insert(stream.to_vec(), self.newest);
            }
        }
        Some(end - start)
    }
}

/// Whether a column holds stretches, most of which start where another ends.
pub fn fill(shape: &Shape, column: usize) -> bool {
    shape.kinds[column] != Kind::Number
        && *shape.memo.columns[column].has_ranges.get_or_init(|| follow_on(shape, column))
}

fn follow_on(shape: &Shape, column: usize) -> bool {
    let cells = shape.rows.iter().filter_map(|row| row.get(column));
    let cells: Vec<_> =
        cells.filter(|cell| cell.starts_with(|c: char| c.is_ascii_digit())).collect();
    let ranges: Vec<_> = cells.iter().filter_map(|cell| parse(cell)).collect();
    let follows = |range: &&(Nanos, Nanos)| range.0 == 0 || ranges.iter().any(|r| r.1 == range.0);
    !ranges.is_empty()
        && ranges.len() * 10 >= cells.len() * 9
        && ranges.iter().filter(follows).count() * 2 >= ranges.len()
}

fn parse(cell: &str) -> Option<(Nanos, Nanos)> {
    let (start, end) = cell.split_once("<>").or_else(|| cell.split_once(['-', '–']))?;
    let seconds = |text: &str| {
        let text = text.trim().trim_end_matches(" sec").replace(',', ".");
        exactly(&text, SECOND).filter(|_| text.starts_with(|c: char| c.is_ascii_digit()))
    };
    let start = seconds(start)?;
    // tshark ends its last stretch with a word for the duration.
    let end = if end.trim() == "Dur" { start } else { seconds(end)? };
    (start <= end).then_some((start, end))
}
