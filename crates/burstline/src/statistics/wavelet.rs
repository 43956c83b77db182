//! The wavelet estimate of the Hurst parameter (Abry and Veitch, 1998).

use std::f64::consts::LN_2;

use super::{Interval, moments};
use crate::numeric::special::{NORMAL_95, ln_chi_squared_moments};

/// Daubechies' scaling filter with three vanishing moments, blind to a quadratic trend.
const SMOOTH: [f64; 6] = [
    0.332_670_552_950_082_63,
    0.806_891_509_311_092_5,
    0.459_877_502_118_491_54,
    -0.135_011_020_010_254_58,
    -0.085_441_273_882_026_66,
    0.035_226_291_885_709_53,
];
const DETAIL: [f64; 6] = [SMOOTH[5], -SMOOTH[4], SMOOTH[3], -SMOOTH[2], SMOOTH[1], -SMOOTH[0]];

/// The two finest octaves show the slotting more than the traffic, and are left out if possible.
const SKIPPED_OCTAVES: usize = 2;
const FEWEST_OCTAVES: usize = 4;
const FEWEST_COEFFICIENTS: usize = 4;

/// The fewest consecutive slots that give an estimate.
pub(crate) const FEWEST_SLOTS: usize = ((FEWEST_COEFFICIENTS + 4) << FEWEST_OCTAVES) - 4;

/// One point of the log-scale diagram.
struct Octave {
    number: f64,
    /// log2 of the mean squared coefficient, less the bias that the logarithm brings.
    log_energy: f64,
    /// The inverse of the variance of `log_energy`, near enough in proportion to the count.
    weight: f64,
}

/// H from the slope of the log-scale diagram, or `None` for a series too short or too flat.
///
/// The interval is that of Gaussian theory, widened when the octaves scatter more than it allows.
pub(crate) fn hurst(amounts: &[f64]) -> Option<Interval> {
    let octaves = diagram(amounts);
    let spare = octaves.len().checked_sub(FEWEST_OCTAVES)?;
    let octaves = &octaves[spare.min(SKIPPED_OCTAVES)..];
    let sum = |of: &dyn Fn(&Octave) -> f64| octaves.iter().map(|o| o.weight * of(o)).sum::<f64>();
    let total = sum(&|_| 1.0);
    let (centre, level) = (sum(&|o| o.number) / total, sum(&|o| o.log_energy) / total);
    let spread = sum(&|o| (o.number - centre).powi(2));
    let slope = sum(&|o| (o.number - centre) * o.log_energy) / spread;
    let misfit = sum(&|o| (o.log_energy - level - slope * (o.number - centre)).powi(2));
    let scatter = (misfit / (octaves.len() - 2) as f64).max(1.0);
    let (estimate, margin) = ((slope + 1.0) / 2.0, NORMAL_95 * (scatter / spread).sqrt() / 2.0);
    Some(Interval { estimate, low: estimate - margin, high: estimate + margin })
}

/// Whether some stretch with no missing slot is long enough for an estimate.
pub(crate) fn is_long_enough(amounts: &[f64]) -> bool {
    amounts.split(|amount| amount.is_nan()).any(|stretch| stretch.len() >= FEWEST_SLOTS)
}

/// Only coefficients that lie wholly within the data count: no wrapping, and none over a gap.
fn diagram(amounts: &[f64]) -> Vec<Octave> {
    let mean = moments::mean(amounts).unwrap_or(0.0);
    let mut series: Vec<f64> = amounts.iter().map(|amount| amount - mean).collect();
    let largest = moments::known(amounts).fold(0.0, |most, amount| amount.abs().max(most));
    let rounding = (1e-13 * largest).powi(2);
    let mut octaves = Vec::new();
    loop {
        let filter = |taps: &[f64; 6], at: &[f64]| taps.iter().zip(at).map(|(t, a)| t * a).sum();
        let (mut count, mut energy) = (0, 0.0);
        let halve = |window: &[f64]| {
            let detail: f64 = filter(&DETAIL, window);
            if !detail.is_nan() {
                count += 1;
                energy += detail * detail;
            }
            filter(&SMOOTH, window)
        };
        series = series.windows(6).step_by(2).map(halve).collect();
        if count < FEWEST_COEFFICIENTS || energy <= rounding * count as f64 {
            return octaves;
        }
        let (bias, variance) = ln_chi_squared_moments(count as f64);
        octaves.push(Octave {
            number: octaves.len() as f64 + 1.0,
            log_energy: ((energy / count as f64).ln() - bias) / LN_2,
            weight: LN_2 * LN_2 / variance,
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    fn noise(seed: u64, slots: usize) -> Vec<f64> {
        Random::new(seed, "test", 0).normals(slots, &mut Vec::new()).to_vec()
    }

    #[test]
    fn the_interval_covers_the_value_for_white_noise() {
        let covers = |&seed: &u64| {
            let interval = hurst(&noise(seed, 4096)).unwrap();
            (interval.low..interval.high).contains(&0.5)
        };
        let covered = (0..400).filter(covers).count();
        assert!((370..=396).contains(&covered), "{covered} of 400");
    }

    #[test]
    fn a_trend_and_gaps_change_little_and_a_walk_gives_three_halves() {
        let plain = noise(1, 1 << 16);
        let expected = hurst(&plain).unwrap().estimate;
        let mut changed: Vec<_> =
            plain.iter().enumerate().map(|(i, x)| x + 1e-8 * (i * i) as f64).collect();
        assert!((hurst(&changed).unwrap().estimate - expected).abs() < 1e-6);
        changed.iter_mut().step_by(9000).for_each(|amount| *amount = f64::NAN);
        assert!((hurst(&changed).unwrap().estimate - expected).abs() < 0.01);
        let walk = plain.iter().scan(0.0, |sum, step| {
            *sum += step;
            Some(*sum)
        });
        assert!((hurst(&walk.collect::<Vec<_>>()).unwrap().estimate - 1.5).abs() < 0.04);
    }

    #[test]
    fn short_or_flat_series_give_nothing() {
        assert!(hurst(&noise(1, FEWEST_SLOTS)).is_some());
        assert_eq!(hurst(&noise(1, FEWEST_SLOTS - 1)), None);
        assert_eq!(hurst(&[0.1; 5000]), None);
    }
}
