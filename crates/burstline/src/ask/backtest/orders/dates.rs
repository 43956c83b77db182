//! The dates on which orders are tried, and what the weeks around each of them needed.

use crate::error::{Result, Setting, refuse, text};
use crate::forecast::PastWeek;
use crate::trace::Trace;
use crate::units::{WEEK, show_time};

/// With fewer usable weeks, a forecast rests more on what is usual than on this link.
pub(super) const FEWEST_BEFORE: usize = 8;
pub(super) const WEEKS_APART: usize = 4;
/// Each date costs a forecast, and so many span nearly eight years.
const MOST_DATES: usize = 100;
/// No older week changes a forecast.
const WEEKS_THAT_MATTER: usize = 105;
/// The 50 % rule keeps the busiest of so many recent weeks at that share of the link.
const RULE_WEEKS: usize = 4;
const RULE_SHARE: f64 = 0.5;

/// A date on which an order can be judged. The fields are those of an `OrderFold`.
pub(super) struct Date {
    pub start: f64,
    pub split: f64,
    pub end: f64,
    pub needed: f64,
    pub rule: f64,
}

/// Refuses a trace that is too short for even one date.
pub(super) fn require_length(trace: &Trace, ahead: usize) -> Result<()> {
    let weeks = ((end_of(trace) - trace.origin().start).round() / WEEK) as usize;
    let fewest = FEWEST_BEFORE + ahead;
    if weeks >= fewest {
        return Ok(());
    }
    // One week is kept spare, since the trace may start and end within a week.
    let remedy = match weeks.saturating_sub(FEWEST_BEFORE + 1) {
        ..super::FEWEST_AHEAD => text!("give a longer history"),
        most => text!("give a longer history, or {}", Setting::Ahead.set_to(format!("{most}w"))),
    };
    refuse!(
        TooShort { needed: (fewest as f64 * WEEK / trace.slot()).ceil() },
        "the trace spans {}, and trying an order takes {fewest} weeks: {FEWEST_BEFORE} before it \
         and {ahead} after; {}",
        show_time(trace.origin().duration),
        remedy
    )
}

/// The latest dates that can be judged, in the order of time. `history` is that of the whole trace.
pub(super) fn choose(trace: &Trace, history: &[PastWeek], ahead: usize) -> Result<Vec<Date>> {
    // Rounding must not cost the last week.
    let end = end_of(trace) + trace.slot() / 2.0;
    let weeks = &history[..history.partition_point(|week| week.start + WEEK <= end)];
    let splits = (FEWEST_BEFORE..=weeks.len().saturating_sub(ahead)).rev().step_by(WEEKS_APART);
    let judged = splits.filter_map(|split| {
        let before = &weeks[split.saturating_sub(WEEKS_THAT_MATTER)..split];
        Date::between(before, &weeks[split..split + ahead], trace)
    });
    let mut dates: Vec<Date> = judged.take(MOST_DATES).collect();
    if dates.is_empty() {
        refuse!(
            Empty,
            "no date has {FEWEST_BEFORE} whole weeks with traffic before it, and traffic in half of \
             the {ahead} after it, as only {} have any; give a longer history, or a shorter {}",
            needs(weeks).count(),
            Setting::Ahead
        );
    }
    dates.reverse();
    Ok(dates)
}

impl Date {
    /// `None` if too little is known on either side.
    fn between(before: &[PastWeek], after: &[PastWeek], trace: &Trace) -> Option<Self> {
        let mut later: Vec<f64> = needs(after).collect();
        if needs(before).count() < FEWEST_BEFORE || 2 * later.len() < after.len() {
            return None;
        }
        later.sort_unstable_by(|a, b| b.total_cmp(a));
        let busiest = needs(&before[before.len() - RULE_WEEKS..]).reduce(f64::max)?;
        Some(Self {
            start: before.first()?.start.max(trace.origin().start),
            split: after.first()?.start,
            end: after.last()?.start + WEEK,
            // An order promises that at most one week passes it.
            needed: *later.get(1)?,
            rule: busiest / RULE_SHARE,
        })
    }
}

/// The needs of the weeks with traffic. Those that a forecast sets aside had to be carried too.
fn needs(weeks: &[PastWeek]) -> impl Iterator<Item = f64> {
    weeks.iter().filter_map(|week| week.need).filter(|&need| need.is_normal() && need > 0.0)
}

fn end_of(trace: &Trace) -> f64 {
    trace.origin().start + trace.whole_slots().len() as f64 * trace.slot()
}
