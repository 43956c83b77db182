//! Polls, cut into calendar weeks.

use std::ops::Range;

use crate::statistics::moments;
use crate::trace::Trace;
use crate::units::{DAY, WEEK};

/// The first Monday of 1970 began so many seconds after that year did.
const FIRST_MONDAY: f64 = 4.0 * DAY;
/// A slot that starts within this share of a slot before a week's end belongs to the next week.
const ROUNDING: f64 = 1e-6;
/// An outlook rests on at most so many of the latest weeks. Two years show each season twice.
const MOST_WEEKS: usize = 104;
/// A week's busy level is the one that this share of its polls passes.
const BUSY_SHARE: f64 = 0.01;

/// Where a trace's slots lie in the calendar.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Calendar {
    /// The seconds in a slot.
    pub slot: f64,
    /// The seconds of its first week that had passed when the trace began.
    pub phase: f64,
}

/// One calendar week of a trace.
#[derive(Debug, Clone)]
pub(crate) struct Week {
    /// Its number, from 0.
    pub number: usize,
    pub slots: Range<usize>,
    /// The weeks from the middle of those slots to the trace's end.
    pub age: f64,
    /// Its known slots as a share of the usual week's, and so how much it counts.
    pub weight: f64,
    pub state: WeekState,
}

/// Whether a week can be used.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum WeekState {
    Measured(Levels),
    /// It has less than half the data of the usual week.
    Missing,
    Idle,
    /// Two years of later weeks say more.
    Old,
}

/// The logarithms of a week's amounts in a slot. They do not depend on any goal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Levels {
    pub busy: f64,
    /// The median, which shows growth best since bursts do not move it. It is minus infinity for a
    /// link that is mostly idle.
    pub typical: f64,
}

impl Calendar {
    /// Weeks start on Monday at 00:00 UTC. On a clock with no dates they start with the trace.
    pub(crate) fn of(trace: &Trace) -> Self {
        Self::starting(trace, trace.origin().start)
    }

    /// The same for slots on this trace's clock that start at another time.
    pub(crate) fn starting(trace: &Trace, start: f64) -> Self {
        let phase = if trace.is_dated() { (start - FIRST_MONDAY).rem_euclid(WEEK) } else { 0.0 };
        Self { slot: trace.slot(), phase }
    }

    /// The weeks of these amounts. A first or last one that is too short to use is left out.
    pub(crate) fn weeks(self, amounts: &[f64]) -> Vec<Week> {
        let edge = |week: usize| {
            let slots = (week as f64 * WEEK - self.phase) / self.slot;
            ((slots - ROUNDING).ceil().max(0.0) as usize).min(amounts.len())
        };
        let numbers = (0..).take_while(|&week| edge(week) < amounts.len());
        let cuts: Vec<Range<usize>> = numbers.map(|week| edge(week)..edge(week + 1)).collect();
        let count = |slots: &Range<usize>| moments::known(&amounts[slots.clone()]).count();
        let known: Vec<usize> = cuts.iter().map(count).collect();
        let usual = usual(&known);
        let in_a_day = ((DAY / self.slot) as usize).max(1);

        let mut weeks = Vec::with_capacity(cuts.len());
        let mut measured = 0;
        for (number, slots) in cuts.iter().enumerate().rev() {
            crate::interrupt::check();
            let is_last = number + 1 == cuts.len();
            // The week in progress counts from its first whole day, for as much as it has.
            let fewest = if is_last { in_a_day } else { usual.div_ceil(2).max(in_a_day) };
            let state = if known[number] < fewest {
                WeekState::Missing
            } else if measured == MOST_WEEKS {
                WeekState::Old
            } else {
                Levels::of(&amounts[slots.clone()]).map_or(WeekState::Idle, WeekState::Measured)
            };
            measured += usize::from(matches!(state, WeekState::Measured(_)));
            let is_cut = (is_last || number == 0) && (slots.len() + 1) as f64 * self.slot <= WEEK;
            if !(is_cut && state == WeekState::Missing) {
                let middle = (slots.start + slots.end) as f64 / 2.0;
                let age = (amounts.len() as f64 - middle) * self.slot / WEEK;
                let weight = (known[number] as f64 / usual as f64).min(1.0);
                weeks.push(Week { number, slots: slots.clone(), age, weight, state });
            }
        }
        weeks.reverse();
        weeks
    }
}

impl Levels {
    /// It is `None` for a week with no traffic.
    fn of(amounts: &[f64]) -> Option<Self> {
        let mut known: Vec<f64> = moments::known(amounts).collect();
        let count = known.len();
        let busy_place = count - 1 - (BUSY_SHARE * count as f64) as usize;
        let (lower, &mut busy, _) = known.select_nth_unstable_by(busy_place, f64::total_cmp);
        let typical = match lower.len() {
            0 => busy,
            below => *lower.select_nth_unstable_by((count / 2).min(below - 1), f64::total_cmp).1,
        };
        // A link that is used in a few polls alone has a level too.
        let busy = if busy > 0.0 { busy } else { moments::mean(amounts)? };
        (busy > 0.0 && busy.is_normal())
            .then(|| Self { busy: busy.ln(), typical: typical.max(0.0).ln() })
    }
}

/// The number of known slots in the usual week. Some links are polled only in office hours.
fn usual(known: &[usize]) -> usize {
    // The first and the last week are cut short by the trace, so they speak only if no other can.
    let inner = known.get(1..known.len().saturating_sub(1)).unwrap_or_default();
    let mut counts: Vec<usize> = inner.iter().copied().filter(|&count| count > 0).collect();
    counts.sort_unstable();
    counts.get(counts.len() / 2).or(known.iter().max()).copied().unwrap_or(0).max(1)
}
