//! The variance-time curve of a Gaussian source whose one slot has variance 1.
//!
//! Short windows and lags come from tables, and long ones from a series in powers of time. The
//! usual second difference of the curve would cancel to nothing at long lags; the series does not.

use fearless_simd::{f64x8, prelude::*};

use crate::numeric::vector::{self, LANES, dispatch};

/// The number of terms in a series.
pub(super) const TERMS: usize = 8;

/// The sum over m of `terms[m]` × t^(`power` - 2m).
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Series {
    power: f64,
    terms: [f64; TERMS],
}

impl Series {
    pub(super) fn new(power: f64, first_terms: &[f64]) -> Self {
        Self { power, terms: std::array::from_fn(|m| first_terms.get(m).copied().unwrap_or(0.0)) }
    }

    fn at(&self, time: f64) -> f64 {
        let inverse_square = (time * time).recip();
        time.powf(self.power) * self.terms.iter().rfold(0.0, |sum, t| sum * inverse_square + t)
    }

    /// The power and the coefficient of each term that is not zero.
    fn powers(&self) -> impl Iterator<Item = (f64, f64)> {
        let powers = (0..).map(|m| self.power - 2.0 * f64::from(m));
        powers.zip(self.terms).filter(|&(_, term)| term != 0.0)
    }

    /// The convolution with a symmetric kernel whose moments of order 0, 2, 4, … are given.
    pub(super) fn smoothed(&self, moments: &[f64; TERMS]) -> Self {
        let mut terms = [0.0; TERMS];
        for (m, term) in self.terms.iter().enumerate() {
            let power = self.power - 2.0 * m as f64;
            let mut binomial = 1.0;
            for (j, (sum, moment)) in terms[m..].iter_mut().zip(moments).enumerate() {
                *sum += term * binomial * moment;
                let k = 2.0 * j as f64;
                binomial *= (power - k) * (power - k - 1.0) / ((k + 1.0) * (k + 2.0));
            }
        }
        Self { terms, ..*self }
    }

    /// Half the second difference, which turns variances into covariances.
    fn half_second_difference(&self) -> Self {
        // That is a convolution with weights ½, -1 and ½, whose even moments are 0 and then all 1.
        let moments = std::array::from_fn(|j| if j == 0 { 0.0 } else { 1.0 });
        Self::new(self.power - 2.0, &self.smoothed(&moments).terms[1..])
    }

    /// Adds `scale` times the series at the times from `first` on.
    #[inline(always)]
    fn add_run<S: Simd>(&self, simd: S, scale: f64, first: usize, sums: &mut [f64]) {
        let mut time = f64x8::load_array(simd, std::array::from_fn(|lane| (first + lane) as f64));
        for chunk in sums.chunks_mut(LANES) {
            let inverse_square = f64x8::splat(simd, 1.0) / (time * time);
            let mut sum = f64x8::splat(simd, 0.0);
            for &term in self.terms.iter().rev() {
                sum = sum * inverse_square + term;
            }
            let values = vector::exp(vector::ln(time) * self.power) * sum * scale;
            for (sum, value) in chunk.iter_mut().zip(values.to_array()) {
                *sum += value;
            }
            time += LANES as f64;
        }
    }
}

#[derive(Debug, PartialEq)]
pub(super) struct Curve {
    far_variance: Series,
    far_covariance: Series,
    /// What the variance of a long window has beyond its series.
    offset: f64,
    variances: Vec<f64>,
    covariances: Vec<f64>,
}

/// The straight line between two entries of a table, or `None` from its last entry on.
fn between(table: &[f64], place: f64) -> Option<(f64, f64)> {
    let pair = table.get(place as usize..)?.first_chunk::<2>()?;
    let slope = pair[1] - pair[0];
    Some((pair[0] + place.fract() * slope, slope))
}

impl Curve {
    /// Both tables start at zero, and reach to where the series holds.
    pub(super) fn new(far_variance: Series, variances: Vec<f64>, covariances: Vec<f64>) -> Self {
        let last = variances.len() - 1;
        let offset = variances[last] - far_variance.at(last as f64);
        let far_covariance = far_variance.half_second_difference();
        Self { far_variance, far_covariance, offset, variances, covariances }
    }

    pub(super) fn hurst(&self) -> f64 {
        self.far_variance.power / 2.0
    }

    pub(super) fn long_run_variance(&self) -> f64 {
        self.far_variance.terms[0]
    }

    /// Within one slot, of which a slotted model says nothing, it is taken to be self-similar.
    pub(super) fn variance(&self, window: f64) -> f64 {
        match between(&self.variances, window) {
            Some(_) if window < 1.0 => window.powf(self.far_variance.power),
            Some((variance, _)) => variance,
            None => self.far_variance.at(window) + self.offset,
        }
    }

    pub(super) fn variance_slope(&self, window: f64) -> f64 {
        let slope = |(power, term): (f64, f64)| term * power * window.powf(power - 1.0);
        match between(&self.variances, window) {
            Some(_) if window < 1.0 => slope((self.far_variance.power, 1.0)),
            Some((_, slope)) => slope,
            None => self.far_variance.powers().map(slope).sum(),
        }
    }

    pub(super) fn growth(&self, window: f64, more: f64) -> f64 {
        if more > 1e-3 * window || between(&self.variances, window).is_some() {
            return self.variance(window + more) - self.variance(window);
        }
        // The two variances would cancel, so each term's growth is found by itself.
        let ln_ratio = (more / window).ln_1p();
        let grow = |(p, term): (f64, f64)| term * window.powf(p) * (p * ln_ratio).exp_m1();
        self.far_variance.powers().map(grow).sum()
    }

    pub(super) fn covariance(&self, lag: f64) -> f64 {
        match between(&self.covariances, lag) {
            Some((covariance, _)) => covariance,
            None => self.far_covariance.at(lag),
        }
    }

    /// Adds `scale` times the covariance at each lag from `first` on.
    pub(super) fn add_covariances(&self, scale: f64, first: usize, sums: &mut [f64]) {
        let near = self.covariances.get(first..).unwrap_or_default();
        for (sum, near) in sums.iter_mut().zip(near) {
            *sum += scale * near;
        }
        if let Some(far) = sums.get_mut(near.len()..) {
            let first = first + near.len();
            dispatch!(vector::level(), simd => self.far_covariance.add_run(simd, scale, first, far));
        }
    }
}
