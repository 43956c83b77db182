//! The 95th percentile as a carrier bills it, past and ahead.

use std::ops::Range;

use super::budget::QUARTER;
use super::history::History;
use super::{ForecastOptions, Month, additions, calendar};
use crate::advice::rules::{BILLING_WINDOW, percentile_95};
use crate::outlook::{Beliefs, Outlook};
use crate::queue::Kind;
use crate::statistics::moments;
use crate::trace::Trace;
use crate::units::{DAY, WEEK};

/// Carriers bill by the month.
const BILLED_TIME: f64 = 30.0 * DAY;
/// A slot that starts within this share of a slot before a month does belongs to that month.
const ROUNDING: f64 = 1e-6;

/// The 95th percentile of the trace's last 30 days, per second.
pub(super) fn latest(trace: &Trace, history: &History) -> Option<f64> {
    billed(trace, slots(trace, history.end - BILLED_TIME..history.end))
}

/// The same as it was 13 weeks earlier.
pub(super) fn a_quarter_ago(trace: &Trace, history: &History) -> Option<f64> {
    let end = history.end - QUARTER;
    measured(trace, end - BILLED_TIME..end)
}

/// Each whole calendar month from the trace's start to the end of the weeks ahead.
pub(super) fn months(trace: &Trace, history: &History, options: &ForecastOptions) -> Vec<Month> {
    // The first poll of a month may come a moment after midnight.
    let first = trace.origin().start - trace.slot() * (1.0 - ROUNDING);
    let end = history.start_ahead(options.weeks_ahead());
    let starts = calendar::starts(first, 1).skip_while(|&start| start < first);
    let starts: Vec<f64> = starts.take_while(|&start| start <= end).collect();
    let of_week = |slots: &Range<usize>| billed(trace, &trace.whole_slots()[slots.clone()]);
    let weekly: Vec<f64> =
        history.past.weeks.iter().map(|it| of_week(&it.slots).unwrap_or(0.0)).collect();
    let beliefs = Beliefs { growth: options.growth, shared_error: 0.0 };
    let ln_weekly = history.logarithms(&weekly, trace.slot());
    let outlook = Outlook::new(&history.past, &ln_weekly, beliefs, options.weeks_ahead());
    let month = |edges: &[f64]| {
        let time = edges[0]..edges[1];
        if time.end < history.end + trace.slot() {
            let percentile_95 = measured(trace, time);
            return Month {
                start: edges[0],
                percentile_95,
                low: None,
                high: None,
                kind: Kind::Measurement,
            };
        }
        coming(trace, history, &outlook, options, time)
    };
    starts.windows(2).map(month).collect()
}

/// A month to come is like its middle week. What is known of the current one counts for its share.
fn coming(
    trace: &Trace,
    history: &History,
    outlook: &Outlook,
    options: &ForecastOptions,
    time: Range<f64>,
) -> Month {
    let now = history.end.max(time.start);
    let so_far = measured(trace, time.start..now);
    let known = (now - time.start) / (time.end - time.start);
    let middle = (((now + time.end) / 2.0 - history.end) / WEEK) as usize;
    let added = additions::highest(&options.additions, history.end, now..time.end);
    let level = |chance: f64| {
        let rest = outlook.week(middle, chance).exp().min(f64::MAX);
        let own = so_far.map_or(rest, |so_far| known * so_far + (1.0 - known) * rest);
        // Traffic that leaves takes nothing off a bill that has been run up already.
        Some((own + if so_far.is_some() { added.max(0.0) } else { added }).max(0.0))
    };
    let confidence = options.size.confidence;
    Month {
        start: time.start,
        percentile_95: level(0.5),
        low: level(1.0 - confidence),
        high: level(confidence),
        kind: Kind::Forecast,
    }
}

/// The percentile of a stretch, if at least half of it has data.
fn measured(trace: &Trace, time: Range<f64>) -> Option<f64> {
    let amounts = slots(trace, time.clone());
    let known = moments::known(amounts).count() as f64 * trace.slot();
    billed(trace, amounts).filter(|_| 2.0 * known >= time.end - time.start)
}

fn slots(trace: &Trace, time: Range<f64>) -> &[f64] {
    let amounts = trace.whole_slots();
    let place = |time: f64| {
        let slots = (time - trace.origin().start) / trace.slot();
        ((slots - ROUNDING).ceil() as usize).min(amounts.len())
    };
    &amounts[place(time.start)..place(time.end)]
}

fn billed(trace: &Trace, amounts: &[f64]) -> Option<f64> {
    let window = ((BILLING_WINDOW / trace.slot()).round() as usize).max(1);
    Some(percentile_95(amounts, window)? / trace.slot())
}
