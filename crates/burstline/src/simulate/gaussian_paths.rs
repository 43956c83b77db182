//! Gaussian paths on the engine's uneven grid, at a cost in proportion to its cells.
//!
//! The horizon is drawn first, and then the middles of ever shorter stretches. Each is drawn given
//! the nearest times known by then, and a few far ones that carry the long memory (Vecchia's
//! method), so the covariances are nearly exact; the tests say how nearly. A tilt shifts the normal
//! draws, which makes it an exact exponential tilt of the paths as they are drawn.
//!
//! At horizons up to 1e100 and for H from 0.35 to 0.99, a window's variance is within 0.04 % and
//! the correlation of two windows within 0.003. At H = 0.05 the errors reach 0.6 % and 0.045.
//!
//! Congestion and loss cost more paths than overflow, since the queue must also stay busy all
//! through the window. For H up to ½ and windows beyond some 10,000 slots, they can use up the
//! budget.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::sync::OnceLock;

use super::canvas::{Canvas, Scratch};
use super::gaussian_rule::Rule;
use super::grid::Grid;
use crate::model::Process;
use crate::model::gaussian::Gaussian;
use crate::numeric::random::Random;
use crate::numeric::search::whole_ladder;

/// Neighbours are summed in groups of this many, side by side.
const GROUP: usize = 4;
/// A shift of a draw by less than this share of the whole shift is left out.
const FAINT: f64 = 1e-9;
/// Two neighbours this much closer to each other than to the new time would differ only by rounding.
const CROWDED: f64 = 1e-3;

/// Which known times on each side a new one is drawn from.
struct Reach {
    /// So many of the nearest.
    near: usize,
    /// The first beyond each of these multiples of the last one's distance.
    far: [f64; 4],
    /// Times that split an octave into more parts than this have no far neighbours.
    finest_with_far: f64,
}

impl Reach {
    /// Under negative correlation a level says little about those near it, so more are needed.
    fn new(gaussian: &Gaussian, horizon: f64) -> Self {
        let hurst = |t: f64| (gaussian.variance(2.0 * t) / gaussian.variance(t)).log2() / 2.0;
        let rough =
            |near| Self { near, far: [2.0, 4.0, 32.0, 1e9], finest_with_far: f64::INFINITY };
        match whole_ladder(2.0, horizon).map(hurst).fold(1.0, f64::min) {
            ..0.15 => rough(16),
            ..0.3 => rough(8),
            ..0.42 => rough(4),
            _ => Self { near: 4, far: [3.0, 12.0, 100.0, 1e4], finest_with_far: 16.0 },
        }
    }

    /// The neighbours of a place, in order of time.
    fn neighbours(&self, times: &[f64], known: &BTreeSet<usize>, place: usize) -> Vec<usize> {
        let time = times[place];
        let mut before: Vec<usize> = known.range(..place).rev().take(self.near).copied().collect();
        let mut after: Vec<usize> = known.range(place..).take(self.near).copied().collect();
        if time < 2.0 * self.finest_with_far * (binary_zeros(time) as f64).exp2() {
            let beyond = |near: &[usize]| match near.get(self.near - 1) {
                Some(&last) => self.far.map(|factor| time + factor * (times[last] - time)).to_vec(),
                None => Vec::new(),
            };
            let place_of = |far: f64| times.partition_point(|&t| t < far).min(times.len() - 1);
            let earlier = beyond(&before);
            let later = beyond(&after);
            before.extend(earlier.iter().flat_map(|&t| known.range(..=place_of(t)).next_back()));
            after.extend(later.iter().flat_map(|&t| known.range(place_of(t)..).next()));
        }
        for side in [&mut before, &mut after] {
            side.dedup_by(|&mut next, &mut kept| {
                (times[next] - times[kept]).abs() < CROWDED * (times[next] - time).abs()
            });
        }
        before.into_iter().rev().chain(after).collect()
    }
}

/// The drawing of one level. Places count the present as 0, and the grid's times from 1.
struct Step {
    place: usize,
    neighbours: Range<usize>,
    rule: usize,
}

pub(super) struct GaussianPaths {
    times: Vec<f64>,
    steps: Vec<Step>,
    /// The places of all steps' neighbours. Groups are filled up with the present, at no weight.
    neighbours: Vec<[u32; GROUP]>,
    rules: Vec<Rule>,
    /// For each place, how much of its level each step's draw makes. Found on first use.
    loadings: Vec<OnceLock<Vec<(usize, f64)>>>,
}

impl GaussianPaths {
    pub(super) fn new(gaussian: &Gaussian, grid: &Grid) -> Self {
        let times = grid.edges[..=grid.cells()].to_vec();
        let reach = Reach::new(gaussian, grid.horizon());
        let mut order: Vec<usize> = (1..times.len()).collect();
        // The horizon comes first, and then the roundest times, which halve the stretches left.
        order.sort_by_key(|&place| (place < grid.cells(), -binary_zeros(times[place])));
        let mut steps = Vec::new();
        let mut neighbours = Vec::new();
        let mut rules = Vec::new();
        let mut known = BTreeSet::from([0]);
        let mut patterns = HashMap::new();
        for place in order {
            let places = reach.neighbours(&times, &known, place);
            // The traffic is stationary, so neighbours at the same distances have the same rule.
            let offsets: Vec<f64> =
                places.iter().map(|&other| times[other] - times[place]).collect();
            let pattern: Vec<u64> = offsets.iter().map(|offset| offset.to_bits()).collect();
            let rule = *patterns.entry(pattern).or_insert_with(|| {
                let mut rule = Rule::new(gaussian, &offsets);
                rule.weights.resize(offsets.len().next_multiple_of(GROUP), 0.0);
                rules.push(rule);
                rules.len() - 1
            });
            let first = neighbours.len();
            let group =
                |some: &[usize]| std::array::from_fn(|i| some.get(i).map_or(0, |&p| p as u32));
            neighbours.extend(places.chunks(GROUP).map(group));
            steps.push(Step { place, neighbours: first..neighbours.len(), rule });
            known.insert(place);
        }
        let loadings = times.iter().map(|_| OnceLock::new()).collect();
        Self { times, steps, neighbours, rules, loadings }
    }

    /// The work of one path, in the engine's steps.
    pub(super) fn cost(&self) -> f64 {
        self.steps.len() as f64 + self.neighbours.len() as f64 / 4.0
    }

    /// Adds a path, under a tilt of the work in one window of the grid if that is given.
    pub(super) fn draw(
        &self,
        window_and_tilt: Option<(f64, f64)>,
        canvas: &mut Canvas,
        scratch: &mut Scratch,
        random: &mut Random,
    ) {
        let draws = random.normals(self.steps.len(), &mut scratch.sizes);
        if let Some((window, tilt)) = window_and_tilt {
            for &(step, loading) in self.loadings(self.times.partition_point(|&t| t < window)) {
                draws[step] += tilt * loading;
            }
        }
        canvas.shift(self.levels(draws, &mut scratch.places));
    }

    /// The level at each of the grid's times, from one standard normal draw for each step.
    fn levels<'a>(&self, draws: &[f64], room: &'a mut Vec<f64>) -> &'a [f64] {
        room.resize(room.len().max(self.times.len()), 0.0);
        let levels = &mut room[..self.times.len()];
        levels[0] = 0.0;
        for (step, draw) in self.steps.iter().zip(draws) {
            let rule = &self.rules[step.rule];
            let mut sums = [0.0; GROUP];
            let groups = self.neighbours[step.neighbours.clone()].iter();
            for (places, weights) in groups.zip(rule.weights.as_chunks::<GROUP>().0) {
                sums = std::array::from_fn(|i| sums[i] + weights[i] * levels[places[i] as usize]);
            }
            levels[step.place] = (sums[0] + sums[1]) + (sums[2] + sums[3]) + rule.deviation * draw;
        }
        &levels[1..]
    }

    /// The steps run backward, from one level to the draws that it is made of.
    fn loadings(&self, place: usize) -> &[(usize, f64)] {
        self.loadings[place].get_or_init(|| {
            let mut shares = vec![0.0f64; self.times.len()];
            let mut loadings = Vec::new();
            shares[place] = 1.0;
            for (index, step) in self.steps.iter().enumerate().rev() {
                let share = shares[step.place];
                let rule = &self.rules[step.rule];
                if share != 0.0 {
                    loadings.push((index, share * rule.deviation));
                    let places = self.neighbours[step.neighbours.clone()].as_flattened();
                    for (&other, weight) in places.iter().zip(&rule.weights) {
                        shares[other as usize] += share * weight;
                    }
                }
            }
            let faint =
                FAINT * loadings.iter().fold(0.0, |most, (_, loading)| loading.abs().max(most));
            loadings.iter().copied().filter(|(_, loading)| loading.abs() > faint).collect()
        })
    }
}

/// How many times a whole number can be halved.
fn binary_zeros(time: f64) -> i64 {
    let bits = time.to_bits();
    // A float is a whole number of 53 bits, whose top one is left out, times a power of two.
    let exponent = (bits >> 52) as i64 - 1075;
    exponent + i64::from((bits | 1 << 52).trailing_zeros())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Farima, Fgn};
    use crate::simulate::grid::octaves;

    /// The worst errors in the variance of a window and of a cell, as shares, and in the correlation
    /// of two windows. Drawing with the loadings of one window gives its covariances with no noise.
    fn worst_errors(gaussian: &Gaussian, horizon: f64) -> [f64; 3] {
        let width = |(start, _): (f64, f64)| match start {
            512.0 | 1024.0 => start / 128.0,
            _ => (start / 4.0).max(1.0),
        };
        let paths = GaussianPaths::new(gaussian, &Grid::new(horizon, octaves(horizon).map(width)));
        let times = &paths.times[1..];
        let mut room = Vec::new();
        let deviations: Vec<f64> = times.iter().map(|&t| gaussian.variance(t).sqrt()).collect();
        let mut worst = [0.0f64; 3];
        let mut variance_before = 0.0;
        let mut note = |kind: usize, error: f64| {
            assert!(error.is_finite());
            worst[kind] = worst[kind].max(error.abs());
        };
        for (k, &time) in times.iter().enumerate() {
            let mut draws = vec![0.0; times.len()];
            for &(step, loading) in paths.loadings(k + 1) {
                draws[step] = loading;
            }
            let drawn = paths.levels(&draws, &mut room);
            note(0, drawn[k] / gaussian.variance(time) - 1.0);
            if k > 0 && times[k - 1] < 0.999 * time {
                let cell = variance_before + drawn[k] - 2.0 * drawn[k - 1];
                note(1, cell / gaussian.variance(time - times[k - 1]) - 1.0);
            }
            for j in (0..k).step_by(3) {
                let miss = drawn[j] - gaussian.window_covariance(times[j], time);
                note(2, miss / deviations[j] / deviations[k]);
            }
            variance_before = drawn[k];
        }
        worst
    }

    #[test]
    fn paths_have_nearly_the_exact_covariances_out_to_the_longest_horizon() {
        let fgn = |hurst| Fgn { hurst, variance: 3.0 }.in_slots().unwrap();
        let farima = |d, ar: &[f64], ma: &[f64]| {
            Farima { d, variance: 1e20, ar: ar.to_vec(), ma: ma.to_vec() }.in_slots().unwrap()
        };
        let persistent = [0.5, 0.7, 0.9, 0.99].map(|hurst| (fgn(hurst), 1e-3, 0.01));
        let others = [
            (fgn(0.05), 0.01, 0.05),
            (fgn(0.2), 2e-3, 0.02),
            (fgn(0.35), 1e-3, 0.01),
            (farima(0.2, &[0.9], &[0.5]), 1e-3, 0.01),
            (farima(0.0, &[1.6, -0.8], &[]), 1e-3, 0.01),
        ];
        let mut all_within = true;
        for (gaussian, of_variance, of_correlation) in persistent.into_iter().chain(others) {
            for horizon in [1.0, 1500.0, 2f64.powi(50) + 1.0, 1e100] {
                let [window, cell, correlation] = worst_errors(&gaussian, horizon);
                let hurst = gaussian.hurst();
                println!("H {hurst}, {horizon:.1e}: {window:.1e}, {cell:.1e}, {correlation:.1e}");
                all_within &= window.max(cell) < of_variance && correlation < of_correlation;
            }
        }
        assert!(all_within);
    }
}
