//! The weeks that an outlook rests on, and what each says of today's demand.

use std::ops::Range;

use super::ceiling::{Ceiling, ceilings};
use super::rule::Rule;
use super::trend::Trend;
use super::weeks::{Levels, Week, WeekState};
use crate::statistics::moments::median;

/// A week that is so many times as busy as the usual one around it is far more likely a fault of
/// measurement than traffic, unless there are at least so many of them.
const ABSURD: f64 = 1000.0;
const FEWEST_TO_RECUR: usize = 3;
/// The usual week is the median of so many, the week itself among them.
const NEIGHBOURS: usize = 7;
/// The demand in a full week is judged by so many of the nearest that were not.
const FREE_NEIGHBOURS: usize = 4;
/// With fewer weeks than this, the highest is no exception.
const FEWEST_TO_CAP: usize = 4;

/// A week that was measured.
#[derive(Debug, Clone)]
pub(crate) struct UsedWeek {
    pub number: usize,
    pub slots: Range<usize>,
    pub age: f64,
    pub weight: f64,
    pub levels: Levels,
    /// Whether a ceiling held it down.
    pub is_full: bool,
}

/// All that an outlook knows before it is given the needs of a goal.
#[derive(Debug, Clone)]
pub(crate) struct Past {
    /// The weeks that were measured, without those that were taken for faults.
    pub weeks: Vec<UsedWeek>,
    pub trend: Trend,
    pub ceilings: Vec<Ceiling>,
    /// Whether the last week is high and the traffic still was when the trace ended. That may be a
    /// step, so it is not taken for an exception.
    pub may_have_risen: bool,
}

impl Past {
    /// `amounts` are those that the weeks were cut from, if full weeks are to be looked for in them.
    pub(crate) fn of(weeks: &[Week], amounts: Option<&[f64]>) -> Self {
        let measured = |week: &Week| {
            let WeekState::Measured(levels) = week.state else { return None };
            let Week { number, age, weight, .. } = *week;
            Some(UsedWeek {
                number,
                slots: week.slots.clone(),
                age,
                weight,
                levels,
                is_full: false,
            })
        };
        let mut weeks: Vec<UsedWeek> = weeks.iter().filter_map(measured).collect();
        let faults = faults(&weeks);
        weeks.retain(|week| !faults.contains(&week.number));

        let ceilings = amounts.map_or_else(Vec::new, |amounts| ceilings(amounts, &weeks));
        for &place in ceilings.iter().flat_map(|ceiling| &ceiling.weeks) {
            weeks[place].is_full = true;
        }
        let trend = Trend::of(&weeks, Rule::CHOSEN);
        Self { weeks, trend, ceilings, may_have_risen: false }
    }

    /// The logarithm of what each week would need today, from those of what it needed then. No
    /// figure falls when one of the needs rises.
    pub(super) fn needs_today(&self, needs: &[f64]) -> Vec<f64> {
        let moved = |(week, need): (&UsedWeek, &f64)| need + self.trend.to_today(week);
        let mut today: Vec<f64> = self.weeks.iter().zip(needs).map(moved).collect();
        for place in (0..today.len()).filter(|&place| self.weeks[place].is_full) {
            today[place] = today[place].max(self.hidden_demand(place, &today));
        }
        // One week far above the rest may be a fault, or never come again. One that has a like stays.
        if let Some((highest, next)) = self.highest_two(&today) {
            today[highest] = today[highest].min(today[next] + self.trend.odd_height());
        }
        today
    }

    /// The week that alone stands far above the others, if one does.
    pub(crate) fn exception(&self) -> Option<&UsedWeek> {
        let busy = self.busy_today();
        let (highest, next) = self.highest_two(&busy)?;
        (busy[highest] - busy[next] > self.trend.odd_height()).then(|| &self.weeks[highest])
    }

    /// The logarithm of the factor by which the last week stands above all before it, if by far.
    pub(crate) fn last_week_rise(&self) -> Option<f64> {
        let busy = self.busy_today();
        let (last, earlier) = busy.split_last().filter(|_| busy.len() >= FEWEST_TO_CAP)?;
        let highest = earlier.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let usual = median(earlier.to_vec())?;
        (last - highest > self.trend.odd_height()).then_some(last - usual)
    }

    fn busy_today(&self) -> Vec<f64> {
        self.weeks.iter().map(|week| week.levels.busy + self.trend.to_today(week)).collect()
    }

    /// The places of the highest and the next highest, unless the highest is no exception.
    fn highest_two(&self, values: &[f64]) -> Option<(usize, usize)> {
        let mut places: Vec<usize> = (0..values.len()).collect();
        places.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        let is_new_level = self.may_have_risen && places.first() == Some(&(values.len() - 1));
        (values.len() >= FEWEST_TO_CAP && !is_new_level).then(|| (places[0], places[1]))
    }

    /// What the nearest weeks that were not full say of a full one, at today's level.
    fn hidden_demand(&self, full: usize, today: &[f64]) -> f64 {
        let mut free: Vec<usize> = (0..today.len()).filter(|&it| !self.weeks[it].is_full).collect();
        free.sort_by_key(|place| place.abs_diff(full));
        let nearest = free.into_iter().take(FREE_NEIGHBOURS).map(|place| today[place]);
        median(nearest.collect()).unwrap_or(f64::NEG_INFINITY)
    }
}

/// The numbers of the weeks that are absurdly busy, unless such weeks recur.
fn faults(weeks: &[UsedWeek]) -> Vec<usize> {
    let is_absurd = |&(place, week): &(usize, &UsedWeek)| {
        let first =
            place.saturating_sub(NEIGHBOURS / 2).min(weeks.len().saturating_sub(NEIGHBOURS));
        let around = weeks[first..].iter().take(NEIGHBOURS).map(|other| other.levels.busy);
        median(around.collect()).is_some_and(|usual| week.levels.busy - usual > ABSURD.ln())
    };
    let absurd: Vec<usize> =
        weeks.iter().enumerate().filter(is_absurd).map(|(_, week)| week.number).collect();
    if absurd.len() < FEWEST_TO_RECUR { absurd } else { Vec::new() }
}
