//! The command `fit`, from its inputs to its outputs.

use std::path::PathBuf;

use crate::ask::request::{Answer, Argument, Figures, Files, Request};
use crate::effort::Effort;
use crate::error::{Result, Setting, text};
use crate::fit::FitOptions;

/// All that `fit` is given.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct FitRequest {
    /// What is read, and where the table goes.
    pub files: Files,
    /// The question.
    pub options: FitOptions,
    /// The figures that need the source's unit.
    pub figures: Figures,
    /// A file for the model. The option `output` names this, and not one for the table.
    pub model: Option<PathBuf>,
}

impl Request for FitRequest {
    fn files(&mut self) -> &mut Files {
        &mut self.files
    }

    fn effort(&mut self) -> &mut Effort {
        &mut self.options.effort
    }

    fn set(&mut self, argument: &Argument) -> Result<()> {
        match argument.option {
            Setting::Family => self.options.family = argument.parse(str::parse)?,
            Setting::Method => self.options.method = argument.parse(str::parse)?,
            Setting::Output => self.model = Some(argument.path()),
            Setting::Capacity => self.figures.capacity = Some(argument.words()),
            _ => argument.give_to(&mut [&mut self.options.effort, &mut self.files])?,
        }
        Ok(())
    }

    fn run(&self) -> Result<Answer> {
        self.files.check(&[], &[&self.model])?;
        let mut options = self.options.clone();
        let study = self.files.open_trace(&self.files.reading, &options.effort)?;
        options.capacity = self.figures.capacity_in(study.source.unit())?.or(options.capacity);
        let found = study.fit(&options)?;
        if let Some(path) = &self.model {
            found.model.save(path)?;
        }
        let mut answer = self.files.finish(found, &[&self.model])?;
        if self.model.is_none() {
            answer.note("Not saved", text!("name a file with {}", Setting::Output));
        }
        Ok(answer)
    }
}
