//! The law of a Gaussian path's level at one time, given its levels at some others.

use crate::model::Process;
use crate::model::gaussian::Gaussian;
use crate::numeric::cholesky;

/// A stretch that the others fix to within this share of its variance tells nothing more.
const LEAST_NEW_SHARE: f64 = 1e-11;
/// A plain difference of variances may be this many times smaller than its terms.
const MOST_CANCELLATION: f64 = 1e4;

pub(super) struct Rule {
    /// The mean is the sum of the known levels times these.
    pub weights: Vec<f64>,
    pub deviation: f64,
}

impl Rule {
    /// The rule for time zero, with known levels at these rising offsets from it.
    ///
    /// It regresses the work since the nearest of them on the work between each two. Levels
    /// themselves are too much alike to be told apart in floating point.
    pub(super) fn new(gaussian: &Gaussian, offsets: &[f64]) -> Self {
        let last = offsets.len() - 1;
        // Floats that are not negative are in the same order as their bits.
        let distance = |&i: &usize| offsets[i].abs().to_bits();
        let nearest = (0..=last).min_by_key(distance).unwrap_or(0);
        let own = if offsets[nearest] < 0.0 { (nearest, last + 1) } else { (last + 1, nearest) };
        let stretch = |i: usize| if i < last { (i, i + 1) } else { own };
        let times = Times::new(gaussian, [offsets, &[0.0]].concat());
        // The factor's last row holds the regression, and the deviation that it leaves.
        let factor = cholesky::factor(last + 1, LEAST_NEW_SHARE, |i, j| {
            if i == j {
                times.variance(stretch(i))
            } else {
                times.covariance(stretch(i), stretch(j))
            }
        });
        let mut slopes = factor[last].clone();
        let mut weights = vec![0.0; last + 1];
        let sign = -offsets[nearest].signum();
        // Back substitution gives each stretch's slope, and a stretch is a difference of
        // two levels.
        for j in (0..last).rev().filter(|&j| factor[j][j] > 0.0) {
            let slope = slopes[j] / factor[j][j];
            for (left, entry) in slopes.iter_mut().zip(&factor[j]) {
                *left -= slope * entry;
            }
            weights[j + 1] += sign * slope;
            weights[j] -= sign * slope;
        }
        weights[nearest] += 1.0;
        Self { weights, deviation: factor[last][last] }
    }
}

/// The indices of the times at which a stretch starts and ends.
type Stretch = (usize, usize);

/// Some times, and the variance of the work between each two.
struct Times<'a> {
    gaussian: &'a Gaussian,
    times: Vec<f64>,
    variances: Vec<f64>,
}

impl<'a> Times<'a> {
    fn new(gaussian: &'a Gaussian, times: Vec<f64>) -> Self {
        let mut variances = vec![0.0; times.len() * times.len()];
        for (i, j) in (0..times.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            variances[i * times.len() + j] = gaussian.variance((times[i] - times[j]).abs());
        }
        Self { gaussian, times, variances }
    }

    fn variance(&self, (start, end): Stretch) -> f64 {
        self.variances[start.max(end) * self.times.len() + start.min(end)]
    }

    fn covariance(&self, one: Stretch, other: Stretch) -> f64 {
        let is_shorter = self.variance(one) <= self.variance(other);
        let ((start, end), (long_start, long_end)) =
            if is_shorter { (one, other) } else { (other, one) };
        let scale = MOST_CANCELLATION * self.variance(one).sqrt() * self.variance(other).sqrt();
        // The variance of the work from `start` to a time, less that from `end`.
        let gain = |to: usize| {
            let from_start = self.variance((start, to));
            let from_end = self.variance((end, to));
            let start = self.times[start];
            let end = self.times[end];
            let time = self.times[to];
            let would_cancel = from_start > scale;
            if would_cancel && time >= end {
                self.gaussian.growth(time - end, end - start)
            } else if would_cancel && time <= start {
                -self.gaussian.growth(start - time, end - start)
            } else {
                from_start - from_end
            }
        };
        (gain(long_end) - gain(long_start)) / 2.0
    }
}
