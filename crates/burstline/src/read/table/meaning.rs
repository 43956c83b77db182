//! The one place that decides what a table's columns mean.
//!
//! An option comes first. Then comes what the file states, in a cell, a column's name, a column of
//! units or a title, and what is known of the tool that wrote it. A guess comes last.

use super::Layout;
use super::cells::Kind;
use super::columns::Columns;
use super::date;
use super::durations::{Durations, unit_in_name};
use super::names::{hint_in, scale_in_name};
use super::number::{Custom, Notation, likely_mark, split};
use super::owners::Owners;
use super::ranges::Ranges;
use super::shape::Shape;
use super::stated::{last_key, unit_of};
use super::times::Times;
use super::tools::Tool;
use super::values::Values;
use crate::error::{Result, Setting, refuse};
use crate::read::quantity::Scale;
use crate::read::{DecimalMark, Facts, ReadAs, ReadOptions};
use crate::trace::clock::{SECOND, to_nanos, to_seconds};
use crate::units::Unit;

/// The names of a column that says one in how many packets was sampled, without their marks.
const SAMPLING_NAMES: [&str; 4] = ["samplingrate", "samplerate", "samplinginterval", "sampling"];

/// Where each thing is in a row, how it is written, and what the rows stand for.
pub struct Meaning {
    pub columns: Columns,
    pub facts: Facts,
    pub times: Times,
    pub durations: Durations,
    pub values: Values,
    pub owners: Owners,
}

/// All that a decision may rest on.
pub struct Evidence<'a> {
    pub shape: &'a Shape,
    pub tool: &'a Tool,
    pub layout: &'a Layout,
    pub options: &'a ReadOptions,
}

impl Evidence<'_> {
    pub fn decide(&self) -> Result<Meaning> {
        let Self { shape, tool, layout, options } = *self;
        let mut columns = Columns::choose(shape, tool, options)?;
        let scale = self.scale(&columns);
        let by_statistic = self.statistic(&mut columns, &scale)?;
        let sample = columns.value.map(|column| shape.cells(column)).unwrap_or_default();
        let values = Values::new(scale, &sample, self.notation(columns.value)?, options)?;
        let by_ranges = columns.has_ranges(shape).then_some(ReadAs::Amounts);
        let meaning = match tool.meaning.or(layout.meaning).or(by_statistic).or(by_ranges) {
            known if columns.value.is_none() => known.or(Some(ReadAs::Events)),
            None | Some(ReadAs::Amounts) if values.scale.is_rate => Some(ReadAs::Rates),
            known => known,
        };
        columns.weight = columns.weight.or(self.sampling(&columns, options.read_as.or(meaning)));
        let are_events = options.count
            || matches!(
                options.read_as.or(meaning),
                Some(ReadAs::Events | ReadAs::Gaps | ReadAs::Flows)
            );
        let length = columns.duration.or(columns.period);
        let duration_unit = unit_in_name(self.name(length)).unwrap_or(SECOND);
        let owners = if are_events { Owners::default() } else { Owners::new(shape, &columns) };
        Ok(Meaning {
            facts: Facts { meaning, ..self.facts(&columns, &values.scale) },
            times: self.times(&columns)?,
            durations: Durations::new(self.notation(length)?, duration_unit),
            owners,
            columns,
            values,
        })
    }

    fn name(&self, column: Option<usize>) -> &str {
        column.map_or("", |column| &self.shape.names[column])
    }

    fn notation(&self, column: Option<usize>) -> Result<Notation> {
        notation(self.shape, column, self.layout, self.options)
    }

    fn facts(&self, columns: &Columns, scale: &Scale) -> Facts {
        let Self { shape, tool, layout, options } = *self;
        let counted = || Unit::new(options.unit.as_deref().or(tool.row_name).unwrap_or("events"));
        let name = columns.labels.first().map_or(self.name(columns.value), |label| &label.1);
        let labels = shape.label_columns();
        Facts {
            hint: hint_in(self.name(columns.value)),
            unit: columns.value.map_or_else(|| Some(counted()), |_| scale.unit.clone()),
            factor: Some(scale.factor),
            row_name: tool.row_name,
            column: (!name.is_empty()).then(|| name.chars().take(200).collect()),
            untimed: columns.time.is_none(),
            time_is_guessed: columns.time_is_guessed,
            times_are_ends: layout.times_are_ends
                || (tool.times_are_ends && options.time_column.is_none() && columns.time.is_some()),
            exact_step: match columns.time {
                Some(time) => exact_step(shape.numbers(time)),
                None => options.slot.or(shape.stated.step.map(to_seconds)),
            },
            stated_step: shape.stated.step,
            is_periodic: tool.statistics.is_some(),
            is_one_series: !labels.is_empty()
                && labels.iter().all(|&c| shape.constant(c, &columns.labels).is_some()),
            has_labels: !labels.is_empty(),
            states_periods: columns.period.is_some(),
            rows_add_up: columns.stream.is_some(),
            lacks_values: columns.value.is_none()
                && !options.count
                && options.read_as.or(tool.meaning).is_none(),
            ..Facts::new(tool.format.unwrap_or(layout.format))
        }
    }

    fn times(&self, columns: &Columns) -> Result<Times> {
        let Self { shape, tool, layout, options } = *self;
        match columns.time {
            Some(time) if columns.has_ranges(shape) => {
                let sum = tool.sum_row.map(|(_, label)| label);
                Ok(Times::Ranges(Ranges::new(shape, time, sum)))
            }
            Some(time) if shape.kinds[time] == Kind::Number && columns.rest_of_time.is_empty() => {
                let mut numbers = shape.numbers(time).to_vec();
                numbers.sort_by(f64::total_cmp);
                let are_gaps = options.read_as == Some(ReadAs::Gaps);
                let moments = if are_gaps { &[][..] } else { &numbers };
                let name = &shape.names[time];
                let notation = self.notation(columns.time)?;
                Times::numbers(name, &shape.cells(time), moments, notation, layout, options)
            }
            _ => {
                let first = shape.stated.date.filter(|_| tool.is_dated_above);
                let order = options.date_order.or(tool.date_order);
                if first.is_none() && self.lacks_year(columns) {
                    return Ok(Times::dates_awaiting_year(order));
                }
                Ok(Times::dates(order, first))
            }
        }
    }

    fn lacks_year(&self, columns: &Columns) -> bool {
        let cells = columns.time.map(|time| self.shape.cells(time)).unwrap_or_default();
        cells.first().and_then(|cell| date::parse(cell.as_bytes())).is_some_and(|it| it.lacks_year)
    }

    /// The unit of the values, before the option `unit` is applied to it.
    fn scale(&self, columns: &Columns) -> Scale {
        let Self { shape, tool, options, .. } = *self;
        let named = scale_in_name(self.name(columns.value));
        let in_column = || {
            let column = shape.named("unit").or(shape.named("units"))?;
            // The first rows may have none of this series, and one unit for all the others.
            unit_of(
                shape.constant(column, &columns.labels).or_else(|| shape.constant(column, &[]))?,
            )
        };
        let stated = match columns.value.and_then(|value| (tool.scale)(shape, value)) {
            Some(scale) => scale,
            None if named.unit.is_some() => return named,
            None => match in_column().or(shape.stated.scale.clone()) {
                Some(scale) => Scale { is_rate: scale.is_rate || named.is_rate, ..scale },
                None => return named,
            },
        };
        // A title speaks for the whole table and may not fit this column, so the option wins.
        let fits_option = stated.clone().with_option(options).is_ok();
        if fits_option { stated } else { Scale { is_rate: stated.is_rate, ..Scale::default() } }
    }

    /// What a statistic of each period's samples says of the traffic, if that is what the value is.
    fn statistic(&self, columns: &mut Columns, scale: &Scale) -> Result<Option<ReadAs>> {
        let Self { shape, tool, options, .. } = *self;
        let (Some(names @ [sum_name, mean_name, count_name]), Some(value)) =
            (tool.statistics, columns.value)
        else {
            return Ok(None);
        };
        let [sum, mean, count] = names.map(|name| shape.named(name));
        let is_rate = scale.clone().with_option(options)?.is_rate;
        let is_told = options.read_as.is_some();
        match (is_rate, Some(value)) {
            (true, chosen) if chosen == sum && options.column.is_none() && mean.is_some() => {
                columns.value = mean;
            }
            (true, chosen) if chosen == sum && !is_told => refuse!(
                Ambiguous,
                "a {sum_name} of rates is no rate; export the statistic {mean_name}, or give {} \
                 if each period has one sample",
                Setting::ReadAs.set_to("rates")
            ),
            (true, _) => {}
            (false, chosen) if chosen == sum || chosen == count => {
                return Ok(Some(ReadAs::Amounts));
            }
            (false, chosen) if chosen == mean && count.is_some() => {
                columns.weight =
                    count.filter(|_| options.read_as.is_none_or(|a| a == ReadAs::Amounts));
                return Ok(Some(ReadAs::Amounts));
            }
            (false, _) if !is_told => refuse!(
                Ambiguous,
                "{} is a figure for one sample, not for its period; export the statistic \
                 {sum_name}, or {mean_name} with {count_name}, or give {} if each period has one \
                 sample",
                shape.names[value],
                Setting::ReadAs.set_to("amounts")
            ),
            (false, _) => {}
        }
        Ok(None)
    }

    /// The column that says one in how many packets each row stands for.
    fn sampling(&self, columns: &Columns, meaning: Option<ReadAs>) -> Option<usize> {
        let shape = self.shape;
        let is_it = |&column: &usize| {
            let name = last_key(&shape.names[column]).to_lowercase().replace(['_', '-', ' '], "");
            SAMPLING_NAMES.contains(&&*name) && shape.kinds[column] == Kind::Number
        };
        // In a table of polls the same names may mean how often it was polled.
        let are_packets = match meaning {
            None => shape.named("packets").is_some(),
            Some(meaning) => matches!(meaning, ReadAs::Events | ReadAs::Flows),
        };
        if !are_packets {
            return None;
        }
        let found = (0..shape.names.len()).find(is_it);
        found.filter(|_| columns.value.is_some() && columns.value != found)
    }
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
    let by_program = layout
        .is_typed
        .then_some(DecimalMark::Point)
        .filter(|_| own.iter().all(|cell| !cell.contains(',')));
    let mark =
        by_program.or(options.decimal).or_else(|| shape.mark_in(column)).or_else(|| shape.mark());
    Ok(Notation::new(
        mark.map_or_else(|| likely_mark(&own, custom), |mark| Ok(Some(mark)))?,
        custom,
    ))
}
