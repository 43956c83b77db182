//! What each week of a trace needed.

use super::{PastWeek, SetAside};
use crate::error::{Result, refuse};
use crate::interrupt;
use crate::outlook::{Calendar, Past, UsedWeek, Week, WeekState};
use crate::statistics::moments;
use crate::trace::Trace;
use crate::units::{DAY, WEEK, show_time};

/// The calendar weeks of a trace, and their needs.
pub(super) struct History {
    pub weeks: Vec<PastWeek>,
    /// What the weeks that can be used show, whatever the goal.
    pub past: Past,
    /// The need of each of those, per second.
    pub needs: Vec<f64>,
    /// When the first calendar week starts, which may be before the trace does.
    first_monday: f64,
    /// When the trace ends.
    pub end: f64,
}

impl History {
    /// `need` gives the capacity per second that some slots need.
    pub(super) fn measure(trace: &Trace, need: impl Fn(&[f64]) -> Result<f64>) -> Result<Self> {
        let amounts = trace.whole_slots();
        let slot = trace.slot();
        if slot > WEEK {
            refuse!(
                WrongSource,
                "each value stands for {}, and a forecast goes week by week; export polls of an \
                 hour or less",
                show_time(slot)
            );
        }
        let calendar = Calendar::of(trace);
        let cut = calendar.weeks(amounts);
        let mut past = Past::of(&cut, Some(amounts));
        let last_day = last_day_rise(amounts, slot);
        past.may_have_risen =
            past.last_week_rise().zip(last_day).is_some_and(|(week, day)| day > week / 2.0);

        let start = trace.origin().start;
        let mut history = Self {
            weeks: Vec::with_capacity(cut.len()),
            past,
            needs: Vec::new(),
            first_monday: start - calendar.phase,
            end: start + (amounts.len() as f64 * slot).round(),
        };
        let exception = history.past.exception().map(|week| week.number);
        for week in &cut {
            interrupt::check();
            let is_known = week.state != WeekState::Missing;
            let need = is_known.then(|| need(&amounts[week.slots.clone()])).transpose()?;
            history.add(week, need, exception);
        }
        Ok(history)
    }

    fn add(&mut self, week: &Week, need: Option<f64>, exception: Option<usize>) {
        let used = self.past.weeks.get(self.needs.len()).filter(|used| used.number == week.number);
        let set_aside = match (week.state, used) {
            (WeekState::Missing, _) => Some(SetAside::Missing),
            (WeekState::Idle, _) => Some(SetAside::Idle),
            (WeekState::Old, _) => Some(SetAside::Old),
            (_, Some(used)) if used.is_full => Some(SetAside::Saturated),
            (_, Some(_)) if exception != Some(week.number) => None,
            _ => Some(SetAside::High),
        };
        if used.is_some() {
            self.needs.extend(need);
        }
        self.weeks.push(PastWeek { start: self.start_of(week.number), need, set_aside });
    }

    /// When the calendar week of this number starts.
    pub(super) fn start_of(&self, number: usize) -> f64 {
        self.first_monday + number as f64 * WEEK
    }

    /// When the week starts that is so many after the trace's end.
    pub(super) fn start_ahead(&self, weeks: usize) -> f64 {
        self.end + weeks as f64 * WEEK
    }

    /// The number of whole weeks' worth of data that can be used.
    pub(super) fn usable_weeks(&self) -> f64 {
        self.past.weeks.iter().map(|week| week.weight).sum()
    }

    /// The logarithms of a need for each week. A loose goal may need nothing in a week that had some traffic,
    /// which counts as a small share of its busy level.
    pub(super) fn logarithms(&self, needs: &[f64], slot: f64) -> Vec<f64> {
        const NEXT_TO_NOTHING: f64 = 1e-6;
        let ln_need = |(week, need): (&UsedWeek, &f64)| {
            need.max(NEXT_TO_NOTHING * week.levels.busy.exp() / slot).ln()
        };
        self.past.weeks.iter().zip(needs).map(ln_need).collect()
    }
}

/// The logarithm of the last day's traffic over that of the same day a week before.
fn last_day_rise(amounts: &[f64], slot: f64) -> Option<f64> {
    let day = (DAY / slot).ceil() as usize;
    let week = (WEEK / slot).round() as usize;
    // The median, since a spike of some hours is no new level.
    let typical = |end: usize| {
        moments::median(moments::known(&amounts[end.checked_sub(day)?..end]).collect())
    };
    Some((typical(amounts.len())? / typical(amounts.len().checked_sub(week)?)?).ln())
}

/// When the last slot with data ends. In a wide table, that may be long before the last row.
pub(super) fn data_end(trace: &Trace) -> f64 {
    let known = trace.whole_slots().iter().rposition(|amount| !amount.is_nan());
    trace.origin().start + known.map_or(0.0, |last| (last + 1) as f64 * trace.slot())
}
