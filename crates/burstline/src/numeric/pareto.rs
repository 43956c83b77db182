//! Pareto laws, and how uniform draws become theirs.

use fearless_simd::{f64x8, prelude::*, u64x8};

use super::vector::{self, LANES, MANTISSA};

/// Uniform draws below this are drawn again, so that 52 bits do not cut off a heavy tail.
pub(super) const DEEP_TAIL: f64 = 1.0 / 65_536.0;
const TERMS: usize = 16;

/// A Pareto law, which may be cut off above.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pareto {
    least: f64,
    pub(super) shape: f64,
    /// The share of the uncut law that lies above the cut.
    pub(super) cut_share: f64,
    /// Values beyond this must be drawn again.
    pub(super) deep: f64,
    quick: Option<Power>,
}

impl Pareto {
    /// The law on `least..most` with density ∝ x^-(shape+1). `most` may be infinite.
    pub(crate) fn new(least: f64, most: f64, shape: f64) -> Self {
        let cut_share = (least / most).powf(shape);
        // Where the cut comes early, the uniform draws cover the whole law finely enough.
        let deep = least * DEEP_TAIL.powf(-shape.recip());
        let deep = if cut_share < 0.5 * DEEP_TAIL { deep } else { f64::INFINITY };
        let quick = (cut_share == 0.0 && shape >= 1.0 && deep.is_finite())
            .then(|| Power::new(least, -shape.recip()));
        Self { least, shape, cut_share, deep, quick }
    }

    /// Turns uniform draws into this law's, up to `deep`.
    #[inline(always)]
    pub(super) fn transform<S: Simd>(&self, simd: S, draws: &mut [f64]) {
        if let Some(power) = self.quick {
            for chunk in draws.chunks_exact_mut(LANES) {
                power.of(f64x8::from_slice(simd, chunk)).store_slice(chunk);
            }
            return;
        }
        // Two short loops let the processor overlap more of their long chains than one would.
        let low = self.cut_share;
        let exponent = -self.shape.recip();
        let least = self.least;
        for chunk in draws.chunks_exact_mut(LANES) {
            vector::ln(f64x8::from_slice(simd, chunk) * (1.0 - low) + low).store_slice(chunk);
        }
        for chunk in draws.chunks_exact_mut(LANES) {
            (vector::exp(f64x8::from_slice(simd, chunk) * exponent) * least).store_slice(chunk);
        }
    }
}

/// A multiple of one power, between -1 and 0, to 11 digits. It takes half the time of a logarithm
/// and an exponential: a polynomial in the mantissa, and a factor for each bit of the exponent.
#[derive(Debug, Clone, Copy)]
struct Power {
    terms: [f64; TERMS],
    factors: [f64; 4],
}

impl Power {
    fn new(scale: f64, exponent: f64) -> Self {
        // Taylor's series in x, for a mantissa of 1.5 + x/2.
        let mut series = [scale * 0.75f64.powf(exponent); 2 * TERMS];
        for k in 1..series.len() {
            series[k] = series[k - 1] * (exponent + 1.0 - k as f64) / (3.0 * k as f64);
        }
        // Taking off Chebyshev's polynomials lowers the degree at the least cost in error.
        for n in (TERMS..series.len()).rev() {
            let mut term = series[n];
            for k in 1..=n / 2 {
                term *= -(((n - 2 * k + 2) * (n - 2 * k + 1)) as f64) / (4 * k * (n - k)) as f64;
                series[n - 2 * k] -= term;
            }
        }
        let factors = [1.0, 2.0, 4.0, 8.0].map(|octaves: f64| (-exponent * octaves).exp2());
        Self { terms: std::array::from_fn(|k| series[k]), factors }
    }

    /// For values below 1. Those in the deep tail give infinity.
    #[inline(always)]
    fn of<S: Simd>(&self, values: f64x8<S>) -> f64x8<S> {
        // With one added to the exponent, each of its lowest four bits that is clear stands for
        // octaves below 1. That covers 16 octaves, which is as far as the deep tail.
        let bits = values.bitcast::<u64x8<S>>() + (1 << 52);
        let x = ((bits & MANTISSA) | 2f64.to_bits()).bitcast::<f64x8<S>>() - 3.0;
        // Estrin's scheme, whose chains are shorter than Horner's.
        let t = &self.terms;
        let x2 = x * x;
        let mut cubics = [x; 4];
        let x4 = x2 * x2;
        for (cubic, t) in cubics.iter_mut().zip(t.as_chunks::<4>().0) {
            *cubic = (x * t[1] + t[0]) + (x * t[3] + t[2]) * x2;
        }
        let mut power = (cubics[0] + cubics[1] * x4) + (cubics[2] + cubics[3] * x4) * (x4 * x4);
        for (bit, factor) in (52..).zip(self.factors) {
            power = (bits & (1u64 << bit)).simd_eq(0).select(power * factor, power);
        }
        values.simd_lt(DEEP_TAIL).select(f64x8::splat(values.token(), f64::INFINITY), power)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::vector::dispatch;

    proptest! {
        #![proptest_config(crate::testing::cases(2000))]

        #[test]
        fn the_quick_power_matches_the_library_and_the_portable_path(
            shape in 1.0..3.0f64, octaves in 0.0..16.0f64, least in 1e-3..1e3f64
        ) {
            let top = 1.0 - f64::EPSILON / 2.0;
            let shares = [(-octaves).exp2(), top, 0.5, 0.5 * top, DEEP_TAIL, 0.3, DEEP_TAIL * top, 1e-16];
            let law = Pareto::new(least, f64::INFINITY, shape);
            let mut tuned = shares;
            let mut plain = shares;
            dispatch!(Level::new(), simd => law.transform(simd, &mut tuned));
            dispatch!(Level::fallback(), simd => law.transform(simd, &mut plain));
            prop_assert_eq!(tuned, plain);
            for (found, share) in tuned.iter().zip(&shares[..6]) {
                prop_assert!((found / least * share.powf(shape.recip()) - 1.0).abs() < 1e-11);
            }
            prop_assert_eq!(&tuned[6..], [f64::INFINITY; 2]);
        }
    }
}
