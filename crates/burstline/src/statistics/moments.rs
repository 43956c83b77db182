//! Means, variances and covariances, with missing slots left out.

use fearless_simd::{f64x8, prelude::*};

pub(crate) use crate::numeric::median::median;
use crate::numeric::vector::{LANES, dispatch, level};

/// The slots that have data.
pub(crate) fn known(amounts: &[f64]) -> impl Iterator<Item = f64> + Clone {
    amounts.iter().copied().filter(|amount| !amount.is_nan())
}

/// Sums over the slots that have data, of their amounts less a centre.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    pub count: f64,
    pub total: f64,
    pub squares: f64,
}

impl Sums {
    #[inline]
    pub(crate) fn about(centre: f64, amounts: &[f64]) -> Self {
        let (chunks, rest) = amounts.as_chunks::<LANES>();
        let mut sums = match chunks {
            [] => Self::default(),
            _ => dispatch!(level(), simd => Self::in_lanes(simd, centre, chunks)),
        };
        for amount in known(rest) {
            sums.count += 1.0;
            sums.total += amount - centre;
            sums.squares += (amount - centre).powi(2);
        }
        sums
    }

    #[inline(always)]
    fn in_lanes<S: Simd>(simd: S, centre: f64, chunks: &[[f64; LANES]]) -> Self {
        let zero = f64x8::splat(simd, 0.0);
        let mut count = zero;
        let mut total = zero;
        let mut squares = zero;
        for &chunk in chunks {
            let amounts = f64x8::load_array(simd, chunk);
            let is_known = amounts.simd_eq(amounts);
            let offsets = is_known.select(amounts - centre, zero);
            count += is_known.select(zero + 1.0, zero);
            total += offsets;
            squares += offsets * offsets;
        }
        Self {
            count: count.to_array().iter().sum(),
            total: total.to_array().iter().sum(),
            squares: squares.to_array().iter().sum(),
        }
    }
}

/// The mean amount in a slot.
pub(crate) fn mean(amounts: &[f64]) -> Option<f64> {
    let Sums { count, total, .. } = Sums::about(0.0, amounts);
    (count > 0.0).then(|| total / count)
}

/// The sample variance of the amount in a slot.
pub(crate) fn variance(amounts: &[f64]) -> Option<f64> {
    let Sums { count, squares, .. } = Sums::about(mean(amounts)?, amounts);
    (count > 1.0).then(|| squares / (count - 1.0))
}

/// The highest amount in a slot, or zero if none is above that.
pub(crate) fn positive_peak(amounts: &[f64]) -> f64 {
    peak(amounts).unwrap_or(0.0).max(0.0)
}

/// The highest amount in a slot.
pub(crate) fn peak(amounts: &[f64]) -> Option<f64> {
    // Lanes let the comparisons overlap, and NaN wins none.
    let mut peaks = [f64::NEG_INFINITY; LANES];
    let (chunks, rest) = amounts.as_chunks::<LANES>();
    for chunk in chunks {
        for (peak, &amount) in peaks.iter_mut().zip(chunk) {
            *peak = if amount > *peak { amount } else { *peak };
        }
    }
    known(rest).chain(peaks).reduce(f64::max).filter(|&peak| peak > f64::NEG_INFINITY)
}

/// The sample variance of the totals of consecutive windows that have no missing slot.
pub(crate) fn window_variance(amounts: &[f64], slots: usize) -> Option<f64> {
    if slots == 0 {
        return Some(0.0);
    }
    let totals: Vec<f64> = amounts.chunks_exact(slots).map(|window| window.iter().sum()).collect();
    variance(&totals)
}

/// The covariance of the amounts in slots `lag` apart.
pub(crate) fn covariance(amounts: &[f64], lag: usize) -> Option<f64> {
    covariance_about(amounts, mean(amounts)?, lag)
}

/// The same where the mean is known already.
pub(super) fn covariance_about(amounts: &[f64], mean: f64, lag: usize) -> Option<f64> {
    let pairs = amounts.iter().zip(amounts.get(lag..)?);
    let products = pairs.map(|(a, b)| (a - mean) * (b - mean)).filter(|it| !it.is_nan());
    let (count, sum) = products.fold((0.0, 0.0), |(count, sum), it| (count + 1.0, sum + it));
    (count > 1.0).then(|| sum / count)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn missing_slots_are_left_out_and_never_joined() {
        let amounts = [1.0, 3.0, f64::NAN, 4.0, 5.0, 7.0];
        assert_eq!(mean(&amounts), Some(4.0));
        assert_eq!(variance(&amounts), Some(5.0));
        assert_eq!(window_variance(&amounts, 2), Some(32.0));
        assert_eq!(covariance(&amounts, 1), Some(2.0));
        assert_eq!((variance(&[1.0]), covariance(&amounts, 9)), (None, None));
    }

    #[test]
    fn a_ramp_of_any_length_has_its_textbook_figures() {
        for last in 2..40 {
            let mut amounts: Vec<f64> = (1..=last).map(f64::from).collect();
            amounts.insert(amounts.len() / 2, f64::NAN);
            amounts.rotate_left(2);
            let last = f64::from(last);
            assert_eq!(mean(&amounts), Some((last + 1.0) / 2.0));
            assert_near(variance(&amounts).unwrap(), last * (last + 1.0) / 12.0, 1e-12);
            assert_eq!(peak(&amounts), Some(last));
        }
        assert_eq!(peak(&[f64::NAN; 20]), None);
    }
}
