//! The forecast of one link of many, with its own capacity.

use serde::{Deserialize, Serialize};

use super::terms::{Terms, in_unit};
use crate::ask::forecast::ForecastRequest;
use crate::ask::request::Figures;
use crate::batch::{Inventory, LinkJob};
use crate::cluster::FOR_FLEET;
use crate::error::{Result, Setting};
use crate::forecast::{Forecast, ForecastOptions};
use crate::read::{WrittenAddition, parse_additions};
use crate::study::Study;
use crate::trace::LinkId;
use crate::warning::FleetWarning;

/// Late polls can show a little more than the link carries, but never so many times as much.
const FAR_ABOVE: f64 = 1.5;

#[derive(Serialize, Deserialize)]
pub(crate) struct FleetJob {
    pub(super) options: ForecastOptions,
    figures: Figures,
    additions: Vec<WrittenAddition>,
}

impl FleetJob {
    pub(super) fn new(request: &ForecastRequest) -> Result<Self> {
        request.check()?;
        request.figures.prices()?;
        let options = request.options.clone();
        let additions = request.additions.iter().map(|text| parse_additions(text));
        let additions =
            additions.collect::<Result<Vec<_>>>().map_err(|it| it.at_option(Setting::Add))?;
        Ok(Self { options, figures: request.figures.clone(), additions: additions.concat() })
    }
}

impl LinkJob for FleetJob {
    type Found = Forecast;

    const KIND: u8 = FOR_FLEET;
    const DOING: &str = "forecasting";
    /// A forecast takes about as long as sending it.
    const MOST_UNITS: usize = 256;

    fn run(&self, link: &LinkId, inventory: &Inventory, study: &Study) -> Result<Forecast> {
        let unit = study.source.unit();
        let size = self.figures.applied_to(&self.options.size, unit)?;
        let mut options = ForecastOptions { size, ..self.options.clone() };
        options
            .additions
            .extend(in_unit(&self.additions, unit).map_err(|it| it.at_option(Setting::Add))?);
        Terms { inventory, unit, usual: options.size.capacity }.apply(link, &mut options)?;
        let mut found = study.forecast(&options)?;
        let rows = inventory.fitting(link).rows_with(|row| row.rate.is_some());
        let is_listed = !rows.is_empty() || link.speed.is_some();
        // A pair carries more than what is left of it while all its members work.
        if is_listed && found.spare == 0 {
            found.warnings.extend(doubt_of(&found).map(Into::into));
        }
        Ok(found)
    }
}

/// A capacity in the wrong unit gives a wrong date that looks like any other.
fn doubt_of(found: &Forecast) -> Option<FleetWarning> {
    let capacity = found.capacity?;
    let unit = found.unit.clone();
    let rate = found.percentile_95?;
    (rate > FAR_ABOVE * capacity).then_some(FleetWarning::AboveCapacity { rate, capacity, unit })
}
