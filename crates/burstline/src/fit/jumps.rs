//! The work that bursts bring to a window, as independent jumps on a grid. Each lane is a window.

use std::sync::LazyLock;

use fearless_simd::{f64x8, prelude::*};

use crate::model::Process;
use crate::model::bursts::Bursts;
use crate::model::pulses::PulseTrain;
use crate::numeric::lane_transform::POINTS;
use crate::numeric::vector::{LANES, exp_in_place};

/// Each point from 1 up to the power of 1 less the bursts' shape, which all windows share.
pub(super) fn powers(bursts: &Bursts) -> [f64; POINTS] {
    static LOGARITHMS: LazyLock<[f64; POINTS]> =
        LazyLock::new(|| std::array::from_fn(|index| (index as f64 + 1.0).ln()));
    let mut powers = LOGARITHMS.map(|logarithm| logarithm * (1.0 - bursts.shape));
    exp_in_place(&mut powers);
    powers
}

/// The mean number of independent jumps of each size, in steps of the grid.
pub(super) struct Jumps<S: Simd> {
    step: f64x8<S>,
    window: f64x8<S>,
    pub up: [f64x8<S>; POINTS],
    pub one_down: f64x8<S>,
    pub beyond_grid: f64x8<S>,
    /// The mean of the sum of them all.
    pub mean: f64x8<S>,
}

impl<S: Simd> Jumps<S> {
    #[inline(always)]
    pub(super) fn new(step: f64x8<S>, window: f64x8<S>) -> Self {
        let zero = f64x8::splat(step.token(), 0.0);
        Self { step, window, up: [zero; POINTS], one_down: zero, beyond_grid: zero, mean: zero }
    }

    #[inline(always)]
    pub(super) fn add_bursts(&mut self, bursts: &Bursts, powers: &[f64; POINTS]) {
        let time_step = self.step / bursts.rate;
        let Bursts { arrivals, rate, shortest, shape } = *bursts;
        let mut law = time_step;
        let mut integral = time_step;
        for lane in 0..LANES {
            let window = self.window[lane];
            let time = time_step[lane];
            let first = time.min(window);
            law[lane] = bursts.spanning(shortest) * (time / shortest).powf(1.0 - shape);
            integral[lane] = (window - first) * bursts.spanning_integral(first)
                + bursts.variance(first) / (2.0 * rate * rate);
        }
        // The number that span a time falls in a straight line up to the shortest duration, and
        // as a power law beyond.
        let active = bursts.spanning(0.0);
        let mut spanning = [law; POINTS];
        let mut overlap = time_step;
        for (count, &power) in spanning.iter_mut().zip(powers) {
            *count = overlap.simd_gt(shortest).select(law * power, overlap * -arrivals + active);
            overlap += time_step;
        }
        self.add(time_step, (active, &spanning), integral);
    }

    #[inline(always)]
    pub(super) fn add_pulses(&mut self, pulses: &PulseTrain) {
        let time_step = self.step / pulses.rate;
        let mut integral = time_step;
        for lane in 0..LANES {
            integral[lane] = pulses.overlap_integral(self.window[lane], time_step[lane]);
        }
        let mut left = -time_step + pulses.duration;
        let mut spanning = [time_step; POINTS];
        for count in &mut spanning {
            *count = left.max(0.0) * pulses.arrivals;
            left -= time_step;
        }
        self.add(time_step, (pulses.spanning(0.0), &spanning), integral);
    }

    /// Shares each burst between the two points beside its work in the window, which keeps its mean.
    ///
    /// A burst takes `time_step` to bring one step of work. The mean number β(y) that span the time y
    /// of a point is `active` at zero, and `spanning` from there on. `integral` is that of
    /// (t - y) β(y) over the first step.
    #[inline(always)]
    fn add(
        &mut self,
        time_step: f64x8<S>,
        (active, spanning): (f64, &[f64x8<S>; POINTS]),
        integral: f64x8<S>,
    ) {
        // The mean work that lies above a point, over all bursts, is (t - y) β(y). Its differences
        // count the bursts that reach each point, and their differences those that stop there.
        let steps = self.window / time_step;
        let whole = steps * active;
        let above_first = (steps - 1.0).max(0.0) * spanning[0];
        let mut left = steps - 2.0;
        let mut work = (steps - 2.0).max(0.0) * spanning[1];
        let mut reaching = above_first - work;
        let shared = whole - above_first - reaching;
        for (count, &spanning) in self.up[2..].iter_mut().zip(&spanning[2..]) {
            left -= 1.0;
            let higher = left.max(0.0) * spanning;
            *count += reaching - (work - higher);
            reaching = work - higher;
            work = higher;
        }
        self.beyond_grid += reaching;

        // Sharing would overstate the variance of bursts smaller than a step. Single steps up and
        // down take their place, with their true variance and about their skewness.
        let overstated = whole + above_first - integral * 2.0 / (time_step * time_step);
        let variance = (shared - overstated).min(shared).max(0.0);
        let skewness = variance.simd_gt(0.0).select(variance * variance / shared, variance);
        self.up[1] += (variance + skewness) * 0.5;
        self.one_down += (variance - skewness) * 0.5;
        self.mean += whole - shared + skewness;
    }

    #[inline(always)]
    pub(super) fn add_noise(&mut self, variance: f64x8<S>) {
        // Steps up and down in equal numbers add variance and no mean.
        let each_way = variance / (self.step * self.step) * 0.5;
        self.up[1] += each_way;
        self.one_down += each_way;
    }
}
