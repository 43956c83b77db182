//! Jumps to a new level, which are not growth.

use crate::statistics::moments::median;

/// The level on each side of a jump is the median of so many weeks.
const SIDE: usize = 4;
/// A step is at least so many times the noise from week to week. Smaller ones pass for growth.
const DEVIATIONS: f64 = 4.0;
/// It is also at least this, as a logarithm.
const LEAST_STEP: f64 = 0.15;
/// So much of it comes in a single week. The rest may come in the next, if it fell within a week.
const SUDDEN: f64 = 0.4;
/// The median size of the difference of two independent normal values, over their deviation.
const MEDIAN_DIFFERENCE: f64 = 0.954;
/// With more changes than this, their median is growth and no part of the noise.
const CHANGES_FOR_GROWTH: usize = 5;

/// A lasting change in a series of logarithms.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Jump {
    /// The place of the first week at the new level.
    pub place: usize,
    pub size: f64,
}

impl Jump {
    /// How much of it another series of the same weeks shows.
    pub(super) fn seen_in(&self, levels: &[f64]) -> f64 {
        let (before, after) = sides(levels, self.place);
        (after - before).clamp(self.size.min(0.0), self.size.max(0.0))
    }
}

/// The levels before a place, and from it on.
fn sides(levels: &[f64], place: usize) -> (f64, f64) {
    let level = |side: &[f64]| median(side.to_vec()).unwrap_or(f64::NAN);
    let end = levels.len().min(place + SIDE);
    (level(&levels[place.saturating_sub(SIDE)..place]), level(&levels[place..end]))
}

/// The deviation of an ordinary week, from the changes between one week and the next.
pub(super) fn noise(levels: &[f64]) -> f64 {
    let changes: Vec<f64> = levels.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let growth = median(changes.clone()).filter(|_| changes.len() > CHANGES_FOR_GROWTH);
    let sizes = changes.iter().map(|change| (change - growth.unwrap_or(0.0)).abs());
    median(sizes.collect()).unwrap_or(0.0) / MEDIAN_DIFFERENCE
}

/// The jumps that have two weeks on each side, in the order of time.
pub(super) fn jumps(levels: &[f64], noise: f64) -> Vec<Jump> {
    let least = (DEVIATIONS * noise).max(LEAST_STEP);
    let mut found: Vec<Jump> = Vec::new();
    for place in 2..levels.len().saturating_sub(1) {
        if found.last().is_some_and(|last| place < last.place + SIDE) {
            continue;
        }
        let (before, after) = sides(levels, place);
        let size = after - before;
        let is_sudden = (levels[place] - levels[place - 1]) / size > SUDDEN;
        let has_lasted = (levels[place + 1] - before) / size > 0.5;
        // Otherwise the return from a short lull or from a spike would be a step.
        let leaves_the_level = (levels[place] - before) / size > SUDDEN;
        let was_settled = (after - levels[place - 2]) / size > 0.5;
        if size.abs() > least && is_sudden && has_lasted && leaves_the_level && was_settled {
            found.push(Jump { place, size });
        }
    }
    found
}
