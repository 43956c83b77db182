//! A line through the weeks' levels, with steps in it and slow swings about it.
//!
//! The level of week t is `a + b t + steps + σ X(t)`, where X is fractional Gaussian noise with Hurst
//! parameter H. Such noise has long memory: a few high weeks in a row are an ordinary swing, and
//! little evidence of growth. That keeps the range honest, where a straight line's is too narrow.
//!
//! For a given H and σ everything is Gaussian, so the coefficients and the level of any later week
//! have closed forms, which are known as kriging. A few months cannot tell H or σ well. So we keep a
//! grid of both, and weigh each pair by how well it explains the history.
//!
//! With the noise's covariance written as σ² L Lᵀ, multiplying by L⁻¹ makes the noise independent.
//! What follows is then ordinary regression on the "whitened" columns W and levels z:
//!
//! ```text
//! precision of the coefficients   A = WᵀW / σ² + their prior precision
//! their mean                      β = A⁻¹ Wᵀz / σ²
//! a later week's mean             cᵀz + uᵀβ
//! its variance                    σ² (variance of X − cᵀc) + uᵀA⁻¹u
//! ```
//!
//! Here c is the whitened covariance of that week with the history, and u is its own row of
//! regressors less Wᵀc.

use std::rc::Rc;

use super::history::Point;
use crate::numeric::cholesky::{factor, solve_lower};
use crate::numeric::dot;
use crate::numeric::mixture::{Mixture, Normal};

/// The Hurst parameters that are weighed, from weak memory to almost a random walk.
const HURSTS: [f64; 5] = [0.6, 0.7, 0.8, 0.9, 0.97];
/// The deviation of the slope before the data are seen. It is about 50 % a year either way.
const SLOPE_DEVIATION: f64 = 0.008;
/// The same for a step: most are within a factor of two or three.
const STEP_DEVIATION: f64 = 0.5;
/// The least σ on the grid.
const LEAST_SCALE: f64 = 0.01;
/// The step of the grid, in the logarithm of σ.
const SCALE_STEP: f64 = 0.25;
/// The size of the grid, which ends near 4.
const SCALES: u32 = 24;
/// The usual σ.
const USUAL_SCALE: f64 = 0.15;
/// The deviation of its logarithm between links. Backbones change by a few percent from week to
/// week, and single hosts by a factor.
const SCALE_DEVIATION: f64 = 1.2;
/// A pair of H and σ with less than this share of the best one's weight is dropped.
const LEAST_WEIGHT: f64 = 1e-4;

/// The coefficients are the level in the last week, the slope, and then the steps.
pub(super) const SLOPE: usize = 1;
pub(super) const FIRST_STEP: usize = 2;

/// The line, its steps and its swings, as far as the history shows them.
pub(super) struct Trend {
    points: Vec<Point>,
    /// The first week of each step's new level.
    pub steps: Vec<usize>,
    /// The logarithm of the chance of the history under this trend, up to a constant.
    pub evidence: f64,
    memories: Vec<Memory>,
}

/// What belongs to one H.
struct Memory {
    noise: Rc<Noise>,
    /// The whitened regressors, W.
    columns: Vec<Vec<f64>>,
    fits: Vec<Fit>,
}

/// The noise of one H, at the weeks of the history.
struct Noise {
    hurst: f64,
    factor: Vec<Vec<f64>>,
    /// The whitened levels, z, measured from the last one.
    levels: Vec<f64>,
}

/// The regression for one H and σ.
struct Fit {
    ln_weight: f64,
    scale: f64,
    /// The Cholesky factor R of the precision A.
    precision: Vec<Vec<f64>>,
    /// R⁻¹ Wᵀz / σ², so that uᵀβ is its dot product with R⁻¹u.
    pull: Vec<f64>,
}

/// The covariance of the noise at a lag in weeks. It is scaled so that σ is the deviation that
/// shows in the change from one week to the next, whatever H is.
fn covariance(hurst: f64, lag: f64) -> f64 {
    let power = |lag: f64| lag.abs().powf(2.0 * hurst);
    (power(lag + 1.0) - 2.0 * power(lag) + power(lag - 1.0)) / (4.0 - power(2.0))
}

impl Trend {
    pub(super) fn fit(points: &[Point], steps: &[usize]) -> Self {
        let last = points[points.len() - 1];
        let noise = |hurst: f64| {
            let lags = 0..=last.week - points[0].week;
            let by_lag: Vec<f64> = lags.map(|lag| covariance(hurst, lag as f64)).collect();
            let factor = factor(points.len(), 0.0, |i, j| by_lag[points[i].week - points[j].week]);
            let levels = solve_lower(&factor, points.iter().map(|it| it.level - last.level));
            Rc::new(Noise { hurst, factor, levels })
        };
        Self::with_noises(points.to_vec(), steps.to_vec(), HURSTS.map(noise).into_iter())
    }

    /// The same with one more step.
    pub(super) fn with_step(&self, week: usize) -> Self {
        let noises = self.memories.iter().map(|memory| memory.noise.clone());
        Self::with_noises(self.points.clone(), [&self.steps[..], &[week]].concat(), noises)
    }

    fn with_noises(
        points: Vec<Point>,
        steps: Vec<usize>,
        noises: impl Iterator<Item = Rc<Noise>>,
    ) -> Self {
        let last = points[points.len() - 1].week as f64;
        let regressor = |column: usize, week: usize| match column {
            0 => 1.0,
            SLOPE => week as f64 - last,
            // A step lowers the weeks before it, so that the first coefficient stays the
            // last level.
            _ => -f64::from(week < steps[column - FIRST_STEP]),
        };
        let memory = |noise: Rc<Noise>| {
            let whitened = |column| {
                solve_lower(&noise.factor, points.iter().map(|it| regressor(column, it.week)))
            };
            let columns: Vec<_> = (0..FIRST_STEP + steps.len()).map(whitened).collect();
            Memory { fits: regress(&noise, &columns), noise, columns }
        };
        let mut memories: Vec<Memory> = noises.map(memory).collect();
        let ln_weights = || memories.iter().flat_map(|it| &it.fits).map(|fit| fit.ln_weight);
        let best = ln_weights().fold(f64::NEG_INFINITY, f64::max);
        let evidence = best + ln_weights().map(|it| (it - best).exp()).sum::<f64>().ln();
        for memory in &mut memories {
            memory.fits.retain(|fit| fit.ln_weight >= best + LEAST_WEIGHT.ln());
        }
        Self { points, steps, evidence, memories }
    }

    fn last(&self) -> Point {
        self.points[self.points.len() - 1]
    }

    /// What is known of one coefficient.
    pub(super) fn coefficient(&self, index: usize) -> Mixture {
        let row: Vec<f64> =
            (0..FIRST_STEP + self.steps.len()).map(|it| f64::from(it == index)).collect();
        let fits = self.memories.iter().flat_map(|memory| &memory.fits);
        Mixture::new(fits.map(|fit| self.normal(fit, &row, 0.0, 0.0)).collect())
    }

    /// What is known of the level in the week that starts so many weeks after the trace does. The
    /// line is followed only as far as `line_to`, and the steps at `undone` are taken back.
    pub(super) fn level(&self, week: f64, line_to: f64, undone: &[usize]) -> Mixture {
        let mut row = vec![1.0, line_to - self.last().week as f64];
        row.extend((0..self.steps.len()).map(|step| -f64::from(undone.contains(&step))));
        let mut normals = Vec::new();
        for Memory { noise, columns, fits } in self.memories.iter().filter(|it| !it.fits.is_empty())
        {
            let with_past =
                self.points.iter().map(|it| covariance(noise.hurst, week - it.week as f64));
            let ties = solve_lower(&noise.factor, with_past);
            let rest: Vec<f64> =
                row.iter().zip(columns).map(|(x, it)| x - dot(&ties, it)).collect();
            let swing = self.last().level + dot(&ties, &noise.levels);
            let unexplained = (covariance(noise.hurst, 0.0) - dot(&ties, &ties)).max(0.0);
            normals.extend(fits.iter().map(|fit| self.normal(fit, &rest, swing, unexplained)));
        }
        Mixture::new(normals)
    }

    /// The law of `row · coefficients + offset`, plus noise of this variance in units of σ².
    fn normal(&self, fit: &Fit, row: &[f64], offset: f64, noise: f64) -> Normal {
        let spread = solve_lower(&fit.precision, row.iter().copied());
        Normal {
            weight: (fit.ln_weight - self.evidence).exp(),
            mean: offset + dot(&spread, &fit.pull),
            deviation: (noise * fit.scale.powi(2) + dot(&spread, &spread)).sqrt(),
        }
    }
}

/// The regression at each σ of the grid.
fn regress(noise: &Noise, columns: &[Vec<f64>]) -> Vec<Fit> {
    let products: Vec<Vec<f64>> =
        columns.iter().map(|one| columns.iter().map(|other| dot(one, other)).collect()).collect();
    let with_levels: Vec<f64> = columns.iter().map(|column| dot(column, &noise.levels)).collect();
    let squares = dot(&noise.levels, &noise.levels);
    let weeks = noise.levels.len() as f64;
    let ln_diagonal =
        |rows: &[Vec<f64>]| rows.iter().enumerate().map(|(at, row)| row[at].ln()).sum::<f64>();
    // Nothing is assumed of the level.
    let prior = |column: usize| match column {
        0 => 0.0,
        SLOPE => SLOPE_DEVIATION.powi(-2),
        _ => STEP_DEVIATION.powi(-2),
    };
    let constant =
        -ln_diagonal(&noise.factor) - (columns.len() - FIRST_STEP) as f64 * STEP_DEVIATION.ln();
    let fit = |ln_scale: f64| {
        let scale = ln_scale.exp();
        let variance = (2.0 * ln_scale).exp();
        let precision = factor(columns.len(), 0.0, |i, j| {
            products[i][j] / variance + if i == j { prior(i) } else { 0.0 }
        });
        let pull = solve_lower(&precision, with_levels.iter().map(|it| it / variance));
        let misfit = squares / variance - dot(&pull, &pull);
        let surprise = (ln_scale - USUAL_SCALE.ln()) / SCALE_DEVIATION;
        let ln_weight = constant
            - weeks * ln_scale
            - ln_diagonal(&precision)
            - (misfit + surprise.powi(2)) / 2.0;
        Fit { ln_weight, scale, precision, pull }
    };
    (0..SCALES).map(|step| fit(LEAST_SCALE.ln() + f64::from(step) * SCALE_STEP)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::special::normal_tail;
    use crate::statistics::samples::fgn;

    /// The solution of `matrix · x = side` for two sides, and the logarithm of the determinant.
    fn eliminate(mut matrix: Vec<Vec<f64>>, sides: [&[f64]; 2]) -> ([Vec<f64>; 2], f64) {
        let size = matrix.len();
        let mut ln_determinant = 0.0;
        for row in 0..size {
            matrix[row].extend(sides.map(|side| side[row]));
        }
        for at in 0..size {
            ln_determinant += matrix[at][at].ln();
            let pivot: Vec<f64> = matrix[at].iter().map(|it| it / matrix[at][at]).collect();
            for row in &mut matrix {
                let times = row[at];
                for (it, by) in row.iter_mut().zip(&pivot) {
                    *it -= times * by;
                }
            }
            matrix[at] = pivot;
        }
        let solution = |side: usize| matrix.iter().map(|row| row[size + side]).collect();
        ([solution(0), solution(1)], ln_determinant)
    }

    /// The plain way puts the priors into one covariance matrix, and conditions on the history.
    #[test]
    fn a_later_week_has_the_law_that_plain_conditioning_gives() {
        let step = 9.0;
        let later = 25.0;
        let noise = fgn(0.8, 3, 16);
        let level =
            |week: usize| 0.01 * week as f64 + 0.4 * f64::from(week >= 9) + 0.1 * noise[week];
        let weeks = (0..16).filter(|week| ![4, 5, 12].contains(week));
        let points: Vec<Point> = weeks.map(|week| Point { week, level: level(week) }).collect();
        let levels: Vec<f64> = points.iter().map(|it| it.level).collect();
        let times: Vec<f64> = points.iter().map(|it| it.week as f64).collect();
        let mut above = 0.0;
        let mut total = 0.0;
        for (hurst, at) in HURSTS.into_iter().flat_map(|it| (0..SCALES).map(move |at| (it, at))) {
            let scale = LEAST_SCALE * (f64::from(at) * SCALE_STEP).exp();
            let tie = |a: f64, b: f64| {
                1e4 + SLOPE_DEVIATION.powi(2) * a * b
                    + STEP_DEVIATION.powi(2) * f64::from(a >= step && b >= step)
                    + scale.powi(2) * covariance(hurst, a - b)
            };
            let row = |a: f64| times.iter().map(|&b| tie(a, b)).collect::<Vec<_>>();
            let matrix = times.iter().map(|&a| row(a)).collect();
            let ([of_levels, of_ties], ln_determinant) = eliminate(matrix, [&levels, &row(later)]);
            let surprise = (scale / USUAL_SCALE).ln() / SCALE_DEVIATION;
            let weight =
                (-(dot(&levels, &of_levels) + ln_determinant + surprise.powi(2)) / 2.0).exp();
            let deviation = (tie(later, later) - dot(&row(later), &of_ties)).sqrt();
            above += weight * normal_tail((0.7 - dot(&row(later), &of_levels)) / deviation);
            total += weight;
        }
        let found = Trend::fit(&points, &[9]).level(later, later, &[]).share_above(0.7);
        assert!((0.05..0.95).contains(&found) && (found - above / total).abs() < 1e-3, "{found}");
    }
}
