//! What the coming weeks may need, from what the past ones did.
//!
//! On a logarithmic scale, a coming week needs
//!
//! ```text
//! a past week's need, brought to today's level  +  slope × time  +  scale(time) × drift
//! ```
//!
//! Each coming week draws its past week anew, a recent one more often than an old one, and last
//! year's twin where the link has seasons. So busy weeks recur as they did. The drift is drawn once
//! for all of them. Its scale grows with time, since the level and the slope both wander.
//!
//! A week's range, the size that lasts a whole period, the dates at which a link runs out, and the
//! margin of `size` and `network` on weeks of polls all follow from this one law. Only the past
//! needs depend on the goal, and each counts with a positive weight. So a stricter goal, a longer
//! period and a higher confidence never give less.

mod allowance;
mod ceiling;
mod drift;
mod past;
mod rule;
mod season;
mod steps;
#[cfg(test)]
mod tests;
mod trend;
mod weeks;

pub(crate) use self::allowance::allowance;
pub(crate) use self::ceiling::{BLUR, Ceiling};
pub(crate) use self::past::{Past, UsedWeek};
use self::trend::Trend;
pub(crate) use self::weeks::{Calendar, Week, WeekState};
use crate::numeric::search::{least_where, root};
use crate::units::{WEEK, YEAR};

/// The rule's memory grows by this much for each week ahead, since today says less of a far one.
const MEMORY_GROWTH: f64 = 0.3;
/// Last year's twin gets at most this share of the draws, and is known to within so many weeks.
const MOST_BY_SEASON: f64 = 0.9;
const SEASON_WIDTH: f64 = 1.5;
/// A period is at least so many weeks, since one week alone is always allowed to pass.
const SHORTEST_PERIOD: usize = 2;
/// Levels are found to this logarithm.
const TOLERANCE: f64 = 1e-5;
/// This share of traffic that is taken away stands for nothing, since zero has no logarithm.
const NOTHING_LEFT: f64 = 1e-12;
/// A chance below this is none.
const NEGLIGIBLE: f64 = 1e-7;

/// The law of the coming weeks. Levels are logarithms, in the unit of the needs that were given.
pub(crate) struct Outlook {
    /// What each past week would need today, in rising order.
    levels: Vec<f64>,
    coming: Vec<ComingWeek>,
    slope: f64,
    slope_error: f64,
    walk_variance: f64,
}

struct ComingWeek {
    /// For each of the levels, the chance of drawing it or a higher one, and then a zero.
    at_least: Vec<f64>,
    growth: f64,
    scale: f64,
    /// Known traffic on top, which is no logarithm.
    added: f64,
}

/// What is known beside the past.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Beliefs {
    /// The yearly growth, in place of the measured one.
    pub growth: Option<f64>,
    /// The deviation of an error that all the needs share, as from one sample.
    pub shared_error: f64,
}

impl Outlook {
    /// The law of so many coming weeks. `needs` has a logarithm for each past week, and there must
    /// be one at least.
    pub(crate) fn new(past: &Past, needs: &[f64], beliefs: Beliefs, weeks: usize) -> Self {
        let trend = &past.trend;
        let today = past.needs_today(needs);
        let mut rising: Vec<usize> = (0..today.len()).collect();
        rising.sort_by(|&a, &b| today[a].total_cmp(&today[b]));
        let drawn: Vec<&UsedWeek> = rising.iter().map(|&place| &past.weeks[place]).collect();

        let mut outlook = Self {
            levels: rising.iter().map(|&place| today[place]).collect(),
            coming: Vec::new(),
            slope: beliefs
                .growth
                .map_or(trend.slope_ahead(), |growth| growth.ln_1p() * WEEK / YEAR),
            slope_error: if beliefs.growth.is_some() { 0.0 } else { trend.slope_error },
            walk_variance: trend.walk_variance(),
        };
        // The traffic has also drifted in any weeks at the end that have no data.
        let latest = past.weeks.last().map_or(0.0, |week| week.age);
        let unseen = (latest - 0.5).max(0.0);
        let at_start = trend.level_variance() + beliefs.shared_error.powi(2);
        for week in 0..weeks.max(SHORTEST_PERIOD) {
            let time = week as f64 + 0.5;
            outlook.coming.push(ComingWeek {
                at_least: chances_of_at_least(&drawn, time, unseen, trend),
                growth: outlook.slope * time,
                scale: (at_start + outlook.drift_variance(time + unseen)).sqrt(),
                added: 0.0,
            });
        }
        outlook
    }

    /// The same with known traffic on top, which `added` gives for each coming week.
    pub(crate) fn with_additions(mut self, added: impl Fn(usize) -> f64) -> Self {
        for (ahead, week) in self.coming.iter_mut().enumerate() {
            week.added = added(ahead);
        }
        self
    }

    fn drift_variance(&self, weeks: f64) -> f64 {
        self.walk_variance * weeks + (self.slope_error * weeks).powi(2)
    }

    /// The level that one coming week stays within, with this chance.
    pub(crate) fn week(&self, ahead: usize, chance: f64) -> f64 {
        let week = &self.coming[ahead];
        let per_scale = week.scale.recip();
        let surplus = |level: f64| {
            let mut surplus = -chance;
            let mut slope = 0.0;
            for (past, tail) in self.levels.iter().zip(week.at_least.windows(2)) {
                let drift = (level - week.growth - past) * per_scale;
                let (below, density) = drift::chance_and_density(drift);
                surplus += (tail[0] - tail[1]) * below;
                slope += (tail[0] - tail[1]) * density;
            }
            (surplus, slope * per_scale)
        };
        let offset = week.growth + week.scale * drift::point(chance);
        plus(root(self.bounds(offset, offset), TOLERANCE, surplus), week.added)
    }

    /// The least level that is passed in at most one of the next weeks, with this confidence.
    pub(crate) fn lasting(&self, weeks: usize, confidence: f64) -> f64 {
        let period = &self.coming[..weeks.max(SHORTEST_PERIOD)];
        let is_enough = |level: f64| {
            let rooms = rooms(period, level);
            let mut outgrown = 0.0;
            for node in drift::NODES.iter() {
                let chance = self.outgrown_by(&rooms, node.value).last().unwrap_or(0.0);
                outgrown += node.chance * chance;
                // The nodes fall, so the rest would add nothing, or the answer is known.
                if chance < NEGLIGIBLE || outgrown > 1.0 - confidence {
                    break;
                }
            }
            outgrown <= 1.0 - confidence
        };
        // The extreme nodes bound the drift, so the level lies within what they give.
        let offsets = |value: f64| period.iter().map(move |week| week.growth + week.scale * value);
        let lowest =
            offsets(drift::NODES[drift::NODES.len() - 1].value).fold(f64::INFINITY, f64::min);
        let highest = offsets(drift::NODES[0].value).fold(f64::NEG_INFINITY, f64::max);
        let (low, high) = self.bounds(lowest, highest);
        let added = || period.iter().map(|week| week.added);
        let bounds =
            (plus(low, added().fold(0.0, f64::min)), plus(high, added().fold(0.0, f64::max)));
        least_where(bounds, TOLERANCE, is_enough)
    }

    /// For each coming week, the chance that a link of this level has been passed twice by its end.
    pub(crate) fn chances_to_run_out(&self, level: f64) -> Vec<f64> {
        let rooms = rooms(&self.coming, level);
        let mut chances = vec![0.0; self.coming.len()];
        for node in drift::NODES.iter() {
            for (sum, chance) in chances.iter_mut().zip(self.outgrown_by(&rooms, node.value)) {
                *sum += node.chance * chance;
            }
        }
        chances
    }

    /// How far the level may rise within any so many weeks, with this confidence. It is the same for
    /// every goal.
    pub(crate) fn rise(&self, weeks: usize, confidence: f64) -> f64 {
        let weeks = weeks as f64;
        (self.slope * weeks + self.drift_variance(weeks).sqrt() * drift::point(confidence)).max(0.0)
    }

    /// For one value of the drift, the chance that a level has been passed twice by each week's end.
    fn outgrown_by(&self, rooms: &[f64], drift: f64) -> impl Iterator<Item = f64> {
        let highest = self.levels[self.levels.len() - 1];
        let mut never = 1.0;
        let mut once = 0.0;
        self.coming.iter().zip(rooms).map(move |(week, room)| {
            let room = room - week.scale * drift;
            if room < highest && never + once > NEGLIGIBLE {
                let passes = self.chance_above(week, room);
                once += (never - once) * passes;
                never *= 1.0 - passes;
            }
            1.0 - never - once
        })
    }

    fn chance_above(&self, week: &ComingWeek, level: f64) -> f64 {
        week.at_least[self.levels.partition_point(|&past| past <= level)]
    }

    /// The ends of a search for a past level plus an offset between these two.
    fn bounds(&self, lowest: f64, highest: f64) -> (f64, f64) {
        (
            self.levels[0] + lowest - TOLERANCE,
            self.levels[self.levels.len() - 1] + highest + TOLERANCE,
        )
    }
}

/// For each week, what a level leaves for today's traffic after its growth and its additions.
fn rooms(period: &[ComingWeek], level: f64) -> Vec<f64> {
    period.iter().map(|week| plus(level, -week.added) - week.growth).collect()
}

/// The logarithm of a level with so much more. Where nothing is left, it is far below any need.
fn plus(level: f64, added: f64) -> f64 {
    if added == 0.0 { level } else { (level.exp() + added).max(NOTHING_LEFT * added.abs()).ln() }
}

/// For each of these weeks, the chance that the week `time` ahead draws it or a later one of the
/// list, and then a zero.
fn chances_of_at_least(weeks: &[&UsedWeek], time: f64, unseen: f64, trend: &Trend) -> Vec<f64> {
    let season = trend.season.strength;
    let memory = trend.rule.memory + MEMORY_GROWTH * time;
    let by_age = |week: &&UsedWeek| week.weight / (1.0 + (week.age - unseen) / memory).powi(2);
    let by_season = |week: &&UsedWeek| {
        let years = (week.age + time) * WEEK / YEAR;
        let apart = (years - years.round().max(1.0)) * YEAR / WEEK / SEASON_WIDTH;
        week.weight * (-apart * apart / 2.0).exp() / years.max(1.0)
    };
    let mut chances: Vec<f64> = weeks.iter().map(by_age).collect();
    normalize(&mut chances);
    if season > 0.0 {
        let mut twins: Vec<f64> = weeks.iter().map(by_season).collect();
        // Last year's twin and its neighbours may be missing.
        let share = MOST_BY_SEASON * season * normalize(&mut twins).min(1.0);
        for (chance, twin) in chances.iter_mut().zip(twins) {
            *chance += share * (twin - *chance);
        }
    }
    chances.push(0.0);
    for place in (0..weeks.len()).rev() {
        chances[place] += chances[place + 1];
    }
    chances
}

/// Scales weights to a sum of 1, and gives the sum that they had.
fn normalize(weights: &mut [f64]) -> f64 {
    let sum = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    for weight in weights {
        *weight /= sum;
    }
    sum
}
