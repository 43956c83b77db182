//! Traffic that a question can be asked about.

use std::path::Path;

use crate::effort::Effort;
use crate::error::{Job, Result, Setting, refuse, require_non_negative, require_positive};
use crate::model::Model;
use crate::read::ReadOptions;
use crate::read::{Content, Input, read_with};
use crate::statistics::moments;
use crate::trace::{Origin, Trace};
use crate::units::{Unit, show_time};
use crate::warning::Warning;

/// The largest buffer, or capacity for one slot, that the arithmetic is safe for.
pub(crate) const LARGEST_LINK: f64 = 1e60;

/// A trace or a model.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Source {
    /// Measured traffic.
    Trace(Trace),
    /// A model of traffic.
    Model(Model),
}

/// Like [`Source::open`], for inputs of any kind.
pub(crate) fn open(inputs: &[Input], options: &ReadOptions, effort: &Effort) -> Result<Source> {
    Ok(match read_with(inputs, options, effort)? {
        Content::Trace(trace) => Source::Trace(trace),
        Content::Model(text) => {
            Source::Model(Model::from_json(&text).map_err(|error| error.in_file(inputs[0].name()))?)
        }
    })
}

impl Source {
    /// Reads a trace or a model file, known by its content. Several traces are read as one, and
    /// `-` is standard input.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("export.csv");
    /// use burstline::{ReadOptions, Source};
    ///
    /// std::fs::write(&path, "time,In (kbit/s)\n0,8\n60,24\n")?;
    /// assert_eq!(Source::open(&[path], &ReadOptions::default())?.mean_rate(), Some(16_000.0));
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn open(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Self> {
        open(&paths.iter().map(Input::file).collect::<Vec<_>>(), options, &Effort::default())
    }

    /// What the amounts count.
    ///
    /// ```
    /// # use burstline::*;
    /// let source = Source::Trace(Trace::from_amounts(vec![100.0, 300.0], 0.5, Unit::bytes())?);
    /// assert_eq!(source.unit().name(), "bytes");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn unit(&self) -> &Unit {
        match self {
            Self::Trace(trace) => trace.unit(),
            Self::Model(model) => model.unit(),
        }
    }

    /// The length of a slot, in seconds.
    ///
    /// ```
    /// # use burstline::*;
    /// let source = Source::Trace(Trace::from_amounts(vec![100.0, 300.0], 0.5, Unit::bytes())?);
    /// assert_eq!(source.slot(), 0.5);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn slot(&self) -> f64 {
        match self {
            Self::Trace(trace) => trace.slot(),
            Self::Model(model) => model.slot(),
        }
    }

    /// The mean amount per second, or `None` for a trace with no whole slot.
    ///
    /// ```
    /// # use burstline::*;
    /// let source = Source::Trace(Trace::from_amounts(vec![100.0, 300.0], 0.5, Unit::bytes())?);
    /// assert_eq!(source.mean_rate(), Some(400.0));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn mean_rate(&self) -> Option<f64> {
        match self {
            Self::Trace(trace) => Some(moments::mean(trace.whole_slots())? / trace.slot()),
            Self::Model(model) => Some(model.mean_rate()),
        }
    }

    pub(crate) fn trace(&self) -> Option<&Trace> {
        match self {
            Self::Trace(trace) => Some(trace),
            Self::Model(_) => None,
        }
    }

    pub(crate) fn origin(&self) -> Option<Origin> {
        self.trace().map(|trace| trace.origin().clone())
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        self.trace().map_or_else(Vec::new, |trace| trace.warnings().to_vec())
    }

    /// The mean rate, for questions that have no answer without one.
    pub(crate) fn required_mean_rate(&self) -> Result<f64> {
        match self.mean_rate() {
            Some(rate) => Ok(rate),
            None => {
                refuse!(
                    TooShort { needed: 1 },
                    "the trace does not fill one slot; use a longer one, or a finer {}",
                    Setting::Slot
                )
            }
        }
    }

    /// The trace, for jobs that a model cannot do.
    pub(crate) fn required_trace(&self) -> Result<&Trace> {
        match self.trace() {
            Some(trace) => Ok(trace),
            None => {
                refuse!(
                    WrongSource,
                    "this is a model, and a trace is wanted here; {} makes one from it",
                    Job::Generate
                )
            }
        }
    }

    /// A horizon in seconds, as whole slots.
    pub(crate) fn horizon_in_slots(&self, seconds: f64) -> Result<f64> {
        let slots =
            (require_positive(Setting::Horizon, seconds)? / self.slot() * (1.0 + 1e-12)).floor();
        if slots < 1.0 {
            let (horizon, slot) = (show_time(seconds), show_time(self.slot()));
            refuse!(
                OutOfRange { value: seconds, low: self.slot(), high: f64::MAX },
                "{} is {horizon}, which is less than a slot; give at least {slot}",
                Setting::Horizon
            );
        }
        Ok(slots)
    }

    /// A capacity per second, as the amount served in a slot.
    pub(crate) fn capacity_per_slot(&self, capacity: f64) -> Result<f64> {
        within_range(
            Setting::Capacity,
            require_positive(Setting::Capacity, capacity)? * self.slot(),
        )
    }
}

/// Refuses a buffer, a delay or a capacity that is negative or absurdly large.
pub(crate) fn within_range(name: Setting, value: f64) -> Result<f64> {
    if require_non_negative(name, value)? > LARGEST_LINK {
        refuse!(
            OutOfRange { value: value, low: 0, high: LARGEST_LINK },
            "{} is beyond {LARGEST_LINK:e}; check its unit",
            name
        );
    }
    Ok(value)
}
