//! Traffic that a question can be asked about.

use crate::effort::Effort;
use crate::error::{Job, Result, Setting, refuse, require_positive};
use crate::method::Service;
use crate::model::Model;
use crate::read::{Content, Input, ReadOptions, read_link};
use crate::statistics::moments;
use crate::trace::{Origin, Trace};
use crate::units::{Unit, show_time};
use crate::warning::Warning;

/// A trace or a model.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "there is one for each link")]
pub enum Source {
    /// Measured traffic.
    Trace(Trace),
    /// A model of traffic.
    Model(Model),
}

impl Source {
    /// Reads a trace or a model file, known by its content. Several traces are read as one, and
    /// series that differ only by direction are one link. `effort` hears of the progress, and several captures are binned on its cluster.
    ///
    /// ```
    /// use burstline::{Effort, Input, ReadOptions, Source};
    ///
    /// let export = Input::bytes("export", "time,In (kbit/s)\n0,8\n60,24\n");
    /// let source = Source::from_inputs(&[export], &ReadOptions::default(), &Effort::default())?;
    /// assert_eq!(source.mean_rate(), Some(16_000.0));
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn from_inputs(inputs: &[Input], options: &ReadOptions, effort: &Effort) -> Result<Self> {
        let content = read_link(inputs, options, effort)?;
        Self::of(content, inputs[0].name())
    }

    /// What a reader found in the input of this name.
    pub(crate) fn of(content: Content, name: &str) -> Result<Self> {
        match content {
            Content::Trace(trace) => Ok(Self::Trace(trace)),
            Content::Model(text) => {
                Model::from_json(&text).map(Self::Model).map_err(|error| error.in_file(name))
            }
        }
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
        let Some(rate) = self.mean_rate() else {
            refuse!(
                TooShort { needed: 1 },
                "the trace does not fill one slot; use a longer one, or a finer {}",
                Setting::Slot
            );
        };
        Ok(rate)
    }

    /// The trace, for jobs that a model cannot do.
    pub(crate) fn required_trace(&self) -> Result<&Trace> {
        let Some(trace) = self.trace() else {
            refuse!(
                WrongSource,
                "this is a model, and a trace is wanted here; {} makes one from it",
                Job::Generate
            );
        };
        Ok(trace)
    }

    /// A horizon in seconds, as whole slots.
    pub(crate) fn horizon_in_slots(&self, seconds: f64) -> Result<f64> {
        require_positive(Setting::Horizon, seconds)?;
        // A whole number of slots must not lose one to rounding.
        let slots = (seconds / self.slot() * (1.0 + 1e-12)).floor();
        if slots < 1.0 {
            let horizon = show_time(seconds);
            let slot = show_time(self.slot());
            refuse!(
                OutOfRange { value: seconds, low: self.slot(), high: f64::MAX },
                "{} is {horizon}, which is less than a slot; give at least {slot}",
                Setting::Horizon
            );
        }
        Ok(slots)
    }

    /// Refuses a queue that this source cannot be sent through.
    pub(crate) fn check_service(&self, service: Service) -> Result<()> {
        match self {
            Self::Model(model) => service.traffic(model).map(drop),
            Self::Trace(_) if service == Service::Slotted => Ok(()),
            Self::Trace(_) => refuse!(
                WrongSource,
                "{} is for a model of on/off sources, and this is a trace; leave it out to use \
                 the slotted queue",
                Setting::Service.set_to(service)
            ),
        }
    }
}
