//! The command `network`, from its inputs to its outputs.

use std::path::PathBuf;

use super::network;
use crate::ask::request::{Answer, Argument, Figures, Files, Request};
use crate::effort::Effort;
use crate::error::{Result, Setting};
use crate::network::NetworkOptions;
use crate::present::ReportOptions;
use crate::read::Input;

/// All that [`network`] is given.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct NetworkRequest {
    /// The list of links and then the demands, and where the table goes.
    pub files: Files,
    /// The polls of the ports, from which the demands are then estimated. A series is named like
    /// `A>B`, `*>A` or `A>*`, or is a direction of a port that the list of links names.
    pub counters: Vec<Input>,
    /// The question.
    pub options: NetworkOptions,
    /// The figures that need the source's unit.
    pub figures: Figures,
    /// A file for the answer as a page with charts.
    pub report: Option<PathBuf>,
}

impl Request for NetworkRequest {
    fn files(&mut self) -> &mut Files {
        &mut self.files
    }

    fn effort(&mut self) -> &mut Effort {
        &mut self.options.size.effort
    }

    fn set(&mut self, argument: &Argument) -> Result<()> {
        match argument.option {
            Setting::Counters => self.counters.push(argument.to_input()),
            Setting::Failures => self.options.failures = argument.parse(str::parse)?,
            Setting::Growth => self.options.growth = Some(argument.share()?),
            Setting::Ahead => self.options.ahead = Some(argument.time()?),
            Setting::LeadTime => self.options.lead_time = Some(argument.time()?),
            Setting::Limit => self.options.limit = argument.share()?,
            Setting::Report => self.report = Some(argument.path()),
            // Each link has its own, in the list of links.
            Setting::Capacity => argument.refuse()?,
            _ => argument.give_to(&mut [
                &mut self.options.size,
                &mut self.figures,
                &mut self.files,
            ])?,
        }
        Ok(())
    }

    fn run(&self) -> Result<Answer> {
        self.files.check(&self.counters, &[&self.report])?;
        let found = network(self)?;
        self.files.save_page(&self.report, &self.counters, |mut about| {
            // A network goes by the file of its links, if they came from one.
            let links = &self.files.inputs[..1];
            about.name = links[0].path().and(ReportOptions::for_inputs(links).name);
            found.report(&about)
        })?;
        self.files.finish(found, &[&self.report])
    }
}
