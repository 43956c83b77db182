//! Means, variances and covariances, with missing slots left out.

pub(crate) use crate::numeric::median::median;

/// The slots that have data.
pub(crate) fn known(amounts: &[f64]) -> impl Iterator<Item = f64> + Clone {
    amounts.iter().copied().filter(|amount| !amount.is_nan())
}

fn average(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let known = values.filter(|value| !value.is_nan());
    let (count, sum) = known.fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    (count > 0.0).then(|| (sum / count, count))
}

/// The mean amount in a slot.
pub(crate) fn mean(amounts: &[f64]) -> Option<f64> {
    average(known(amounts)).map(|(mean, _)| mean)
}

/// The sample variance of the amount in a slot.
pub(crate) fn variance(amounts: &[f64]) -> Option<f64> {
    let mean = mean(amounts)?;
    let (square, count) = average(known(amounts).map(|amount| (amount - mean).powi(2)))?;
    (count > 1.0).then(|| square * count / (count - 1.0))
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
    let (product, count) = average(pairs.map(|(a, b)| (a - mean) * (b - mean)))?;
    (count > 1.0).then_some(product)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn missing_slots_are_left_out_and_never_joined() {
        let amounts = [1.0, 3.0, f64::NAN, 4.0, 5.0, 7.0];
        assert_eq!(mean(&amounts), Some(4.0));
        assert_eq!(variance(&amounts), Some(5.0));
        assert_eq!(window_variance(&amounts, 2), Some(32.0));
        assert_eq!(covariance(&amounts, 1), Some(2.0));
        assert_eq!((variance(&[1.0]), covariance(&amounts, 9)), (None, None));
    }
}
