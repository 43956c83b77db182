//! The slots that a sample is replayed in, and the polls that need one.

use super::{Sample, Swings};
use crate::error::{Result, Setting, refuse};
use crate::queue::{Measure, Unknown};
use crate::study::{Source, finer};
use crate::trace::Trace;
use crate::warning::{SampleWarning, Warning};

/// A sample is replayed hundreds of times for one answer, so it is cut into no more slots than this.
const MOST_SLOTS: f64 = 2e6;
/// No monitoring system polls more often than this, in seconds.
const SHORTEST_POLL: f64 = 1.0;

impl Sample {
    /// Its swings, in slots that are fine enough for the link that meets this goal. For a delay it
    /// has such slots since it was read.
    pub(crate) fn swings_for_goal(
        &self,
        polls: &Trace,
        measure: Measure,
        unknown: Unknown,
        target: f64,
    ) -> Result<Swings> {
        let swings = Swings::of(self, polls)?;
        let is_settled =
            matches!(unknown, Unknown::CapacityForDelay(_) | Unknown::CapacityForBuffer(0.0));
        if is_settled || !self.coarsest().may_be_finer() {
            return Ok(swings);
        }
        let link =
            unknown.link(swings.rebuild(polls.whole_slots()).least(measure, unknown, target));
        self.swings_for_drain(polls, link.buffer / link.capacity * polls.slot())
    }

    /// Its swings, in slots that are fine enough for a buffer that drains in so many seconds.
    pub(crate) fn swings_for_drain(&self, polls: &Trace, drain: f64) -> Result<Swings> {
        let slot = finer::slot_for_drain(self.coarsest(), drain, MOST_SLOTS);
        Swings::of(&self.in_finer_slots(slot)?, polls)
    }

    /// A source with no traffic that resolves time as this sample does, to choose a goal by.
    pub(crate) fn as_clock(&self) -> Source {
        Source::Trace(self.coarsest().with_amounts(Vec::new()))
    }
}

impl Source {
    /// The trace, as the polls that a sample adds to.
    pub(crate) fn required_polls(&self) -> Result<&Trace> {
        let Some(polls) = self.trace() else {
            refuse!(
                WrongSource,
                "the source is a model, and {} adds to measured polls; leave it out, or give the \
                 link's polls as the source",
                Setting::Sample
            );
        };
        Ok(polls)
    }
}

/// The warning for a delay that a trace cannot show, if the trace is polls, which a sample would help.
pub(crate) fn lacks_sample(trace: &Trace, delay: f64) -> Option<Warning> {
    let is_polled = ["amounts", "rates", "counter"].contains(&trace.origin().read_as.as_str());
    let step = trace.tick().unwrap_or(0.0).max(trace.slot());
    (is_polled && step >= SHORTEST_POLL && delay > 0.0)
        .then(|| SampleWarning::NoSample { delay, step }.into())
}
