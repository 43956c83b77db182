//! What a level that merely fluctuates may look like, and the exact likelihood of each candidate.
//!
//! Only the differences between blocks are used. That removes the unknown mean, and gives noise
//! that wanders, such as a random walk, a likelihood like any other.

use crate::numeric::special::power_integral;
use crate::numeric::{cholesky, dot};

/// The variance of a window of self-similar traffic, up to a factor and to a multiple of slots²,
/// which no difference sees. In this form it holds for 0 < H < 2; a random walk has H = 3/2.
pub(super) fn power_law(hurst: f64, slots: f64) -> f64 {
    // The integral divides by its power. Just off zero, it gives the limit, which is a logarithm.
    let power = if hurst == 1.0 { f64::EPSILON } else { 2.0 * hurst - 2.0 };
    if slots == 0.0 { 0.0 } else { -slots * slots * power_integral(power, slots) }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Noise {
    /// FGN of this Hurst parameter, or above 1 the running sum of FGN.
    SelfSimilar(f64),
    /// Correlation that dies away exponentially, in so many blocks.
    Fading(f64),
}

impl Noise {
    pub(super) fn candidates() -> impl Iterator<Item = Self> {
        let hursts =
            (2..=16).map(|step| 0.1 * f64::from(step)).chain([0.55, 0.65, 0.75, 0.85, 0.95, 1.8]);
        hursts.map(Self::SelfSimilar).chain([0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0].map(Self::Fading))
    }

    fn variance(self, blocks: f64) -> f64 {
        match self {
            Self::SelfSimilar(hurst) => power_law(hurst, blocks),
            Self::Fading(time) => blocks / time + (-blocks / time).exp_m1(),
        }
    }

    /// Prepares regression, under this noise, on the differences between blocks at `places`.
    pub(super) fn whiten(self, places: &[usize]) -> Whitened {
        let last = places[places.len() - 1];
        let variances: Vec<f64> = (0..=last + 1).map(|t| self.variance(t as f64)).collect();
        let between = |a: usize, b: usize| {
            let lag = places[a].abs_diff(places[b]);
            variances[lag + 1] - 2.0 * variances[lag] + variances[lag.abs_diff(1)]
        };
        // Difference a runs from the block at place a to the block at the next place.
        let factor = cholesky::factor(places.len() - 1, 0.0, |a, b| {
            between(a + 1, b + 1) - between(a + 1, b) - between(a, b + 1) + between(a, b)
        });
        // The factor's inverse whitens the noise. Each column of it comes by forward substitution.
        let column = |b: usize| {
            let mut column = vec![0.0; factor.len()];
            for (a, row) in factor.iter().enumerate().skip(b) {
                column[a] = (f64::from(a == b) - dot(&row[b..a], &column[b..a])) / row[a];
            }
            column
        };
        Whitened {
            steps: (0..factor.len()).map(column).collect(),
            ln_determinant: factor.iter().map(|row| 2.0 * row[row.len() - 1].ln()).sum(),
        }
    }
}

/// A change of basis that turns one noise into independent values of equal variance.
pub(super) struct Whitened {
    /// What a unit step after each block becomes.
    pub steps: Vec<Vec<f64>>,
    pub ln_determinant: f64,
}

impl Whitened {
    /// What a series with these values in its blocks becomes.
    pub(super) fn series(&self, values: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.steps.len()];
        for (pair, step) in values.windows(2).zip(&self.steps) {
            let rise = pair[1] - pair[0];
            for (sum, part) in sum.iter_mut().zip(step) {
                *sum += rise * part;
            }
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn white_noise_leaves_the_sum_of_squares_about_the_mean() {
        // At H = 1/2 a block has variance 2 in the scale of `whiten`, whatever the gaps.
        let whitened = Noise::SelfSimilar(0.5).whiten(&[0, 1, 4, 5]);
        let series = whitened.series(&[1.0, 2.0, 6.0, 3.0]);
        assert_near(dot(&series, &series), 14.0 / 2.0, 1e-12);
        assert_near(whitened.ln_determinant, (4.0 * 8.0f64).ln(), 1e-12);
    }

    #[test]
    fn the_means_of_a_walk_have_steps_with_a_correlation_of_a_quarter() {
        let one = Noise::SelfSimilar(1.5).whiten(&[0, 1]);
        let two = Noise::SelfSimilar(1.5).whiten(&[0, 1, 2]);
        assert_near((two.ln_determinant - 2.0 * one.ln_determinant).exp(), 15.0 / 16.0, 1e-12);
    }
}
