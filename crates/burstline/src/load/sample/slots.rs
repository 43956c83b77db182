//! The slots that a sample is replayed in.

use super::{Sample, Swings};
use crate::error::{Result, Setting, refuse};
use crate::queue::{Aim, Unknown};
use crate::study::{Source, finer};
use crate::trace::Trace;

/// A sample is replayed hundreds of times for one answer, so it is cut into no more slots than this.
const MOST_SLOTS: f64 = 2e6;

impl Sample {
    /// Its swings, in slots that are fine enough for the link that meets this goal. For a delay it
    /// has such slots since it was read.
    pub(crate) fn swings_for_goal(&self, polls: &Trace, aim: Aim) -> Result<Swings> {
        let Aim { measure, unknown, target } = aim;
        let swings = Swings::of(self, polls)?;
        let is_settled =
            matches!(unknown, Unknown::CapacityForDelay(_) | Unknown::CapacityForBuffer(0.0));
        if is_settled || !self.coarsest().may_be_finer() {
            return Ok(swings);
        }
        // The need in the present slots tells about how fast the buffer will drain.
        let need = swings.rebuild(polls.whole_slots()).least(measure, unknown, target);
        let link = unknown.link(need);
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
