//! Where readers put what they find.

use super::capture::direct::Direct;
use super::capture::recorder::Recorder;
use super::each::{Part, Split};
use super::quantity::Scale;
use super::{Facts, ReadAs, ReadOptions};
use crate::error::{Error, Position, Result, Setting, input_error, refuse};
use crate::trace::bins::MAX_SLOTS;
use crate::trace::clock::{Nanos, SECOND, to_nanos};
use crate::trace::rows::Rows;
use crate::units::Unit;
use crate::warning::{ReadingWarning, Warning};

/// The most interfaces that a message lists.
const MOST_INTERFACES: usize = 20;

pub(super) struct Sink<'o> {
    pub options: &'o ReadOptions,
    /// The name of the file that is being read.
    pub name: String,
    pub rows: Rows,
    pub warnings: Vec<Warning>,
    /// The time that a row takes in a file with no times.
    pub untimed_step: Nanos,
    pub packets_seen: u64,
    pub interfaces: Vec<String>,
    /// Anything but a capture is to be left unread.
    pub wants_captures: bool,
    /// All the series of the file are wanted, and it may hold several.
    pub split: Option<Split>,
    /// Packets go straight into these slots, and leave no rows.
    pub direct: Option<Direct>,
    /// The headers of the packets so far.
    pub recorder: Option<Recorder>,
}

impl<'o> Sink<'o> {
    pub fn new(options: &'o ReadOptions) -> Result<Self> {
        options.check()?;
        Ok(Self {
            options,
            name: String::new(),
            rows: Rows::default(),
            warnings: Vec::new(),
            untimed_step: options.slot.map_or(SECOND, to_nanos),
            packets_seen: 0,
            interfaces: Vec::new(),
            wants_captures: false,
            split: None,
            direct: None,
            recorder: None,
        })
    }

    /// Notes that the file is one series, whose rows come here. Fails if such a file is not wanted.
    pub fn has_one_series(&mut self) -> Result<()> {
        match self.split.take() {
            Some(split) if split.only_several => Err(only_one()),
            _ => Ok(()),
        }
    }

    /// Whether a format with named series is to leave a part for each.
    pub fn wants_parts(&self) -> bool {
        self.split.is_some() && self.options.column.is_none()
    }

    /// Takes the series of a file that holds several, in place of rows.
    pub fn leave_parts(&mut self, parts: impl IntoIterator<Item = Part>) {
        self.split.get_or_insert_default().parts.extend(parts);
    }

    /// The series of one of several tables in a file, which `read` hands over.
    pub fn parts_of(&mut self, read: impl FnOnce(&mut Self) -> Result<Facts>) -> Result<Vec<Part>> {
        let by_ends = self.split.as_ref().is_some_and(|split| split.by_ends);
        let outer = self.split.replace(Split { by_ends, even_one: true, ..Split::default() });
        let outcome = read(self);
        let own = std::mem::replace(&mut self.split, outer);
        outcome.map(|_| own.map_or(Vec::new(), |split| split.parts))
    }

    pub fn note_interface(&mut self, label: String) {
        if self.interfaces.len() < MOST_INTERFACES && !self.interfaces.contains(&label) {
            self.interfaces.push(label);
        }
    }

    /// Notes a flaw of the file that is being read.
    pub fn warn(&mut self, flaw: impl Into<Warning>) {
        self.warnings.push(flaw.into().in_file(&self.name));
    }

    /// Notes that the file ends within the record at this position.
    pub fn warn_cut(&mut self, at: Position) {
        self.warn(ReadingWarning::CutShort { at });
    }

    /// The time of the next row of a file that has no times.
    #[inline]
    pub fn next_slot(&self) -> Result<Nanos> {
        if self.rows.count >= MAX_SLOTS as u64 {
            refuse!(
                TooLarge { limit: MAX_SLOTS },
                "there are more rows than the limit of {MAX_SLOTS} slots; give fewer, with `head`"
            );
        }
        Ok(Nanos::from(self.rows.count) * self.untimed_step)
    }

    /// The scale of a format that says what its rows are and what they count.
    pub fn fixed_scale(&self, format: &str, meaning: ReadAs, unit: Unit) -> Result<Scale> {
        if self.options.read_as.is_some_and(|given| given != meaning) {
            refuse!(BadOption, "{format} holds {meaning}; leave out {}", Setting::ReadAs);
        }
        let scale = Scale::of(unit).with_option(self.options)?;
        if scale.is_rate {
            refuse!(BadOption, "{format} holds {meaning}, not rates; leave out {}", Setting::Unit);
        }
        Ok(scale)
    }

    pub fn refuse_columns(&mut self, format: &str) -> Result<()> {
        self.has_one_series()?;
        if self.options.column.is_some() || self.options.time_column.is_some() {
            refuse!(
                BadOption,
                "{format} has no columns; leave out {} and {}",
                Setting::Column,
                Setting::TimeColumn
            );
        }
        Ok(())
    }
}

/// Ends the reading of a file that was opened only to see if it holds several series.
pub(super) fn only_one() -> Error {
    input_error!(Other, "there is only one series")
}
