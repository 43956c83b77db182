//! The shape of a cycle, and its busy part.

use std::ops::Range;

use super::blocks::{self, median};
use super::moments;

/// Half an hour each, in a day.
const MOST_PHASES: f64 = 48.0;
/// The busy part is where the profile lies in this top share of its swing.
const BUSY_SHARE: f64 = 0.25;

/// A typical cycle. Phase zero is the first slot of the series.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Profile {
    /// The length of the cycle, in slots.
    pub period: f64,
    /// The amount in a slot at each phase: the median over the cycles, which no one episode moves.
    levels: Vec<f64>,
    /// The share of a typical cycle's variance, at this scale, that the other cycles predict.
    pub(super) share: f64,
}

impl Profile {
    pub(super) fn of(amounts: &[f64], period: f64) -> Option<Self> {
        let phases = period.round().min(MOST_PHASES) as usize;
        let means = blocks::means(amounts, period / phases as f64);
        // Even cycles predict odd ones and odd ones even, so that chance likeness earns nothing.
        let even = typical(means.chunks(phases).step_by(2), phases);
        let odd = typical(means.chunks(phases).skip(1).step_by(2), phases);
        let share_with = |reach: usize| {
            let guesses = [smoothed(&odd, reach), smoothed(&even, reach)];
            // Each cycle is taken about its own mean, so that growth or a quiet day hides nothing.
            let share_in = |(cycle, guess): (&[f64], &Vec<f64>)| {
                let rest: Vec<f64> =
                    cycle.iter().zip(guess).map(|(mean, level)| mean - level).collect();
                Some(1.0 - moments::variance(&rest)? / moments::variance(cycle)?)
            };
            let cycles = means.chunks_exact(phases).zip(guesses.iter().cycle());
            (reach, median(cycles.filter_map(share_in)))
        };
        // The profile is smoothed by as much as predicts best.
        let shares = (0..=phases / 12).map(share_with).filter(|(_, share)| !share.is_nan());
        let (reach, share) = shares.max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(Self {
            period,
            levels: smoothed(&typical(means.chunks(phases), phases), reach),
            share,
        })
    }

    /// The lowest and the highest level.
    pub(crate) fn swing(&self) -> (f64, f64) {
        let widen = |(low, high): (f64, f64), level: f64| (low.min(level), high.max(level));
        moments::known(&self.levels).fold((f64::INFINITY, f64::NEG_INFINITY), widen)
    }

    /// The slots of the first cycle that are busy. The end may lie in the next cycle.
    ///
    /// It is the run of phases with most traffic above the threshold, so a dip does not cut it.
    pub(crate) fn busy(&self) -> Range<f64> {
        let (low, high) = self.swing();
        let phases = self.levels.len();
        let threshold = high - BUSY_SHARE * (high - low);
        let mut best_sum = 0.0;
        let mut best = 0..phases;
        for first in 0..phases {
            let mut sum = 0.0;
            for last in first..first + phases {
                // A phase that was never measured ends the run, as its sum is NaN from there on.
                sum += self.levels[last % phases] - threshold;
                if sum > best_sum {
                    best_sum = sum;
                    best = first..last + 1;
                }
            }
        }
        let slots = |phase: usize| phase as f64 * self.period / phases as f64;
        slots(best.start)..slots(best.end)
    }
}

/// The median of the cycles at each phase.
fn typical<'a>(cycles: impl Iterator<Item = &'a [f64]> + Clone, phases: usize) -> Vec<f64> {
    (0..phases)
        .map(|phase| median(cycles.clone().filter_map(|cycle| cycle.get(phase).copied())))
        .collect()
}

/// The mean of each known level and of so many on each side of it, round the cycle.
fn smoothed(levels: &[f64], reach: usize) -> Vec<f64> {
    let around = |phase: usize| {
        let near = levels.iter().cycle().skip(phase + levels.len() - reach).take(2 * reach + 1);
        moments::mean(&near.copied().collect::<Vec<_>>()).filter(|_| !levels[phase].is_nan())
    };
    (0..levels.len()).map(|phase| around(phase).unwrap_or(f64::NAN)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_busy_part_wraps_bridges_a_dip_and_ignores_an_episode() {
        let level = |hour| {
            if [20, 21, 23, 0, 1].contains(&hour) {
                10.0
            } else if hour == 22 {
                7.0
            } else {
                2.0
            }
        };
        let mut amounts: Vec<f64> = (0..5 * 24).map(|hour| level(hour % 24)).collect();
        amounts[60] = 1000.0;
        let profile = Profile::of(&amounts, 24.0).unwrap();
        assert_eq!(
            (profile.busy(), profile.swing(), profile.share),
            (20.0..26.0, (2.0, 10.0), 1.0)
        );
    }
}
