//! The traffic within polls, rebuilt from a sample's swings.
//!
//! Months of polls in slots of a millisecond would be billions of slots, so they are never written
//! out. Polls of about the same level form a group, and the sample is replayed once for each group.
//! That misses the backlog which one overloaded poll leaves to the next, so the polls also flow
//! through the queue in their order. Each fails as much as the worse of the two says.
//!
//! A short sample has seen few of the slow swings within a poll, and by itself gives too low an
//! answer. The steps between neighbouring polls show how large such swings are. So each poll is
//! taken as two halves, one a typical step above its level and one a step below.
//!
//! Links and levels are in polls, as those of a replay are in slots.

use std::f64::consts::SQRT_2;

use super::Swings;
use super::fluid::Fluid;
use crate::error::Result;
use crate::load::{Failing, Load};
use crate::numeric::search::least_where;
use crate::queue::{Aim, Kind, LinkSize, Measure, Need, Unknown};
use crate::statistics::moments;

/// The length of half a poll, in polls.
const HALF: f64 = 0.5;
/// Each group ends this many times as far down the ranking as the last. So the busiest polls, which
/// decide a rare target, each have a group of their own, and a year needs only 65 groups.
const GROUP_GROWTH: f64 = 1.2;
/// The standard deviation of a normal variable, over the median of its size.
const DEVIATION_PER_MEDIAN: f64 = 1.4826;
/// A size is found to this share of itself, which is far below the method's own error.
const TOLERANCE: f64 = 1e-3;
/// A search reaches down to this share of the largest value that its answer could have.
const SMALLEST: f64 = 1e-15;

/// Polls with a sample's swings laid over them.
pub(crate) struct Rebuilt<'a> {
    swings: &'a Swings,
    /// The typical step between neighbouring polls, over the square root of their level.
    roughness: f64,
    /// In the order of time.
    halves: Vec<Half>,
    /// The mean level of each group, the highest first.
    groups: Vec<f64>,
}

/// Half a poll.
#[derive(Clone, Copy)]
struct Half {
    level: f64,
    group: usize,
}

impl Swings {
    /// The traffic of these polls, of which a missing one is NaN.
    pub(crate) fn rebuild(&self, polls: &[f64]) -> Rebuilt<'_> {
        Rebuilt::new(self, polls, roughness(polls))
    }
}

impl<'a> Rebuilt<'a> {
    fn new(swings: &'a Swings, polls: &[f64], roughness: f64) -> Self {
        let split = |level: f64| {
            // A sample that hardly swings at all says that the steps come between polls.
            let step = (roughness * level.max(0.0).sqrt()).min(swings.deviation_at(level));
            let step = step.min(level.max(0.0));
            [Half { level: level + step, group: 0 }, Half { level: level - step, group: 0 }]
        };
        let mut halves: Vec<Half> = moments::known(polls).flat_map(split).collect();
        let groups = assign_groups(&mut halves);
        Self { swings, roughness, halves, groups }
    }

    /// The measure that the traffic gives on a link.
    pub(crate) fn share(&self, measure: Measure, link: LinkSize) -> f64 {
        self.share_with(&self.swings.failures(&self.groups, HALF, measure, link), measure, link)
    }

    /// The same on each of several links.
    pub(crate) fn shares(&self, measure: Measure, links: &[LinkSize]) -> Vec<f64> {
        links.iter().map(|&link| self.share(measure, link)).collect()
    }

    /// The measure, given how much the swings make each group fail.
    fn share_with(&self, by_swings: &[f64], measure: Measure, link: LinkSize) -> f64 {
        crate::interrupt::check();
        let mut fluid = Fluid::new(link, measure);
        let mut failed = 0.0;
        let mut whole = 0.0;
        for &Half { level, group } in &self.halves {
            let step = fluid.step(level, HALF);
            let by_polls = match measure {
                Measure::Overflow => step.failing,
                Measure::Loss => step.dropped,
                Measure::Congestion if step.failing > 0.0 => {
                    // Swings take even an overloaded queue off its limit for some of the time. This
                    // is the share of steps that a random walk with this drift spends there.
                    let drift = SQRT_2 * (level - link.capacity);
                    step.failing * (drift / self.swings.deviation_at(level)).min(1.0)
                }
                Measure::Congestion => 0.0,
            };
            failed += by_polls.max(by_swings[group]);
            whole += if measure == Measure::Loss { level } else { 1.0 };
        }
        if failed > 0.0 { failed / f64::max(whole, failed) } else { 0.0 }
    }

    /// The least capacity or buffer at which the traffic meets `target`.
    pub(crate) fn least(&self, measure: Measure, unknown: Unknown, target: f64) -> f64 {
        // A link that is too small for the polls alone takes no replay of the sample to refuse.
        let no_swings = vec![0.0; self.groups.len()];
        let meets = |value: f64| {
            let link = unknown.link(value);
            self.share_with(&no_swings, measure, link) <= target
                && self.share(measure, link) <= target
        };
        let peak = self.groups.first().map_or(0.0, |&level| self.swings.peak_at(level));
        let ample = match unknown {
            Unknown::BufferForCapacity(_) if meets(0.0) => 0.0,
            // No queue outgrows the peak's traffic in all the time of the polls and the sample.
            Unknown::BufferForCapacity(_) => peak * (self.halves.len() as f64 + self.swings.length),
            _ => peak,
        };
        if ample <= 0.0 {
            return 0.0;
        }
        // The search runs over the logarithm of a share of that, so its tolerance is relative.
        let ln_share =
            least_where((SMALLEST.ln(), 0.0), TOLERANCE, |ln_share| meets(ample * ln_share.exp()));
        ample * ln_share.exp()
    }

    /// The measure within one poll that shows `level`.
    pub(crate) fn share_at(&self, level: f64, measure: Measure, link: LinkSize) -> f64 {
        Rebuilt::new(self.swings, &[level], self.roughness).share(measure, link)
    }

    /// The highest share of a link that a poll may show while `target` is met within that poll, or
    /// `None` for a link with no capacity.
    pub(crate) fn safe_utilization(
        &self,
        measure: Measure,
        link: LinkSize,
        target: f64,
    ) -> Option<f64> {
        // The search runs over the logarithm of the capacity over the level.
        let meets = |room: f64| self.share_at(link.capacity / room.exp(), measure, link) <= target;
        (link.capacity > 0.0).then(|| {
            if meets(0.0) {
                1.0
            } else {
                (-least_where((0.0, -SMALLEST.ln()), TOLERANCE, meets)).exp()
            }
        })
    }
}

impl Load for Rebuilt<'_> {
    fn failure(&self, measure: Measure, link: LinkSize) -> Result<Failing> {
        Ok(Failing::counted(Kind::Approximation, self.share(measure, link)))
    }

    fn least(&self, aim: Aim) -> Result<Need> {
        Ok(Need::new(self.least(aim.measure, aim.unknown, aim.target), Kind::Approximation))
    }
}

/// Gives each half its group, and returns the groups' mean levels, the highest first.
fn assign_groups(halves: &mut [Half]) -> Vec<f64> {
    let mut ranking: Vec<usize> = (0..halves.len()).collect();
    ranking.sort_by(|&a, &b| halves[b].level.total_cmp(&halves[a].level));
    let mut groups = Vec::new();
    let mut start = 0;
    while start < ranking.len() {
        let end = ((GROUP_GROWTH * start as f64) as usize).clamp(start + 1, ranking.len());
        let members = &ranking[start..end];
        for &half in members {
            halves[half].group = groups.len();
        }
        let sum: f64 = members.iter().map(|&half| halves[half].level).sum();
        groups.push(sum / members.len() as f64);
        start = end;
    }
    groups
}

/// Steps grow as the square root of the level, so they are measured between square roots. Their
/// median is not moved by an outage, a spike or the start of office hours.
fn roughness(polls: &[f64]) -> f64 {
    let step = |pair: &[f64]| 2.0 * (pair[1].sqrt() - pair[0].sqrt()).abs();
    let mut steps: Vec<f64> = polls.windows(2).map(step).filter(|step| !step.is_nan()).collect();
    if steps.is_empty() {
        return 0.0;
    }
    let middle = steps.len() / 2;
    let (_, median, _) = steps.select_nth_unstable_by(middle, f64::total_cmp);
    DEVIATION_PER_MEDIAN * *median
}
