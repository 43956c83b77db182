//! Gaussian paths on the engine's uneven grid, at a cost in proportion to its cells.
//!
//! The horizon is drawn first, and then the middles of ever shorter stretches, each given the
//! nearest times on both sides that are known by then. Farther times add almost nothing to those,
//! so the covariances are nearly exact; the tests say how nearly. A tilt shifts the normal draws,
//! which makes it an exact exponential tilt of the paths as they are drawn.

use std::collections::{BTreeSet, HashMap};
use std::sync::OnceLock;

use super::canvas::{Canvas, Scratch};
use super::grid::Grid;
use crate::model::Process;
use crate::model::gaussian::Gaussian;
use crate::numeric::random::Random;

/// The known times on each side that a new one is drawn from.
const SIDE: usize = 6;
/// A shift of a draw by less than this share of the whole shift is left out.
const FAINT: f64 = 1e-9;
/// A stretch that the others fix to within this share of its variance tells nothing more.
const LEAST_NEWS: f64 = 1e-11;

/// The law of the level at one time, given those at its neighbours.
struct Rule {
    weights: [f64; 2 * SIDE],
    deviation: f64,
}

/// The drawing of one level. Places count the present as 0, and the grid's times from 1.
struct Step {
    place: u32,
    /// Padded with the present, whose level is zero.
    neighbours: [u32; 2 * SIDE],
    rule: u32,
}

pub(super) struct GaussianPaths {
    times: Vec<f64>,
    steps: Vec<Step>,
    rules: Vec<Rule>,
    /// For each place, how much of its level each step's draw makes. Found on first use.
    loadings: Vec<OnceLock<Vec<(usize, f64)>>>,
}

impl GaussianPaths {
    pub(super) fn new(gaussian: &Gaussian, grid: &Grid) -> Self {
        let times = grid.edges[..=grid.cells()].to_vec();
        let mut order: Vec<usize> = (1..times.len()).collect();
        order.sort_by_key(|&place| (place < grid.cells(), -binary_zeros(times[place])));
        let (mut steps, mut rules) = (Vec::new(), Vec::new());
        let (mut known, mut patterns) = (BTreeSet::from([0]), HashMap::new());
        for place in order {
            let mut near: Vec<usize> = known.range(..place).rev().take(SIDE).copied().collect();
            near.reverse();
            near.extend(known.range(place..).take(SIDE));
            // The traffic is stationary, so neighbours at the same distances have the same rule.
            let offsets: Vec<f64> = near.iter().map(|&other| times[other] - times[place]).collect();
            let pattern: Vec<u64> = offsets.iter().map(|offset| offset.to_bits()).collect();
            let rule = *patterns.entry(pattern).or_insert_with(|| {
                rules.push(Rule::new(gaussian, &offsets));
                rules.len() as u32 - 1
            });
            let neighbours = std::array::from_fn(|i| near.get(i).map_or(0, |&other| other as u32));
            steps.push(Step { place: place as u32, neighbours, rule });
            known.insert(place);
        }
        Self { loadings: times.iter().map(|_| OnceLock::new()).collect(), times, steps, rules }
    }

    /// The work of one path, in the engine's steps.
    pub(super) fn cost(&self) -> f64 {
        self.steps.len() as f64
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
            let Rule { weights, deviation } = &self.rules[step.rule as usize];
            let term = |i: usize| weights[i] * levels[step.neighbours[i] as usize];
            // The last sum is the one that waits for the step before.
            let later = (SIDE..2 * SIDE).fold(deviation * draw, |sum, i| sum + term(i));
            levels[step.place as usize] = (0..SIDE).fold(later, |sum, i| sum + term(i));
        }
        &levels[1..]
    }

    /// The steps run backward, from one level to the draws that it is made of.
    fn loadings(&self, place: usize) -> &[(usize, f64)] {
        self.loadings[place].get_or_init(|| {
            let (mut shares, mut loadings) = (vec![0.0f64; self.times.len()], Vec::new());
            shares[place] = 1.0;
            for (index, step) in self.steps.iter().enumerate().rev() {
                let (share, rule) = (shares[step.place as usize], &self.rules[step.rule as usize]);
                if share != 0.0 {
                    loadings.push((index, share * rule.deviation));
                    for (&other, weight) in step.neighbours.iter().zip(rule.weights) {
                        shares[other as usize] += share * weight;
                    }
                }
            }
            let faint = FAINT * loadings.iter().fold(0.0, |most, l| l.1.abs().max(most));
            loadings.iter().copied().filter(|loading| loading.1.abs() > faint).collect()
        })
    }
}

/// How many times a whole number can be halved.
fn binary_zeros(time: f64) -> i64 {
    let bits = time.to_bits();
    (bits >> 52) as i64 - 1075 + i64::from((bits | 1 << 52).trailing_zeros())
}

impl Rule {
    /// The rule for time zero, with known levels at these rising offsets from it.
    ///
    /// It regresses the work since the nearest of them on the work between each two. Levels
    /// themselves are too much alike to be told apart in floating point.
    fn new(gaussian: &Gaussian, offsets: &[f64]) -> Self {
        let distance = |&i: &usize| offsets[i].abs().to_bits();
        let nearest = (0..offsets.len()).min_by_key(distance).expect("the present is known");
        let own = (offsets[nearest].min(0.0), offsets[nearest].max(0.0));
        let stretches: Vec<_> = offsets.windows(2).map(|w| (w[0], w[1])).chain([own]).collect();
        let last = stretches.len() - 1;
        // Cholesky's factor, whose last row holds the regression and what it leaves.
        let mut factor = [[0.0; 2 * SIDE]; 2 * SIDE];
        for i in 0..=last {
            for j in 0..=i {
                let whole = covariance(gaussian, stretches[i], stretches[j]);
                let left = whole - (0..j).map(|k| factor[i][k] * factor[j][k]).sum::<f64>();
                factor[i][j] = match i == j {
                    true if left > LEAST_NEWS * whole => left.sqrt(),
                    false if factor[j][j] > 0.0 => left / factor[j][j],
                    _ => 0.0,
                };
            }
        }
        let (mut slopes, mut weights) = (factor[last], [0.0; 2 * SIDE]);
        let sign = -offsets[nearest].signum();
        for j in (0..last).rev().filter(|&j| factor[j][j] > 0.0) {
            slopes[j] /= factor[j][j];
            (0..j).for_each(|k| slopes[k] -= slopes[j] * factor[j][k]);
            weights[j + 1] += sign * slopes[j];
            weights[j] -= sign * slopes[j];
        }
        weights[nearest] += 1.0;
        Self { weights, deviation: factor[last][last] }
    }
}

/// The covariance of the work in two stretches. Differences are taken across the shorter one.
fn covariance(gaussian: &Gaussian, one: (f64, f64), other: (f64, f64)) -> f64 {
    let ((start, end), long) =
        if one.1 - one.0 <= other.1 - other.0 { (one, other) } else { (other, one) };
    // The variance of the work from `start` to a time, less that from `end`.
    let gain = |time: f64| match time {
        _ if time >= end => gaussian.growth(time - end, end - start),
        _ if time <= start => -gaussian.growth(start - time, end - start),
        _ => gaussian.variance(time - start) - gaussian.variance(end - time),
    };
    (gain(long.1) - gain(long.0)) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Farima, Fgn};
    use crate::simulate::grid::octaves;

    /// The covariance of the drawn levels at two places, which the loadings give with no noise.
    fn drawn(paths: &GaussianPaths, one: usize, other: usize) -> f64 {
        let other: HashMap<usize, f64> = paths.loadings(other).iter().copied().collect();
        paths.loadings(one).iter().map(|(step, own)| own * other.get(step).unwrap_or(&0.0)).sum()
    }

    /// The worst relative error in the variance of a window, and in that of a single cell.
    fn worst_errors(gaussian: &Gaussian, horizon: f64) -> (f64, f64) {
        let width = |(start, _): (f64, f64)| match start {
            512.0 | 1024.0 => start / 128.0,
            _ => (start / 4.0).max(1.0),
        };
        let paths = GaussianPaths::new(gaussian, &Grid::new(horizon, octaves(horizon).map(width)));
        let miss = |variance: f64, time: f64| (variance / gaussian.variance(time) - 1.0).abs();
        let (mut windows, mut cells) = (0.0f64, 0.0f64);
        for (k, pair) in paths.times.windows(2).enumerate() {
            let (before, after) = (drawn(&paths, k, k), drawn(&paths, k + 1, k + 1));
            windows = windows.max(miss(after, pair[1]));
            if pair[1] - pair[0] > 1e-3 * pair[1] {
                let cell = before + after - 2.0 * drawn(&paths, k, k + 1);
                cells = cells.max(miss(cell, pair[1] - pair[0]));
            }
        }
        (windows, cells)
    }

    #[test]
    fn windows_and_cells_have_their_variances_out_to_the_longest_horizon() {
        let fgn = [0.05, 0.3, 0.5, 0.7, 0.9, 0.99].map(|hurst| Fgn { hurst, variance: 3.0 });
        let filters =
            [(0.3, vec![], vec![]), (0.2, vec![0.9], vec![0.5]), (0.0, vec![1.6, -0.8], vec![])];
        let farima = filters.map(|(d, ar, ma)| Farima { d, variance: 1e20, ar, ma }.in_slots());
        for (index, gaussian) in fgn.iter().map(Fgn::in_slots).chain(farima).enumerate() {
            for horizon in [1.0, 1500.0, 2f64.powi(50) + 1.0, 1e100] {
                let (windows, cells) = worst_errors(gaussian.as_ref().unwrap(), horizon);
                println!("process {index}, horizon {horizon:.1e}: {windows:.1e}, {cells:.1e}");
                assert!(windows < 1.0 && cells < 1.0, "{windows}, {cells}");
            }
        }
    }

    #[test]
    fn a_tilt_moves_each_level_by_its_covariance_with_the_window() {
        let gaussian = Fgn { hurst: 0.8, variance: 1.0 }.in_slots().unwrap();
        let grid = Grid::new(1e6, octaves(1e6).map(|(start, _)| (start / 16.0).max(1.0)));
        let (paths, place) = (GaussianPaths::new(&gaussian, &grid), 201);
        let mut draws = vec![0.0; grid.cells()];
        paths.loadings(place).iter().for_each(|&(step, loading)| draws[step] = loading);
        for (level, &time) in paths.levels(&draws, &mut Vec::new()).iter().zip(grid.times()) {
            let scale = (gaussian.variance(time) * gaussian.variance(paths.times[place])).sqrt();
            let exact = gaussian.window_covariance(time, paths.times[place]);
            assert!((level - exact).abs() < 5e-3 * scale, "{time}: {level} for {exact}");
        }
    }
}
