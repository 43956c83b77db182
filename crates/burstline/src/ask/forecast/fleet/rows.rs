//! The forecasts of many links, in order of urgency.

use serde::{Serialize, Serializer};
use serde_json::json;

use crate::batch::{Batch, Done, LinkDetails, Outcome, RowStore, Survey, by_rows, serialize_row};
use crate::error::Result;
use crate::forecast::{Budget, Forecast, Quarter, RunsOut};
use crate::units::WEEK;
use crate::warning::{Day, FleetWarning, Warning};

/// A link whose data end so long before those of the others is no longer polled.
const STALE_AFTER: f64 = 2.0 * WEEK;

/// What [`forecast_each`](crate::forecast_each) found. Its JSON has `rows` and these fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Fleet {
    stored: RowStore<Forecast>,
    /// When the latest data end.
    pub(crate) now: f64,
    pub(crate) orders: Orders,
    pub(crate) budget: Budget,
    /// The sum of the costs of the links, if prices were given.
    pub cost: Option<f64>,
    /// The orders in each quarter, from the one in which the data end.
    pub quarters: Vec<Quarter>,
    /// What a server was found to have, if it was asked for its ports.
    pub survey: Option<Survey>,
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
    /// Within the weeks ahead. These include those that are overdue.
    pub due: usize,
    pub overdue: usize,
}

/// One link of a fleet.
///
/// Its JSON has `name`, `error` and the fields of a [`Forecast`]. For a link that failed, `error` is
/// the message, and `failure` is the whole [`Error`](crate::Error).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FleetRow {
    /// The name of the input, of the link in it, or both.
    pub name: String,
    /// What else is known of the link.
    pub details: LinkDetails,
    /// What [`forecast`](crate::forecast()) gives for this link alone, or why it gives nothing.
    pub forecast: Result<Forecast>,
}

impl Fleet {
    pub(crate) fn new(batch: Batch<Forecast>, mut warnings: Vec<Warning>) -> Self {
        let Batch { rows: mut stored, survey } = batch;
        let ends = stored.iter().filter_map(|(_, found)| Some(found.ok()?.now()));
        let now = ends.fold(f64::NEG_INFINITY, f64::max);
        stored.sort_by_key(|done| FleetRow::new(done, now).rank(now));
        let rows = stored.iter().map(|done| FleetRow::new(done, now));
        let mut orders = Orders::default();
        let mut budget = Budget::starting(now);
        let outcome = Outcome::of(rows.map(|row| (row.name, row.forecast)), |found| {
            orders.add(&found);
            budget.add(&found);
            found.warnings
        });
        warnings.extend(outcome.warnings);
        let cost = budget.cost();
        let quarters = budget.quarters.clone();
        Self {
            stored,
            now,
            orders,
            budget,
            cost,
            quarters,
            survey,
            failed: outcome.failed,
            warnings,
        }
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

by_rows!(Fleet, cost: Option<f64>, quarters: Vec<Quarter>, survey: Option<Survey>);

impl Orders {
    fn add(&mut self, found: &Forecast) {
        self.known += usize::from(found.capacity.is_some());
        self.due += usize::from(found.is_due());
        self.overdue += usize::from(found.is_overdue());
    }
}

impl FleetRow {
    pub(crate) fn of((link, forecast): Done<Forecast>) -> Self {
        Self { details: LinkDetails::of(&link), name: link.name, forecast }
    }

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
        Self::of((link, forecast))
    }

    /// The lower, the more urgent. Dates count in whole weeks from `now`, as the forecasts do, so
    /// that a poll more or less does not decide.
    fn rank(&self, now: f64) -> (u8, [i64; 2], i64) {
        let Ok(found) = &self.forecast else { return (u8::MAX, [0; 2], 0) };
        let weeks =
            |date: Option<f64>| date.map_or(i64::MAX, |it| ((it - now) / WEEK).round() as i64);
        let [earliest, likely] = [found.runs_out.earliest, found.runs_out.likely].map(weeks);
        let order_by =
            found.order_by.map_or(i64::MAX, |_| (earliest as f64 * WEEK - found.lead_time) as i64);
        let dates = [order_by, likely];
        let pressure = found.utilization().unwrap_or(found.growth.estimate);
        (found.capacity.is_none().into(), dates, (-pressure * f64::from(u32::MAX)) as i64)
    }
}

impl Serialize for FleetRow {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let blanks = || {
            json!({
                "capacity": null, "runs_out": RunsOut::default(), "order_by": null,
                "recommended": null, "link_rate": null, "direction": null, "cost": null,
            })
        };
        serialize_row(&self.name, &self.details, &self.forecast, blanks, serializer)
    }
}
