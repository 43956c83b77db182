//! The forecasts of many links, in order of urgency.

use serde::{Serialize, Serializer};
use serde_json::json;

use crate::error::{Result, Spelling};
use crate::jobs::links::one_of_each_code;
use crate::sizing::{Forecast, RunsOut};
use crate::units::WEEK;
use crate::warning::{Day, FleetWarning, Warning};

/// A link whose data end so long before those of the others is no longer polled.
const STALE_AFTER: f64 = 2.0 * WEEK;

/// What [`forecast_each`](crate::forecast_each) found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fleet {
    /// A row for each link. Those that may run out come first, by the date to order and then by the
    /// likely one. The others follow, the fullest first, then those with no capacity, and last
    /// those that failed.
    pub rows: Vec<FleetRow>,
    /// The number of links that could not be forecast.
    pub failed: usize,
    /// The names that found no match, and then one warning for each code, in the words of the
    /// first link that raised it.
    pub warnings: Vec<Warning>,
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
    pub(super) fn new(rows: Vec<FleetRow>, warnings: Vec<Warning>) -> Self {
        let failed = rows.iter().filter(|row| row.forecast.is_err()).count();
        let mut fleet = Self { rows, failed, warnings };
        let (now, rows) = (fleet.now(), &mut fleet.rows);
        for found in rows.iter_mut().filter_map(|row| row.forecast.as_mut().ok()) {
            // Clocks with no dates each start where they like.
            if found.data_end < now - STALE_AFTER && Day(found.now()).date().is_some() {
                let (ends, fleet_ends) = (Day(found.data_end), Day(now));
                found.warnings.push(FleetWarning::Stale { ends, fleet_ends }.into());
            }
        }
        rows.sort_by_cached_key(|row| row.rank(now));
        fleet.warnings.extend(one_of_each_code(rows.iter().map(|it| (&*it.name, it.warnings()))));
        fleet
    }

    /// The links that were forecast, with their names.
    pub(crate) fn forecasts(&self) -> impl Iterator<Item = (&str, &Forecast)> + Clone {
        self.rows.iter().filter_map(|row| Some((&*row.name, row.forecast.as_ref().ok()?)))
    }

    /// When the latest data end.
    pub(crate) fn now(&self) -> f64 {
        self.forecasts().map(|(_, found)| found.now()).fold(f64::NEG_INFINITY, f64::max)
    }
}

impl FleetRow {
    pub(crate) fn warnings(&self) -> &[Warning] {
        self.forecast.as_ref().map_or(&[], |found| &found.warnings)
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
        #[derive(Serialize)]
        struct Answered<'a> {
            name: &'a str,
            error: (),
            #[serde(flatten)]
            found: &'a Forecast,
        }
        match &self.forecast {
            Ok(found) => Answered { name: &self.name, error: (), found }.serialize(serializer),
            // Scripts read these fields of every row, so a failed one has them too.
            Err(error) => json!({
                "name": self.name, "error": error.message_in(Spelling::in_force()), "failure": error,
                "capacity": null, "runs_out": RunsOut::default(), "order_by": null,
                "recommended": null, "link_rate": null, "warnings": [],
            })
            .serialize(serializer),
        }
    }
}
