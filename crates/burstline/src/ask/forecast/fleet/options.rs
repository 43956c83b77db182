//! What a forecast of named inputs is asked.

use std::path::PathBuf;

use crate::ask::files::check_outputs;
use crate::ask::request::SizeRequest;
use crate::ask::size::SizeOptions;
use crate::error::{Result, Setting, refuse};
use crate::forecast::ForecastOptions;
use crate::read::Input;
use crate::read::ReadOptions;

const HISTORY: crate::read::History =
    crate::read::History { wanted: 26.0 * crate::units::WEEK, enough: 8.0 * crate::units::WEEK };

/// What [`forecast_each`](crate::forecast_each) and [`forecast_one`](crate::forecast_one) are asked.
///
/// Links may differ in their units, so figures that need one are text, such as `1Gbps`. A figure
/// that is given here replaces the one in `forecast`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct FleetOptions {
    /// All that needs no unit. Its effort hears of the progress, and its cluster does the work.
    pub forecast: ForecastOptions,
    /// The buffer that each week's need is for.
    pub buffer: Option<String>,
    /// Today's capacity of every link that has none listed.
    pub capacity: Option<String>,
    /// A table of `name` and `capacity`. A link goes by the name of its row, of its series, of its
    /// file, or by the value of a label.
    pub capacities: Option<Input>,
    /// A selector such as `ifHighSpeed`, which the server of the traffic is asked for. Its series
    /// are matched with the links by their labels, where `capacities` has no row.
    pub capacity_query: Option<String>,
    /// The capacities that are on offer.
    pub link_rates: Vec<String>,
    /// How each input is read. Unless a stretch is given, a server is asked for 26 weeks, and an
    /// RRD file or an MRTG log gives the finest averages that go back far enough.
    pub reading: ReadOptions,
    /// For one link, the files of its sample, as [`read_with_sample`](crate::read_with_sample)
    /// takes them.
    pub sample: Vec<Input>,
    /// The length of a slot in that sample.
    pub sample_slot: Option<f64>,
    /// A file for the results in Prometheus's text format, which is written whole or not at all.
    pub metrics: Option<PathBuf>,
}

impl FleetOptions {
    pub(crate) fn request(&self) -> SizeRequest {
        SizeRequest {
            options: self.forecast.size.clone(),
            buffer: self.buffer.clone(),
            capacity: self.capacity.clone(),
            link_rates: self.link_rates.clone(),
        }
    }

    pub(crate) fn lists_capacities(&self) -> bool {
        self.capacities.is_some() || self.capacity_query.is_some()
    }

    pub(crate) fn reading(&self) -> ReadOptions {
        // Today's link is no part of the goal.
        let goal = SizeOptions { capacity: None, ..self.request().outline() };
        let for_goal = if self.sample.is_empty() { goal.delay } else { goal.reading_delay() };
        let delay = self.reading.delay.or(for_goal);
        ReadOptions { delay, history: Some(HISTORY), ..self.reading.clone() }
    }

    /// Refuses what no link could be forecast with, before any is read.
    pub(crate) fn check(&self, inputs: &[Input]) -> Result<()> {
        ForecastOptions { size: self.request().outline(), ..self.forecast.clone() }.check()?;
        if self.capacity_query.is_some() && !inputs.iter().any(Input::is_server) {
            refuse!(
                BadOption,
                "{} is for a server; for files, list the capacities in {}",
                Setting::CapacityQuery,
                Setting::Capacities
            );
        }
        let read = [inputs, self.capacities.as_slice(), &self.sample];
        read.iter().try_for_each(|inputs| check_outputs(inputs, &self.metrics))
    }
}
