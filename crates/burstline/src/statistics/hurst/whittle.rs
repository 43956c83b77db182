//! Whittle's estimate of the Hurst parameter, with the spectrum of FGN.
//!
//! The series is cut into pieces that have no gap. Each periodogram is compared with the exact mean
//! periodogram of FGN of that length (Sykulski and others, 2019), so short pieces bring no bias.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use crate::numeric::search::peak;
use crate::numeric::special::chi_squared_tail;
use crate::numeric::vector::{exp_in_place, ln_in_place};
use crate::statistics::periodogram::Periodogram;
use crate::statistics::{Interval, noise};

/// Longer pieces would add under 1 % to the precision, and would leave the cache.
const LONGEST_PIECE: usize = 8192;
const SHORTEST_PIECE: usize = 16;
const FEWEST_FREQUENCIES: f64 = 50.0;
/// FGN has 0 < H < 1. A best value at an end of this range says that the series is not FGN.
const LOWEST_HURST: f64 = 0.005;
const HIGHEST_HURST: f64 = 0.999;
const TOLERANCE: f64 = 1e-5;
/// A misfit with a smaller p-value than this widens the interval.
const LEVEL: f64 = 0.01;
/// From this lag on, three terms of a series give a covariance to ten digits.
const FAR_LAG: usize = 32;

/// The pieces of one length, and the sum of their periodograms.
struct Pieces {
    transform: Periodogram,
    count: f64,
    power: Vec<f64>,
}

/// H, or `None` for a series that is too short, is flat, or is steeper than any FGN.
pub(crate) fn hurst(amounts: &[f64]) -> Option<Interval> {
    let mut groups = cut(amounts);
    let frequencies: f64 = groups.iter().map(|group| group.count * group.power.len() as f64).sum();
    if frequencies < FEWEST_FREQUENCIES {
        return None;
    }
    // The variance is set to its best value for each H, which leaves a search on one line.
    let mut likelihood = |hurst: f64| {
        let mut ratios = 0.0;
        let mut logs = 0.0;
        for group in &mut groups {
            let mut means = group.spectrum(hurst);
            ratios += means.iter().zip(&group.power).map(|(mean, power)| power / mean).sum::<f64>();
            ln_in_place(&mut means);
            logs += group.count * means.iter().sum::<f64>();
        }
        -frequencies * ratios.ln() - logs
    };
    let (hurst, height) = peak((LOWEST_HURST, HIGHEST_HURST), TOLERANCE, &mut likelihood);
    let is_inside = LOWEST_HURST + TOLERANCE < hurst && hurst < HIGHEST_HURST - TOLERANCE;
    if !is_inside || !height.is_finite() {
        return None;
    }
    let Interval { estimate, low, high } = Interval::normal(hurst, error(&mut groups, hurst));
    Some(Interval { estimate, low: low.max(0.0), high: high.min(1.0) })
}

fn cut(amounts: &[f64]) -> Vec<Pieces> {
    let mut groups = BTreeMap::new();
    for mut rest in amounts.split(|amount| amount.is_nan()) {
        while rest.len() >= SHORTEST_PIECE {
            // Between gaps, powers of two keep the lengths few, as each needs its own spectrum.
            let is_whole = rest.len() == amounts.len();
            let length = if is_whole { rest.len() } else { 1 << rest.len().ilog2() };
            let (piece, after) = rest.split_at(length.min(LONGEST_PIECE));
            rest = after;
            let group = groups.entry(piece.len()).or_insert_with(|| Pieces {
                transform: Periodogram::new(piece.len()),
                count: 0.0,
                power: vec![0.0; (piece.len() - 1) / 2],
            });
            // Any constant may be taken off, and this one leaves a flat piece exactly zero.
            let powers = group.transform.of(piece.iter().map(|amount| amount - piece[0]));
            for (sum, z) in group.power.iter_mut().zip(&powers[1..]) {
                *sum += z.norm_sqr();
            }
            group.count += 1.0;
        }
    }
    groups.into_values().collect()
}

impl Pieces {
    /// The mean periodogram of a piece of FGN, up to a factor that all lengths share.
    fn spectrum(&mut self, hurst: f64) -> Vec<f64> {
        let length = self.transform.length();
        let mut tapered = covariances(hurst, length);
        // The real part of the transform stands for lags of both signs, and zero has no twin.
        tapered[0] /= 2.0;
        for (it, lag) in tapered.iter_mut().zip(0..) {
            *it *= length as f64 - f64::from(lag);
        }
        let terms = &self.transform.of(tapered.into_iter())[1..=self.power.len()];
        terms.iter().map(|z| z.re).collect()
    }
}

/// The covariances of FGN at the first `lags`, as second differences of [`noise::power_law`].
fn covariances(hurst: f64, lags: usize) -> Vec<f64> {
    static FAR: LazyLock<[Vec<f64>; 2]> = LazyLock::new(|| {
        let lags = (FAR_LAG..LONGEST_PIECE).map(|lag| lag as f64);
        [lags.clone().map(f64::ln).collect(), lags.map(|lag| lag.powi(-2)).collect()]
    });
    let variances: Vec<f64> = (0..=FAR_LAG).map(|t| noise::power_law(hurst, t as f64)).collect();
    let near = |lag: usize| variances[lag + 1] - 2.0 * variances[lag] + variances[lag.abs_diff(1)];
    let mut covariances: Vec<f64> = (0..lags.min(FAR_LAG)).map(near).collect();
    // A second difference is the second derivative, plus the fourth over 12 and the sixth over 360.
    let [logarithms, inverse_squares] = &*FAR;
    let p = 2.0 * hurst - 2.0;
    let second = -(p + 2.0) * (p + 1.0) / p;
    let fourth = second * p * (p - 1.0) / 12.0;
    let sixth = fourth * (p - 2.0) * (p - 3.0) / 30.0;
    let first_far = covariances.len();
    covariances.extend(logarithms[..lags - first_far].iter().map(|logarithm| p * logarithm));
    let powers = &mut covariances[first_far..];
    exp_in_place(powers);
    for (power, x) in powers.iter_mut().zip(inverse_squares) {
        *power = 2.0 / p + *power * (second + x * (fourth + x * sixth));
    }
    covariances
}

/// The frequencies of one octave.
#[derive(Default)]
struct Band {
    count: f64,
    /// The sum of their powers, each over its mean for FGN.
    ratios: f64,
}

/// The standard error from Fisher's information, widened if the octaves of frequency reject FGN.
fn error(groups: &mut [Pieces], hurst: f64) -> f64 {
    const STEP: f64 = 1e-3;
    let mut count = 0.0;
    let mut slopes = 0.0;
    let mut squares = 0.0;
    let mut bands = BTreeMap::<u32, Band>::new();
    for group in groups {
        let here = group.spectrum(hurst);
        let below = group.spectrum(hurst - STEP);
        for (index, power) in group.power.iter().enumerate() {
            let slope = (here[index] / below[index]).ln() / STEP;
            count += group.count;
            slopes += group.count * slope;
            squares += group.count * slope * slope;
            let octave = (group.transform.length() / (index + 1)).ilog2();
            let band = bands.entry(octave).or_default();
            band.count += group.count;
            band.ratios += power / here[index];
        }
    }
    let scale = bands.values().map(|band| band.ratios).sum::<f64>() / count;
    let deviance = |band: &Band| {
        let ratio = (band.ratios / (band.count * scale)).max(f64::EPSILON);
        2.0 * band.count * (ratio - 1.0 - ratio.ln())
    };
    let misfit: f64 = bands.values().map(deviance).sum();
    // Two figures were fitted: H and the variance.
    let freedom = (bands.len() as f64 - 2.0).max(1.0);
    let scatter = if chi_squared_tail(freedom, misfit) < LEVEL { misfit / freedom } else { 1.0 };
    (scatter / (squares - slopes * slopes / count)).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::samples::{autoregression, fgn, white};

    /// The root mean squared error, and the number of 200 intervals that cover the truth.
    fn score(truth: f64, spoil: impl Fn(&mut [f64])) -> (f64, usize) {
        let estimate = |seed| {
            let mut series = fgn(truth, seed, 4096);
            spoil(&mut series);
            hurst(&series).unwrap()
        };
        let found: Vec<_> = (0..200).map(estimate).collect();
        let square = found.iter().map(|h| (h.estimate - truth).powi(2)).sum::<f64>() / 200.0;
        (square.sqrt(), found.iter().filter(|h| (h.low..h.high).contains(&truth)).count())
    }

    #[test]
    fn near_and_far_covariances_are_those_of_the_textbook() {
        for hurst in [LOWEST_HURST, 0.3, 0.5, 0.8, HIGHEST_HURST] {
            let found = covariances(hurst, 300);
            let power = |lag: f64| lag.abs().powf(2.0 * hurst);
            for (covariance, lag) in found.iter().zip((0..).map(f64::from)) {
                let correlation = (power(lag + 1.0) - 2.0 * power(lag) + power(lag - 1.0)) / 2.0;
                let drop = (1.0 - correlation) / (1.0 - hurst);
                assert!((found[0] - covariance - drop).abs() < 1e-7, "H = {hurst}, lag {lag}");
            }
        }
    }

    #[test]
    fn the_estimate_is_efficient_and_its_interval_covers() {
        // The Cramér-Rao bound is 0.0104 here, and 200 runs measure the error to 5 %.
        let (error, covered) = score(0.8, |_| {});
        assert!(error < 0.0115 && (183..=197).contains(&covered), "{error}, {covered}");
    }

    #[test]
    fn gaps_cost_precision_and_bring_no_bias() {
        let (error, covered) = score(0.8, |series| {
            for amount in series.iter_mut() {
                *amount += 1000.0;
            }
            for amount in series.iter_mut().step_by(50) {
                *amount = f64::NAN;
            }
        });
        assert!(error < 0.02 && (181..=197).contains(&covered), "{error}, {covered}");
    }

    #[test]
    fn a_long_series_is_pooled_from_its_pieces() {
        let found = hurst(&fgn(0.95, 1, 100_000)).unwrap();
        assert!((found.estimate - 0.95).abs() < 0.006 && found.high - found.low < 0.009);
    }

    #[test]
    fn what_is_short_flat_or_steeper_than_fgn_gives_nothing() {
        for series in [white(1, 40), vec![0.1; 999], autoregression(0.8, 1, 9999), vec![]] {
            assert_eq!(hurst(&series), None);
        }
    }
}
