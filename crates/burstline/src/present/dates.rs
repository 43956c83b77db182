//! The ticks of an axis of dates.

use burstline_plot::round_places;
use jiff::ToSpan;

use crate::units::{DAY, YEAR};
use crate::warning::Day;

/// The starts of months between two times. Where there are few, or the clock has no dates, it is days.
pub(crate) fn date_ticks(low: f64, high: f64, most: f64) -> Vec<(f64, String)> {
    let months = 12.0 * (high - low) / YEAR;
    let Some(first) = Day(low).date().filter(|_| months > 3.0) else {
        let least_step = ((high - low) / DAY / (most / 2.0)).max(1.0);
        let days = round_places(low / DAY, high / DAY, least_step);
        return days.map(|day| (day * DAY, Day(day * DAY).to_string())).collect();
    };
    let step =
        [1, 2, 3, 6, 12, 24].into_iter().find(|&step| months / f64::from(step) <= 0.7 * most);
    let starts = first.first_of_year().series(step.unwrap_or(60).months()).filter_map(|date| {
        let time = jiff::tz::Offset::UTC.to_timestamp(date.into()).ok()?;
        Some((time.as_second() as f64, date.strftime("%b %Y").to_string()))
    });
    starts.skip_while(|start| start.0 < low).take_while(|start| start.0 <= high).collect()
}
