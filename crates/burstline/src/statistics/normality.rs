//! Whether the amounts in the slots look like Gaussian noise.

use super::moments;

/// Skewness and kurtosis may be this many standard errors from a normal variable's.
const MOST_ERRORS: f64 = 4.0;
/// A trend makes the standard errors so large that anything would pass, so there are limits too.
const MOST_SKEWNESS: f64 = 0.5;
const MOST_KURTOSIS: f64 = 1.0;

/// Whether the skewness and the kurtosis are those of Gaussian noise with the same correlation.
///
/// Their variances are 6 Σρ³ / n and 24 Σρ⁴ / n, summed over the correlations ρ at all lags.
pub(crate) fn looks_gaussian(amounts: &[f64], mean: f64, deviation: f64) -> bool {
    let scores: Vec<f64> = amounts.iter().map(|amount| (amount - mean) / deviation).collect();
    let add = |[slots, cubes, fourths]: [f64; 3], score: f64| {
        [slots + 1.0, cubes + score.powi(3), fourths + score.powi(4)]
    };
    let [slots, cubes, fourths] = moments::known(&scores).fold([0.0; 3], add);
    let skewness = (cubes / slots).abs();
    let kurtosis = (fourths / slots - 3.0).abs();
    if skewness > MOST_SKEWNESS || kurtosis > MOST_KURTOSIS {
        return false;
    }
    // Each lag stands for the octave above it, on both sides of zero.
    let lags = (0..).map(|octave| 1 << octave).take_while(|&lag| 4 * lag < amounts.len());
    let mut cubes = 1.0;
    let mut fourths = 1.0;
    for lag in lags {
        let correlation = moments::covariance_about(&scores, 0.0, lag).unwrap_or(0.0);
        cubes += 2.0 * lag as f64 * correlation.abs().powi(3);
        fourths += 2.0 * lag as f64 * correlation.powi(4);
    }
    skewness < MOST_ERRORS * (6.0 * cubes / slots).sqrt()
        && kurtosis < MOST_ERRORS * (24.0 * fourths / slots).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::samples::fgn;

    fn passes(amounts: &[f64]) -> bool {
        let deviation = moments::variance(amounts).unwrap().sqrt();
        looks_gaussian(amounts, moments::mean(amounts).unwrap(), deviation)
    }

    #[test]
    fn noise_of_any_memory_passes_and_slightly_skewed_noise_does_not() {
        for (hurst, seed) in [0.3, 0.6, 0.8, 0.9].into_iter().flat_map(|h| [(h, 1), (h, 2)]) {
            assert!(passes(&fgn(hurst, seed, 4096)), "H = {hurst}");
        }
        assert!(!passes(&fgn(0.6, 1, 20_000).iter().map(|x| (0.05 * x).exp()).collect::<Vec<_>>()));
    }
}
