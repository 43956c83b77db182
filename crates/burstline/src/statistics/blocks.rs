//! A series seen from afar: the means of blocks of slots.

use super::moments::{self, Sums};

/// The mean of each block of `length` slots, which need not be whole. A block with under half the
/// data of a typical one is missing.
pub(crate) fn means(amounts: &[f64], length: f64) -> Vec<f64> {
    let edge = |block: usize| ((block as f64 * length).round() as usize).min(amounts.len());
    let tally = |block: usize| {
        let Sums { count, total, .. } = Sums::about(0.0, &amounts[edge(block)..edge(block + 1)]);
        (count, total)
    };
    let blocks = (amounts.len() as f64 / length).round() as usize;
    let tallies: Vec<(f64, f64)> = (0..blocks).map(tally).collect();
    let typical = median(tallies.iter().map(|&(count, _)| count).filter(|&count| count > 0.0));
    let mean =
        |&(count, sum): &(f64, f64)| if 2.0 * count >= typical { sum / count } else { f64::NAN };
    tallies.iter().map(mean).collect()
}

/// The value with this share of the known ones below it, or NaN if none is known.
pub(crate) fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut known: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    let Some(last) = known.len().checked_sub(1) else { return f64::NAN };
    let place = share * last as f64;
    let (_, &mut below, above) = known.select_nth_unstable_by(place as usize, f64::total_cmp);
    let next = above.iter().copied().reduce(f64::min).unwrap_or(below);
    below + place.fract() * (next - below)
}

pub(super) fn median(values: impl Iterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// The values less their mean and over their deviation, or `None` if only rounding moves them.
pub(super) fn standardised(values: &[f64]) -> Option<Vec<f64>> {
    let mean = moments::mean(values)?;
    let deviation = moments::variance(values)?.sqrt();
    let moves = deviation > 1e-9 * mean.abs() && deviation.is_finite();
    moves.then(|| values.iter().map(|value| (value - mean) / deviation).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_with_little_data_is_missing_and_never_diluted() {
        let gap = f64::NAN;
        let found = means(&[1.0, 2.0, 3.0, 4.0, gap, 6.0, gap, gap, 9.0, 1.0, 1.0, 1.0], 3.0);
        assert_eq!(format!("{found:?}"), "[2.0, 5.0, NaN, 1.0]");
        assert_eq!((median(found.iter().copied()), quantile(found.into_iter(), 0.75)), (2.0, 3.5));
    }
}
