//! Vector arithmetic, on the widest instructions that the processor has.
//!
//! Every kernel works on eight lanes and none fuses a multiplication with an addition, so each
//! instruction set gives the same bits.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2, LOG2_E, PI};
use std::sync::LazyLock;

use fearless_simd::{Level, f64x8, prelude::*, u64x8};

/// The number of values that a kernel handles at once.
pub(crate) const LANES: usize = 8;

pub(super) const MANTISSA: u64 = (1 << 52) - 1;
/// Adding this rounds a small number to a whole one, which then sits in the lowest bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// The instruction set in use. `BURSTLINE_PORTABLE=1` asks for plain code.
pub(crate) fn level() -> Level {
    static LEVEL: LazyLock<Level> = LazyLock::new(|| {
        let portable = std::env::var_os("BURSTLINE_PORTABLE").is_some_and(|value| value == "1");
        if portable { Level::fallback() } else { Level::new() }
    });
    *LEVEL
}

/// Does some work with the widest instructions that a [`Level`] has.
///
/// The macro of this name in fearless_simd also compiles the work for SSE2 and for SSE4.2. That
/// lengthens every build for the few processors without AVX2, which take the plain code here.
macro_rules! dispatch {
    ($level:expr, $simd:pat => $work:expr) => {
        match $level {
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx512(simd) => dispatch!(@with simd, $simd => $work),
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx2(simd) => dispatch!(@with simd, $simd => $work),
            #[cfg(target_arch = "aarch64")]
            fearless_simd::Level::Neon(simd) => dispatch!(@with simd, $simd => $work),
            _ => dispatch!(@with fearless_simd::Fallback::new(), $simd => $work),
        }
    };
    (@with $token:expr, $simd:pat => $work:expr) => {{
        let token = $token;
        let $simd = token;
        fearless_simd::Simd::vectorize(token, #[inline(always)] || $work)
    }};
}
pub(crate) use dispatch;

/// Whether one register holds all eight lanes.
pub(crate) fn has_wide_registers() -> bool {
    #[cfg(target_arch = "x86_64")]
    return level().as_avx512().is_some();
    #[cfg(not(target_arch = "x86_64"))]
    return false;
}

/// Unlike `f64::min`, this is one instruction.
#[inline(always)]
pub(crate) fn least(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}

/// The polynomial with these coefficients, the highest power first.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: f64x8<S>, coefficients: [f64; N]) -> f64x8<S> {
    let mut sum = f64x8::splat(x.token(), coefficients[0]);
    for coefficient in &coefficients[1..] {
        sum = sum * x + *coefficient;
    }
    sum
}

/// Coefficients sign^k / (first + step k)!, the highest k first.
const fn over_factorials<const N: usize>(first: usize, step: usize, sign: f64) -> [f64; N] {
    let mut coefficients = [0.0; N];
    let mut k = 0;
    let mut n = 0;
    let mut term = 1.0;
    while k < N {
        while n < first + step * k {
            n += 1;
            term /= n as f64;
        }
        coefficients[N - 1 - k] = term;
        term *= sign;
        k += 1;
    }
    coefficients
}

/// The natural logarithm of positive, normal numbers, to 13 digits.
#[inline(always)]
pub(crate) fn ln<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    ln_by(x, [2. / 15., 2. / 13., 2. / 11., 2. / 9., 2. / 7., 2. / 5., 2. / 3., 2.])
}

/// The same to 7 digits.
#[inline(always)]
pub(crate) fn rough_ln<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    ln_by(x, [2. / 7., 2. / 5., 2. / 3., 2.])
}

#[inline(always)]
fn ln_by<S: Simd, const N: usize>(x: f64x8<S>, series: [f64; N]) -> f64x8<S> {
    // Splits x into a power of two and a factor between √½ and √2.
    let bits = x.bitcast::<u64x8<S>>() + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = ((bits >> 52) + ROUNDER.to_bits()).bitcast::<f64x8<S>>() - (ROUNDER + 1023.0);
    let factor = ((bits & MANTISSA) + FRAC_1_SQRT_2.to_bits()).bitcast::<f64x8<S>>();
    // The factor's logarithm is 2 artanh s, whose series in odd powers falls fast.
    let s = (factor - 1.0) / (factor + 1.0);
    exponent * LN_2 + s * polynomial(s * s, series)
}

/// The exponential to 13 digits, with its argument held to ±700.
#[inline(always)]
pub(crate) fn exp<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    exp_by(x, const { over_factorials::<12>(0, 1, 1.0) })
}

/// The same to 7 digits.
#[inline(always)]
pub(crate) fn rough_exp<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    exp_by(x, const { over_factorials::<7>(0, 1, 1.0) })
}

#[inline(always)]
fn exp_by<S: Simd, const N: usize>(x: f64x8<S>, series: [f64; N]) -> f64x8<S> {
    let x = x.max(-700.0).min(700.0);
    // Splits x into a whole multiple of ln 2, which goes straight into the exponent's bits, and a
    // rest that is small enough for Taylor's series.
    let rounded = x * LOG2_E + ROUNDER;
    let rest = x - (rounded - ROUNDER) * LN_2;
    let power_of_two = ((rounded.bitcast::<u64x8<S>>() + 1023) << 52).bitcast::<f64x8<S>>();
    polynomial(rest, series) * power_of_two
}

/// The sine of an angle between -π/2 and π/2, to 13 digits.
#[inline(always)]
pub(crate) fn sin<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    x * polynomial(x * x, const { over_factorials::<9>(1, 2, -1.0) })
}

/// The sine and cosine of an angle of any size, which is given in whole turns.
#[inline(always)]
pub(crate) fn sin_cos_of_turns<S: Simd>(turns: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    // Without its whole turns, half the angle is in the range of `sin`.
    let half_angle = (turns - ((turns + ROUNDER) - ROUNDER)) * PI;
    let sine = sin(half_angle);
    let cosine = sin(-half_angle.abs() + FRAC_PI_2);
    (sine * cosine * 2.0, sine * sine * -2.0 + 1.0)
}

/// Adds a multiple of `more` to `sum`, as far as the shorter goes.
pub(crate) fn add_scaled(sum: &mut [f64], by: f64, more: &[f64]) {
    if by != 0.0 {
        dispatch!(level(), _simd => for (sum, more) in sum.iter_mut().zip(more) {
            *sum += by * more;
        });
    }
}

/// Adds a multiple of each of several rows to `sum`. They are as long as it is.
pub(crate) fn add_all_scaled(sum: &mut [f64], rows: &[(f64, &[f64])]) {
    // Four rows at once spare most of the stores.
    let (fours, rest) = rows.as_chunks::<4>();
    for four in fours {
        crate::interrupt::check();
        let [a, b, c, d] = four.map(|(by, row)| (by, &row[..sum.len()]));
        dispatch!(level(), _simd => {
            let terms = a.1.iter().zip(b.1).zip(c.1.iter().zip(d.1));
            for (sum, ((w, x), (y, z))) in sum.iter_mut().zip(terms) {
                *sum = *sum + a.0 * w + b.0 * x + c.0 * y + d.0 * z;
            }
        });
    }
    for &(by, row) in rest {
        add_scaled(sum, by, row);
    }
}

/// Replaces each value by its [`exp`].
pub(crate) fn exp_in_place(values: &mut [f64]) {
    dispatch!(level(), simd => in_place::<_, true>(simd, values));
}

/// Replaces each value by its [`ln`].
pub(crate) fn ln_in_place(values: &mut [f64]) {
    dispatch!(level(), simd => in_place::<_, false>(simd, values));
}

#[inline(always)]
fn in_place<S: Simd, const IS_EXP: bool>(simd: S, values: &mut [f64]) {
    let (chunks, rest) = values.as_chunks_mut::<LANES>();
    // The last few values are padded with ones, which both functions can take.
    let mut padded = [1.0; LANES];
    padded[..rest.len()].copy_from_slice(rest);
    for chunk in chunks.iter_mut().chain([&mut padded]) {
        let x = f64x8::load_array(simd, *chunk);
        *chunk = if IS_EXP { exp(x) } else { ln(x) }.to_array();
    }
    rest.copy_from_slice(&padded[..rest.len()]);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn all_three<S: Simd>(simd: S, x: f64, angle: f64) -> [f64; 3] {
        let splat = |value| f64x8::splat(simd, value);
        [exp(splat(x))[3], ln(splat(x.exp()))[3], sin(splat(angle))[3]]
    }

    #[test]
    fn slices_of_any_length_and_angles_of_any_size_are_right() {
        for length in 0..20 {
            let values: Vec<f64> = (1..=length).map(f64::from).collect();
            let mut powers = values.clone();
            let mut logarithms = values.clone();
            exp_in_place(&mut powers);
            ln_in_place(&mut logarithms);
            for ((value, power), logarithm) in values.iter().zip(powers).zip(logarithms) {
                assert!((power.ln() - value).abs() + (logarithm - value.ln()).abs() < 1e-12);
                let turns = 0.37 * value - 3.0;
                let found = dispatch!(level(), simd => {
                    let (sine, cosine) = sin_cos_of_turns(f64x8::splat(simd, turns));
                    (sine[0], cosine[0])
                });
                let (sine, cosine) = (2.0 * PI * turns).sin_cos();
                assert!((found.0 - sine).abs() + (found.1 - cosine).abs() < 1e-12);
            }
        }
    }

    proptest! {
        #![proptest_config(crate::testing::cases(2000))]

        #[test]
        fn vector_maths_matches_the_library_and_the_portable_path(
            x in -690.0..690.0f64, angle in -1.5705..1.5705f64
        ) {
            let tuned = dispatch!(Level::new(), simd => all_three(simd, x, angle));
            prop_assert_eq!(tuned, dispatch!(Level::fallback(), simd => all_three(simd, x, angle)));
            prop_assert!((tuned[0] / x.exp() - 1.0).abs() < 2e-13);
            prop_assert!((tuned[1] - x).abs() < 2e-13);
            prop_assert!((tuned[2] - angle.sin()).abs() < 1e-13);
        }
    }
}
