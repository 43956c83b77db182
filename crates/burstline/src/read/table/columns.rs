//! Chooses the columns of time, value and duration.

use super::cells::{Kind, quote};
use super::clock::{Clock, cannot_use, find_clock};
use super::names::{Label, has_word, names_a_period, names_a_time};
use super::number::split;
use super::ranges;
use super::shape::Shape;
use super::tools::Tool;
use crate::error::{Error, Result, Setting, Text, input_error, refuse, text};
use crate::read::{ReadAs, ReadOptions};

/// Where each thing is in a row.
#[derive(Debug, Default)]
pub struct Columns {
    pub time: Option<usize>,
    /// Further columns of the time, each to follow this mark.
    pub rest_of_time: Vec<(u8, usize)>,
    pub time_is_guessed: bool,
    /// A column like times that cannot be read, where the option `slot` stands in for it.
    pub unused_time: Option<usize>,
    /// `None` where rows are counted.
    pub value: Option<usize>,
    /// What to multiply the value by: a sampling rate, or the number of samples in a mean.
    pub weight: Option<usize>,
    pub duration: Option<usize>,
    pub end: Option<usize>,
    /// The time that a poll covers.
    pub period: Option<usize>,
    /// The share of a row's time for which there were data.
    pub coverage: Option<usize>,
    /// Keep the rows with these texts in these columns.
    pub labels: Vec<Label>,
    /// The rows that are kept must agree in this column.
    pub key: Option<usize>,
    /// The rows of all streams in this column add up.
    pub stream: Option<usize>,
}

impl Columns {
    pub fn choose(shape: &Shape, tool: &Tool, options: &ReadOptions) -> Result<Self> {
        let mut columns = Self::locate(shape, tool, options)?;
        if options.count || (columns.time.is_some() && columns.time == columns.value) {
            return Ok(Self { value: None, ..columns });
        }
        if columns.value.is_none() {
            columns.value = columns.find_value(shape, tool)?;
        }
        // PRTG rounds a value for display, and gives it in full beside that.
        let raw =
            |value: usize| shape.named(&format!("{}(RAW)", shape.names[value])).unwrap_or(value);
        Ok(Self { value: columns.value.map(raw), ..columns })
    }

    /// Finds all but a column of values that the options do not name.
    pub fn locate(shape: &Shape, tool: &Tool, options: &ReadOptions) -> Result<Self> {
        let mut columns = Self { coverage: shape.named("Coverage"), ..Self::default() };
        if let Some(wanted) = &options.column {
            (columns.value, columns.labels) = shape.series(wanted)?;
        }
        let meaning = options.read_as.or(tool.meaning);
        let clock = match options.time_column.as_deref() {
            Some(none) if none.eq_ignore_ascii_case("none") => None,
            Some(wanted) => Some(Clock::at(shape, shape.pick(wanted, Setting::TimeColumn)?)),
            None if meaning == Some(ReadAs::Gaps) => {
                Some(Clock { column: gap_column(shape, columns.value)?, ..Clock::default() })
            }
            None => {
                let needs_time = options.count || meaning == Some(ReadAs::Events);
                let (clock, unused) = find_clock(shape, tool, columns.value, needs_time).outcome?;
                match unused {
                    Some(unused) if options.slot.is_none() || clock.is_some() => {
                        return Err(cannot_use(shape, unused));
                    }
                    unused => columns.unused_time = unused,
                }
                clock
            }
        };
        // Numbered nodes may rise as times do.
        let is_node = |it: &Clock| {
            it.is_guessed
                && shape.named("source") == Some(it.column)
                && shape.named("target").is_some()
        };
        if let Some(Clock { column, rest, is_guessed }) = clock.filter(|it| !is_node(it)) {
            columns.time = Some(column);
            columns.rest_of_time = rest;
            columns.time_is_guessed = is_guessed;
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
        match meaning {
            Some(ReadAs::Flows) if !columns.has_ranges(shape) => columns.find_extent(shape)?,
            // Events and flows add up, whoever they belong to.
            Some(ReadAs::Flows) => {}
            _ if counts => {}
            _ => {
                columns.key = tool.key.and_then(|key| shape.named(key));
                columns.period = columns.find_period(shape).filter(|_| options.overhead.is_none());
            }
        }
        if columns.labels.is_empty() {
            columns.stream = tool.sum_row.and_then(|(column, _)| shape.named(column));
        }
        Ok(columns)
    }

    /// Whether each time is a stretch, such as `0.0-1.0`.
    pub fn has_ranges(&self, shape: &Shape) -> bool {
        self.time.is_some_and(|time| ranges::fill(shape, time))
    }

    /// The columns that make up a row's time.
    pub fn of_time(&self) -> impl Iterator<Item = usize> {
        self.time.into_iter().chain(self.rest_of_time.iter().map(|part| part.1))
    }

    /// The column that may give the length of each poll, unless it could be the only one of values.
    fn find_period(&self, shape: &Shape) -> Option<usize> {
        let numbers = || self.free(shape).filter(|&column| shape.kinds[column] == Kind::Number);
        let is_period = |&c: &usize| Some(c) != self.value && names_a_period(&shape.names[c]);
        let period = numbers().find(is_period)?;
        let has_values = numbers().any(|column| column != period && !is_aside(shape, column));
        (has_values && self.time.is_some() && !self.has_ranges(shape)).then_some(period)
    }

    fn find_extent(&mut self, shape: &Shape) -> Result<()> {
        let find = |words: &[&str]| {
            let is_free = |&column: &usize| Some(column) != self.time;
            (0..shape.names.len()).filter(is_free).find(|&c| has_word(&shape.names[c], words))
        };
        self.duration = find(&["duration", "dur", "td", "period"]);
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
        let others = [self.duration, self.period, self.end, self.key].into_iter().flatten();
        let taken: Vec<usize> = self.of_time().chain(others).collect();
        (0..shape.kinds.len()).filter(move |&column| !taken.contains(&column))
    }

    /// Every column that is a series of traffic, or would be if it were filled in.
    pub fn all_values(&self, shape: &Shape, tool: &Tool) -> Vec<usize> {
        if let Some(usual) = tool.value.iter().find_map(|name| shape.named(name)) {
            return vec![usual];
        }
        let is_traffic = |&column: &usize| {
            let name = &shape.names[column];
            match shape.kinds[column] {
                _ if ["Coverage(RAW)", "Downtime(RAW)"].contains(&&**name) => false,
                _ if has_word(name, &["cpu", "memory"]) => false,
                Kind::Number => !is_aside(shape, column),
                Kind::Empty if shape.is_identifier(column) => false,
                Kind::Empty => !name.is_empty() && shape.named(&format!("{name}(RAW)")).is_none(),
                _ => false,
            }
        };
        self.free(shape).filter(is_traffic).collect()
    }

    fn find_value(&self, shape: &Shape, tool: &Tool) -> Result<Option<usize>> {
        if let Some(usual) = tool.value.iter().find_map(|name| shape.named(name)) {
            return shape.require_unique(usual, Setting::Column).map(Some);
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
        if free.iter().all(|&column| shape.is_epoch(column)) {
            refuse_keyed_numbers(shape)?;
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
    let cells = shape.cells(column);
    shape.is_counting(column)
        || shape.is_identifier(column)
        || names_a_time(name)
        || shape.named(&format!("{name}(RAW)")).is_some()
        || (!cells.is_empty() && cells.iter().all(|cell| split(cell).1 == "%"))
}

/// Refuses a table whose only figures beside its times are written like `bytes=5`. It would pass
/// for a list of bare events, or its times for the values.
fn refuse_keyed_numbers(shape: &Shape) -> Result<()> {
    let is_keyed = |cell: &&str| {
        cell.split_once('=').is_some_and(|(key, value)| {
            key.chars().all(|letter| letter.is_alphanumeric() || "_-.".contains(letter))
                && value.starts_with(|letter: char| letter.is_ascii_digit())
        })
    };
    for &column in shape.label_columns() {
        let cells = shape.cells(column);
        if cells.iter().all(is_keyed) && cells.iter().any(|cell| *cell != cells[0]) {
            refuse!(
                Unreadable,
                "the figures lie within text such as {}, in a layout that is not known; export a \
                 table with a column for each, or count the rows with {}",
                quote(cells[0].as_bytes()),
                Setting::Count
            );
        }
    }
    Ok(())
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
