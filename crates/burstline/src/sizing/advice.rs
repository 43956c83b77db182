//! What a trace adds to the size that was found: a margin, an interval, and a warning.

use super::answer::{self, Answer};
use super::busy_period::Subject;
use super::margin::Truth;
use super::size::SizeOptions;
use super::{Method, Source, doubts, episode, margin};
use crate::error::Result;
use crate::fit::capacities::rarest_target;
use crate::fit::resample::Bootstrap;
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
        let &SizeOptions { measure, target, confidence, .. } = self.options;
        let (amounts, for_capacity) = (self.sized().whole_slots(), self.for_capacity());
        let capacity = self.unknown.link(self.found.solution.value).capacity;
        let truth = self.truth()?;
        let decades = (rarest_target(moments::known(amounts).count()) / target).log10();
        let known = self.subject.needed.filter(|_| for_capacity == self.unknown);
        let needed = known.unwrap_or_else(|| self.needed(amounts, for_capacity));
        let with_margin = |variation| {
            let truth = truth.map(|truth| (truth, decades));
            let enough = margin::recommended(needed, variation, truth, confidence).max(capacity);
            match self.unknown {
                Unknown::BufferForCapacity(_) => self.buffer_at(capacity * capacity / enough),
                _ => Ok(enough),
            }
        };
        let variation = margin::variation(amounts, measure, for_capacity, target, needed);
        Ok(Advice {
            recommended: variation.map(with_margin).transpose()?,
            interval: truth.filter(|_| for_capacity == self.unknown).map(|t| t.interval(capacity)),
            warning: self.one_episode(needed)?,
        })
    }

    /// What the trace's source needs, if a model was fitted.
    fn truth(&self) -> Result<Option<Truth>> {
        let (Answer { stand_in, horizon, .. }, unknown) = (self.found, self.for_capacity());
        let varies = stand_in.as_ref().is_some_and(|fitted| fitted.model.hurst().is_some());
        let Some(slots) = horizon.filter(|_| varies) else { return Ok(None) };
        let Bootstrap { source, bias, deviation } =
            Bootstrap::of(self.sized(), unknown, self.options.target, slots, &self.options.effort)?;
        let by_engine = SizeOptions { method: Method::Simulate, ..self.options.clone() };
        let found = answer::solve(&source, unknown, *horizon, &by_engine)?;
        let deviation = deviation.hypot(found.relative_error.unwrap_or(0.0));
        Ok(Some(Truth { capacity: found.value * (-bias).exp(), deviation }))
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

    /// The buffer that both the model and the trace need at a lower capacity.
    fn buffer_at(&self, capacity: f64) -> Result<f64> {
        let (Answer { solution, stand_in, horizon }, slower) =
            (self.found, Unknown::BufferForCapacity(capacity));
        let mut buffer = solution.value.max(self.needed(self.sized().whole_slots(), slower));
        if let Some(stand_in) = stand_in {
            buffer =
                buffer.max(answer::solve(&stand_in.model, slower, *horizon, self.options)?.value);
        }
        Ok(buffer)
    }

    /// `needed` is the capacity that the trace needs for the target.
    fn one_episode(&self, needed: f64) -> Result<Option<Warning>> {
        let (trace, &SizeOptions { measure, target, .. }) = (self.sized(), self.options);
        let (amounts, is_shown) = (trace.whole_slots(), doubts::shows(trace, target));
        let seen = if is_shown { target } else { rarest_target(moments::known(amounts).count()) };
        let unknown = self.for_capacity();
        let needed = if is_shown { needed } else { replay::least(amounts, measure, unknown, seen) };
        let Some((slots, without)) = episode::find(amounts, measure, unknown, seen, needed) else {
            return Ok(None);
        };
        let (who, with, without) = if is_shown {
            ("trace", self.subject.needed.unwrap_or(needed), self.needed(&without, self.unknown))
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
