//! The forecast of one link of many, with its own capacity.

use serde::{Deserialize, Serialize};

use super::capacities::Capacities;
use crate::ask::forecast::ForecastRequest;
use crate::ask::request::Figures;
use crate::batch::{LinkId, LinkJob};
use crate::cluster::FOR_FLEET;
use crate::error::Result;
use crate::forecast::{Forecast, ForecastOptions, forecast};
use crate::read::Speed;
use crate::study::Study;
use crate::units::Unit;
use crate::warning::FleetWarning;

/// Late polls can show a little more than the link carries, but never so many times as much.
const FAR_ABOVE: f64 = 1.5;

#[derive(Serialize, Deserialize)]
pub(crate) struct FleetJob {
    pub(super) options: ForecastOptions,
    figures: Figures,
    pub(super) capacities: Capacities,
}

impl FleetJob {
    pub(super) fn new(request: &ForecastRequest) -> Result<Self> {
        request.check()?;
        Ok(Self {
            options: request.options.clone(),
            figures: request.figures.clone(),
            capacities: Capacities::gather(request)?,
        })
    }
}

impl LinkJob for FleetJob {
    type Found = Forecast;

    const KIND: u8 = FOR_FLEET;
    const DOING: &str = "forecasting";
    /// A forecast takes about as long as sending it, and each unit holds all the capacities.
    const MOST_UNITS: usize = 256;

    fn run(&self, link: &LinkId, study: &Study) -> Result<Forecast> {
        let unit = study.source.unit();
        let listed = self.capacities.of(link)?;
        let mut size = self.figures.applied_to(&self.options.size, unit)?;
        if let Some(speed) = listed {
            let rate = unit.parse_rate(&speed.rate);
            size.capacity = Some(rate.map_err(|error| self.capacities.place(speed, error))?);
        }
        let mut found = forecast(&study.source, &ForecastOptions { size, ..self.options.clone() })?;
        if let Some(doubt) = listed.and_then(|speed| doubt_of(speed, &found)) {
            found.warnings.push(doubt.into());
        }
        Ok(found)
    }
}

/// A capacity in the wrong unit gives a wrong date that looks like any other.
fn doubt_of(speed: &Speed, found: &Forecast) -> Option<FleetWarning> {
    let capacity = found.capacity?;
    let unit = found.unit.clone();
    let rate = found.percentile_95?;
    if unit == Unit::bytes() && speed.rate.parse::<f64>().is_ok() {
        return Some(FleetWarning::BareCapacity { capacity });
    }
    (rate > FAR_ABOVE * capacity).then_some(FleetWarning::AboveCapacity { rate, capacity, unit })
}
