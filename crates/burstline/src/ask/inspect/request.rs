//! The command `inspect`, from its inputs to its outputs.

use super::InspectOptions;
use crate::ask::request::{Answer, Argument, Figures, Files, Request};
use crate::effort::Effort;
use crate::error::{Result, Setting};
use crate::units::parse_time;

/// All that `inspect` is given.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct InspectRequest {
    /// What is read, and where the table goes.
    pub files: Files,
    /// The question.
    pub options: InspectOptions,
    /// The figures that need the source's unit.
    pub figures: Figures,
    /// Who hears of the progress, and the cluster that bins several captures.
    pub effort: Effort,
}

impl Request for InspectRequest {
    fn files(&mut self) -> &mut Files {
        &mut self.files
    }

    fn effort(&mut self) -> &mut Effort {
        &mut self.effort
    }

    fn set(&mut self, argument: &Argument) -> Result<()> {
        match argument.option {
            Setting::At => self.options.at = argument.list(parse_time)?,
            Setting::Capacity => self.figures.capacity = Some(argument.words()),
            _ => argument.give_to(&mut [&mut self.effort, &mut self.files])?,
        }
        Ok(())
    }

    fn run(&self) -> Result<Answer> {
        self.files.check(&[], &[])?;
        let study = self.files.open(&self.files.reading_as_whole(), &self.effort)?;
        let mut options = self.options.clone();
        options.capacity = self.figures.capacity_in(study.source.unit())?.or(options.capacity);
        self.files.finish(study.inspect(&options)?, &[])
    }
}
