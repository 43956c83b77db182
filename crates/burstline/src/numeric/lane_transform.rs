//! The Fourier transform of eight short real series at once, one to a lane.
//!
//! A library's vector transform spreads one series over the lanes, and so rounds differently on each
//! processor. This one gives the same bits on all, which a search depends on.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use fearless_simd::{f64x8, prelude::*};

/// The length of each series.
pub(crate) const POINTS: usize = 128;
const HALF: usize = POINTS / 2;

/// The real and imaginary parts of eight numbers.
pub(crate) type Complex<S> = [f64x8<S>; 2];
/// The terms from frequency zero to the highest. The others are their conjugates.
pub(crate) type Spectrum<S> = [Complex<S>; HALF + 1];

/// The sine and cosine of each step of a clockwise half turn.
static TURNS: LazyLock<[(f64, f64); HALF]> =
    LazyLock::new(|| std::array::from_fn(|step| (-TAU * step as f64 / POINTS as f64).sin_cos()));

/// The even and odd points are transformed as one complex series, and then told apart.
#[inline(always)]
pub(crate) fn forward<S: Simd>(simd: S, series: &[f64x8<S>; POINTS]) -> Spectrum<S> {
    let mut terms = [[f64x8::splat(simd, 0.0); 2]; HALF + 1];
    let turns = &*TURNS;
    for pair in 0..HALF {
        terms[reversed(pair)] = [series[2 * pair], series[2 * pair + 1]];
    }
    butterflies(&mut terms, turns);
    // The spectrum repeats, so the partner of frequency zero is itself.
    terms[HALF] = terms[0];
    for low in 0..HALF / 2 + 1 {
        let [a, b] = terms[low];
        let [c, d] = terms[HALF - low];
        let even = [(a + c) * 0.5, (b - d) * 0.5];
        let odd = turned([(b + d) * 0.5, (c - a) * 0.5], turns[low]);
        terms[low] = [even[0] + odd[0], even[1] + odd[1]];
        terms[HALF - low] = [even[0] - odd[0], odd[1] - even[1]];
    }
    terms
}

/// The series that has this spectrum, times [`POINTS`].
#[inline(always)]
pub(crate) fn inverse<S: Simd>(simd: S, spectrum: &Spectrum<S>) -> [f64x8<S>; POINTS] {
    let zero = f64x8::splat(simd, 0.0);
    let turns = &*TURNS;
    // With real and imaginary parts swapped, the forward butterflies run backward.
    let mut terms = [[zero; 2]; HALF + 1];
    for low in 0..HALF / 2 + 1 {
        let [a, b] = spectrum[low];
        let [c, d] = spectrum[HALF - low];
        let (sine, cosine) = turns[low];
        let even = [a + c, b - d];
        let odd = turned([a - c, b + d], (-sine, cosine));
        terms[reversed((HALF - low) % HALF)] = [odd[0] - even[1], even[0] + odd[1]];
        terms[reversed(low)] = [even[1] + odd[0], even[0] - odd[1]];
    }
    butterflies(&mut terms, turns);
    let mut series = [zero; POINTS];
    for pair in 0..HALF {
        [series[2 * pair + 1], series[2 * pair]] = terms[pair];
    }
    series
}

/// Transforms all terms but the last, which come in the order of their reversed bits.
#[inline(always)]
fn butterflies<S: Simd>(terms: &mut Spectrum<S>, turns: &[(f64, f64); HALF]) {
    for stage in 0..HALF.ilog2() {
        let span = 1 << stage;
        for block in terms[..HALF].chunks_exact_mut(2 * span) {
            let (lows, highs) = block.split_at_mut(span);
            for ((low, high), turn) in lows.iter_mut().zip(highs).zip(turns.chunks(HALF / span)) {
                let [a, b] = *low;
                let [c, d] = turned(*high, turn[0]);
                *low = [a + c, b + d];
                *high = [a - c, b - d];
            }
        }
    }
}

#[inline(always)]
fn turned<S: Simd>([real, imaginary]: Complex<S>, (sine, cosine): (f64, f64)) -> Complex<S> {
    [real * cosine - imaginary * sine, real * sine + imaginary * cosine]
}

#[inline(always)]
fn reversed(index: usize) -> usize {
    usize::from((index as u8).reverse_bits() >> (u8::BITS - HALF.ilog2()))
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;
    use crate::numeric::random::Random;
    use crate::numeric::vector::dispatch;

    /// The spectrum in one lane, and the series that comes back from it.
    fn there_and_back<S: Simd>(simd: S, values: &[f64]) -> (Vec<[f64; 2]>, Vec<f64>) {
        let spectrum = forward(simd, &std::array::from_fn(|at| f64x8::splat(simd, values[at])));
        let back = inverse(simd, &spectrum).map(|point| point[5] / POINTS as f64);
        (spectrum.iter().map(|[real, imaginary]| [real[5], imaginary[5]]).collect(), back.to_vec())
    }

    #[test]
    fn it_equals_the_defining_sum_and_comes_back_alike_on_every_processor() {
        let values = Random::new(1, "test", 0).normals(POINTS, &mut Vec::new()).to_vec();
        let found = dispatch!(Level::new(), simd => there_and_back(simd, &values));
        assert_eq!(found, dispatch!(Level::fallback(), simd => there_and_back(simd, &values)));
        for (frequency, term) in found.0.iter().enumerate() {
            for (part, wave) in term.iter().zip([f64::cos, f64::sin]) {
                let angle = |at: usize| -TAU * (frequency * at) as f64 / POINTS as f64;
                let sum: f64 = (0..POINTS).map(|at| values[at] * wave(angle(at))).sum();
                assert!((part - sum).abs() < 1e-11, "{frequency}: {part} against {sum}");
            }
        }
        assert!(found.1.iter().zip(&values).all(|(back, value)| (back - value).abs() < 1e-14));
    }
}
