//! The command `backtest`, from its inputs to its outputs.

use super::BacktestOptions;
use crate::ask::request::{Answer, Argument, Figures, Files, Request, whole};
use crate::effort::Effort;
use crate::error::{Result, Setting};

/// All that `backtest` is given.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct BacktestRequest {
    /// What is read, and where the table goes.
    pub files: Files,
    /// The question.
    pub options: BacktestOptions,
    /// The figures that need the source's unit.
    pub figures: Figures,
}

impl Request for BacktestRequest {
    fn files(&mut self) -> &mut Files {
        &mut self.files
    }

    fn effort(&mut self) -> &mut Effort {
        &mut self.options.size.effort
    }

    fn set(&mut self, argument: &Argument) -> Result<()> {
        match argument.option {
            Setting::Folds => self.options.folds = argument.parse(whole)?,
            _ => argument.give_to(&mut [
                &mut self.options.size,
                &mut self.figures,
                &mut self.files,
            ])?,
        }
        Ok(())
    }

    fn run(&self) -> Result<Answer> {
        self.files.check(&[], &[])?;
        let mut options = self.options.clone();
        let reading = self.files.reading_for(self.figures.outline(&options.size).reading_delay());
        let study = self.files.open_trace(&reading, &options.size.effort)?;
        options.size = self.figures.applied_to(&options.size, study.source.unit())?;
        self.files.finish(study.backtest(&options)?, &[])
    }
}
