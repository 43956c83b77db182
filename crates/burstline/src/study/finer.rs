//! Slots that are short beside the time in which the buffer drains.
//!
//! Within a slot the queue is not seen, so a burst that fills the buffer and drains again inside one
//! is missed. Events whose slot nobody chose are therefore binned again for each question.

use std::sync::Arc;

use super::{Source, Study};
use crate::error::Result;
use crate::queue::{Given, Measure, Unknown, replay};
use crate::trace::Trace;

/// The buffer should take at least so many slots to drain, as a delay does when it is read for.
const SLOTS_PER_DRAIN: f64 = 4.0;
/// So few can still miss a quarter of the loss or more, so a buffer gets this many if they are cheap.
const AMPLE_SLOTS_PER_DRAIN: f64 = 32.0;
/// So many slots take a fraction of a second to study.
const CHEAP_SLOTS: f64 = 1e6;
/// More slots than this would take many seconds and gigabytes to study.
pub(crate) const MOST_SLOTS: f64 = 1e7;
/// A need that is found in coarse slots is a rough guide, so a step shortens them at most so much.
const LONGEST_STEP: f64 = 10.0;
/// The need only chooses a round slot, so it is found to this share of itself.
const TOLERANCE: f64 = 0.05;

/// The trace in slots fit for a delay, if those are finer than its own.
fn for_delay(trace: &Trace, delay: f64, most_slots: f64) -> Result<Option<Trace>> {
    trace.in_finer_slots((delay / SLOTS_PER_DRAIN).max(finest(trace, most_slots)))
}

/// The slot for a buffer that drains in so many seconds.
pub(crate) fn slot_for_drain(trace: &Trace, drain: f64, most_slots: f64) -> f64 {
    let ample = round_down(drain / AMPLE_SLOTS_PER_DRAIN).max(finest(trace, CHEAP_SLOTS));
    ample.min(round_down(drain / SLOTS_PER_DRAIN)).max(finest(trace, most_slots))
}

/// The trace in slots fit for a goal, if those are finer than its own.
///
/// Where the capacity or the buffer is sought, the time to drain depends on the answer, which
/// depends on the slot. So the slot is shortened until the answer agrees with it.
pub(crate) fn for_goal(
    trace: &Trace,
    given: Given,
    measure: Measure,
    target: f64,
    most_slots: f64,
) -> Result<Option<Trace>> {
    if !trace.may_be_finer() || given == Given::Delay(0.0) {
        return Ok(None);
    }
    if let Given::Delay(delay) = given {
        return for_delay(trace, delay, most_slots);
    }
    let mut finer: Option<Trace> = None;
    loop {
        let tried = finer.as_ref().unwrap_or(trace);
        let amounts = tried.whole_slots();
        let slot = tried.slot();
        let need =
            |unknown| replay::least_for_each(amounts, measure, unknown, &[target], TOLERANCE)[0];
        let drain = match given {
            Given::Buffer(buffer @ f64::MIN_POSITIVE..) => {
                buffer / need(Unknown::CapacityForBuffer(buffer)) * slot
            }
            Given::Capacity(capacity) => {
                let buffer = need(Unknown::BufferForCapacity(capacity * slot));
                buffer.max(mean_event(trace)) / capacity
            }
            _ => return Ok(None),
        };
        if !drain.is_finite() {
            return Ok(finer);
        }
        let wanted = slot_for_drain(trace, drain, most_slots).max(round_down(slot / LONGEST_STEP));
        match tried.in_finer_slots(wanted)? {
            Some(next) => finer = Some(next),
            None => return Ok(finer),
        }
    }
}

/// No buffer that is of any use is smaller than this.
pub(super) fn mean_event(trace: &Trace) -> f64 {
    trace.origin().total / trace.origin().events as f64
}

/// The shortest slot that may be taken. One below the clock's tick would show false bursts.
fn finest(trace: &Trace, most_slots: f64) -> f64 {
    let least = trace.origin().duration / most_slots;
    let round = round_times().find(|&time| time >= least).unwrap_or(least);
    round.max(trace.tick().unwrap_or(0.0))
}

/// Questions that differ a little then share a slot, and a study's fit.
fn round_down(time: f64) -> f64 {
    round_times().take_while(|&round| round <= time * (1.0 + 1e-9)).last().unwrap_or(time)
}

/// 1, 2 and 5 ns, then 10, 20 and 50 ns, and so on for a few months.
fn round_times() -> impl Iterator<Item = f64> {
    (0..16).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power) / 1e9))
}

impl Study {
    /// The study that should answer for a buffer that drains in so many seconds, if not this one.
    /// One that was given as a delay gets the slot that `size` takes for it, so that the two agree.
    pub(crate) fn finer_for_drain(&self, drain: f64, is_delay: bool) -> Result<Option<Arc<Study>>> {
        self.finer_by(|trace| {
            let may_help = trace.may_be_finer() && drain > 0.0;
            if !may_help {
                Ok(None)
            } else if is_delay {
                for_delay(trace, drain, MOST_SLOTS)
            } else {
                trace.in_finer_slots(slot_for_drain(trace, drain, MOST_SLOTS))
            }
        })
    }

    /// The study that `choose` picks finer slots for, which is kept for later questions.
    pub(crate) fn finer_by(
        &self,
        choose: impl FnOnce(&Trace) -> Result<Option<Trace>>,
    ) -> Result<Option<Arc<Study>>> {
        let Some(trace) = self.source.trace() else { return Ok(None) };
        let Some(finer) = choose(trace)? else { return Ok(None) };
        Ok(Some(self.findings.finer.get(finer.slot(), || Study::new(Source::Trace(finer)))))
    }
}
