//! What a file says about its rows, beside the rows themselves.

use super::{Labels, ReadAs};
use crate::error::{Error, Result, Setting, refuse};
use crate::trace::clock::Nanos;
use crate::units::Unit;

/// What a reader found out. Several files must agree on it to be read as one.
#[derive(Debug, Clone, Default)]
pub(super) struct Facts {
    pub format: &'static str,
    /// What a row stands for, where the format settles it.
    pub meaning: Option<ReadAs>,
    /// What a row stands for if the values bear it out, going by a column's name.
    pub hint: Option<ReadAs>,
    pub unit: Option<Unit>,
    /// What the file's numbers were multiplied by, which moves the top of a counter.
    pub factor: Option<f64>,
    /// What one row is, such as `packets`: the unit when rows are counted.
    pub row_name: Option<&'static str>,
    pub column: Option<String>,
    /// The labels that the series keeps for life, where it has labels.
    pub port: Option<Labels>,
    /// The times at which one series of the port took over from another, in rising order.
    pub seams: Vec<Nanos>,
    /// Which packets were kept, in words.
    pub selection: Option<String>,
    /// The rows are from a sheet of a workbook.
    pub is_workbook: bool,
    /// The rows have no times, and were given one slot each.
    pub untimed: bool,
    /// Nothing but its place made the first column the time.
    pub time_is_guessed: bool,
    /// A row's time is the end of the stretch that it covers.
    pub times_are_ends: bool,
    /// The times are dates with no zone, so summer time may move them.
    pub times_are_local: bool,
    /// The step in seconds as it was written, which whole nanoseconds may not hold.
    pub exact_step: Option<f64>,
    /// The step that the file states, which tells how many rows are absent.
    pub stated_step: Option<Nanos>,
    /// Every row starts one of a run of equal periods, though idle periods have no row.
    pub is_periodic: bool,
    /// Each value is a mean over so many seconds, whatever the step.
    pub window: Option<f64>,
    /// The counter is a float, which has no top of 32 or 64 bits to wrap at.
    pub never_wraps: bool,
    /// Each row repeats the newest reading before its time, as a Prometheus range query does.
    pub looks_back: bool,
    /// The rows' labels are all alike, so rows that share a time are not different series.
    pub is_one_series: bool,
    /// The refusal to give if the rows turn out to be events.
    pub negative: Option<Error>,
    /// The refusal to give if the rows turn out to be polls, since they name several ports.
    pub mixture: Option<Error>,
    /// Some column may say whose each row is.
    pub has_labels: bool,
    /// A column seems to give the time that each row covers, which is in the row's span.
    pub states_periods: bool,
    /// Each row is one part of the traffic in its span, such as one stream's.
    pub rows_add_up: bool,
    /// No column of values was found, so the rows were counted, though nothing asked for that.
    pub lacks_values: bool,
    /// Rows with a time and no value.
    pub blanks: u64,
    /// Titles, totals and notes.
    pub skipped_rows: u64,
}

impl Facts {
    pub fn new(format: &'static str) -> Self {
        Self { format, ..Self::default() }
    }

    /// Takes in the facts of a further file.
    pub fn join(&mut self, next: Self) -> Result<()> {
        if (self.meaning, self.untimed, self.row_name)
            != (next.meaning, next.untimed, next.row_name)
        {
            refuse!(
                WrongSource,
                "its rows ({}) are of another kind than those of the first file ({}); \
                 read the files one at a time",
                next.format,
                self.format
            );
        }
        if self.unit != next.unit {
            refuse!(
                WrongSource,
                "it is in {} and the first file is in {}; give {}, or read them one at a time",
                next.unit.unwrap_or_default(),
                self.unit.clone().unwrap_or_default(),
                Setting::Unit
            );
        }
        if self.port.is_some() && self.port == next.port {
            self.column = next.column;
        } else if let (Some(first), Some(own)) = (&self.column, &next.column)
            && first.to_lowercase() != own.to_lowercase()
        {
            refuse!(
                WrongSource,
                "its values are '{own}' and those of the first file are '{first}'; files are \
                 joined in time, not added, so name the columns alike or read them one at a time"
            );
        }
        self.negative = self.negative.take().or(next.negative);
        self.mixture = self.mixture.take().or(next.mixture);
        self.seams.extend(next.seams);
        self.seams.sort_unstable();
        self.states_periods &= next.states_periods;
        self.is_one_series = false;
        self.blanks += next.blanks;
        self.skipped_rows += next.skipped_rows;
        Ok(())
    }
}
