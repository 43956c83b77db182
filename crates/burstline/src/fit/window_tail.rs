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
/// Beyond the grid the tail is guessed: a level rises by this share for each factor e in the probability.
const GUESSED_RISE: f64 = 0.25;

/// The damping of each point.
static DAMPING: LazyLock<[f64; POINTS]> =
    LazyLock::new(|| std::array::from_fn(|point| WRAPPED.powf(point as f64 / POINTS as f64)));

/// For eight windows, how far the work passes each level of a grid. Both are given less the mean.
pub(super) struct WindowTails {
    pub windows: [f64; LANES],
    first_levels: [f64; LANES],
    steps: [f64; LANES],
    /// The mean of the work beyond each point, which lies half a step below its level.
    excesses: [[f64; LANES]; POINTS],
    /// A link that serves each level in a window has a backlog in about one window of so many.
    rarities: [[f64; LANES]; POINTS],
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
            excesses: [[0.0; LANES]; POINTS],
            rarities: [[0.0; LANES]; POINTS],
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
        let mut tails = lane_transform::inverse(simd, &terms);

        // The tail is what the undamped chances leave of 1, so it includes all beyond the grid.
        let mut tail = zero + 1.0;
        for (chance, damping) in tails.iter_mut().zip(damping) {
            tail -= chance.max(0.0) * (damping * POINTS as f64).recip();
            *chance = tail.max(LEAST_TAIL);
        }
        self.integrate(simd, &tails);
    }

    /// Sums the chances of passing each level, from the top down.
    #[inline(always)]
    fn integrate<S: Simd>(&mut self, simd: S, tails: &[f64x8<S>; POINTS]) {
        let steps = f64x8::load_array(simd, self.steps);
        let mut level = f64x8::load_array(simd, self.first_levels) + steps * (POINTS - 1) as f64;
        let mut excess = tails[POINTS - 1] * level.abs() * GUESSED_RISE;
        for (point, &tail) in tails.iter().enumerate().rev() {
            excess += tail * steps;
            self.excesses[point] = excess.to_array();
            // Work of k times the level keeps the link busy for k windows.
            let positive = level.max(0.0);
            let passing = excess + (positive - steps * 0.5) * tail;
            self.rarities[point] = (positive / passing).to_array();
            level -= steps;
        }
    }

    /// The mean work in the worst of every `rarity` windows.
    #[inline(always)]
    pub(super) fn tail_means<S: Simd>(&self, simd: S, rarity: f64) -> f64x8<S> {
        let steps = f64x8::load_array(simd, self.steps);
        let first = f64x8::load_array(simd, self.first_levels) - steps * 0.5;
        // Each point bounds it, and the quantile's bound is exact. Four minima are kept, so that
        // none waits for the last.
        let mut least = [f64x8::splat(simd, f64::INFINITY); 4];
        for (run, excesses) in self.excesses.as_chunks::<4>().0.iter().enumerate() {
            for (place, (least, &excess)) in least.iter_mut().zip(excesses).enumerate() {
                let level = steps * (4 * run + place) as f64 + first;
                *least = least.min(f64x8::load_array(simd, excess) * rarity + level);
            }
        }
        least[0].min(least[1]).min(least[2].min(least[3]))
    }

    /// The level that a link must serve in each window to have a backlog in one of every `rarity`.
    #[inline(always)]
    pub(super) fn clearing_levels<S: Simd>(&self, simd: S, rarity: f64) -> f64x8<S> {
        // The lanes take each step of their binary searches together, so that the loads overlap.
        let mut last_short = [0; LANES];
        for halving in 1..POINTS.ilog2() + 1 {
            let stride = POINTS >> halving;
            for (lane, point) in last_short.iter_mut().enumerate() {
                let is_short = self.rarities[*point | stride][lane] < rarity;
                *point = std::hint::select_unpredictable(is_short, *point | stride, *point);
            }
        }
        let mut points = [0.0; LANES];
        let mut before = [0.0; LANES];
        let mut after = [0.0; LANES];
        for (lane, point) in last_short.into_iter().enumerate() {
            points[lane] = f64::from(point as u8);
            before[lane] = self.rarities[point][lane];
            after[lane] = self.rarities[(point + 1).min(POINTS - 1)][lane];
        }
        let points = f64x8::load_array(simd, points);
        let before = f64x8::load_array(simd, before);
        let after = f64x8::load_array(simd, after);
        let steps = f64x8::load_array(simd, self.steps);
        let level = f64x8::load_array(simd, self.first_levels) + points * steps;
        // Rarities rise from zero in a straight line, and then about exponentially.
        let from = level.max(0.0);
        let straight = from + (level + steps - from) * (-before + rarity) / (after - before);
        let lacking = vector::ln((before.recip() * rarity).min(f64::MAX));
        let exponential = level + steps * lacking / vector::ln((after / before).min(f64::MAX));
        let within = level.simd_gt(steps).select(exponential, straight);
        let guessed = level * (lacking * GUESSED_RISE + 1.0);
        points.simd_lt((POINTS - 1) as f64).select(within, guessed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::special::{ln_normal_density, normal_tail_inverse};
    use crate::statistics::moments::mean;
    use crate::testing::assert_near;
    use crate::{Component, Fgn, Model, Ppbp, Pulses, Unit};

    fn model(components: Vec<Component>) -> Model {
        Model::new(1.0, Unit::default(), components).unwrap()
    }

    fn tail_mean(model: &Model, window: f64, highest: f64, share: f64) -> f64 {
        let tails = window_tails(model.traffic(), &[(window, highest)]);
        dispatch!(vector::level(), simd => tails[0].tail_means(simd, share.recip())[0])
    }

    #[test]
    fn noise_and_swarms_of_tiny_bursts_have_normal_tails() {
        let swarm = Ppbp::new(1e7, 1.0, 0.1, 1.9).unwrap();
        for model in [model(vec![Fgn::new(0.8, 4.0).unwrap().into()]), model(vec![swarm.into()])] {
            for (window, share) in [(1.0, 0.05), (1.0, 1e-6), (300.0, 1e-3)] {
                let density = ln_normal_density(normal_tail_inverse(f64::ln(share))).exp();
                let exact = density / share * model.variance(window).sqrt();
                assert_near(tail_mean(&model, window, exact, share), exact, 0.01);
            }
        }
    }

    /// A link is busy for the share of the time that its load is of its capacity.
    #[test]
    fn rare_large_pulses_need_what_drains_them_in_time_whatever_the_window() {
        let model = model(vec![Pulses::new(1e-6, 1e5, 0.01).unwrap().into()]);
        let tails = window_tails(model.traffic(), &[(1.0, 1000.0), (64.0, 1000.0)]);
        for share in [1e-3, 1.3e-3, 1.7e-3] {
            let rarity = 1.0 / share;
            let means =
                dispatch!(vector::level(), simd => tails[0].tail_means(simd, rarity).to_array());
            let clearing =
                dispatch!(vector::level(), simd => tails[0].clearing_levels(simd, rarity)[0]);
            let levels = [means[1] / 64.0, means[0], clearing];
            for level in levels {
                assert_near(level, model.mean_rate() / share, 0.02);
            }
        }
    }

    #[test]
    fn bursts_that_all_span_the_window_have_the_steps_of_a_poisson_count() {
        // On average 0.03 bursts are active, each of which brings 20 to the window.
        let model = model(vec![Ppbp::new(1e-11, 2.0, 1e9, 1.5).unwrap().into()]);
        for count in [1.0, 2.0] {
            // Of the windows with at least so many, the mean count follows from Poisson's law.
            let share = xsf::pdtrc(count - 1.0, 0.03);
            let one_fewer = 1.0 - if count > 1.0 { xsf::pdtr(count - 2.0, 0.03) } else { 0.0 };
            let exact = 20.0 * 0.03 * (one_fewer / share - 1.0);
            assert_near(tail_mean(&model, 10.0, 60.0, share), exact, 0.02);
        }
    }

    #[test]
    fn bursts_and_pulses_have_the_tail_of_a_long_sample() {
        let bursts = Ppbp::new(2.0, 1.0, 0.5, 1.9);
        let pulses = Pulses::new(0.002, 15.0, 3.0);
        let model = model(vec![bursts.unwrap().into(), pulses.unwrap().into()]);
        let sample = model.sample(2_000_000, 1).unwrap();
        let mut sums: Vec<f64> = sample.amounts().chunks(4).map(|w| w.iter().sum()).collect();
        sums.sort_by(|a, b| b.total_cmp(a));
        for share in [0.1, 0.005, 0.001] {
            let seen = mean(&sums[..(share * sums.len() as f64) as usize]).unwrap();
            let found = tail_mean(&model, 4.0, 70.0, share) + 4.0 * model.mean_rate();
            assert_near(found, seen, 0.05);
        }
    }
}
