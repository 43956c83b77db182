//! What a level that merely fluctuates may look like, and the exact likelihood of each candidate.
//!
//! Only the differences between blocks are used. That removes the unknown mean, and gives noise
//! that wanders, such as a random walk, a likelihood like any other.

use crate::numeric::special::power_integral;
use crate::numeric::vector::add_scaled;
use crate::numeric::{dot, toeplitz};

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

    /// The covariances of the differences between consecutive blocks, at so many lags.
    fn covariances(self, lags: usize) -> Vec<f64> {
        let curvature = |values: &[f64]| -> Vec<f64> {
            let at = |lag: usize| values[lag + 1] - 2.0 * values[lag] + values[lag.abs_diff(1)];
            (0..values.len() - 1).map(at).collect()
        };
        let variances: Vec<f64> = (0..lags + 2).map(|it| self.variance(it as f64)).collect();
        curvature(&curvature(&variances)).iter().map(|it| -it).collect()
    }
}

/// A series of blocks under one noise, less the shapes that were taken off it.
///
/// The series and each shape are given by their differences, so a step has a single one. Products
/// are weighted by the inverse of the noise's covariance.
pub(super) struct Regression {
    inverse: toeplitz::Inverse,
    /// The product of each shape that was taken off, made of length one, with each step.
    taken: Vec<Vec<f64>>,
    /// The product of what is left of the series with each step, and that of each step with itself.
    with_steps: Vec<f64>,
    step_squares: Vec<f64>,
    /// The product of what is left of the series with itself.
    pub left: f64,
    /// That of the covariance, but for a term that is the same under every noise.
    pub ln_determinant: f64,
}

impl Regression {
    /// The blocks at these rising `places` have these `values`. The first place is 0.
    pub(super) fn new(noise: Noise, places: &[usize], values: &[f64]) -> Self {
        let size = places[places.len() - 1];
        let inverse = toeplitz::Inverse::new(&noise.covariances(size));
        let mut series = vec![0.0; size];
        for (&place, pair) in places.iter().zip(values.windows(2)) {
            series[place] = pair[1] - pair[0];
        }
        let with_steps = inverse.times(&series);
        let mut regression = Self {
            taken: Vec::new(),
            left: dot(&with_steps, &series),
            with_steps,
            step_squares: (0..size).map(|step| inverse.row(step)[step]).collect(),
            ln_determinant: inverse.ln_determinant,
            inverse,
        };
        // A block that is missing may have any value, so that is a shape to take off.
        for missing in places.windows(2).flat_map(|pair| pair[0] + 1..pair[1]) {
            let mut spike = regression.step(missing - 1);
            spike[missing] = -1.0;
            regression.ln_determinant += regression.take_off(&spike).ln();
        }
        regression
    }

    /// How much less would be left with a straight line taken off.
    pub(super) fn gain_of_trend(&self) -> f64 {
        let line = vec![1.0; self.with_steps.len()];
        dot(&self.with_steps, &line).powi(2) / dot(&self.products(&line), &line)
    }

    /// The same with a step after the block at this place.
    pub(super) fn gain_of_step(&self, place: usize) -> f64 {
        self.with_steps[place].powi(2) / self.step_squares[place]
    }

    pub(super) fn take_off_step(&mut self, place: usize) {
        self.take_off(&self.step(place));
    }

    fn step(&self, place: usize) -> Vec<f64> {
        (0..self.with_steps.len()).map(|at| f64::from(at == place)).collect()
    }

    /// The product of what is new in a shape with each step.
    fn products(&self, shape: &[f64]) -> Vec<f64> {
        let mut products = self.inverse.times(shape);
        for earlier in &self.taken {
            add_scaled(&mut products, -dot(earlier, shape), earlier);
        }
        products
    }

    /// Takes off the multiple of a shape that fits best, and gives the square of what was new in it.
    fn take_off(&mut self, shape: &[f64]) -> f64 {
        let mut products = self.products(shape);
        let square = dot(&products, shape);
        let along = dot(&self.with_steps, shape) / square.sqrt();
        self.left -= along * along;
        for (step, product) in products.iter_mut().enumerate() {
            *product /= square.sqrt();
            self.with_steps[step] -= along * *product;
            self.step_squares[step] -= product.powi(2);
        }
        self.taken.push(products);
        square
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn white_noise_leaves_the_sum_of_squares_about_the_mean() {
        // At H = 1/2 a block has variance 2 in this scale, whatever the gaps.
        let mut fit =
            Regression::new(Noise::SelfSimilar(0.5), &[0, 1, 4, 5], &[1.0, 2.0, 6.0, 3.0]);
        assert_near(fit.left, 14.0 / 2.0, 1e-12);
        assert_near(fit.ln_determinant, (4.0 * 8.0f64).ln(), 1e-12);
        assert_near(fit.gain_of_trend(), 11.0 * 11.0 / 17.0 / 2.0, 1e-12);
        assert_near(fit.gain_of_step(1), 9.0 / 2.0, 1e-12);
        fit.take_off_step(1);
        assert_near(fit.left, 5.0 / 2.0, 1e-12);
        assert_near(fit.gain_of_step(4), 4.5 / 2.0, 1e-12);
    }

    #[test]
    fn the_means_of_a_walk_have_steps_with_a_correlation_of_a_quarter() {
        let covariances = Noise::SelfSimilar(1.5).covariances(3);
        assert_near(covariances[1] / covariances[0], 0.25, 1e-12);
        assert!(covariances[2].abs() < 1e-12);
    }
}
