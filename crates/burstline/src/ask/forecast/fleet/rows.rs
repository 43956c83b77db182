//! The forecasts of many links, in order of urgency.

use serde::{Serialize, Serializer};
use serde_json::json;

use crate::batch::{Done, Outcome, RowStore, by_rows, serialize_row};
use crate::error::Result;
use crate::forecast::{Forecast, RunsOut};
use crate::units::WEEK;
use crate::warning::{Day, FleetWarning, Warning};

/// A link whose data end so long before those of the others is no longer polled.
const STALE_AFTER: f64 = 2.0 * WEEK;
/// Orders are also counted for the coming quarter, since budgets go by quarters.
const QUARTER: f64 = 13.0 * WEEK;

/// What [`forecast_each`](crate::forecast_each) found. Its JSON has `rows`, `failed` and `warnings`.
#[derive(Clone)]
#[non_exhaustive]
pub struct Fleet {
    stored: RowStore<Forecast>,
    /// When the latest data end.
    pub(crate) now: f64,
    pub(crate) orders: Orders,
    /// The number of links that could not be forecast.
    pub failed: usize,
    /// The names that found no match, and then one warning for each code, in the words of the
    /// first link that raised it.
    pub warnings: Vec<Warning>,
}

/// How many links have a known capacity, and how many of those need an order by when.
#[derive(Clone, Copy, Default)]
pub(crate) struct Orders {
    pub known: usize,
    /// Within the weeks ahead. These include the next two.
    pub due: usize,
    pub within_quarter: usize,
    pub overdue: usize,
}

/// One link of a fleet.
///
/// Its JSON has `name`, `error` and the fields of a [`Forecast`]. For a link that failed, `error` is
/// the message, and `failure` is the whole [`Error`](crate::Error).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FleetRow {
    /// The name of the input, of the series in it, or both.
    pub name: String,
    /// What [`forecast`](crate::forecast()) gives for this link alone, or why it gives nothing.
    pub forecast: Result<Forecast>,
}

impl Fleet {
    pub(crate) fn new(mut stored: RowStore<Forecast>, mut warnings: Vec<Warning>) -> Self {
        let ends = stored.iter().filter_map(|(_, found)| Some(found.ok()?.now()));
        let now = ends.fold(f64::NEG_INFINITY, f64::max);
        stored.sort_by_key(|done| FleetRow::new(done, now).rank(now));
        let rows = stored.iter().map(|done| FleetRow::new(done, now));
        let mut orders = Orders::default();
        let outcome = Outcome::of(rows.map(|row| (row.name, row.forecast)), |found| {
            orders.add(&found);
            found.warnings
        });
        warnings.extend(outcome.warnings);
        Self { stored, now, orders, failed: outcome.failed, warnings }
    }

    /// A row for each link. Those that may run out come first, by the date to order and then by the
    /// likely one. The others follow, the fullest first, then those with no capacity, and last
    /// those that failed. Many rows wait in a temporary file, so that memory does not grow with
    /// their number.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = FleetRow> + use<> {
        let now = self.now;
        self.stored.iter().map(move |done| FleetRow::new(done, now))
    }

    /// The links that were forecast, with their names.
    pub(crate) fn forecasts(&self) -> impl Iterator<Item = (String, Forecast)> + use<> {
        self.rows().filter_map(|row| Some((row.name, row.forecast.ok()?)))
    }
}

by_rows!(Fleet);

impl Orders {
    fn add(&mut self, found: &Forecast) {
        let is_soon = found.order_by.is_some_and(|date| date <= found.now() + QUARTER);
        self.known += usize::from(found.capacity.is_some());
        self.due += usize::from(found.is_due());
        self.within_quarter += usize::from(found.is_due() && is_soon);
        self.overdue += usize::from(found.is_overdue());
    }
}

impl FleetRow {
    /// `now` is when the latest data of the whole fleet end.
    fn new((link, mut forecast): Done<Forecast>, now: f64) -> Self {
        // Clocks with no dates each start where they like.
        if let Ok(found) = &mut forecast
            && found.data_end < now - STALE_AFTER
            && Day(found.now()).date().is_some()
        {
            let stale = FleetWarning::Stale { ends: Day(found.data_end), fleet_ends: Day(now) };
            found.warnings.push(stale.into());
        }
        Self { name: link.name, forecast }
    }

    /// The lower, the more urgent. Dates count in whole weeks from `now`, as the forecasts do, so
    /// that a poll more or less does not decide.
    fn rank(&self, now: f64) -> (u8, [i64; 2], i64) {
        let Ok(found) = &self.forecast else { return (u8::MAX, [0; 2], 0) };
        let weeks =
            |date: Option<f64>| date.map_or(i64::MAX, |it| ((it - now) / WEEK).round() as i64);
        let dates = [found.runs_out.earliest, found.runs_out.likely].map(weeks);
        let pressure = found.utilization().unwrap_or(found.growth.estimate);
        (found.capacity.is_none().into(), dates, (-pressure * f64::from(u32::MAX)) as i64)
    }
}

impl Forecast {
    /// What the coming week likely needs.
    pub(crate) fn need_now(&self) -> Option<f64> {
        self.weeks.first().map(|week| week.need)
    }

    /// That need, as a share of today's link.
    pub(crate) fn utilization(&self) -> Option<f64> {
        Some(self.need_now()? / self.capacity?)
    }

    /// When the last of the weeks ahead ends.
    pub(crate) fn end(&self) -> f64 {
        self.weeks.last().map_or(self.now(), |week| week.start + WEEK)
    }

    /// Whether the date to order by has come.
    pub(crate) fn is_overdue(&self) -> bool {
        self.order_by.is_some_and(|date| date <= self.now())
    }

    /// Whether an upgrade must be ordered within the weeks ahead.
    pub(crate) fn is_due(&self) -> bool {
        self.order_by.is_some_and(|date| date < self.end())
    }
}

impl Serialize for FleetRow {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let blanks = || {
            json!({
                "capacity": null, "runs_out": RunsOut::default(), "order_by": null,
                "recommended": null, "link_rate": null,
            })
        };
        serialize_row(&self.name, &self.forecast, blanks, serializer)
    }
}
