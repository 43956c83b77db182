//! The small plot in a link's row.

use std::sync::Arc;

use crate::forecast::Forecast;
use crate::present::Cell;
use crate::present::page::Html;

/// A small plot's tag, and its width and height in the units of that tag.
const SPARK: &str = r#"svg class="spark" viewBox="0 0 440 120" aria-hidden="true""#;
const SPARK_WIDTH: f64 = 440.0;
const SPARK_HEIGHT: f64 = 120.0;

/// A cell that only a page shows.
pub(super) fn small_plot(found: &Arc<Forecast>) -> Cell {
    let found = Arc::clone(found);
    Cell::default().drawn_by(move |html| html.within(SPARK, |html| draw(html, &found)))
}

/// The weeks that the forecast rests on, the range of those to come, and the link.
fn draw(html: &mut Html, found: &Forecast) {
    let Some(last) = found.weeks.last() else { return };
    let start = found.source.start;
    let top = found.top_of_chart();
    let place = |date: f64, rate: f64| {
        [
            SPARK_WIDTH * (date - start) / (last.start - start),
            SPARK_HEIGHT * (1.0 - rate / top).max(-1.0),
        ]
    };
    let weeks: Vec<_> = found.weeks_at(found.light_step()).collect();
    // The range's outline runs out along its top and back along its bottom.
    let lows = weeks.iter().rev().map(|week| place(week.start, week.low));
    html.polyline("range", weeks.iter().map(|week| place(week.start, week.high)).chain(lows));
    html.polyline("likely", weeks.iter().map(|week| place(week.start, week.need)));
    let used = found.history.iter().filter(|week| week.set_aside.is_none());
    html.polyline("past", used.filter_map(|week| Some(place(week.start, week.need?))));
    if let Some(full) = found.capacity.map(|link| found.limit * link) {
        html.polyline("full", [start, last.start].into_iter().map(|date| place(date, full)));
    }
}
