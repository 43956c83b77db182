//! The rules of thumb that links are often sized by, and what each would have given.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::load::Load;
use crate::numeric::special::normal_tail_inverse;
use crate::queue::{Aim, Unknown};
use crate::statistics::moments;
use crate::study::doubts;
use crate::trace::Trace;

/// Carriers bill by the mean rates in windows of so many seconds.
pub(crate) const BILLING_WINDOW: f64 = 300.0;
const FEWEST_WINDOWS: usize = 100;

/// Capacities by rules of thumb, per second, from the whole trace.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RulesOfThumb {
    /// The 95th percentile of the mean rates in windows.
    pub percentile_95: f64,
    /// The rate of the busiest slot.
    pub peak: f64,
    /// The mean rate plus `k` standard deviations of a slot's rate.
    pub mean_plus_k_sigma: f64,
    /// The seconds in a window: five minutes, or a hundredth of a trace too short for that.
    pub window: f64,
    /// The point that a normal variable passes with the target's probability.
    pub k: f64,
    /// The measure when the trace is replayed at each of these capacities.
    pub achieved: Achieved,
}

/// The measure that each rule of thumb would have given.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Achieved {
    /// At the 95th percentile.
    pub percentile_95: f64,
    /// At the peak, which is zero in the trace that it was taken from.
    pub peak: f64,
    /// At the mean plus K standard deviations.
    pub mean_plus_k_sigma: f64,
}

/// The highest mean amount in a window of so many slots, once the busiest twentieth of the windows
/// is set aside, as in billing.
pub(crate) fn percentile_95(amounts: &[f64], window: usize) -> Option<f64> {
    let mut means: Vec<f64> = amounts.chunks_exact(window).filter_map(moments::mean).collect();
    let place = (means.len() - means.len() / 20).checked_sub(1)?;
    Some(*means.select_nth_unstable_by(place, f64::total_cmp).1)
}

impl RulesOfThumb {
    /// The rules for a trace, each tried on `load`, which is that trace on its way to the queue.
    /// There are none for a buffer, or for a trace that is too short.
    pub(crate) fn of(trace: &Trace, load: &dyn Load, aim: Aim) -> Result<Option<Self>> {
        if let Unknown::BufferForCapacity(_) = aim.unknown {
            return Ok(None);
        }
        let amounts = trace.whole_slots();
        let slot = trace.slot();
        let billing = (BILLING_WINDOW / slot).round() as usize;
        let window = billing.min(amounts.len() / FEWEST_WINDOWS).max(1);
        // No number of deviations meets a target of 0, so the rarest that the trace shows stands in.
        let target =
            if aim.target > 0.0 { aim.target } else { doubts::rarest_seen(trace).min(0.5) };
        let k = normal_tail_inverse(target.ln());
        let capacities = || {
            let peak = moments::peak(amounts)?;
            let normal = moments::mean(amounts)? + k * moments::variance(amounts)?.sqrt();
            Some([percentile_95(amounts, window)?, peak, normal])
        };
        let Some(capacities @ [percentile, peak, normal]) = capacities() else { return Ok(None) };
        let links = capacities.map(|capacity| aim.unknown.link(capacity.max(0.0)));
        let tried = load.failures(aim.measure, &links)?;
        Ok(Some(Self {
            percentile_95: percentile / slot,
            peak: peak / slot,
            mean_plus_k_sigma: normal / slot,
            window: window as f64 * slot,
            k,
            achieved: Achieved {
                percentile_95: tried[0].share,
                peak: tried[1].share,
                mean_plus_k_sigma: tried[2].share,
            },
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::load::Slots;
    use crate::{Measure, Unit};

    fn rules(amounts: impl Iterator<Item = u32>, slot: f64) -> RulesOfThumb {
        let trace = Trace::from_amounts(amounts.map(f64::from).collect(), slot, Unit::default());
        let trace = trace.unwrap();
        let unknown = Unknown::CapacityForBuffer(0.0);
        let aim = Aim { measure: Measure::Congestion, unknown, target: 0.5 };
        RulesOfThumb::of(&trace, &Slots(trace.whole_slots()), aim).unwrap().unwrap()
    }

    #[test]
    fn a_ramp_has_its_textbook_figures() {
        // A hundred windows of two slots, the 95th of which holds 189 and 190.
        let found = rules(1..=200, 1.0);
        assert_eq!([found.percentile_95, found.peak, found.window], [189.5, 200.0, 2.0]);
        assert!((found.mean_plus_k_sigma - 100.5).abs() < 1e-9);
        let Achieved { percentile_95, peak, mean_plus_k_sigma } = found.achieved;
        assert_eq!([percentile_95, peak, mean_plus_k_sigma], [11.0 / 200.0, 0.0, 0.5]);
        assert_eq!(rules(1..=2000, 60.0).window, 300.0);
    }
}
