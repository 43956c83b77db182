//! Turns the rows of a table into rows of a trace, once its columns are known.

use super::Layout;
use super::cells::{Cells, Kind, means_missing, quote};
use super::columns::Columns;
use super::durations::{Durations, clock_duration, unit_in_name};
use super::exports::{Export, hint_in};
use super::number::{Custom, Notation, evident_mark, likely_mark, split};
use super::shape::Shape;
use super::times::{Stamp, Times};
use super::values::Values;
use crate::error::{Position, Result, Setting, input_error, refuse};
use crate::trace::clock::{Nanos, SECOND, to_nanos};
use crate::trace::facts::Facts;
use crate::trace::options::{DateOrder, DecimalMark, ReadAs, ReadOptions};
use crate::trace::read::Sink;
use crate::trace::read::quantity::Scale;
use crate::trace::rows::{Row, Rows};
use crate::units::Unit;
use crate::warning::ReadingWarning;

/// What became of a row.
pub enum Outcome {
    Taken,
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
    /// For gaps: their sum so far.
    elapsed: Option<Nanos>,
    /// Rows whose dates fit both orders, read both ways until a later date decides.
    undecided: Option<Box<([Rows; 2], String)>>,
    joined: Vec<u8>,
    /// The rows that cover only part of their time: their number, and where the first is.
    partial: Option<(u64, Position)>,
}

impl RowReader {
    pub fn new(shape: &Shape, layout: &Layout, sink: &Sink) -> Result<Self> {
        let (options, export) = (sink.options, Export::recognise(shape));
        let columns = Columns::choose(shape, export, options)?;
        let name = |column: Option<usize>| column.map_or("", |column| &shape.names[column]);
        let notation = |column: Option<usize>| notation(shape, column, layout, options);
        let sample =
            |column: Option<usize>| column.map(|column| shape.cells(column)).unwrap_or_default();
        let are_gaps = options.read_as == Some(ReadAs::Gaps);
        let times = match columns.time {
            Some(time) if shape.kinds[time] == Kind::Number => {
                let mut numbers = shape.numbers(time);
                numbers.sort_by(f64::total_cmp);
                let moments = if are_gaps { &[][..] } else { &numbers };
                let (name, sample) = (name(columns.time), sample(columns.time));
                Times::numbers(name, &sample, moments, notation(columns.time)?, options)?
            }
            _ => Times::dates(options.date_order),
        };
        let duration_unit = unit_in_name(name(columns.duration)).unwrap_or(SECOND);
        let mut named = export.scale_of(name(columns.value));
        if named.unit.is_none() && layout.scale.unit.is_some() {
            named = layout.scale.clone();
        }
        let values = Values::new(named, &sample(columns.value), notation(columns.value)?, options)?;
        let counted = || Unit::new(options.unit.as_deref().or(export.row_name).unwrap_or("events"));
        let meaning = match columns.value {
            None => export.meaning.or(Some(ReadAs::Events)),
            Some(_) => {
                export.meaning.or(layout.meaning).or(values.scale.is_rate.then_some(ReadAs::Rates))
            }
        };
        let facts = Facts {
            meaning,
            hint: hint_in(name(columns.value)),
            unit: columns.value.map_or_else(|| Some(counted()), |_| values.scale.unit.clone()),
            factor: Some(values.scale.factor),
            row_name: export.row_name,
            column: columns
                .label
                .as_ref()
                .map(|label| &*label.1)
                .or(Some(name(columns.value)))
                .filter(|name| !name.is_empty())
                .map(|name| name.chars().take(200).collect()),
            untimed: columns.time.is_none(),
            time_is_guessed: columns.time_is_guessed,
            times_are_ends: layout.times_are_ends
                || (export.times_are_ends && options.time_column.is_none()),
            exact_step: columns.time.map_or(options.slot, |time| exact_step(&shape.numbers(time))),
            ..Facts::new(export.format.unwrap_or(layout.format))
        };
        Ok(Self {
            durations: Durations::new(notation(columns.duration)?, duration_unit),
            elapsed: are_gaps.then(|| sink.rows.latest_so_far()),
            columns,
            facts,
            times,
            values,
            undecided: None,
            joined: Vec::new(),
            partial: None,
        })
    }

    /// Whether a row needs nothing but its time and its value.
    pub fn is_plain(&self) -> bool {
        let Columns { clock, duration, end, coverage, ref label, .. } = self.columns;
        clock.or(duration).or(end).or(coverage).is_none()
            && label.is_none()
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
                .filter(|_| column < cells.ranges.len() || self.columns.time.is_some())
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
        let Some(clock) = self.columns.clock else { return self.times.read(cells.get(column)) };
        self.joined.clear();
        self.joined.extend([cells.get(column), b" ", cells.get(clock)].into_iter().flatten());
        if cells.get(column).is_empty() { Ok(None) } else { self.times.read(&self.joined) }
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
        if let Some(held) = self.undecided {
            refuse!(
                Ambiguous,
                "in dates such as {} the day may come first or the month; say which with {} or {}",
                held.1,
                Setting::DateOrder.set_to("dmy"),
                Setting::DateOrder.set_to("mdy")
            );
        }
        let times_are_local = matches!(self.times, Times::Dates(dates) if dates.are_local);
        Ok(Facts { times_are_local, ..self.facts })
    }
}

/// Whether a cell such as `44 %` is short of the whole.
fn is_partial(coverage: &[u8]) -> bool {
    let percent = coverage.split(|byte| !byte.is_ascii_digit()).next().unwrap_or_default();
    coverage.ends_with(b"%") && (1..=2).contains(&percent.len())
}

/// The step of times that count from zero, with all its digits.
fn exact_step(times: &[f64]) -> Option<f64> {
    times.get(1).copied().filter(|&step| times[0] == 0.0 && to_nanos(step) > 0)
}

/// The decimal mark of a column: as the user says, as it shows, as its neighbours show, or as is likely.
fn notation(
    shape: &Shape,
    column: Option<usize>,
    layout: &Layout,
    options: &ReadOptions,
) -> Result<Notation> {
    let of_kind =
        |kind: Kind| (0..shape.kinds.len()).filter(move |&column| shape.kinds[column] == kind);
    let is_dotted = |column| {
        shape.cells(column).first().is_some_and(|date| split(date).0.matches('.').count() >= 2)
    };
    let custom = match layout.separator {
        Some(b',') => Custom::Point,
        _ if layout.is_typed => Custom::Point,
        _ if layout.separator == Some(b';') || of_kind(Kind::Date).any(is_dotted) => {
            Custom::Continental
        }
        _ => Custom::Unknown,
    };
    let Some(column) = column else { return Ok(Notation::new(None, custom)) };
    let own = shape.cells(column);
    // Single bytes or requests come whole, so 1.250 of them may well be 1250.
    let is_count = matches!(
        Scale::in_name(&shape.names[column]),
        Scale { factor: 1.0, unit: Some(_), is_rate: false }
    );
    let custom = if is_count && custom == Custom::Unknown { Custom::Continental } else { custom };
    // An IP address such as 192.168.100.200 must not pass for a number in groups.
    let others = || {
        of_kind(Kind::Number)
            .flat_map(|column| shape.cells(column))
            .filter(|cell| cell.matches('.').count() != 3)
    };
    let by_program = layout
        .is_typed
        .then_some(DecimalMark::Point)
        .filter(|_| own.iter().all(|cell| !cell.contains(',')));
    let mark = by_program
        .or(options.decimal)
        .or_else(|| evident_mark(own.iter().copied()))
        .or_else(|| evident_mark(others()));
    Ok(Notation::new(
        mark.map_or_else(|| likely_mark(&own, custom), |mark| Ok(Some(mark)))?,
        custom,
    ))
}
