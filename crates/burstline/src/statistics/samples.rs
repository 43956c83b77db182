//! Series of known structure, for the tests.

use super::periodogram::Periodogram;
use crate::numeric::random::Random;

pub(crate) fn white(seed: u64, slots: usize) -> Vec<f64> {
    Random::new(seed, "test", 0).normals(slots, &mut Vec::new()).to_vec()
}

/// Each value is `phi` times the last plus white noise; a random walk if `phi` is 1.
pub(crate) fn autoregression(phi: f64, seed: u64, slots: usize) -> Vec<f64> {
    let mut series = white(seed, slots);
    for slot in 1..slots {
        series[slot] += phi * series[slot - 1];
    }
    series
}

/// Exact FGN by circulant embedding, from the textbook covariance and no code of the models.
pub(crate) fn fgn(hurst: f64, seed: u64, slots: usize) -> Vec<f64> {
    let size = 2 * slots;
    let power = |lag: f64| lag.abs().powf(2.0 * hurst);
    let lags = (0..size).map(|at| at.min(size - at) as f64);
    let mut transform = Periodogram::new(size);
    let spectrum = transform
        .of(lags.map(|k| (power(k + 1.0) - 2.0 * power(k) + power(k - 1.0)) / 2.0))
        .to_vec();
    let scale = |at: usize| (spectrum[at.min(size - at)].re / size as f64).sqrt();
    let mixed =
        transform.of(white(seed, size).iter().enumerate().map(|(at, value)| value * scale(at)));
    mixed[..slots].iter().map(|z| z.re + z.im).collect()
}
