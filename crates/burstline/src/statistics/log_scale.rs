//! The log-scale diagram: the energy of a series' wavelet coefficients, octave by octave.

use std::f64::consts::LN_2;

use fearless_simd::dispatch;

use crate::numeric::special::ln_chi_squared_moments;
use crate::numeric::vector::{self, LANES};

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
const BATCH: usize = 4096;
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
    dispatch!(vector::level(), _simd => filter(amounts, &mut stages));
    stages.iter().zip(1..).map_while(|(stage, number)| stage.octave(number)).collect()
}

#[inline(always)]
fn filter(amounts: &[f64], stages: &mut [Stage]) {
    let (mut series, mut details) = (Vec::new(), Vec::new());
    for batch in amounts.chunks(BATCH) {
        series.clear();
        series.extend_from_slice(batch);
        for stage in &mut *stages {
            stage.halve(&mut series, &mut details);
        }
    }
}

/// The filters of one octave, with running sums in lanes so that they vectorise.
#[derive(Default)]
struct Stage {
    waiting: Vec<f64>,
    count: [f64; LANES],
    squares: [f64; LANES],
    fourths: [f64; LANES],
    /// The sum of the squared smooth values, which sets the size of rounding errors.
    level: [f64; LANES],
}

impl Stage {
    /// Replaces `series` by the smooth values that it completes, and tallies their details.
    #[inline(always)]
    fn halve(&mut self, series: &mut Vec<f64>, details: &mut Vec<f64>) {
        self.waiting.append(series);
        let pairs = self.waiting.as_chunks::<2>().0;
        let made @ 1.. = pairs.len().saturating_sub(TAPS / 2 - 1) else { return };
        let windows = pairs.iter().zip(&pairs[1..]).zip(&pairs[2..]);
        let apply = |t: &[f64; TAPS], ((a, b), c): ((&[f64; 2], &[f64; 2]), &[f64; 2])| {
            t[0] * a[0] + t[1] * a[1] + t[2] * b[0] + t[3] * b[1] + t[4] * c[0] + t[5] * c[1]
        };
        for values in [&mut *series, &mut *details] {
            values.resize(made.next_multiple_of(LANES), f64::NAN);
            values[made..].fill(f64::NAN);
        }
        for ((smooth, detail), window) in series.iter_mut().zip(details.iter_mut()).zip(windows) {
            (*smooth, *detail) = (apply(&SMOOTH, window), apply(&DETAIL, window));
        }
        let Self { mut count, mut squares, mut fourths, mut level, .. } = *self;
        let lanes = details.as_chunks::<LANES>().0.iter().zip(series.as_chunks::<LANES>().0);
        for (detail, smooth) in lanes {
            for lane in 0..LANES {
                let known = |value: f64| if detail[lane].is_nan() { 0.0 } else { value };
                let square = known(detail[lane] * detail[lane]);
                count[lane] += known(1.0);
                squares[lane] += square;
                fourths[lane] += square * square;
                level[lane] += known(smooth[lane] * smooth[lane]);
            }
        }
        (self.count, self.squares, self.fourths, self.level) = (count, squares, fourths, level);
        series.truncate(made);
        self.waiting.drain(..2 * made);
    }

    fn octave(&self, number: usize) -> Option<Octave> {
        let [count, squares, fourths, level] = [self.count, self.squares, self.fourths, self.level]
            .map(|lanes| lanes.iter().sum::<f64>());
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
    let depth = number.min(SETTLED);
    let cell = ((number - depth) as f64).exp2();
    let variances: Vec<f64> =
        (0..=TAPS << depth).map(|cells| variance(cells as f64 * cell)).collect();
    let covariance = |lag: usize| {
        (variances[lag + 1] - 2.0 * variances[lag] + variances[lag.abs_diff(1)]) / (2.0 * cell)
    };
    let mut covariances: Vec<f64> = (0..TAPS << depth).map(covariance).collect();
    let filtered = |taps: &[f64; TAPS], covariances: &[f64], lag: usize| {
        let pair = |i: usize| {
            taps[i / TAPS] * taps[i % TAPS] * covariances[(2 * lag + i / TAPS).abs_diff(i % TAPS)]
        };
        (0..TAPS * TAPS).map(pair).sum::<f64>()
    };
    for _ in 1..depth {
        let lags = (covariances.len() + 2 - TAPS) / 2;
        covariances = (0..lags).map(|lag| filtered(&SMOOTH, &covariances, lag)).collect();
    }
    filtered(&DETAIL, &covariances, 0).log2()
}

/// How far each octave of exact FGN lies from the straight line that its coarse octaves follow.
pub(super) fn bend(hurst: f64) -> impl Fn(usize) -> f64 {
    let above_line = |number: usize| {
        expected(number, |slots| super::noise::power_law(hurst, slots))
            - (2.0 * hurst - 1.0) * number as f64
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
        let mut series = white(1, 3 * BATCH + 77);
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
