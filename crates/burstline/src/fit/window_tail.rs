//! The distribution of the work in one window, on a grid, by the fast Fourier transform.
//!
//! The work of bursts in a window is a compound Poisson sum, so its transform is the exponential of
//! the transform of the bursts' sizes. Unlike a saddlepoint formula, this stays right when a few
//! rare bursts of different rates make the tail a staircase.

use std::sync::{Arc, LazyLock};

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlannerScalar};

use crate::model::bursts::Bursts;
use crate::model::pulses::PulseTrain;
use crate::model::{Part, Process, Traffic};

/// The points of the grid. Each is about 2 % of the level that is sought.
const POINTS: usize = 128;
/// The grid starts this many standard deviations below the mean, where too little is left to matter.
const BELOW: f64 = 5.5;
/// It starts so many points lower still, since a few small steps down have a heavier tail.
const SPARE_POINTS: f64 = 3.0;
/// The grid is this many times as long as the level that is sought, about half of it below the mean.
const LENGTH: f64 = 2.4;
/// The transform wraps work beyond the grid round to its start. Damping leaves this share of it.
const WRAPPED: f64 = 0.01;
/// Rounding errors hide any smaller probability.
const LEAST_TAIL: f64 = 1e-13;
/// A term of the transform whose logarithm is below this is taken as zero.
const LN_NEGLIGIBLE: f64 = -32.0;
/// Beyond the grid a level is guessed: it rises by this share for each factor e in the probability.
const GUESSED_RISE: f64 = 0.25;

struct Transforms {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    /// The damping of each point.
    damping: [f64; POINTS],
}

/// The scalar transforms round alike on every processor, which a search depends on.
static TRANSFORMS: LazyLock<Transforms> = LazyLock::new(|| {
    let mut planner = FftPlannerScalar::new();
    Transforms {
        forward: planner.plan_fft_forward(POINTS),
        inverse: planner.plan_fft_inverse(POINTS),
        damping: std::array::from_fn(|point| WRAPPED.powf(point as f64 / POINTS as f64)),
    }
});

/// The chance that a window's work passes its mean by more than each level of a grid.
pub(super) struct WindowTail {
    pub window: f64,
    first_level: f64,
    step: f64,
    tails: [f64; POINTS],
}

/// The tails of the traffic in windows, each given with the highest level that will be sought.
pub(super) fn window_tails(traffic: &Traffic, windows: &[(f64, f64)]) -> Vec<WindowTail> {
    let powers = |bursts: &Bursts| -> [f64; POINTS + 1] {
        std::array::from_fn(|point| (point as f64).powf(1.0 - bursts.shape))
    };
    let all_powers: Vec<_> = traffic.parts.iter().filter_map(Part::bursts).map(powers).collect();
    let tail = |&(window, highest): &(f64, f64)| {
        let length = (LENGTH * highest).max(2.0 * BELOW * traffic.variance(window).sqrt());
        let mut jumps = Jumps::new(length / POINTS as f64, window);
        for (bursts, powers) in traffic.parts.iter().filter_map(Part::bursts).zip(&all_powers) {
            jumps.add_bursts(bursts, powers);
        }
        traffic.parts.iter().filter_map(Part::pulses).for_each(|pulses| jumps.add_pulses(pulses));
        jumps.add_noise(traffic.sum(|part| part.gaussian().map_or(0.0, |it| it.variance(window))));
        jumps.sum()
    };
    windows.iter().map(tail).collect()
}

/// The mean number of independent jumps of each size, in steps of the grid.
struct Jumps {
    step: f64,
    window: f64,
    up: [f64; POINTS],
    one_down: f64,
    beyond_grid: f64,
    /// The mean of the sum of them all.
    mean: f64,
}

impl Jumps {
    fn new(step: f64, window: f64) -> Self {
        Self { step, window, up: [0.0; POINTS], one_down: 0.0, beyond_grid: 0.0, mean: 0.0 }
    }

    /// `powers` holds each point to the power of 1 less the shape, which all windows share.
    fn add_bursts(&mut self, bursts: &Bursts, powers: &[f64; POINTS + 1]) {
        let (time_step, Bursts { rate, shortest, shape, .. }) = (self.step / bursts.rate, *bursts);
        let law = bursts.spanning(shortest) * (time_step / shortest).powf(1.0 - shape);
        let spanning = |point: usize, overlap: f64| match overlap > shortest {
            true => law * powers[point],
            false => bursts.spanning(overlap),
        };
        let first = time_step.min(self.window);
        let integral = (self.window - first) * bursts.spanning_integral(first)
            + bursts.variance(first) / (2.0 * rate * rate);
        self.add(time_step, spanning, integral);
    }

    fn add_pulses(&mut self, pulses: &PulseTrain) {
        let time_step = self.step / pulses.rate;
        let integral = pulses.overlap_integral(self.window, time_step);
        self.add(time_step, |_, overlap| pulses.spanning(overlap), integral);
    }

    /// Shares each burst between the two points beside its work in the window, which keeps its mean.
    ///
    /// A burst takes `time_step` to bring one step of work. `spanning` is the mean number β(y) that
    /// span the time y of a point, and `integral` is that of (t - y) β(y) over the first step.
    fn add(&mut self, time_step: f64, spanning: impl Fn(usize, f64) -> f64, integral: f64) {
        // The mean work that lies above a point, over all bursts, is (t - y) β(y).
        let (window, per_time) = (self.window, time_step.recip());
        let work_above = |point: usize| {
            let overlap = point as f64 * time_step;
            (window - overlap).max(0.0) * spanning(point, overlap) * per_time
        };
        let mut reaching = [0.0; POINTS + 1];
        let (whole, above_first) = (work_above(0), work_above(1));
        let mut work = whole;
        for (point, count) in reaching.iter_mut().enumerate().skip(1) {
            let higher = work_above(point);
            (*count, work) = (work - higher, higher);
            if work == 0.0 {
                break;
            }
        }
        (2..POINTS).for_each(|point| self.up[point] += reaching[point] - reaching[point + 1]);
        self.beyond_grid += reaching[POINTS];

        // Sharing would overstate the variance of bursts smaller than a step. Single steps up and
        // down take their place, with their true variance and about their skewness.
        let shared = reaching[1] - reaching[2];
        let overstated = whole + above_first - 2.0 * integral * per_time * per_time;
        let variance = (shared - overstated).clamp(0.0, shared.max(0.0));
        let skewness = if variance > 0.0 { variance * variance / shared } else { 0.0 };
        self.up[1] += (variance + skewness) / 2.0;
        self.one_down += (variance - skewness) / 2.0;
        self.mean += whole - shared + skewness;
    }

    fn add_noise(&mut self, variance: f64) {
        let each_way = variance / self.step.powi(2) / 2.0;
        self.up[1] += each_way;
        self.one_down += each_way;
    }

    /// The point below which the sum almost never falls.
    fn lowest(&self) -> f64 {
        let (mut mean, mut variance) = (-self.one_down, self.one_down);
        for (count, size) in self.up.iter().zip((0..).map(f64::from)) {
            (mean, variance) = (mean + count * size, variance + count * size * size);
        }
        let all_down = self.one_down + BELOW * self.one_down.sqrt();
        ((mean - BELOW * variance.sqrt()).max(-all_down) - SPARE_POINTS).floor()
    }

    fn sum(&self) -> WindowTail {
        let (Transforms { forward, inverse, damping }, lowest) = (&*TRANSFORMS, self.lowest());
        let mut terms: [Complex64; POINTS] =
            std::array::from_fn(|point| (self.up[point] * damping[point]).into());
        terms[POINTS - 1] += self.one_down / damping[1];
        let mut scratch = [Complex64::ZERO; POINTS];
        forward.process_with_scratch(&mut terms, &mut scratch);
        let count = self.up.iter().sum::<f64>() + self.one_down + self.beyond_grid;
        let ln_scale = -count - lowest * damping[1].ln();
        for frequency in 0..=POINTS / 2 {
            let ln_term = terms[frequency] + ln_scale;
            let term = if ln_term.re > LN_NEGLIGIBLE { ln_term.exp() } else { Complex64::ZERO };
            terms[(POINTS - frequency) % POINTS] = term.conj();
            terms[frequency] = term;
        }
        inverse.process_with_scratch(&mut terms, &mut scratch);

        let (start, mut tail) = (lowest.rem_euclid(POINTS as f64) as usize, 1.0);
        let tails = std::array::from_fn(|point| {
            let chance = terms[(start + point) % POINTS].re / damping[point] / POINTS as f64;
            tail = f64::max(tail - chance.max(0.0), LEAST_TAIL);
            tail
        });
        let first_level = (lowest + 0.5 - self.mean) * self.step;
        WindowTail { window: self.window, first_level, step: self.step, tails }
    }
}

impl WindowTail {
    fn level_at(&self, point: f64) -> f64 {
        self.first_level + point * self.step
    }

    /// The level above the mean that the work passes with this probability, or `None` if that is
    /// plainly no more than `known`.
    pub(super) fn level_above(&self, probability: f64, known: f64) -> Option<f64> {
        let below_known = ((known - self.first_level) / self.step).min(POINTS as f64 - 1.0);
        if below_known >= 0.0 && self.tails[below_known as usize] <= probability {
            return None;
        }
        Some(match self.tails.partition_point(|&tail| tail > probability) {
            0 => self.first_level,
            POINTS => {
                let further = GUESSED_RISE * (self.tails[POINTS - 1] / probability).ln();
                self.level_at(POINTS as f64 - 1.0) * (1.0 + further)
            }
            point => {
                let (before, after) = (self.tails[point - 1], self.tails[point]);
                self.level_at(point as f64 - (probability / after).ln() / (before / after).ln())
            }
        })
    }

    /// The probability that the work passes its mean by more than `level`.
    pub(super) fn probability(&self, level: f64) -> f64 {
        let place = ((level - self.first_level) / self.step).clamp(0.0, POINTS as f64 - 1.0);
        let (before, after) = (self.tails[place as usize], self.tails[place.ceil() as usize]);
        before * (after / before).powf(place.fract())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::special::normal_tail_inverse;
    use crate::testing::assert_near;
    use crate::{Component, Fgn, Model, Ppbp, Pulses, Unit};

    fn model(components: Vec<Component>) -> Model {
        Model::new(1.0, Unit::default(), components).unwrap()
    }

    fn level(model: &Model, window: f64, highest: f64, probability: f64) -> f64 {
        let tails = window_tails(model.traffic(), &[(window, highest)]);
        tails[0].level_above(probability, f64::NEG_INFINITY).unwrap()
    }

    #[test]
    fn noise_and_swarms_of_tiny_bursts_have_the_normal_quantiles() {
        let swarm = Ppbp::new(1e7, 1.0, 0.1, 1.9).unwrap();
        for model in [model(vec![Fgn::new(0.8, 4.0).unwrap().into()]), model(vec![swarm.into()])] {
            for (window, probability) in [(1.0, 0.05), (1.0, 1e-6), (300.0, 1e-3)] {
                let exact =
                    normal_tail_inverse(f64::ln(probability)) * model.variance(window).sqrt();
                assert_near(level(&model, window, exact, probability), exact, 0.01);
            }
        }
    }

    #[test]
    fn bursts_that_all_span_the_window_have_the_steps_of_a_poisson_count() {
        // On average 0.03 bursts are active, each of which brings 20 to the window.
        let model = model(vec![Ppbp::new(1e-11, 2.0, 1e9, 1.5).unwrap().into()]);
        let tail = &window_tails(model.traffic(), &[(10.0, 60.0)])[0];
        for count in [0.0, 1.0, 2.0] {
            assert_near(tail.probability(20.0 * count + 10.0), xsf::pdtrc(count, 0.03), 1e-3);
        }
    }

    #[test]
    fn bursts_and_pulses_have_the_quantiles_of_a_long_sample() {
        let (bursts, pulses) = (Ppbp::new(2.0, 1.0, 0.5, 1.9), Pulses::new(0.002, 15.0, 3.0));
        let model = model(vec![bursts.unwrap().into(), pulses.unwrap().into()]);
        let sample = model.sample(2_000_000, 1).unwrap();
        let mut sums: Vec<f64> = sample.amounts().chunks(4).map(|w| w.iter().sum()).collect();
        sums.sort_by(|a, b| b.total_cmp(a));
        for probability in [0.1, 0.005, 0.001] {
            let seen = sums[(probability * sums.len() as f64) as usize];
            assert_near(
                level(&model, 4.0, 70.0, probability) + 4.0 * model.mean_rate(),
                seen,
                0.05,
            );
        }
    }
}
