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

/// The 95 % interval round the `capacity` of a fitted model, or `None` if the model is a constant.
///
/// It allows for three errors: that another trace of the same source would have needed something
/// else, that the model misses this trace, and that the model extrapolates.
pub(super) fn interval(
    stand_in: &StandIn,
    aim: Aim,
    capacity: f64,
    seed: u64,
) -> Result<Option<Interval>> {
    let Some(fit) = &stand_in.fit else { return Ok(None) };
    if stand_in.model.hurst().is_none() {
        return Ok(None);
    }
    let Aim { measure, unknown, target } = aim;
    let resamples = stand_in.resamples(seed)?;
    let shown = AMPLE_OVERFLOWS / resamples.slots() as f64;
    let (typical, deviation) = resamples.needs(measure, unknown, target.max(shown));
    let rise = if target < shown { (capacity / typical).ln().max(0.0) } else { 0.0 };
    let error = deviation.hypot(fit.median_error).hypot(DOUBT_IN_RISE * rise);
    let degrees_of_freedom = resamples.count() as f64 - 1.0;
    let reach = (student_point(degrees_of_freedom, (1.0 + COVERAGE) / 2.0) * error).exp();
    let interval = Interval { estimate: capacity, low: capacity / reach, high: capacity * reach };
    Ok(interval.high.is_finite().then_some(interval))
}
