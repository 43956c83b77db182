//! The least capacity with no buffer, which is found by a selection and needs no search.

use crate::statistics::moments::{Sums, known};

/// The mean of several slots is raised by this share of their largest amount, so that rounding
/// leaves no queue at that capacity.
const ROUNDING: f64 = 1e-11;

/// A link that drops what it cannot send is congested in the slots above its capacity, so the need
/// is a percentile.
pub(super) fn for_congestion(amounts: &[f64], target: f64) -> f64 {
    percentile(amounts, target).0
}

/// An unlimited queue holds something in a slot if some stretch that ends there has a mean above
/// the capacity. So the need is a percentile of the highest such mean of each slot.
pub(super) fn for_overflow(amounts: &[f64], target: f64) -> f64 {
    let (floor, allowed) = percentile(amounts, target);
    // The slots since the queue was last empty at `floor`, in stretches whose means rise.
    let mut stretches = Vec::<Stretch>::new();
    let mut highest_means = Vec::new();
    for amount in known(amounts) {
        if stretches.is_empty() && amount <= floor {
            continue;
        }
        let mut last = Stretch { sum: amount, slots: 1.0, peak: amount, mean: amount };
        // Merging a stretch of higher mean raises the last one's, so it ends with the
        // highest there is.
        while let Some(before) = stretches.pop_if(|before| before.mean > last.mean) {
            last = before.joined(last);
        }
        if last.mean > floor {
            highest_means.push(last.mean);
            stretches.push(last);
        } else {
            stretches.clear();
        }
    }
    largest_after(highest_means, allowed).max(floor)
}

struct Stretch {
    sum: f64,
    slots: f64,
    peak: f64,
    mean: f64,
}

impl Stretch {
    fn joined(self, next: Self) -> Self {
        let sum = self.sum + next.sum;
        let slots = self.slots + next.slots;
        let peak = self.peak.max(next.peak);
        Self { sum, slots, peak, mean: peak.min(sum / slots + ROUNDING * peak) }
    }
}

/// The amount that the share `target` of the slots may pass, and how many slots that is.
fn percentile(amounts: &[f64], target: f64) -> (f64, usize) {
    crate::interrupt::check();
    let slots = Sums::about(0.0, amounts).count;
    // The product may round either way, and a replay divides.
    let nearest = (target * slots).round();
    let allowed = (nearest - f64::from(nearest / slots > target)) as usize;
    // The peaks of columns give a floor, above which few slots are left to select among.
    let mut peaks = vec![0.0; 2 * (allowed.min(amounts.len()) + 1)];
    for row in amounts.chunks(peaks.len()) {
        for (peak, &amount) in peaks.iter_mut().zip(row) {
            *peak = if amount > *peak { amount } else { *peak };
        }
    }
    let floor = largest_after(peaks, allowed);
    let higher = amounts.iter().copied().filter(|&amount| amount > floor).collect();
    (largest_after(higher, allowed).max(floor), allowed)
}

/// The largest value once so many have been passed over, or 0. None may be negative, so that their
/// bits are in the same order.
fn largest_after(mut values: Vec<f64>, passed_over: usize) -> f64 {
    if passed_over < values.len() {
        *values.select_nth_unstable_by_key(passed_over, |value| !value.to_bits()).1
    } else {
        0.0
    }
}
