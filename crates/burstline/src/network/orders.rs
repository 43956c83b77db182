//! When each link runs out under its worst failure, by the forecast that a link of a fleet gets.

use rayon::prelude::*;

use super::loads::Loads;
use super::needs::Need;
use super::{LinkForecast, NetworkLink};
use crate::error::{Cause, Result};
use crate::forecast::{Forecast, ForecastOptions};
use crate::study::Source;
use crate::trace::{Origin, Trace};
use crate::units::WEEK;

/// A forecast takes two weeks of polls, of which a few may be missing at an end.
const FEWEST_WEEKS: f64 = 1.9;

/// The forecast of a link, in all its directions.
pub(crate) type Forecaster = fn(&Source, &ForecastOptions) -> Result<Forecast>;

/// What the forecasts of all links share.
pub(super) struct Orders<'a> {
    pub loads: &'a Loads<'a>,
    pub needs: &'a [Need],
    /// A series with the loads' kind of slots.
    pub like: &'a Trace,
    pub origin: &'a Origin,
    /// What the demands have been multiplied by, for a growth that was given.
    pub growth_factor: f64,
    /// With no capacity.
    pub options: ForecastOptions,
    pub forecaster: Forecaster,
}

/// Whether there is enough of these polls to give dates.
pub(super) fn can_forecast(like: &Trace, origin: &Origin) -> bool {
    like.is_polls() && origin.slot <= WEEK && origin.duration >= FEWEST_WEEKS * WEEK
}

impl Orders<'_> {
    /// Forecasts each link that has traffic in enough weeks, and gives its directions their dates.
    pub fn forecast(&self, rows: &mut [NetworkLink]) -> Result<Vec<LinkForecast>> {
        let topology = self.loads.routing.topology;
        // Both directions are bought at once, unless their capacities show that they are not.
        let mut bought = Vec::<(String, Vec<usize>)>::new();
        for (link, &[there, back]) in topology.links.iter().enumerate() {
            if rows[there].capacity == rows[back].capacity {
                bought.push((topology.link_name(link), vec![there, back]));
            } else {
                bought.extend([there, back].map(|arc| (rows[arc].name(), vec![arc])));
            }
        }
        let found: Vec<_> = bought.par_iter().map(|(_, arcs)| self.of_arcs(arcs, rows)).collect();

        let mut all = Vec::new();
        for ((name, arcs), found) in bought.into_iter().zip(found) {
            let forecast = match found {
                Err(error) if matches!(error.cause(), Cause::Empty | Cause::TooShort { .. }) => {
                    continue;
                }
                found => found.map_err(|error| error.at(format_args!("link {name}")))?,
            };
            for arc in arcs {
                let direction = Some(rows[arc].name());
                let mut each = forecast.directions.iter().chain([&forecast]);
                if let Some(own) = each.find(|own| own.direction == direction) {
                    rows[arc].runs_out = own.runs_out;
                    rows[arc].order_by = own.order_by;
                }
            }
            all.push(LinkForecast { name, forecast });
        }
        Ok(all)
    }

    fn of_arcs(&self, arcs: &[usize], rows: &[NetworkLink]) -> Result<Forecast> {
        let load = |&arc: &usize| self.worst_load(&self.needs[arc]).in_direction(&rows[arc].name());
        let trace = Trace::of_directions(arcs.iter().map(load).collect())?;
        let mut options = self.options.clone();
        options.size.capacity = rows[arcs[0]].capacity;
        let mut found = (self.forecaster)(&Source::Trace(trace), &options)?;
        if let [only] = *arcs {
            found.direction = Some(rows[only].name());
        }
        Ok(found)
    }

    /// An arc's load as it would have been, had its worst failure lasted all the time. An estimated
    /// load is raised to the top of its range.
    fn worst_load(&self, need: &Need) -> Trace {
        let worst = need.worst.need;
        let allowance = if worst > 0.0 { need.range[1] / worst } else { 1.0 };
        let factor = allowance / self.growth_factor;
        let load = self.loads.of(need.worst.arc, &need.worst_changes);
        // Taking traffic off a load may leave a rounding error below zero.
        let scaled = |&amount: &f64| if amount < 0.0 { 0.0 } else { amount * factor };
        self.like.with_origin(load.iter().map(scaled).collect(), self.origin)
    }
}
