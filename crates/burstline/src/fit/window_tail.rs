//! The distribution of the work in one window, on a grid, by the fast Fourier transform.
//!
//! The work of bursts in a window is a compound Poisson sum, so its transform is the exponential of
//! the transform of the bursts' sizes. Unlike a saddlepoint formula, this stays right when a few
//! rare bursts of different rates make the tail a staircase.
//!
//! A fit asks for thousands of these, so eight windows are worked out at once, one to a lane. A step
//! of the grid is about 2 % of the level that is sought.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use fearless_simd::{f64x8, prelude::*};

use super::jumps::{self, Jumps};
use crate::model::bursts::Bursts;
use crate::model::{Part, Process, Traffic};
use crate::numeric::lane_transform::{self, POINTS};
use crate::numeric::vector::{self, LANES, dispatch};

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

/// The damping of each point.
static DAMPING: LazyLock<[f64; POINTS]> =
    LazyLock::new(|| std::array::from_fn(|point| WRAPPED.powf(point as f64 / POINTS as f64)));

/// For eight windows, the chance that the work passes its mean by more than each level of a grid.
pub(super) struct WindowTails {
    pub windows: [f64; LANES],
    first_levels: [f64; LANES],
    steps: [f64; LANES],
    ln_tails: [[f64; LANES]; POINTS],
}

/// The tails of the traffic in windows, each given with the highest level that will be sought. The
/// last window fills any lanes that are left over.
pub(super) fn window_tails(traffic: &Traffic, windows: &[(f64, f64)]) -> Vec<WindowTails> {
    let bursts = traffic.parts.iter().filter_map(Part::bursts);
    let bursts: Vec<_> = bursts.map(|bursts| (bursts, jumps::powers(bursts))).collect();
    let tails = |group: &[(f64, f64)]| {
        let lanes: [_; LANES] = std::array::from_fn(|lane| group[lane.min(group.len() - 1)]);
        let noise = lanes.map(|(window, _)| {
            traffic.sum(|part| part.gaussian().map_or(0.0, |it| it.variance(window)))
        });
        let steps = lanes.map(|(window, highest)| {
            (LENGTH * highest).max(2.0 * BELOW * traffic.variance(window).sqrt()) / POINTS as f64
        });
        let mut tails = WindowTails {
            windows: lanes.map(|(window, _)| window),
            first_levels: [0.0; LANES],
            steps,
            ln_tails: [[0.0; LANES]; POINTS],
        };
        dispatch!(vector::level(), simd => tails.fill(simd, traffic, &bursts, noise));
        tails
    };
    windows.chunks(LANES).map(tails).collect()
}

/// The mean number of all jumps, and the point below which their sum almost never falls.
#[inline(always)]
fn count_and_lowest<S: Simd>(jumps: &Jumps<S>) -> (f64x8<S>, f64x8<S>) {
    let down = jumps.one_down;
    let mut count = down;
    let mut mean = -down;
    let mut variance = down;
    let mut size = 0.0;
    for &up in &jumps.up {
        count += up;
        mean += up * size;
        variance += up * (size * size);
        size += 1.0;
    }
    // Rounding can leave a variance just below zero.
    let deviation = variance.max(0.0).sqrt();
    let all_down = down + down.sqrt() * BELOW;
    let lowest = (mean - deviation * BELOW).max(-all_down) - SPARE_POINTS;
    (count + jumps.beyond_grid, lowest.floor())
}

impl WindowTails {
    /// Finds the tails on the grids that are set. `noise` is the variance of the Gaussian parts.
    #[inline(always)]
    fn fill<S: Simd>(
        &mut self,
        simd: S,
        traffic: &Traffic,
        bursts: &[(&Bursts, [f64; POINTS])],
        noise: [f64; LANES],
    ) {
        let steps = f64x8::load_array(simd, self.steps);
        let damping = &*DAMPING;
        let mut jumps = Jumps::new(steps, f64x8::load_array(simd, self.windows));
        for (bursts, powers) in bursts {
            jumps.add_bursts(bursts, powers);
        }
        for pulses in traffic.parts.iter().filter_map(Part::pulses) {
            jumps.add_pulses(pulses);
        }
        jumps.add_noise(f64x8::load_array(simd, noise));
        let (count, lowest) = count_and_lowest(&jumps);
        self.first_levels = ((lowest + 0.5 - jumps.mean) * steps).to_array();

        for (up, &damping) in jumps.up.iter_mut().zip(damping) {
            *up *= damping;
        }
        // The grid is a circle, so a step down is a jump to its last point.
        jumps.up[POINTS - 1] += jumps.one_down / damping[1];
        let mut terms = lane_transform::forward(simd, &jumps.up);
        // Turning each term moves the lowest point to the start of the grid.
        let ln_scale = -count - lowest * damping[1].ln();
        let shift = lowest / POINTS as f64;
        let zero = f64x8::splat(simd, 0.0);
        let mut turns = zero;
        for term in &mut terms {
            let ln_size = term[0] + ln_scale;
            let size = ln_size.simd_gt(LN_NEGLIGIBLE).select(vector::exp(ln_size), zero);
            let (sine, cosine) = vector::sin_cos_of_turns(term[1] * TAU.recip() + turns);
            *term = [size * cosine, size * sine];
            turns = (turns + shift).fract();
        }
        let chances = lane_transform::inverse(simd, &terms);

        // The tail is what the undamped chances leave of 1, so it includes all beyond the grid.
        let mut tail = zero + 1.0;
        for ((ln_tails, &damped), damping) in self.ln_tails.iter_mut().zip(&chances).zip(damping) {
            tail -= damped.simd_gt(0.0).select(damped * (damping * POINTS as f64).recip(), zero);
            *ln_tails = vector::ln(tail.max(LEAST_TAIL)).to_array();
        }
    }

    /// The level above its mean that the work in each window passes with that lane's probability.
    #[inline(always)]
    pub(super) fn levels<S: Simd>(&self, ln_probabilities: f64x8<S>) -> f64x8<S> {
        let simd = ln_probabilities.token();
        let sought = ln_probabilities.to_array();
        // The lanes take each step of their binary searches together, so that the loads overlap.
        let mut last_above = [0; LANES];
        for halving in 1..POINTS.ilog2() + 1 {
            let stride = POINTS >> halving;
            for (lane, point) in last_above.iter_mut().enumerate() {
                let is_above = self.ln_tails[*point | stride][lane] > sought[lane];
                *point = std::hint::select_unpredictable(is_above, *point | stride, *point);
            }
        }
        let mut points = [0.0; LANES];
        let mut before = [0.0; LANES];
        let mut after = [0.0; LANES];
        for (lane, point) in last_above.into_iter().enumerate() {
            points[lane] = f64::from(point as u8);
            before[lane] = self.ln_tails[point][lane];
            after[lane] = self.ln_tails[(point + 1).min(POINTS - 1)][lane];
        }
        let points = f64x8::load_array(simd, points);
        let before = f64x8::load_array(simd, before);
        let first = f64x8::load_array(simd, self.first_levels);
        let steps = f64x8::load_array(simd, self.steps);
        let level = first + points * steps;
        let fall = before - ln_probabilities;
        let within = level + steps * fall / (before - f64x8::load_array(simd, after));
        let guessed = level * (fall * GUESSED_RISE + 1.0);
        let past_first = points.simd_lt(POINTS as f64 - 1.0).select(within, guessed);
        fall.simd_gt(0.0).select(past_first, first)
    }

    /// The logarithm of the probability that one window's work passes its mean by more than `level`.
    pub(super) fn ln_probability(&self, lane: usize, level: f64) -> f64 {
        let place =
            ((level - self.first_levels[lane]) / self.steps[lane]).clamp(0.0, POINTS as f64 - 1.0);
        let before = self.ln_tails[place as usize][lane];
        let after = self.ln_tails[place.ceil() as usize][lane];
        before + (after - before) * place.fract()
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
        dispatch!(vector::level(), simd => tails[0].levels(f64x8::splat(simd, probability.ln()))[0])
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
            let found = tail.ln_probability(0, 20.0 * count + 10.0).exp();
            assert_near(found, xsf::pdtrc(count, 0.03), 1e-3);
        }
    }

    #[test]
    fn bursts_and_pulses_have_the_quantiles_of_a_long_sample() {
        let bursts = Ppbp::new(2.0, 1.0, 0.5, 1.9);
        let pulses = Pulses::new(0.002, 15.0, 3.0);
        let model = model(vec![bursts.unwrap().into(), pulses.unwrap().into()]);
        let sample = model.sample(2_000_000, 1).unwrap();
        let mut sums: Vec<f64> = sample.amounts().chunks(4).map(|w| w.iter().sum()).collect();
        sums.sort_by(|a, b| b.total_cmp(a));
        for probability in [0.1, 0.005, 0.001] {
            let seen = sums[(probability * sums.len() as f64) as usize];
            let found = level(&model, 4.0, 70.0, probability) + 4.0 * model.mean_rate();
            assert_near(found, seen, 0.05);
        }
    }
}
