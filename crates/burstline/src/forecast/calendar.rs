//! Calendar months and quarters, in UTC.

use jiff::ToSpan;
use jiff::civil::Date;

use crate::warning::Day;

/// The starts of periods of so many months, from that of the one which holds `time`. There are none
/// on a clock with no dates.
pub(super) fn starts(time: f64, months: i8) -> impl Iterator<Item = f64> {
    let first = Day(time).date().and_then(|date| {
        Date::new(date.year(), date.month() - (date.month() - 1) % months, 1).ok()
    });
    let dates = first.into_iter().flat_map(move |first| first.series(months.months()));
    dates.map_while(|date| {
        Some(jiff::tz::Offset::UTC.to_timestamp(date.into()).ok()?.as_second() as f64)
    })
}
