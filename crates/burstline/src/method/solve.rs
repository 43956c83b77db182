//! Inverts a method: the capacity or buffer at which it gives the target.

use super::{Estimator, Solver};
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};
use crate::formula::Question;
use crate::model::Traffic;
use crate::numeric::search::least_where;
use crate::queue::{Estimate, LARGEST_LINK, Measure, Need, Unknown};
use crate::units::show_number;

/// A target for a family of links. Time is in slots.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub estimator: Estimator<'a>,
    pub traffic: &'a Traffic,
    pub unknown: Unknown,
    pub measure: Measure,
    pub horizon: Option<f64>,
    pub target: f64,
}

impl Search<'_> {
    pub(crate) fn solve(&self, effort: &Effort) -> Result<Need> {
        self.check_not_overloaded()?;
        // Traffic with no parts is a constant, for which every method is exact.
        let is_noisy = matches!(self.estimator.method.solver(), Solver::Simulation(_))
            && !self.traffic.parts.is_empty();
        let found = if is_noisy { self.by_simulation(effort)? } else { self.by_bisection(effort)? };
        Ok(self.in_whole_jobs(found))
    }

    fn check_not_overloaded(&self) -> Result<()> {
        if let Unknown::BufferForCapacity(capacity) = self.unknown
            && self.horizon.is_none()
            && capacity <= self.traffic.mean()
            && !self.traffic.parts.is_empty()
        {
            let mean_rate = self.traffic.mean() / self.traffic.slot;
            refuse!(
                Overloaded { mean_rate: mean_rate },
                "the link is overloaded: its capacity is not above the mean rate of {} a second, \
                 so no buffer is enough; raise {}, or give {}",
                show_number(mean_rate),
                Setting::Capacity,
                Setting::Horizon
            );
        }
        Ok(())
    }

    fn by_bisection(&self, effort: &Effort) -> Result<Need> {
        let method = self.estimator.method;
        let estimate = |value| method.estimate(&self.question(value), effort);
        let ln_probability = |value| estimate(value).map_or(f64::NAN, |found| found.ln_probability);
        let Some(value) = self.by_formula(ln_probability, self.target.ln(), 1e-10) else {
            // If the method refuses the question, its own reason is the better message.
            estimate(self.start() + 1e-3 * self.scale())?;
            refuse!(
                NotApplicable,
                "{method} never falls to the target at any size; use another {} or {}",
                Setting::Method,
                Setting::Target
            );
        };
        let Estimate { kind, warnings, .. } = estimate(value)?;
        Ok(Need { warnings, ..Need::new(value, kind) })
    }

    /// An exponential server's measure steps down at whole buffers, which a search only comes near.
    fn in_whole_jobs(&self, found: Need) -> Need {
        match (self.unknown, self.traffic.at_exponential_server()) {
            (Unknown::BufferForCapacity(_), Some(_)) => {
                Need { value: found.value.round(), ..found }
            }
            _ => found,
        }
    }

    pub(super) fn question(&self, value: f64) -> Question<'_> {
        let Self { traffic, measure, horizon, .. } = *self;
        Question { traffic, link: self.unknown.link(value), measure, horizon }
    }

    /// The value that the search starts from.
    fn start(&self) -> f64 {
        match self.unknown {
            Unknown::BufferForCapacity(_) => 0.0,
            _ => self.traffic.mean().max(0.0),
        }
    }

    /// The least that the answer can be. Only a queue with no limit and no horizon is sure to fail
    /// below the mean rate.
    pub(super) fn floor(&self) -> f64 {
        let must_keep_up = self.measure == Measure::Overflow && self.horizon.is_none();
        if must_keep_up { self.start() } else { 0.0 }
    }

    /// An amount that is typical of the traffic's swings.
    pub(super) fn scale(&self) -> f64 {
        let scales = [self.traffic.variance(1.0).sqrt(), self.traffic.mean().abs()];
        scales.into_iter().find(|&scale| scale > 0.0).unwrap_or(1.0)
    }

    /// The least value at which `ln_p` reaches the target, or `None` if it never does.
    pub(super) fn by_formula(
        &self,
        ln_p: impl Fn(f64) -> f64,
        ln_target: f64,
        tolerance: f64,
    ) -> Option<f64> {
        let holds = |value| ln_p(value) <= ln_target;
        let start = self.start();
        let floor = self.floor();
        let mut step = self.scale();
        if holds(floor) {
            return Some(floor);
        }
        let mut low = floor;
        while !holds(start + step) {
            low = start + step;
            step *= 4.0;
            if step > LARGEST_LINK {
                return None;
            }
        }
        Some(least_where((low, start + step), tolerance * step, holds))
    }
}
