//! How much to add to a capacity so that it also holds in the next period, and how sure it is.
//! docs/accuracy.md gives the reasons and the measured record.

use rayon::prelude::*;

use crate::fit::resample::RESAMPLES;
use crate::numeric::special::student_point;
use crate::queue::{Measure, Unknown, replay};
use crate::statistics::{Interval, haar, moments};

const BLOCKS: usize = 16;
/// Neighbouring differences share a block, so fifteen are worth about ten.
const DEGREES_OF_FREEDOM: f64 = 10.0;
/// A block that needs less than this share of the whole is idle; how idle says nothing more.
const IDLE: f64 = 0.1;

/// The standard deviation of ln(next period's need / this period's), or `None` for a few slots.
///
/// The whole trace `needed` so much. The need moves from one block of the trace to the next. For self-similar traffic, the same step
/// between periods that are K times longer is K^(H-1) times that.
pub(super) fn variation(
    amounts: &[f64],
    measure: Measure,
    unknown: Unknown,
    target: f64,
    needed: f64,
) -> Option<f64> {
    let known: Vec<f64> = moments::known(amounts).collect();
    if known.len() < BLOCKS {
        return None;
    }
    let need =
        |amounts: &[f64]| replay::least_for_each(amounts, measure, unknown, &[target], 1e-4)[0];
    let least = (IDLE * needed).max(f64::MIN_POSITIVE);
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
    Some(deviation * (BLOCKS as f64).powf(haar::hurst(known) - 1.0))
}

/// The capacity that the source of a trace truly needs, as far as the trace can tell.
#[derive(Clone, Copy)]
pub(super) struct Truth {
    pub capacity: f64,
    /// The standard deviation of its logarithm.
    pub deviation: f64,
}

impl Truth {
    /// The 95 % interval, stretched if need be to hold the `fitted` model's capacity.
    pub(super) fn interval(&self, fitted: f64) -> Interval {
        let count = RESAMPLES as f64;
        let score = student_point(count - 1.0, 0.975) * (1.0 + count.recip()).sqrt();
        let reach = (score * self.deviation).exp();
        let (low, high) =
            ((self.capacity / reach).min(fitted), (self.capacity * reach).max(fitted));
        Interval { estimate: fitted, low, high }
    }
}

/// The capacity that covers what the trace `needed`, the `variation` from period to period, and a
/// `truth` that lies so many decades beyond the targets that the trace shows well. Within the data
/// the trace speaks for itself; from a decade beyond them, its source counts in full.
pub(super) fn recommended(
    needed: f64,
    variation: f64,
    truth: Option<(Truth, f64)>,
    confidence: f64,
) -> f64 {
    let (base, doubt) = truth.map_or((needed, 0.0), |(truth, decades)| {
        let weight = decades.clamp(0.0, 1.0);
        (needed + weight * (truth.capacity - needed).max(0.0), weight * truth.deviation)
    });
    base * (student_point(DEGREES_OF_FREEDOM, confidence) * variation.hypot(doubt)).exp()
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
                let variation = variation(past, measure, unknown, target, now).unwrap();
                next <= recommended(now, variation, None, 0.9)
            };
            let held = (0..200).filter(holds).count();
            assert!((165..=195).contains(&held), "{held} of 200 at H = {hurst}");
        }
    }

    #[test]
    fn constant_traffic_gets_no_margin() {
        let (measure, unknown, target) = GOAL;
        assert_eq!(variation(&[5.0; 160], measure, unknown, target, 5.0), Some(0.0));
        assert_eq!(variation(&[5.0; 15], measure, unknown, target, 5.0), None);
    }
}
