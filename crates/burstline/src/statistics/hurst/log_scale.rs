//! The log-scale diagram: the energy of a series' wavelet coefficients, octave by octave.

use std::f64::consts::LN_2;

use fearless_simd::{f64x8, prelude::*};

use crate::numeric::special::ln_chi_squared_moments;
use crate::numeric::vector::{self, LANES, dispatch};

const TAPS: usize = 6;
/// Daubechies' scaling filter with three vanishing moments, blind to a quadratic trend.
const SMOOTH: [f64; TAPS] = [
    0.332_670_552_950_082_63,
    0.806_891_509_311_092_5,
    0.459_877_502_118_491_54,
    -0.135_011_020_010_254_58,
    -0.085_441_273_882_026_66,
    0.035_226_291_885_709_53,
];
const DETAIL: [f64; TAPS] = [SMOOTH[5], -SMOOTH[4], SMOOTH[3], -SMOOTH[2], SMOOTH[1], -SMOOTH[0]];

pub(super) const FEWEST_COEFFICIENTS: usize = 4;
/// Slots filtered at once: few enough that every octave of them stays in the cache.
const BATCH: usize = 2048;
/// After so many octaves the filters have the shape of their limit, to a thousandth of an octave.
const SETTLED: usize = 7;

/// One point of the diagram.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Octave {
    /// The octave describes swings over 2^number slots.
    pub number: usize,
    /// log2 of the mean squared coefficient, less the bias that the logarithm brings.
    pub log_energy: f64,
    /// The variance of `log_energy`: that of Gaussian theory, raised for heavier tails.
    pub variance: f64,
}

/// The octaves from the finest up. Only coefficients that lie wholly within the data count: no
/// wrapping, and none over a gap.
pub(crate) fn diagram(amounts: &[f64]) -> Vec<Octave> {
    let mut stages: Vec<Stage> =
        (0..=amounts.len().max(1).ilog2()).map(|_| Stage::default()).collect();
    dispatch!(vector::level(), simd => filter(simd, amounts, &mut stages));
    stages.iter().zip(1..).map_while(|(stage, number)| stage.octave(number)).collect()
}

#[inline(always)]
fn filter<S: Simd>(simd: S, amounts: &[f64], stages: &mut [Stage]) {
    for batch in amounts.chunks(BATCH) {
        stages[0].waiting.extend_from_slice(batch);
        for next in 1..stages.len() {
            let (finer, coarser) = stages.split_at_mut(next);
            finer[next - 1].halve(simd, &mut coarser[0].waiting);
        }
    }
}

/// The filters of one octave.
#[derive(Default)]
struct Stage {
    waiting: Vec<f64>,
    /// The number of details, the sums of their squares and fourth powers, and the sum of the
    /// squared smooth values, which sets the size of rounding errors.
    sums: [f64; 4],
}

impl Stage {
    /// Hands the smooth values that it can complete to the `next` stage, and tallies their details.
    #[inline(always)]
    fn halve<S: Simd>(&mut self, simd: S, next: &mut Vec<f64>) {
        let length = self.waiting.len();
        let before = next.len();
        let made = (length / 2).saturating_sub(TAPS / 2 - 1);
        if made == 0 {
            return;
        }
        let padded = made.next_multiple_of(LANES);
        // The lanes that are left over read NaN, and so count for nothing, as a gap does.
        self.waiting.resize(length.max(2 * padded + TAPS - 2), f64::NAN);
        next.resize(before + padded, 0.0);
        let zero = f64x8::splat(simd, 0.0);
        let mut count = zero;
        let mut squares = zero;
        let mut fourths = zero;
        let mut level = zero;
        let windows = self.waiting.windows(2 * LANES + TAPS - 2).step_by(2 * LANES);
        for (window, out) in windows.zip(next[before..].chunks_exact_mut(LANES)) {
            let mut smooth = zero;
            let mut detail = zero;
            for tap in [0, 2, 4] {
                let low = f64x8::from_slice(simd, &window[tap..][..LANES]);
                let (even, odd) =
                    low.deinterleave(f64x8::from_slice(simd, &window[tap + LANES..][..LANES]));
                smooth += even * SMOOTH[tap] + odd * SMOOTH[tap + 1];
                detail += even * DETAIL[tap] + odd * DETAIL[tap + 1];
            }
            smooth.store_slice(out);
            // Only NaN differs from itself.
            let is_known = detail.simd_eq(detail);
            let square = is_known.select(detail * detail, zero);
            count += is_known.select(f64x8::splat(simd, 1.0), zero);
            squares += square;
            fourths += square * square;
            level += is_known.select(smooth * smooth, zero);
        }
        for (sum, lanes) in self.sums.iter_mut().zip([count, squares, fourths, level]) {
            *sum += lanes.as_slice().iter().sum::<f64>();
        }
        next.truncate(before + made);
        self.waiting.truncate(length);
        self.waiting.drain(..2 * made);
    }

    fn octave(&self, number: usize) -> Option<Octave> {
        let [count, squares, fourths, level] = self.sums;
        // Details as faint as this are the rounding errors of a flat series.
        if count < FEWEST_COEFFICIENTS as f64 || !(squares > 1e-26 * level && squares.is_finite()) {
            return None;
        }
        // The mean square of so many Gaussian values would vary as much as that of these does.
        let kurtosis = Some(count * (fourths / squares) / squares).filter(|k| k.is_finite());
        let freedom = count / kurtosis.map_or(1.0, |k| ((k - 1.0) / 2.0).max(1.0));
        let (bias, variance) = ln_chi_squared_moments(freedom);
        Some(Octave {
            number,
            log_energy: ((squares / count).ln() - bias) / LN_2,
            variance: variance / (LN_2 * LN_2),
        })
    }
}

/// log2 of the mean energy in an octave, for traffic whose windows have this variance.
pub(crate) fn expected(number: usize, variance: impl Fn(f64) -> f64) -> f64 {
    // The coarser octaves reuse the filters of the settled one, on cells of many slots.
    let depth = number.min(SETTLED);
    let cell = ((number - depth) as f64).exp2();
    let variances: Vec<f64> =
        (0..=TAPS << depth).map(|cells| variance(cells as f64 * cell)).collect();
    let covariance = |lag: usize| {
        (variances[lag + 1] - 2.0 * variances[lag] + variances[lag.abs_diff(1)]) / (2.0 * cell)
    };
    let mut covariances: Vec<f64> = (0..TAPS << depth).map(covariance).collect();
    let overlaps = |taps: [f64; TAPS]| -> [f64; TAPS] {
        std::array::from_fn(|gap| taps.iter().zip(&taps[gap..]).map(|(a, b)| a * b).sum())
    };
    let filtered = |overlaps: &[f64; TAPS], covariances: &[f64], lag: usize| {
        let both = |gap: usize| covariances[2 * lag + gap] + covariances[(2 * lag).abs_diff(gap)];
        (1..TAPS)
            .fold(overlaps[0] * covariances[2 * lag], |sum, gap| sum + overlaps[gap] * both(gap))
    };
    // The covariances go down the same cascade of filters as a series would.
    let smooth = overlaps(SMOOTH);
    for _ in 1..depth {
        let lags = (covariances.len() + 2 - TAPS) / 2;
        covariances = (0..lags).map(|lag| filtered(&smooth, &covariances, lag)).collect();
    }
    filtered(&overlaps(DETAIL), &covariances, 0).log2()
}

/// How far each octave of exact FGN lies from the straight line that its coarse octaves follow.
pub(super) fn bend(hurst: f64) -> impl Fn(usize) -> f64 {
    let variances: Vec<f64> = (0..=TAPS << SETTLED)
        .map(|slots| crate::statistics::noise::power_law(hurst, slots as f64))
        .collect();
    let above_line = |number: usize| {
        expected(number, |slots| variances[slots as usize]) - (2.0 * hurst - 1.0) * number as f64
    };
    let heights: [f64; SETTLED] = std::array::from_fn(|index| above_line(index + 1));
    move |number| heights[number.min(SETTLED) - 1] - heights[SETTLED - 1]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::samples::{autoregression, white};

    #[test]
    fn batches_and_lanes_equal_a_plain_cascade() {
        let mut series = white(1, 6 * BATCH + 77);
        series[5000] = f64::NAN;
        let found = diagram(&series);
        assert_eq!(found.len(), 9);
        for octave in found {
            let apply = |taps: [f64; TAPS]| -> Vec<f64> {
                let dot = |at: &[f64]| taps.iter().zip(at).map(|(t, a)| t * a).sum();
                series.windows(TAPS).step_by(2).map(dot).collect()
            };
            let details: Vec<f64> = apply(DETAIL).into_iter().filter(|d| !d.is_nan()).collect();
            let moment =
                |power| details.iter().map(|d| d.powi(power)).sum::<f64>() / details.len() as f64;
            let excess = ((moment(4) / moment(2).powi(2) - 1.0) / 2.0).max(1.0);
            let bias = ln_chi_squared_moments(details.len() as f64 / excess).0;
            assert!((octave.log_energy - (moment(2).ln() - bias) / LN_2).abs() < 1e-9);
            series = apply(SMOOTH);
        }
    }

    #[test]
    fn the_expected_diagram_is_that_of_the_samples() {
        let phi: f64 = 0.8;
        let variance = |t: f64| {
            (t * (1.0 - phi * phi) - 2.0 * phi * (1.0 - phi.powf(t)))
                / (1.0 - phi).powi(2)
                / (1.0 - phi * phi)
        };
        for octave in diagram(&autoregression(phi, 1, 1 << 18)) {
            let miss = octave.log_energy - expected(octave.number, variance);
            assert!(miss.abs() < 3.5 * octave.variance.sqrt(), "{octave:?} is off by {miss}");
            assert!(expected(octave.number, |t| t).abs() < 1e-9);
        }
    }
}
