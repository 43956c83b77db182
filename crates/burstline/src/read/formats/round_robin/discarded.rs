//! Polls that a store left unknown because their rate was above its maximum.
//!
//! The file does not say why a poll is unknown. But traffic that passes the maximum comes near it on
//! the way up and on the way down, while an outage starts and ends at any level.

use super::{Archive, Series};
use crate::read::options::{ReadOptions, as_date};
use crate::trace::clock::{Nanos, to_nanos, to_seconds};
use crate::trace::rows::Row;
use crate::units::DAY;
use crate::warning::StoreWarning;

/// Demand falls at night, so a longer run is an outage from one day's peak to the next.
const LONGEST_RUN: f64 = 0.75 * DAY;
/// So many rows on each side of a run are looked at, since one alone may be low by chance.
const NEIGHBOURS: usize = 3;
/// A change from row to row is large if only this share of the changes pass it.
const RARE_CHANGE: f64 = 0.01;
/// A rate within this share of the maximum is always near it.
const ALWAYS_NEAR: f64 = 0.1;
/// A rate that is further below it than this share never is.
const NEVER_NEAR: f64 = 1.0 / 3.0;

/// Gives the maximum to those of an archive's `rows` that were above it. It warns if any of them
/// lies in the stretch that was asked for.
pub(super) fn restore(
    rows: &mut [Row],
    series: &Series,
    archive: &Archive,
    options: &ReadOptions,
) -> Option<StoreWarning> {
    let maximum = series.maximum?;
    let start = rows.first()?.time - archive.step;
    let moment = |given: Option<f64>| as_date(given).or_else(|| Some(start + to_nanos(given?)));
    let from = moment(options.from).unwrap_or(start);
    let to = moment(options.to).unwrap_or(archive.end);
    let above = rows_above(maximum, archive);
    let mut restored = 0;
    for row in rows.iter_mut().filter(|row| above.binary_search(&row.time).is_ok()) {
        row.value = maximum;
        restored += u64::from(row.time > from && row.time - archive.step < to);
    }
    let time = restored as f64 * to_seconds(archive.step);
    let series = series.name.clone();
    (restored > 0).then_some(StoreWarning::AboveMaximum { series, maximum, time })
}

/// When each row ends that is unknown for being above the maximum, in rising order.
fn rows_above(maximum: f64, archive: &Archive) -> Vec<Nanos> {
    let rates = &archive.rates;
    let reach = large_change(rates).clamp(ALWAYS_NEAR * maximum, NEVER_NEAR * maximum);
    let is_near = |side: &[f64]| side.iter().any(|rate| rate + reach >= maximum);
    let mut ends = Vec::new();
    let mut next = 0;
    for run in rates.chunk_by(|a, b| a.is_nan() == b.is_nan()) {
        let first = next;
        next += run.len();
        let before = &rates[first.saturating_sub(NEIGHBOURS)..first];
        let after = &rates[next..rates.len().min(next + NEIGHBOURS)];
        let is_short = run.len() as f64 * to_seconds(archive.step) <= LONGEST_RUN;
        if run[0].is_nan() && is_short && is_near(before) && is_near(after) {
            ends.extend((first..next).map(|row| archive.end_of(row)));
        }
    }
    ends
}

/// How far the traffic can move in one row. Rough traffic and long rows reach the maximum from
/// further below.
fn large_change(rates: &[f64]) -> f64 {
    let changes = rates.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let mut changes: Vec<f64> = changes.filter(|change| !change.is_nan()).collect();
    changes.sort_unstable_by(|a, b| b.total_cmp(a));
    changes.get((RARE_CHANGE * changes.len() as f64) as usize).copied().unwrap_or(0.0)
}
