//! How a link's traffic moves: its growth, its steps, its noise, and so how far it may drift.
//!
//! All of it comes from the weeks' own levels, and none from the needs of a goal. A slope that was
//! fitted to a stricter goal's needs could be lower, and would then order less.
//!
//! The constants here, and those of the `Rule`, are the ones that cost least on real links.

use super::UsedWeek;
use super::rule::Rule;
use super::season::{Season, WEEKS_IN_YEAR};
use super::steps::{self, Jump};
use crate::statistics::moments::median;

/// A week that has less of the usual week's data than this is too uneven to show a trend.
const LEAST_WEIGHT: f64 = 0.95;

/// The noise of the usual link, as a logarithm. A short history leans on it as on so many weeks.
const USUAL_NOISE: f64 = 0.12;
const USUAL_NOISE_WEEKS: f64 = 2.0;
/// Less noise than usual is half believed after so many weeks, and no link has less than this.
const WEEKS_FOR_CALM: f64 = 4.0;
const LEAST_NOISE: f64 = 0.005;
/// More noise than this comes from idle weeks and single jobs, and says no more of the drift.
const MOST_NOISE: f64 = 0.3;

/// A slope wanders by this much however long it was measured, which is 5 % a year.
const SLOPE_WANDER: f64 = 0.001;
/// The growth of the usual link, 30 % a year. A link that is full is taken to have at least this.
const USUAL_SLOPE: f64 = 0.005;
/// Growth goes on in full on links that are much steadier than this. On noisier ones it comes in
/// spurts.
const STEADY_NOISE: f64 = 0.06;

/// The doubt in today's level doubles in variance with so few weeks.
const FEW_FOR_LEVEL: f64 = 8.0;
/// The level's random walk goes with this power of the noise, and doubles in variance with so few.
const WALK_POWER: f64 = 0.3;
const FEW_FOR_WALK: f64 = 13.0;

/// A drop may be a break until it has lasted so many weeks, which is a long summer.
const LONGEST_BREAK: f64 = 17.0;
/// From then on it is believed more and more, and in full after so many.
const SURE_DROP: f64 = 26.0;

/// A jump of the level. It is found in the weeks' medians, which a few busy days do not move, and
/// its size is halfway between theirs and that of the busy levels.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shift {
    /// The number of the first week at the new level, and its age.
    pub week: usize,
    age: f64,
    /// The logarithm of the new level over the old.
    pub size: f64,
}

/// What the weeks show of how the traffic moves. Slopes are logarithms for each week.
#[derive(Debug, Clone)]
pub(crate) struct Trend {
    pub slope: f64,
    pub slope_error: f64,
    pub shifts: Vec<Shift>,
    pub(super) season: Season,
    /// The deviation of an ordinary week, halfway between that of its median and of its busy level.
    pub(super) noise: f64,
    /// The number of weeks that all this rests on.
    pub weeks: usize,
    /// From 0 for growth in spurts to 1 for steady growth.
    steadiness: f64,
    pub(super) rule: Rule,
}

impl Trend {
    pub(super) fn of(all_weeks: &[UsedWeek], rule: Rule) -> Self {
        let is_full = all_weeks.last().is_some_and(|week| week.is_full);
        let shows_demand = |week: &&UsedWeek| !week.is_full && week.weight >= LEAST_WEIGHT;
        let weeks: &[&UsedWeek] = &all_weeks.iter().filter(shows_demand).collect::<Vec<_>>();
        let busy: Vec<f64> = weeks.iter().map(|week| week.levels.busy).collect();
        let mut typical: Vec<f64> = weeks.iter().map(|week| week.levels.typical).collect();
        if typical.iter().any(|level| level.is_infinite()) {
            typical.clone_from(&busy);
        }
        // Growth and noise change over the years, so they are those of the last one.
        let first_recent = weeks.len().saturating_sub(WEEKS_IN_YEAR);
        let busy_noise = steps::noise(&busy[first_recent..]);
        let typical_noise = steps::noise(&typical[first_recent..]);
        let jumps = steps::jumps(&typical, typical_noise);

        let count = weeks.len() as f64;
        let recent = (weeks.len() - first_recent) as f64;
        // Slow swings keep a slope's error from falling as fast as independent weeks would let it.
        let error =
            (12.0 * (pooled(typical_noise, count) / recent).powi(2) + SLOPE_WANDER.powi(2)).sqrt();
        let belief = 1.0 / (1.0 + (error / rule.slope_deviation).powi(2));
        // Few weeks lean on what is expected. A link that has been full is expected to grow.
        let expected = if all_weeks.iter().any(|week| week.is_full) { USUAL_SLOPE } else { 0.0 };
        let seen = median_slope(weeks, &typical, first_recent, &jumps);
        let within_steps = expected + belief * (seen - expected);
        let season = Season::of(weeks);
        let measured = within_steps + recurring(&jumps) / count.max(1.0);
        let slope = measured + season.strength * (season.slope - measured);

        let noise = pooled(busy_noise.midpoint(typical_noise), count).min(MOST_NOISE);
        let shift = |jump: &Jump| {
            let week = weeks[jump.place];
            Shift {
                week: week.number,
                age: week.age,
                size: jump.size.midpoint(jump.seen_in(&busy)),
            }
        };
        Self {
            slope: if is_full { slope.max(USUAL_SLOPE) } else { slope },
            slope_error: rule.slope_deviation * (1.0 - belief).sqrt(),
            shifts: jumps.iter().map(shift).collect(),
            season,
            noise,
            weeks: weeks.len(),
            steadiness: if is_full { 1.0 } else { 1.0 / (1.0 + (noise / STEADY_NOISE).powi(4)) },
            rule,
        }
    }

    /// The slope that goes on. A decline is not counted on, since a link is never bought for one.
    pub(super) fn slope_ahead(&self) -> f64 {
        self.slope.max(0.0)
            * (self.steadiness + (1.0 - self.steadiness) * self.rule.share_of_spurts)
    }

    /// Whether the coming weeks are drawn more by their season than by their age.
    pub(crate) fn is_seasonal(&self) -> bool {
        self.season.strength > 0.5
    }

    /// How far a week may stand above all the others, as a logarithm, and still count in full.
    pub(super) fn odd_height(&self) -> f64 {
        self.rule.odd * self.noise
    }

    /// What brings a past week's need to today's level.
    pub(super) fn to_today(&self, week: &UsedWeek) -> f64 {
        let mut later = self.shifts.iter().filter(|shift| shift.week > week.number);
        let net: f64 = later.clone().map(|shift| shift.size).sum();
        let lasting = match later.rfind(|shift| shift.size < 0.0) {
            Some(drop) if net < 0.0 => drop.belief(),
            _ => 1.0,
        };
        // Steps that came at the same times last year are the season's, and will come again.
        let by_steps = net * lasting * (1.0 - self.season.strength);
        by_steps + self.slope.max(0.0) * self.steadiness * week.age
    }

    /// The variance of the doubt in today's level.
    pub(super) fn level_variance(&self) -> f64 {
        (self.rule.level_doubt * self.noise).powi(2)
            * (1.0 + FEW_FOR_LEVEL / self.weeks.max(1) as f64)
    }

    /// The variance that the level's random walk adds in each week.
    pub(super) fn walk_variance(&self) -> f64 {
        let step = self.rule.walk * (self.noise / USUAL_NOISE).powf(WALK_POWER);
        step.powi(2) * (1.0 + FEW_FOR_WALK / self.weeks.max(1) as f64)
    }
}

impl Shift {
    /// How far it is taken to last, from 0 to 1.
    pub(crate) fn belief(&self) -> f64 {
        if self.size > 0.0 {
            1.0
        } else {
            ((self.age - LONGEST_BREAK) / (SURE_DROP - LONGEST_BREAK)).clamp(0.0, 1.0)
        }
    }
}

/// A noise that was measured on so many weeks, drawn toward the usual one. A few weeks are often calm
/// by chance, so calm is believed later than noise is.
fn pooled(noise: f64, weeks: f64) -> f64 {
    if noise < USUAL_NOISE {
        let belief = 1.0 / (1.0 + (WEEKS_FOR_CALM / weeks).powi(3));
        return USUAL_NOISE * (noise.max(LEAST_NOISE) / USUAL_NOISE).powf(belief);
    }
    let squares = weeks * noise.powi(2) + USUAL_NOISE_WEEKS * USUAL_NOISE.powi(2);
    (squares / (weeks + USUAL_NOISE_WEEKS)).sqrt()
}

/// The median slope between two weeks from `first` on with no jump between them (Theil and Sen).
fn median_slope(weeks: &[&UsedWeek], levels: &[f64], first: usize, jumps: &[Jump]) -> f64 {
    let mut slopes = Vec::new();
    for early in first..weeks.len() {
        let next_jump = jumps.iter().map(|jump| jump.place).filter(|&place| place > early).min();
        for late in early + 1..next_jump.unwrap_or(weeks.len()) {
            slopes.push((levels[late] - levels[early]) / (weeks[early].age - weeks[late].age));
        }
    }
    median(slopes).unwrap_or(0.0)
}

/// The rise that came from steps which recur. The largest may have been a single event, and a rise
/// that only undid a drop is none.
fn recurring(jumps: &[Jump]) -> f64 {
    let sizes = jumps.iter().map(|jump| jump.size);
    let largest = sizes.clone().fold(0.0, f64::max);
    (sizes.sum::<f64>() - largest).max(0.0)
}
