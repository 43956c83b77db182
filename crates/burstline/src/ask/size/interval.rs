//! How far the capacity that a trace's source truly needs may lie from its fitted model's.

use crate::advice::AMPLE_OVERFLOWS;
use crate::error::Result;
use crate::numeric::special::student_point;
use crate::queue::Aim;
use crate::statistics::Interval;
use crate::study::StandIn;

/// Where the model reaches beyond the data, the standard error of the rise that it foresees is this
/// share of that rise. The value is what the fit's errors on known models came to.
const DOUBT_IN_RISE: f64 = 0.3;
const COVERAGE: f64 = 0.95;

/// What is known of a fitted model's errors before its capacity is.
pub(super) struct Spread {
    /// Where the target is beyond the data: what its traces typically need at the edge of theirs.
    need_at_edge: Option<f64>,
    /// That another trace of the same source would have needed something else, and that the model
    /// misses this trace.
    error: f64,
    degrees_of_freedom: f64,
}

impl Spread {
    /// It is `None` for a model that was given, or is a constant.
    pub(super) fn of(stand_in: &StandIn, aim: Aim, seed: u64) -> Result<Option<Self>> {
        let Some(fit) = &stand_in.fit else { return Ok(None) };
        if stand_in.model.hurst().is_none() {
            return Ok(None);
        }
        let Aim { measure, unknown, target } = aim;
        let resamples = stand_in.resamples(seed)?;
        let shown = AMPLE_OVERFLOWS / resamples.slots() as f64;
        let (typical, deviation) = resamples.needs(measure, unknown, target.max(shown));
        Ok(Some(Self {
            need_at_edge: (target < shown).then_some(typical),
            error: deviation.hypot(fit.median_error),
            degrees_of_freedom: resamples.count() as f64 - 1.0,
        }))
    }

    /// The 95 % interval round the model's `capacity`, which also allows for its extrapolating.
    pub(super) fn around(&self, capacity: f64) -> Option<Interval> {
        let rise = self.need_at_edge.map_or(0.0, |typical| (capacity / typical).ln().max(0.0));
        let error = self.error.hypot(DOUBT_IN_RISE * rise);
        let reach = (student_point(self.degrees_of_freedom, (1.0 + COVERAGE) / 2.0) * error).exp();
        let interval =
            Interval { estimate: capacity, low: capacity / reach, high: capacity * reach };
        interval.high.is_finite().then_some(interval)
    }
}
