//! Chooses the columns of time, value and duration.

use super::cells::Kind;
use super::exports::Export;
use super::names::{Label, names_a_time};
use super::number::split;
use super::shape::Shape;
use crate::error::{Error, Result, Setting, Text, input_error, refuse, text};
use crate::trace::options::{ReadAs, ReadOptions};
use crate::trace::read::quantity::words_of;

/// Where each thing is in a row.
#[derive(Debug, Default)]
pub struct Columns {
    pub time: Option<usize>,
    /// The time of day, where the date has a column of its own.
    pub clock: Option<usize>,
    pub time_is_guessed: bool,
    /// `None` where rows are counted.
    pub value: Option<usize>,
    pub duration: Option<usize>,
    pub end: Option<usize>,
    /// The share of a row's time for which there were data.
    pub coverage: Option<usize>,
    /// Keep the rows with this text in this column.
    pub label: Option<Label>,
}

impl Columns {
    pub fn choose(shape: &Shape, export: &Export, options: &ReadOptions) -> Result<Self> {
        let mut columns = Self::locate(shape, export, options)?;
        if options.count || (columns.time.is_some() && columns.time == columns.value) {
            return Ok(Self { value: None, ..columns });
        }
        if columns.value.is_none() {
            columns.value = columns.find_value(shape, export)?;
        }
        // PRTG rounds a value for display, and gives it in full beside that.
        let raw =
            |value: usize| shape.named(&format!("{}(RAW)", shape.names[value])).unwrap_or(value);
        Ok(Self { value: columns.value.map(raw), ..columns })
    }

    /// Finds all but a column of values that the options do not name.
    pub fn locate(shape: &Shape, export: &Export, options: &ReadOptions) -> Result<Self> {
        let mut columns = Self { coverage: shape.named("Coverage"), ..Self::default() };
        if let Some(wanted) = &options.column {
            (columns.value, columns.label) = shape.series(wanted)?;
        }
        let meaning = options.read_as.or(export.meaning);
        match options.time_column.as_deref() {
            Some(none) if none.eq_ignore_ascii_case("none") => {}
            Some(wanted) => columns.time = Some(shape.pick(wanted, Setting::TimeColumn)?),
            None if meaning == Some(ReadAs::Gaps) => {
                columns.time = Some(gap_column(shape, columns.value)?)
            }
            None => columns.find_time(shape, export, meaning, options.count),
        }
        // With gaps or times alone, the option `column` names them.
        let counts = options.count || matches!(meaning, Some(ReadAs::Gaps | ReadAs::Events));
        if columns.time.is_some() && columns.time == columns.value {
            if !counts {
                refuse!(
                    BadOption,
                    "{} and {} name the same column; change one of them",
                    Setting::Column,
                    Setting::TimeColumn
                );
            }
            return Ok(columns);
        }
        if let Some(time) = columns.time.filter(|&time| shape.has_dates(time) == Some(true)) {
            let no_clock = shape.cells(time).iter().all(|cell| !cell.contains(':'));
            let beside = [time + 1, time.wrapping_sub(1)]
                .into_iter()
                .filter(|&column| column < shape.kinds.len());
            columns.clock =
                beside.filter(|_| no_clock).find(|&column| shape.has_dates(column) == Some(false));
        }
        if meaning == Some(ReadAs::Flows) {
            columns.find_extent(shape)?;
        }
        Ok(columns)
    }

    fn find_time(&mut self, shape: &Shape, export: &Export, meaning: Option<ReadAs>, count: bool) {
        let typed = || {
            (0..shape.kinds.len()).filter(|&c| shape.kinds[c].is_typed() && Some(c) != self.value)
        };
        let is_epoch = |column: &usize| {
            let numbers = shape.numbers(*column);
            let within = |low: f64| numbers.iter().all(|number| (low..2.0 * low).contains(number));
            shape.kinds[*column] == Kind::Number && [1e9, 1e12, 1e15, 1e18].into_iter().any(within)
        };
        let is_named = |column: &usize| names_a_time(&shape.names[*column]);
        let said = (export.time.iter().find_map(|name| shape.named(name)))
            .or_else(|| typed().find(|&column| shape.has_dates(column) == Some(true)))
            .or_else(|| typed().filter(is_named).find(is_epoch))
            .or_else(|| typed().find(is_named))
            .or_else(|| typed().find(|&column| shape.kinds[column] == Kind::Date));
        let mut numbers = (0..shape.kinds.len())
            .filter(|&column| shape.kinds[column] == Kind::Number && !shape.is_counting(column));
        let (first, several) = (numbers.next(), numbers.next().is_some());
        let needs_time = count || meaning == Some(ReadAs::Events);
        let guess = match first {
            Some(first) if several && Some(first) != self.value => {
                let never_falls = shape.numbers(first).is_sorted();
                (never_falls || needs_time || is_epoch(&first)).then_some(first)
            }
            _ if needs_time && !several => first,
            _ => None,
        };
        (self.time, self.time_is_guessed) = (said.or(guess), said.is_none() && guess.is_some());
    }

    fn find_extent(&mut self, shape: &Shape) -> Result<()> {
        let find = |words: &[&str]| {
            let has = |name: &str| {
                words_of(name).iter().any(|word| words.contains(&&*word.to_lowercase()))
            };
            (0..shape.names.len())
                .find(|&column| has(&shape.names[column]) && Some(column) != self.time)
        };
        self.duration = find(&["duration", "dur", "td"]);
        self.end =
            find(&["end", "te", "last", "stop", "endtime"]).filter(|_| self.duration.is_none());
        if !shape.has_header && shape.kinds.len() == 3 {
            self.duration = (0..3).find(|&column| ![self.time, self.value].contains(&Some(column)));
        }
        if self.duration.or(self.end).is_none() {
            refuse!(
                BadOption,
                "flows need a column named duration or end; name one so, or use {}",
                Setting::ReadAs.set_to("events")
            );
        }
        Ok(())
    }

    /// The columns that have no other job.
    fn free(&self, shape: &Shape) -> impl Iterator<Item = usize> {
        let taken = [self.time, self.clock, self.duration, self.end];
        (0..shape.kinds.len()).filter(move |&column| !taken.contains(&Some(column)))
    }

    /// Every column that is a series of traffic, or would be if it were filled in.
    pub fn all_values(&self, shape: &Shape, export: &Export) -> Vec<usize> {
        if export.value.iter().any(|name| shape.named(name).is_some()) {
            return Vec::new();
        }
        let is_traffic = |&column: &usize| {
            let name = &shape.names[column];
            match shape.kinds[column] {
                _ if ["Coverage(RAW)", "Downtime(RAW)"].contains(&&**name) => false,
                Kind::Number => !is_aside(shape, column),
                Kind::Empty => !name.is_empty() && shape.named(&format!("{name}(RAW)")).is_none(),
                _ => false,
            }
        };
        self.free(shape).filter(is_traffic).collect()
    }

    fn find_value(&self, shape: &Shape, export: &Export) -> Result<Option<usize>> {
        if let Some(usual) = export.value.iter().find_map(|name| shape.named(name)) {
            return Ok(Some(usual));
        }
        let mut free: Vec<usize> = self.free(shape).collect();
        let unread = free
            .iter()
            .find(|&&column| shape.kinds[column] != Kind::Date && shape.may_hold_values(column))
            .copied();
        free.retain(|&column| shape.kinds[column] == Kind::Number);
        if self.time.is_some() || !free.iter().all(|&column| is_aside(shape, column)) {
            free.retain(|&column| !is_aside(shape, column));
        }
        match free[..] {
            // Values that cannot be read must be refused, not counted as bare events.
            [] if unread.is_some() && shape.kinds.len() == 2 => Ok(unread),
            [] if self.time.is_some() => Ok(None),
            [] => refuse!(
                Unreadable,
                "no column holds numbers; name the times with {} to count the rows",
                Setting::TimeColumn
            ),
            [only] => Ok(Some(only)),
            _ => Err(self.several_values(shape, &free)),
        }
    }

    fn several_values(&self, shape: &Shape, columns: &[usize]) -> Error {
        let aside = match (self.time, shape.kinds.len()) {
            (None, 2) if !shape.has_header => text!(
                " (or give {}, or {} if they are one)",
                Setting::TimeColumn,
                Setting::Decimal.set_to("comma")
            ),
            (None, _) => text!(" (and the times, if any, with {})", Setting::TimeColumn),
            _ => Text::default(),
        };
        input_error!(
            Ambiguous,
            "there are several columns of values; choose one with {}{}: {}",
            Setting::Column,
            aside,
            shape.list(columns)
        )
        .with_choices(Setting::Column, shape.selectors(columns))
    }
}

/// Whether a column of numbers holds something other than traffic, or a rounded copy of it.
fn is_aside(shape: &Shape, column: usize) -> bool {
    let name = &shape.names[column];
    shape.is_counting(column)
        || names_a_time(name)
        || shape.named(&format!("{name}(RAW)")).is_some()
        || shape.cells(column).iter().all(|cell| split(cell).1 == "%")
}

fn gap_column(shape: &Shape, value: Option<usize>) -> Result<usize> {
    let numbers: Vec<_> = (0..shape.kinds.len())
        .filter(|&c| shape.kinds[c] == Kind::Number && !shape.is_counting(c))
        .collect();
    let is_named = |column: &&usize| {
        let name = shape.names[**column].to_lowercase();
        ["gap", "delta", "iat", "inter"].iter().any(|word| name.contains(word))
    };
    let other = numbers.iter().find(|&&column| Some(column) != value);
    match numbers.iter().find(is_named).or(other).or(numbers.first()) {
        Some(&column) => Ok(column),
        None => refuse!(
            BadOption,
            "no column holds gaps; name it with {}, or change {}",
            Setting::TimeColumn,
            Setting::ReadAs
        ),
    }
}
