//! The command `microbursts`, from its inputs to its outputs.

use std::path::PathBuf;

use super::{Capture, MicroburstOptions, microbursts};
use crate::ask::request::{Answer, Argument, Figures, Files, Request, whole};
use crate::effort::Effort;
use crate::error::{Result, Setting};

/// All that `microbursts` is given.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct MicroburstsRequest {
    /// What is read, and where the table goes.
    pub files: Files,
    /// The question.
    pub options: MicroburstOptions,
    /// The figures that need the source's unit.
    pub figures: Figures,
    /// A file for the answer as a page with charts.
    pub report: Option<PathBuf>,
}

impl Request for MicroburstsRequest {
    fn files(&mut self) -> &mut Files {
        &mut self.files
    }

    fn effort(&mut self) -> &mut Effort {
        &mut self.options.effort
    }

    fn set(&mut self, argument: &Argument) -> Result<()> {
        match argument.option {
            Setting::Delay => self.options.delay = Some(argument.time()?),
            Setting::Top => self.options.top = argument.parse(whole)?,
            Setting::Report => self.report = Some(argument.path()),
            Setting::LinkRates => argument.refuse()?,
            _ => argument.give_to(&mut [
                &mut self.options.effort,
                &mut self.figures,
                &mut self.files,
            ])?,
        }
        Ok(())
    }

    fn run(&self) -> Result<Answer> {
        self.files.check(&[], &[&self.report])?;
        let mut options = self.options.clone();
        let capture =
            Capture::from_inputs(&self.files.inputs, &self.files.reading, &options.effort)?;
        options.capacity = self.figures.capacity_in(capture.unit())?.unwrap_or(options.capacity);
        options.buffer = self.figures.buffer_in(capture.unit())?.or(options.buffer);
        let found = microbursts(&capture, &options)?;
        self.files.save_page(&self.report, &[], |about| found.report(&about))?;
        self.files.finish(found, &[&self.report])
    }
}
