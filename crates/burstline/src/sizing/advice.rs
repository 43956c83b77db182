//! What a trace adds to the size that was found: a margin, an interval, and a warning.

use super::answer::Answer;
use super::busy_period::Subject;
use super::size::SizeOptions;
use super::{Source, doubts, episode, margin};
use crate::error::Result;
use crate::fit::capacities::rarest_target;
use crate::queue::{Unknown, replay};
use crate::statistics::{Interval, moments};
use crate::trace::Trace;
use crate::units::show_time;
use crate::warning::{Warning, WarningCode};

/// Sizes are for each slot, as the unknown is.
#[derive(Default)]
pub(super) struct Advice {
    pub recommended: Option<f64>,
    pub interval: Option<Interval>,
    pub warning: Option<Warning>,
}

/// A question about a trace, and its answer.
pub(super) struct Case<'a> {
    /// The whole trace, and the part of it that was sized.
    pub whole: &'a Trace,
    pub subject: &'a Subject<'a>,
    pub options: &'a SizeOptions,
    pub unknown: Unknown,
    pub found: &'a Answer,
}

impl Case<'_> {
    pub(super) fn advise(&self) -> Result<Advice> {
        let &SizeOptions { measure, target, confidence, ref effort, .. } = self.options;
        let (Answer { solution, stand_in, horizon }, amounts) =
            (self.found, self.sized().whole_slots());
        let (capacity, for_capacity) =
            (self.unknown.link(solution.value).capacity, self.for_capacity());
        let refit = stand_in.as_ref().and_then(|stand_in| stand_in.refit.as_ref());
        let misses = refit.map(|r| r.misses(for_capacity, target, *horizon, effort)).transpose()?;
        // With no estimate of H, nothing is assumed to average out.
        let hurst = self.subject.hurst.wavelet.map_or(1.0, |hurst| hurst.estimate);
        let variation = margin::variation(amounts, measure, for_capacity, target, hurst);
        let factor = variation.map(|v| margin::factor(capacity, v, misses.as_ref(), confidence));
        let error = solution.relative_error.unwrap_or(0.0);
        let misses = misses.filter(|_| for_capacity == self.unknown);
        Ok(Advice {
            recommended: factor.map(|factor| self.with_margin(factor)).transpose()?,
            interval: misses.map(|misses| margin::interval(capacity, error, &misses)),
            warning: self.one_episode()?,
        })
    }

    fn sized(&self) -> &Trace {
        self.subject.source.trace().unwrap_or(self.whole)
    }

    /// The same link, with its capacity as the unknown. A buffer's need swings by orders of
    /// magnitude, so its margin is taken as one on the capacity.
    fn for_capacity(&self) -> Unknown {
        match self.unknown {
            Unknown::BufferForCapacity(_) => Unknown::CapacityForBuffer(self.found.solution.value),
            capacity => capacity,
        }
    }

    fn needed(&self, amounts: &[f64], unknown: Unknown) -> f64 {
        replay::least(amounts, self.options.measure, unknown, self.options.target)
    }

    /// The margin is added to the larger of the model's size and the trace's own: a size at which
    /// the trace has already missed the target is no place to start.
    fn with_margin(&self, factor: f64) -> Result<f64> {
        let (amounts, value) = (self.sized().whole_slots(), self.found.solution.value);
        let Unknown::BufferForCapacity(capacity) = self.unknown else {
            return Ok(factor * value.max(self.needed(amounts, self.unknown)));
        };
        let slower = Unknown::BufferForCapacity(capacity / factor);
        let by_model = self.found.again(slower, self.options)?.unwrap_or(value);
        Ok(by_model.max(value).max(self.needed(amounts, slower)))
    }

    fn one_episode(&self) -> Result<Option<Warning>> {
        let (trace, &SizeOptions { measure, target, .. }) = (self.sized(), self.options);
        let (amounts, is_shown) = (trace.whole_slots(), doubts::shows(trace, target));
        let seen = if is_shown { target } else { rarest_target(moments::known(amounts).count()) };
        let Some((slots, without)) = episode::find(amounts, measure, self.for_capacity(), seen)
        else {
            return Ok(None);
        };
        let (who, with, without) = if is_shown {
            ("trace", self.needed(amounts, self.unknown), self.needed(&without, self.unknown))
        } else {
            let rest = Source::Trace(trace.with_amounts(without));
            // What is left may be too little to fit, which is no reason to withhold the answer.
            let Ok(rest) = Answer::find(&rest, self.unknown, self.options) else { return Ok(None) };
            ("model", self.found.solution.value, rest.solution.value)
        };
        let show = |size: f64| match self.unknown {
            Unknown::BufferForCapacity(_) => trace.unit().show_amount(size),
            _ => trace.unit().show_rate(size / trace.slot()),
        };
        let message = format!(
            "one episode of {}, at {}, sets the answer: the {who} needs {} with it and {} without; \
             find out whether it will come again, and if not leave it out with --from or --to",
            show_time(slots.len() as f64 * trace.slot()),
            self.whole.show_slot(self.in_whole(slots.start)),
            show(with),
            show(without)
        );
        let is_decisive = without < episode::DECISIVE * with;
        Ok(is_decisive.then(|| Warning::new(WarningCode::OneEpisode, message)))
    }

    /// The place in the whole trace of a slot that was sized.
    fn in_whole(&self, mut slot: usize) -> usize {
        for stretch in &self.subject.stretches {
            match slot.checked_sub(stretch.len() + 1) {
                Some(later) => slot = later,
                None => return stretch.start + slot,
            }
        }
        slot
    }
}
