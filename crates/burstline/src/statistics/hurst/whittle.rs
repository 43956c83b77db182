//! Whittle's estimate of the Hurst parameter, with the spectrum of FGN.
//!
//! The series is cut into pieces that have no gap. Each periodogram is compared with the exact mean
//! periodogram of FGN of that length (Sykulski and others, 2019), so short pieces bring no bias.

use std::collections::BTreeMap;

use crate::numeric::search::peak;
use crate::numeric::special::chi_squared_tail;
use crate::statistics::periodogram::Periodogram;
use crate::statistics::{Interval, noise};

/// Longer pieces would add under 1 % to the precision, and would leave the cache.
const LONGEST_PIECE: usize = 8192;
const SHORTEST_PIECE: usize = 16;
const FEWEST_FREQUENCIES: f64 = 50.0;
/// FGN has 0 < H < 1. A best value at an end of this range says that the series is not FGN.
const RANGE: (f64, f64) = (0.005, 0.999);
const TOLERANCE: f64 = 1e-5;
/// A misfit with a smaller p-value than this widens the interval.
const LEVEL: f64 = 0.01;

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
    let mut likelihood = |hurst: f64| {
        let (mut ratios, mut logs) = (0.0, 0.0);
        for group in &mut groups {
            for (mean, power) in group.spectrum(hurst).iter().zip(&group.power) {
                ratios += power / mean;
                logs += group.count * mean.ln();
            }
        }
        -frequencies * ratios.ln() - logs
    };
    let (hurst, height) = peak(RANGE, TOLERANCE, &mut likelihood);
    let is_inside = RANGE.0 + TOLERANCE < hurst && hurst < RANGE.1 - TOLERANCE;
    (is_inside && height.is_finite()).then(|| {
        let Interval { estimate, low, high } = Interval::normal(hurst, error(&mut groups, hurst));
        Interval { estimate, low: low.max(0.0), high: high.min(1.0) }
    })
}

fn cut(amounts: &[f64]) -> Vec<Pieces> {
    let mut groups = BTreeMap::new();
    for mut rest in amounts.split(|amount| amount.is_nan()) {
        while rest.len() >= SHORTEST_PIECE {
            let is_whole = rest.len() == amounts.len();
            let length = if is_whole { rest.len() } else { 1 << rest.len().ilog2() };
            let piece;
            (piece, rest) = rest.split_at(length.min(LONGEST_PIECE));
            let group = groups.entry(piece.len()).or_insert_with(|| Pieces {
                transform: Periodogram::new(piece.len()),
                count: 0.0,
                power: vec![0.0; (piece.len() - 1) / 2],
            });
            // Any constant may be taken off, and this one leaves a flat piece exactly zero.
            let powers = group.transform.of(piece.iter().map(|amount| amount - piece[0]));
            group.power.iter_mut().zip(&powers[1..]).for_each(|(sum, z)| *sum += z.norm_sqr());
            group.count += 1.0;
        }
    }
    groups.into_values().collect()
}

impl Pieces {
    /// The mean periodogram of a piece of FGN, up to a factor that all lengths share.
    fn spectrum(&mut self, hurst: f64) -> Vec<f64> {
        let length = self.transform.length();
        let variances: Vec<f64> = (0..=length).map(|t| noise::power_law(hurst, t as f64)).collect();
        let tapered = (0..length).map(|lag| {
            let covariance = variances[lag + 1] - 2.0 * variances[lag] + variances[lag.abs_diff(1)];
            (length - lag) as f64 * if lag == 0 { covariance / 2.0 } else { covariance }
        });
        self.transform.of(tapered)[1..=self.power.len()].iter().map(|z| z.re).collect()
    }
}

/// The standard error from Fisher's information, widened if the octaves of frequency reject FGN.
fn error(groups: &mut [Pieces], hurst: f64) -> f64 {
    const STEP: f64 = 1e-3;
    let (mut count, mut slopes, mut squares) = (0.0, 0.0, 0.0);
    let mut bands = BTreeMap::<u32, (f64, f64)>::new();
    for group in groups {
        let (here, below) = (group.spectrum(hurst), group.spectrum(hurst - STEP));
        for (index, power) in group.power.iter().enumerate() {
            let slope = (here[index] / below[index]).ln() / STEP;
            count += group.count;
            slopes += group.count * slope;
            squares += group.count * slope * slope;
            let band = bands.entry((group.transform.length() / (index + 1)).ilog2()).or_default();
            *band = (band.0 + group.count, band.1 + power / here[index]);
        }
    }
    let scale = bands.values().map(|band| band.1).sum::<f64>() / count;
    let deviance = |&(count, sum): &(f64, f64)| {
        let ratio = (sum / (count * scale)).max(f64::EPSILON);
        2.0 * count * (ratio - 1.0 - ratio.ln())
    };
    let misfit: f64 = bands.values().map(deviance).sum();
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
    fn the_estimate_is_efficient_and_its_interval_covers() {
        // The Cramér-Rao bound is 0.0104 here, and 200 runs measure the error to 5 %.
        let (error, covered) = score(0.8, |_| {});
        assert!(error < 0.0115 && (183..=197).contains(&covered), "{error}, {covered}");
    }

    #[test]
    fn gaps_cost_precision_and_bring_no_bias() {
        let (error, covered) = score(0.8, |series| {
            series.iter_mut().for_each(|amount| *amount += 1000.0);
            series.iter_mut().step_by(50).for_each(|amount| *amount = f64::NAN);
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
