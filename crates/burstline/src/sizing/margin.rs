//! How much to add to a capacity so that it also holds in the next period, and how sure it is.
//! docs/accuracy.md gives the reasons and the measured record.

use rayon::prelude::*;

use crate::fit::resample::{Misses, RESAMPLES};
use crate::numeric::special::student_point;
use crate::queue::{Measure, Unknown, replay};
use crate::statistics::{Interval, moments};

const BLOCKS: usize = 16;
/// Neighbouring differences share a block, so fifteen are worth about ten.
const DEGREES_OF_FREEDOM: f64 = 10.0;
/// A block that needs less than this share of the whole is idle; how idle says nothing more.
const IDLE: f64 = 0.1;

/// The standard deviation of ln(next period's need / this period's), or `None` for a few slots.
///
/// The need moves from one block of the trace to the next. For self-similar traffic, the same step
/// between periods that are K times longer is K^(H-1) times that.
pub(super) fn variation(
    amounts: &[f64],
    measure: Measure,
    unknown: Unknown,
    target: f64,
    hurst: f64,
) -> Option<f64> {
    let known: Vec<f64> = moments::known(amounts).collect();
    if known.len() < BLOCKS {
        return None;
    }
    let need =
        |amounts: &[f64]| replay::least_for_each(amounts, measure, unknown, &[target], 1e-4)[0];
    let least = (IDLE * need(&known)).max(f64::MIN_POSITIVE);
    let ln_need = |index: usize| {
        let block = &known[index * known.len() / BLOCKS..(index + 1) * known.len() / BLOCKS];
        // A deep buffer can hold a whole block, but not the mean of a long period.
        let mean = moments::mean(block).unwrap_or(0.0);
        need(block).max(mean).max(least).ln()
    };
    let needs: Vec<f64> = (0..BLOCKS).into_par_iter().map(ln_need).collect();
    // The mean size of a step, as a normal deviation: one wild block would rule a mean square.
    let steps: f64 = needs.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
    let deviation = steps / (BLOCKS - 1) as f64 * std::f64::consts::FRAC_PI_2.sqrt();
    Some(deviation * (BLOCKS as f64).powf(hurst.clamp(0.5, 1.0) - 1.0))
}

/// The factor on `capacity` that covers the `variation`, and the fit's error beyond the data.
pub(super) fn factor(
    capacity: f64,
    variation: f64,
    misses: Option<&Misses>,
    confidence: f64,
) -> f64 {
    let (bias, deviation) = misses.map_or((0.0, 0.0), |m| in_logarithms(&m.beyond_data, capacity));
    let score = student_point(DEGREES_OF_FREEDOM, confidence);
    ((-bias).max(0.0) + score * variation.hypot(deviation)).exp()
}

/// The 95 % interval for the capacity that the source of the trace truly needs.
pub(super) fn interval(capacity: f64, simulation_error: f64, misses: &Misses) -> Interval {
    let (bias, deviation) = in_logarithms(&misses.at_target, capacity);
    let count = RESAMPLES as f64;
    let reach = student_point(count - 1.0, 0.975)
        * (deviation * (1.0 + count.recip()).sqrt()).hypot(simulation_error);
    // The bias is itself a guess, so it widens the interval on one side and narrows it on neither.
    let (down, up) = (bias.max(0.0) + reach, (-bias).max(0.0) + reach);
    Interval { estimate: capacity, low: capacity * (-down).exp(), high: capacity * up.exp() }
}

/// The mean and the standard deviation of misses, as logarithms of their ratios to the capacity.
fn in_logarithms(misses: &[f64], capacity: f64) -> (f64, f64) {
    if capacity <= 0.0 {
        return (0.0, 0.0);
    }
    let ratios: Vec<f64> =
        misses.iter().map(|miss| (1.0 + miss / capacity).max(IDLE).ln()).collect();
    (moments::mean(&ratios).unwrap_or(0.0), moments::variance(&ratios).unwrap_or(0.0).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Constant, Fgn, Model, Unit};

    const GOAL: (Measure, Unknown, f64) =
        (Measure::Overflow, Unknown::CapacityForBuffer(10.0), 1e-2);

    #[test]
    fn the_margin_holds_about_as_often_as_it_claims() {
        let (measure, unknown, target) = GOAL;
        for hurst in [0.5, 0.85] {
            let parts = vec![Fgn::new(hurst, 9.0).unwrap().into(), Constant::new(10.0).into()];
            let model = Model::new(1.0, Unit::default(), parts).unwrap();
            let holds = |&seed: &u64| {
                let trace = model.sample(8000, seed).unwrap();
                let (past, future) = trace.amounts().split_at(4000);
                let [now, next] =
                    [past, future].map(|a| replay::least(a, measure, unknown, target));
                let variation = variation(past, measure, unknown, target, hurst).unwrap();
                next <= now * factor(now, variation, None, 0.9)
            };
            let held = (0..200).filter(holds).count();
            assert!((165..=195).contains(&held), "{held} of 200 at H = {hurst}");
        }
    }

    #[test]
    fn constant_traffic_gets_no_margin() {
        let (measure, unknown, target) = GOAL;
        assert_eq!(variation(&[5.0; 160], measure, unknown, target, 1.0), Some(0.0));
        assert_eq!(variation(&[5.0; 15], measure, unknown, target, 1.0), None);
    }
}
