//! The command `forecast`, from its inputs to its outputs.

use std::iter::once;
use std::path::PathBuf;

use super::fleet::{FleetRow, forecast_each, metrics, named_forecast};
use crate::advice::SizeOptions;
use crate::ask::request::{Answer, Argument, Figures, Files, Request, SampleFiles};
use crate::batch::Inventory;
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};
use crate::forecast::ForecastOptions;
use crate::read::{History, Input, Listed, ReadOptions};
use crate::units::WEEK;

/// Half a year shows growth well, and keeps nearly a thousand links of five-minute polls within what
/// a server may send. Eight weeks show it well enough that finer steps are worth more than more weeks.
pub(crate) const HISTORY: History = History { wanted: 26.0 * WEEK, enough: 8.0 * WEEK };

/// All that `forecast` is given, for [one link](crate::forecast_one) or for [each of many](forecast_each).
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ForecastRequest {
    /// What is read, and where the table goes. Unless a stretch is given, a server is asked for 26
    /// weeks, and an RRD file or an MRTG log gives the finest averages that go back far enough.
    pub files: Files,
    /// The question.
    pub options: ForecastOptions,
    /// The figures that need a link's unit. The capacity is that of every link with none listed.
    pub figures: Figures,
    /// A sample, if the source is polls.
    pub sample: SampleFiles,
    /// Known traffic as people write it, such as `500Mbps@2027-03-01`, or with a minus sign for
    /// traffic that leaves. It is for every link that has none listed.
    pub additions: Vec<String>,
    /// A table of `name` and `capacity`, and optionally `members`, `spare`, `limit`, `growth`,
    /// `lead_time`, `add` and `description`. A link goes by the name of its row, of its series, of
    /// its file, or by the value of a label.
    pub capacities: Option<Input>,
    /// A selector such as `ifHighSpeed`, which the server of the traffic is asked for. Its series
    /// are matched with the links by their labels, where `capacities` has no row.
    pub capacity_query: Option<String>,
    /// Whether each input, and each series in one, is a link of its own.
    pub each: bool,
    /// A file for the answer as a page with charts.
    pub report: Option<PathBuf>,
    /// A file for the answer in Prometheus's text format.
    pub metrics: Option<PathBuf>,
}

impl Request for ForecastRequest {
    fn files(&mut self) -> &mut Files {
        &mut self.files
    }

    fn effort(&mut self) -> &mut Effort {
        &mut self.options.size.effort
    }

    fn set(&mut self, argument: &Argument) -> Result<()> {
        match argument.option {
            Setting::Ahead => self.options.ahead = argument.time()?,
            Setting::LeadTime => self.options.lead_time = argument.time()?,
            Setting::Limit => self.options.limit = argument.share()?,
            Setting::Growth => self.options.growth = Some(argument.share()?),
            Setting::Add => self.additions.push(argument.words()),
            Setting::Capacities => self.capacities = Some(argument.to_input()),
            Setting::CapacityQuery => self.capacity_query = Some(argument.words()),
            Setting::Each => self.each = true,
            Setting::Report => self.report = Some(argument.path()),
            Setting::Metrics => self.metrics = Some(argument.path()),
            _ => argument.give_to(&mut [
                &mut self.options.size,
                &mut self.figures,
                &mut self.sample,
                &mut self.files,
            ])?,
        }
        Ok(())
    }

    fn run(&self) -> Result<Answer> {
        let saved = [&self.report, &self.metrics];
        let more_inputs = [self.capacities.as_slice(), &self.sample.inputs].concat();
        self.files.check(&more_inputs, &saved)?;
        if !self.each {
            let (link, found) = named_forecast(self)?;
            let row = FleetRow::of((link, Ok(found.clone())));
            metrics::save(&self.metrics, || once(row.clone()))?;
            self.files.save_page(&self.report, &more_inputs, |about| found.report(&about))?;
            return self.files.finish(found, &saved);
        }
        let fleet = forecast_each(self)?;
        metrics::save(&self.metrics, || fleet.rows())?;
        self.files.save_page(&self.report, &more_inputs, |about| fleet.report(&about))?;
        let all_failed = fleet.failed == fleet.rows().len();
        let mut answer = self.files.finish(fleet, &saved)?;
        answer.all_failed = all_failed;
        Ok(answer)
    }
}

impl ForecastRequest {
    /// The table of links and the server's speeds, with every row's options checked.
    pub(super) fn inventory(&self) -> Result<Inventory> {
        let mut inventory = Inventory::read(self.capacities.as_ref(), self.files.reading.decimal)?;
        for row in inventory.rows() {
            let own = ForecastOptions {
                limit: row.limit.unwrap_or(1.0),
                growth: row.growth,
                lead_time: row.lead_time.unwrap_or(0.0),
                ..ForecastOptions::default()
            };
            own.check().map_err(|error| inventory.place(row, error))?;
        }
        if let Some(query) = &self.capacity_query {
            for input in &self.files.inputs {
                let effort = &self.options.size.effort;
                inventory = inventory.with(Listed::fetch(input, query, &self.reading(), effort)?);
            }
        }
        Ok(inventory)
    }

    pub(super) fn reading(&self) -> ReadOptions {
        // Today's link is no part of the goal, and only a sample makes a delay the default.
        let goal = SizeOptions { capacity: None, ..self.figures.outline(&self.options.size) };
        let delay = if self.sample.inputs.is_empty() { goal.delay } else { goal.reading_delay() };
        ReadOptions { history: Some(HISTORY), ..self.files.reading_for(delay) }
    }

    /// Refuses what no link could be forecast with, before any is read.
    pub(super) fn check(&self) -> Result<()> {
        let size = self.figures.outline(&self.options.size);
        ForecastOptions { size, ..self.options.clone() }.check()?;
        if self.capacity_query.is_some() && !self.files.inputs.iter().any(Input::is_server) {
            refuse!(
                BadOption,
                "{} is for a server; for files, list the capacities in {}",
                Setting::CapacityQuery,
                Setting::Capacities
            );
        }
        Ok(())
    }
}
