//! What each week of a trace needed.

use super::{PastWeek, SetAside};
use crate::advice::rules::{BILLING_WINDOW, percentile_95};
use crate::error::{Result, refuse};
use crate::interrupt;
use crate::statistics::moments;
use crate::trace::Trace;
use crate::units::{DAY, WEEK, show_time};

/// A forecast rests on at most so many of the latest weeks. Two years show each season twice.
const MOST_WEEKS: usize = 104;
/// Carriers bill by the month.
const BILLED_TIME: f64 = 30.0 * DAY;
/// A slot that starts within this share of a slot before a week's end belongs to the next week.
const ROUNDING: f64 = 1e-6;

/// A last week that has only begun counts if it needs so many times the most of so many weeks before it.
/// Otherwise its weekdays or its weekend would decide its need.
const ALARMING_START: (f64, usize) = (1.15, 4);

/// The weeks of a trace, some of them set aside.
#[derive(Clone)]
pub(super) struct History {
    pub weeks: Vec<PastWeek>,
    /// When the trace starts.
    start: f64,
    /// The trace's length in weeks.
    pub length: f64,
    /// The logarithm of the last day's traffic over that of the same day a week before.
    pub last_day_rise: Option<f64>,
}

/// A week that a forecast may rest on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Point {
    /// Its number, from 0.
    pub week: usize,
    /// The logarithm of its need, so that steady growth is a straight line.
    pub level: f64,
}

impl History {
    /// `need` gives the capacity per second that some slots need.
    pub(super) fn measure(trace: &Trace, need: impl Fn(&[f64]) -> Result<f64>) -> Result<Self> {
        let (amounts, slot, start) = (trace.whole_slots(), trace.slot(), trace.origin().start);
        if slot > WEEK {
            refuse!(
                WrongSource,
                "each value stands for {}, and a forecast goes week by week; export polls of an \
                 hour or less",
                show_time(slot)
            );
        }
        let edge = |week: usize| {
            ((week as f64 * WEEK / slot - ROUNDING).ceil() as usize).min(amounts.len())
        };
        let length = amounts.len() as f64 * slot / WEEK;
        let cuts: Vec<&[f64]> =
            (0..length.round() as usize).map(|week| &amounts[edge(week)..edge(week + 1)]).collect();
        let known: Vec<usize> = cuts.iter().map(|cut| moments::known(cut).count()).collect();
        let fewest = usual(&known).div_ceil(2).max((DAY / slot) as usize).max(1);
        let mut weeks = Vec::with_capacity(cuts.len());
        for (week, (cut, known)) in cuts.into_iter().zip(known).enumerate() {
            interrupt::check();
            let need = (known >= fewest).then(|| need(cut)).transpose()?;
            let set_aside = match need {
                None => Some(SetAside::Missing),
                Some(need) => (!need.is_normal() || need < 0.0).then_some(SetAside::Idle),
            };
            weeks.push(PastWeek { start: start + week as f64 * WEEK, need, set_aside });
        }
        let begun = &amounts[edge(weeks.len())..];
        if weeks.len() >= 2 && moments::known(begun).count() as f64 >= DAY / slot {
            let before = weeks.iter().rev().filter_map(|week| week.need).take(ALARMING_START.1);
            let (need, most) = (need(begun)?, before.fold(0.0, f64::max));
            if need.is_normal() && need > ALARMING_START.0 * most {
                let start = start + weeks.len() as f64 * WEEK;
                weeks.push(PastWeek { start, need: Some(need), set_aside: None });
            }
        }
        let usable = weeks.iter_mut().rev().filter(|week| week.set_aside.is_none());
        usable.skip(MOST_WEEKS).for_each(|week| week.set_aside = Some(SetAside::Old));
        Ok(Self { weeks, start, length, last_day_rise: last_day_rise(amounts, slot) })
    }

    /// When the trace ends.
    pub(super) fn end(&self) -> f64 {
        self.date(self.length)
    }

    /// The time so many weeks after the trace's start, to the second.
    pub(super) fn date(&self, weeks: f64) -> f64 {
        self.start + (weeks * WEEK).round()
    }

    /// The weeks that have not been set aside.
    pub(super) fn points(&self) -> Vec<Point> {
        let kept = self.weeks.iter().enumerate().filter(|(_, past)| past.set_aside.is_none());
        kept.filter_map(|(week, past)| Some(Point { week, level: past.need?.ln() })).collect()
    }

    pub(super) fn set_aside(&mut self, week: usize, reason: SetAside) {
        self.weeks.get_mut(week).into_iter().for_each(|past| past.set_aside = Some(reason));
    }
}

/// The number of known slots in the usual week. Some links are polled only in office hours.
fn usual(known: &[usize]) -> usize {
    let mut counts: Vec<usize> = known.iter().copied().filter(|&count| count > 0).collect();
    counts.sort_unstable();
    counts.get(counts.len() / 2).copied().unwrap_or(0)
}

fn last_day_rise(amounts: &[f64], slot: f64) -> Option<f64> {
    let (day, week) = ((DAY / slot).ceil() as usize, (WEEK / slot).round() as usize);
    // The median, since a spike of some hours is no new level.
    let typical = |end: usize| {
        moments::median(moments::known(&amounts[end.checked_sub(day)?..end]).collect())
    };
    Some((typical(amounts.len())? / typical(amounts.len().checked_sub(week)?)?).ln())
}

/// The 95th percentile of the trace's last 30 days, per second.
pub(super) fn billed_percentile(trace: &Trace) -> Option<f64> {
    let (amounts, slot) = (trace.whole_slots(), trace.slot());
    let first = amounts.len().saturating_sub((BILLED_TIME / slot).round() as usize);
    let window = ((BILLING_WINDOW / slot).round() as usize).max(1);
    Some(percentile_95(&amounts[first..], window)? / slot)
}

/// When the last slot with data ends. In a wide table, that may be long before the last row.
pub(super) fn data_end(trace: &Trace) -> f64 {
    let known = trace.whole_slots().iter().rposition(|amount| !amount.is_nan());
    trace.origin().start + known.map_or(0.0, |last| (last + 1) as f64 * trace.slot())
}
