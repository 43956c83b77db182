//! Turns the rows of a table into rows of a trace, once its columns are known.

use super::cells::{Cells, means_missing, quote};
use super::columns::Columns;
use super::durations::{Durations, clock_duration};
use super::meaning::Meaning;
use super::owners::{Owners, several_series};
use super::times::{Stamp, Times};
use super::values::Values;
use super::yearless;
use crate::error::{Position, Result, Setting, input_error, refuse};
use crate::read::{DateOrder, Facts, ReadAs, Sink};
use crate::trace::clock::Nanos;
use crate::trace::rows::{Row, Rows};
use crate::warning::ReadingWarning;

/// What became of a row.
pub enum Outcome {
    Taken,
    /// It sums up the rows before it.
    Total,
    /// The cell in this column is not what the column should hold.
    Unreadable(usize, &'static str),
}

/// Knows where the time and the value are in a row, and how each is written.
pub struct RowReader {
    pub columns: Columns,
    pub facts: Facts,
    pub times: Times,
    durations: Durations,
    pub values: Values,
    pub owners: Owners,
    /// The rows of earlier files, set aside while those of this one wait for their year.
    earlier: Option<Box<Rows>>,
    /// For gaps: their sum so far.
    elapsed: Option<Nanos>,
    /// Rows whose dates fit both orders, read both ways until a later date decides.
    undecided: Option<Box<([Rows; 2], String)>>,
    joined: Vec<u8>,
    /// The rows that cover only part of their time: their number, and where the first is.
    partial: Option<(u64, Position)>,
    /// What the first row has in the column that tells whose it is.
    key: Option<Vec<u8>>,
    heaviest_weight: f64,
}

impl RowReader {
    pub fn new(meaning: Meaning, sink: &mut Sink) -> Self {
        let Meaning { columns, facts, times, durations, values, owners } = meaning;
        let are_gaps = sink.options.read_as == Some(ReadAs::Gaps);
        Self {
            elapsed: are_gaps.then(|| sink.rows.latest_so_far()),
            earlier: times.await_year().then(|| Box::new(std::mem::take(&mut sink.rows))),
            owners,
            columns,
            facts,
            times,
            durations,
            values,
            undecided: None,
            joined: Vec::new(),
            partial: None,
            key: None,
            heaviest_weight: 1.0,
        }
    }

    /// Whether a row needs nothing but its time and its value.
    pub fn is_plain(&self) -> bool {
        let Columns { weight, duration, period, end, coverage, key, stream, .. } = self.columns;
        weight.or(duration).or(period).or(end).or(coverage).or(key).or(stream).is_none()
            && self.columns.rest_of_time.is_empty()
            && self.columns.labels.is_empty()
            && self.elapsed.is_none()
            && self.undecided.is_none()
    }

    /// `position` names the row in an error that has to wait.
    #[inline(always)]
    pub fn take(&mut self, cells: Cells, sink: &mut Sink, position: Position) -> Result<Outcome> {
        let stamp = match self.columns.time {
            None => Stamp::Known(sink.next_slot()?),
            Some(column) => match self.read_time(cells, column)? {
                Some(stamp) => stamp,
                None => return Ok(Outcome::Unreadable(column, "a time")),
            },
        };
        let mut row = Row::new(0, 1.0);
        if let Some(column) = self.columns.value {
            let cell = cells.get(column);
            let Some(value) = self
                .values
                .read(cell)?
                .filter(|_| column < cells.width() || self.columns.time.is_some())
            else {
                return Ok(Outcome::Unreadable(column, "a number"));
            };
            (row.value, row.remainder) = value;
            if row.value.is_nan() {
                if self.columns.time.is_none() && cells.is_blank() && !cells.text.contains(&b'"') {
                    return Ok(Outcome::Unreadable(column, "a number"));
                }
                self.facts.blanks += 1;
            } else if row.value < 0.0 && self.facts.negative.is_none() {
                let error = input_error!(
                    Unreadable,
                    at = position,
                    "the size {} is negative, which no event's can be; correct it, or use {}",
                    quote(cell),
                    Setting::ReadAs.set_to("amounts")
                );
                self.facts.negative = Some(error.in_column(column));
            }
        }
        if let Some(column) = self.columns.key {
            self.require_same_key(cells.get(column), column)?;
        }
        if !row.value.is_nan()
            && let Some(error) = self.owners.note(cells)
        {
            self.facts.mixture = Some(error.at_position(position));
        }
        if let Some(column) = self.columns.weight {
            let Some(weight) = weight_in(cells.get(column)) else {
                return Ok(Outcome::Unreadable(column, "a number of samples"));
            };
            row.value *= weight;
            self.heaviest_weight = self.heaviest_weight.max(weight);
        }
        if let Times::Ranges(ranges) = &mut self.times {
            let stream = self.columns.stream.map_or(&[][..], |column| cells.get(column));
            let Some(span) = ranges.span(stream) else { return Ok(Outcome::Total) };
            row.span = span;
        }
        if let Some(column) = self.columns.period {
            // A row that does not say how long it is has the usual length.
            row.span = self.durations.read(cells.get(column))?.unwrap_or(0).max(0);
        }
        if self.columns.coverage.is_some_and(|column| is_partial(cells.get(column)))
            && !row.value.is_nan()
        {
            self.partial.get_or_insert((0, position)).0 += 1;
        }
        if let Some(column) = self.columns.duration.or(self.columns.end) {
            let Some(span) = self.read_span(cells.get(column), &stamp)?.filter(|&span| span >= 0)
            else {
                return Ok(Outcome::Unreadable(column, "the duration or the end of a flow"));
            };
            row.span = span;
        }
        match (stamp, &mut self.elapsed) {
            (Stamp::Known(..0), Some(_)) => {
                refuse!(Unreadable, "a gap is negative; correct it, or change {}", Setting::ReadAs)
            }
            (Stamp::Known(gap), Some(elapsed)) => {
                *elapsed = (*elapsed + gap).min(1 << 96);
                sink.rows.push(Row { time: *elapsed, ..row })?;
            }
            (Stamp::Known(time), None) if self.undecided.is_none() => {
                sink.rows.push(Row { time, ..row })?
            }
            (Stamp::Known(time), None) => self.hold([time; 2], row, cells, sink)?,
            (Stamp::Either(first, second), _) => self.hold([first, second], row, cells, sink)?,
        }
        Ok(Outcome::Taken)
    }

    #[inline(always)]
    fn read_time(&mut self, cells: Cells, column: usize) -> Result<Option<Stamp>> {
        if self.columns.rest_of_time.is_empty() {
            return self.times.read(cells.get(column));
        }
        self.joined.clear();
        self.joined.extend(cells.get(column));
        for &(mark, part) in &self.columns.rest_of_time {
            self.joined.push(mark);
            self.joined.extend(cells.get(part));
        }
        if cells.get(column).is_empty() { Ok(None) } else { self.times.read(&self.joined) }
    }

    fn require_same_key(&mut self, cell: &[u8], column: usize) -> Result<()> {
        let first = self.key.get_or_insert_with(|| cell.to_vec());
        if first != cell {
            return Err(several_series(column, first, cell));
        }
        Ok(())
    }

    fn read_span(&mut self, cell: &[u8], start: &Stamp) -> Result<Option<Nanos>> {
        if means_missing(cell) {
            return Ok(Some(0));
        }
        if self.columns.duration.is_some() {
            return Ok(self.durations.read(cell)?.or_else(|| clock_duration(cell)));
        }
        let readings = |stamp: &Stamp| match *stamp {
            Stamp::Known(time) => [time; 2],
            Stamp::Either(first, second) => [first, second],
        };
        // Across midnight the wrong order of day and month gives a month, not a moment.
        let span = |end: Stamp| {
            (0..2)
                .map(|order| readings(&end)[order] - readings(start)[order])
                .min_by_key(|span| span.abs())
        };
        Ok(self.times.read(cell)?.and_then(span))
    }

    #[cold]
    fn hold(&mut self, times: [Nanos; 2], row: Row, cells: Cells, sink: &mut Sink) -> Result<()> {
        let example = || quote(cells.get(self.columns.time.unwrap_or(0)));
        let held = self.undecided.get_or_insert_with(|| Box::new((Default::default(), example())));
        for (rows, time) in held.0.iter_mut().zip(times) {
            rows.push(Row { time, ..row })?;
        }
        if let Times::Dates(dates) = &self.times
            && let Some(order) = dates.order
            && let Some(held) = self.undecided.take()
        {
            held.0[usize::from(order == DateOrder::MonthFirst)]
                .try_each(|row| sink.rows.push(row))?;
        }
        Ok(())
    }

    pub fn finish(self, sink: &mut Sink) -> Result<Facts> {
        if let Some((rows, first)) = self.partial {
            sink.warn(ReadingWarning::PartialRows { rows, first });
        }
        if self.heaviest_weight > 1.0 && !self.facts.is_periodic {
            sink.warn(ReadingWarning::SampledRows { one_in: self.heaviest_weight });
        }
        if let Some(held) = self.undecided {
            refuse!(
                Ambiguous,
                "in dates such as {} the day may come first or the month; say which with {} or {}",
                held.1,
                Setting::DateOrder.set_to("dmy"),
                Setting::DateOrder.set_to("mdy")
            );
        }
        if let Some(earlier) = self.earlier {
            let own = std::mem::replace(&mut sink.rows, *earlier);
            yearless::date(&own, yearless::now(), &mut sink.rows)?;
        }
        let times_are_local = matches!(self.times, Times::Dates(dates) if dates.are_local);
        Ok(Facts { times_are_local, ..self.facts })
    }
}

/// Exporters write 0 or nothing for the sampling rate of flows that were not sampled.
fn weight_in(cell: &[u8]) -> Option<f64> {
    let weight = if means_missing(cell) { 1.0 } else { fast_float2::parse(cell).ok()? };
    (0.0..f64::INFINITY).contains(&weight).then_some(weight.max(1.0))
}

/// Whether a cell such as `44 %` is short of the whole.
fn is_partial(coverage: &[u8]) -> bool {
    let percent = coverage.split(|byte| !byte.is_ascii_digit()).next().unwrap_or_default();
    coverage.ends_with(b"%") && (1..=2).contains(&percent.len())
}
