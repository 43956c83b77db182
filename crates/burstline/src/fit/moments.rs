//! The `moments` fit (sections IV and VII of Zukerman, Neame and Addie, 2003).
//!
//! The mean, the variance and H leave a family of models that differ in the rate of arrival of
//! bursts. The fit takes the one whose queue, by `quasi-stationary`, matches the trace's at one
//! capacity.
//!
//! The shortest burst lasts one slot, and the shape comes from the wavelet estimate of H. The rate
//! of arrival is the largest at which the errors over 16 buffers balance. If there is none, the fit
//! takes the nearest and warns `poor_fit`. The example `moments_recovery` shows that this finds the
//! true rate only roughly.

use std::f64::consts::LN_10;

use rayon::prelude::*;
use serde::Serialize;

use super::form::Scales;
use super::{FitOptions, Fitted, queue};
use crate::error::{Result, Setting, refuse, require_between, require_positive, words};
use crate::formula::{Question, quasi_stationary};
use crate::model::{Constant, Model, Ppbp};
use crate::numeric::search::{least_where, peak};
use crate::queue::{LinkSize, Measure, Unknown, replay};
use crate::statistics::hurst::wavelet;
use crate::statistics::moments;
use crate::trace::Trace;
use crate::units::Unit;
use crate::warning::{FitWarning, Warning};

/// The ends of the search, as log10 of the bursts in a slot, and its step.
const FEWEST_ARRIVALS: f64 = -3.0;
const MOST_ARRIVALS: f64 = 4.0;
const STEP: f64 = 0.25;
const BUFFERS: u32 = 16;
/// A buffer is compared only if the trace passes it in this many slots.
const FEWEST_OVER: f64 = 10.0;
/// With no capacity given, it is the one at which the trace queues in this share of its slots.
const BUSY_SHARE: f64 = 0.03;
/// Bursts have an H between ½ and 1, and the fit stops short of both.
const LOWEST_HURST: f64 = 0.51;
const HIGHEST_HURST: f64 = 0.99;

words! {
    /// What a fit matches.
    #[derive(Default)]
    FitMethod for Setting::Method, "way to fit called" {
        /// The capacities that the trace needed, over a range of buffers and targets.
        #[default]
        Queue = "queue",
        /// The trace's mean, variance and Hurst parameter, and its overflow at one capacity.
        Moments = "moments",
    }
}

/// How the `moments` fit chose the rate of arrival of bursts.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MomentMatch {
    /// The amount served each second in the queues that were compared.
    pub capacity: f64,
    /// The largest of the buffers that were compared.
    pub largest_buffer: f64,
    /// The typical factor between the model's overflow and the trace's over those buffers.
    pub typical_factor: f64,
    /// Whether the model's errors above and below the trace's overflow balance, as they should.
    pub balanced: bool,
}

impl Model {
    /// Bursts of one slot or more and a constant, with this mean amount per second, variance of a
    /// slot's amount and Hurst parameter. Models that differ only in `arrival_rate`, the bursts per
    /// second, have one covariance, and the greater it is the nearer they are to Gaussian.
    ///
    /// ```
    /// use burstline::{Model, Unit};
    ///
    /// let model = Model::with_moments(1.0, Unit::default(), 100.0, 14_400.0, 0.8, 0.5)?;
    /// assert!((model.mean_rate() - 100.0).abs() < 1e-9);
    /// assert!((model.variance(1.0) - 14_400.0).abs() < 1e-9);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn with_moments(
        slot: f64,
        unit: Unit,
        mean_rate: f64,
        variance: f64,
        hurst: f64,
        arrival_rate: f64,
    ) -> Result<Self> {
        let shape = 3.0 - 2.0 * require_between("hurst", hurst, 0.5, 1.0)?;
        require_positive("slot", slot)?;
        let mut bursts = Ppbp::new(arrival_rate, slot.recip(), slot, shape)?;
        let unscaled = Self::new(slot, unit.clone(), vec![bursts.into()])?;
        let scale = (require_positive("variance", variance)? / unscaled.variance(slot)).sqrt();
        bursts.burst_rate *= scale;
        let constant = Constant::new(mean_rate - scale * unscaled.mean_rate());
        Self::new(slot, unit, vec![bursts.into(), constant.into()])
    }
}

pub(super) fn fit(trace: &Trace, options: &FitOptions) -> Result<Fitted> {
    let FitOptions { capacity, ref effort, .. } = *options;
    let amounts = trace.whole_slots();
    let slot = trace.slot();
    let (Some(mean), Some(variance), Some(measured)) =
        (moments::mean(amounts), moments::variance(amounts), wavelet::hurst(amounts))
    else {
        refuse!(
            TooShort { needed: wavelet::FEWEST_SLOTS },
            "the moments fit needs the Hurst parameter, and so {} slots in a row that vary; \
             measure for longer, use a finer {}, or leave out {}",
            wavelet::FEWEST_SLOTS,
            Setting::Slot,
            Setting::Method
        );
    };
    let hurst = measured.estimate.clamp(LOWEST_HURST, HIGHEST_HURST);
    let curve = Curve::replay(trace, mean, capacity)?;
    let member = |place: f64| {
        let arrival_rate = 10f64.powf(place) / slot;
        Model::with_moments(slot, trace.unit().clone(), mean / slot, variance, hurst, arrival_rate)
    };
    // A member that is out of range is refused here, since the search has no way to say so.
    member(FEWEST_ARRIVALS)?;
    member(MOST_ARRIVALS)?;
    let balance = |place: f64| {
        effort.report("fitting", (MOST_ARRIVALS - place) / (MOST_ARRIVALS - FEWEST_ARRIVALS));
        let Ok(model) = member(place) else { return f64::NAN };
        // The squares keep their signs, so that errors above and below can cancel.
        curve.misses(&model).iter().map(|miss| miss * miss.abs()).sum()
    };
    let (place, balanced) = largest_root(balance);
    let model = member(place)?;
    let squares: f64 = curve.misses(&model).iter().map(|miss| miss * miss).sum();
    let matched = MomentMatch {
        capacity: curve.links[0].capacity / slot,
        largest_buffer: curve.links[curve.links.len() - 1].buffer,
        typical_factor: (squares / f64::from(BUFFERS)).sqrt().exp().min(f64::MAX),
        balanced,
    };
    let standard = Model::with_moments(1.0, Unit::default(), 0.0, 1.0, hurst, 10f64.powf(place))?;
    let scales = Scales { slot, unit: trace.unit().clone(), mean, deviation: variance.sqrt() };
    let (quality, more) = queue::judge(&standard, amounts, &scales, effort);
    Ok(Fitted {
        source: trace.origin().clone(),
        model,
        horizon: amounts.len() as f64 * slot,
        fit: quality,
        moments: Some(matched),
        warnings: [trace.warnings(), &doubts(&matched, measured.estimate, hurst), &more].concat(),
    })
}

/// The largest root of the paper's G, or else the place where it is nearest to zero.
fn largest_root(balance: impl Fn(f64) -> f64) -> (f64, bool) {
    let at_most = balance(MOST_ARRIVALS);
    let is_high = at_most > 0.0;
    let mut nearest = MOST_ARRIVALS;
    let mut least_miss = at_most.abs();
    for steps in 1..=((MOST_ARRIVALS - FEWEST_ARRIVALS) / STEP) as u32 {
        let place = MOST_ARRIVALS - f64::from(steps) * STEP;
        let here = balance(place);
        if (here > 0.0) != is_high {
            let is_above = |place| (balance(place) > 0.0) == is_high;
            return (least_where((place, place + STEP), 1e-3, is_above), true);
        } else if here.abs() < least_miss {
            nearest = place;
            least_miss = here.abs();
        }
    }
    let around = ((nearest - STEP).max(FEWEST_ARRIVALS), (nearest + STEP).min(MOST_ARRIVALS));
    let (place, height) = peak(around, 1e-2, |place| -balance(place).abs());
    let best = if -height < least_miss { place } else { nearest };
    (best, false)
}

fn doubts(matched: &MomentMatch, measured: f64, used: f64) -> Vec<Warning> {
    let is_unmatched = !matched.balanced || matched.typical_factor.ln() > LN_10;
    let mut warnings = Vec::new();
    if measured != used {
        warnings.push(FitWarning::HurstBeyondBursts { measured, used }.into());
    }
    if is_unmatched {
        warnings.push(FitWarning::QueueUnmatched { factor: matched.typical_factor }.into());
    }
    warnings
}

/// The trace's overflow at one capacity and evenly spaced buffers.
struct Curve {
    links: Vec<LinkSize>,
    overflows: Vec<f64>,
}

impl Curve {
    fn replay(trace: &Trace, mean: f64, capacity: Option<f64>) -> Result<Self> {
        let amounts = trace.whole_slots();
        let rarest = FEWEST_OVER / moments::known(amounts).count() as f64;
        let least = |unknown, target| replay::least(amounts, Measure::Overflow, unknown, target);
        let busy = |share| least(Unknown::CapacityForBuffer(0.0), share);
        let capacity = match capacity {
            Some(rate) => require_positive(Setting::Capacity, rate)? * trace.slot(),
            None => busy(BUSY_SHARE.max(3.0 * rarest)),
        };
        let largest = least(Unknown::BufferForCapacity(capacity), rarest);
        if capacity <= mean.max(0.0) || largest <= 0.0 {
            let show = |amount: f64| trace.unit().show_rate(amount / trace.slot());
            refuse!(
                BadOption,
                "the moments fit needs a capacity above the mean rate at which the trace queues in \
                 over {FEWEST_OVER} slots, and {} is not one; give {} between {} and {}",
                show(capacity),
                Setting::Capacity,
                show(mean.max(0.0)),
                show(busy(rarest))
            );
        }
        let link =
            |step| LinkSize { capacity, buffer: largest * f64::from(step) / f64::from(BUFFERS) };
        let links: Vec<LinkSize> = (0..BUFFERS).map(link).collect();
        Ok(Self { overflows: replay::replay(amounts, Measure::Overflow, &links), links })
    }

    /// The logarithms of the model's overflows over the trace's.
    fn misses(&self, model: &Model) -> Vec<f64> {
        let miss = |(&link, overflow): (&LinkSize, &f64)| {
            let traffic = model.traffic();
            let measure = Measure::Overflow;
            let question = Question { traffic, link, measure, horizon: None };
            quasi_stationary::likeliest(&question).height - overflow.ln()
        };
        self.links.par_iter().zip(&self.overflows).map(miss).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn the_family_has_the_published_member_and_one_covariance() {
        let member = |arrival_rate| {
            Model::with_moments(0.1, Unit::bytes(), 52_250.0, 21.223e6, 0.91, arrival_rate).unwrap()
        };
        let few = member(2.67);
        let many = member(500.0);
        assert_near(few.traffic().parts[0].bursts().unwrap().rate, 3574.168, 1e-6);
        assert_near(few.traffic().constant, -1030.99, 1e-5);
        assert_near(many.covariance(7.0), few.covariance(7.0), 1e-12);
    }

    #[test]
    fn the_largest_root_is_taken_or_else_the_nearest_miss() {
        let (place, balanced) = largest_root(|place| (place + 1.0) * (place - 2.1));
        assert!((place - 2.1).abs() < 1e-3 && balanced);
        let (place, balanced) = largest_root(|place| 1.0 + (place - 0.6).powi(2));
        assert!((place - 0.6).abs() < 1e-2 && !balanced);
    }

    #[test]
    fn it_keeps_the_moments_and_refuses_a_capacity_that_shows_no_queue() {
        let truth = Model::with_moments(1.0, Unit::default(), 10.0, 9.0, 0.7, 0.5).unwrap();
        let trace = truth.sample(100_000, 1).unwrap();
        let Fitted { model, moments: matched, fit: quality, .. } =
            fit(&trace, &FitOptions::default()).unwrap();
        let matched = matched.unwrap();
        assert!(quality.median_error < 0.1, "{quality:?}");
        assert_near(model.variance(1.0), moments::variance(trace.whole_slots()).unwrap(), 1e-9);
        assert_near(model.mean_rate(), moments::mean(trace.whole_slots()).unwrap(), 1e-9);
        assert!(matched.balanced && matched.typical_factor < 3.0, "{matched:?}");
        for capacity in [5.0, 500.0] {
            let error =
                fit(&trace, &FitOptions { capacity: Some(capacity), ..FitOptions::default() })
                    .unwrap_err();
            assert_eq!(error.option(), Some(Setting::Capacity));
        }
    }
}
