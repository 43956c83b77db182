//! Over how many of its last slots a path is scored, where the queue is limited.
//!
//! A deep buffer that has filled drops traffic in only a few of its slots, so few of the paths that
//! overflow it drop any in the very last. The traffic is stationary, so the mean over several slots
//! is the same measure, and nearly every such path has a share in that.

use super::survey::Survey;
use crate::formula::Question;
use crate::model::Part;
use crate::queue::Measure;

/// Fewer slots gain little.
const FEWEST: f64 = 32.0;
/// Congestion counts single slots, and the grid has every one of so many.
const MOST_FOR_CONGESTION: f64 = 64.0;
/// They are at most this share of the likeliest window, so the laws that aim at it still serve.
const SHARE_OF_WINDOW: f64 = 1.0 / 16.0;
/// The bias from their horizons being different is at most this share of the precision.
const BIAS: f64 = 0.2;
/// A window that is so many e-folds below the answer has no part in it.
const NEGLIGIBLE: f64 = 7.0;

/// A power of two.
pub(super) fn count(question: &Question, survey: &Survey, precision: f64) -> f64 {
    let traffic = question.traffic;
    // The laws for on/off sources aim at periods that last to the very end.
    let has_on_off = traffic.parts.iter().any(|part| matches!(part, Part::OnOff(_)));
    if question.measure == Measure::Overflow || has_on_off {
        return 1.0;
    }
    let window = survey.likeliest();
    // A measure that grows as exp(rise × time) has a mean that is too high by (rise × slots)² / 24.
    let for_horizon = (24.0 * BIAS * precision).sqrt() / rise_at_horizon(question, survey);
    let mut most = for_horizon.min(SHARE_OF_WINDOW * window.time);
    if question.measure == Measure::Congestion {
        most = most.min(MOST_FOR_CONGESTION);
    }
    // What happens after a drop is tilted too, and must not make the weights uneven.
    let is_mild = |slots: f64| window.point.tilt.powi(2) * traffic.variance(slots) <= 1.0;
    let doubled = std::iter::successors(Some(FEWEST), |slots| Some(2.0 * slots));
    doubled.take_while(|&slots| slots <= most && is_mild(slots)).last().unwrap_or(1.0)
}

/// About how much the logarithm of the measure gains from one more slot of horizon.
fn rise_at_horizon(question: &Question, survey: &Survey) -> f64 {
    let Some(horizon) = question.horizon else { return 0.0 };
    let mut earlier = survey.windows.iter().rev().filter(|window| window.time < 0.95 * horizon);
    match (earlier.next(), survey.windows.last()) {
        (Some(before), Some(last)) if last.ln_low > survey.ln_reference - NEGLIGIBLE => {
            let slope = (last.ln_low - before.ln_low) / (last.time - before.time);
            slope.max(horizon.recip())
        }
        _ => horizon.recip(),
    }
}
