//! The command `plan`, from its inputs to its outputs.

use super::PlanOptions;
use crate::ask::request::{Answer, Argument, Figures, Files, Request, number, whole};
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};

/// All that `plan` is given.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct PlanRequest {
    /// What is read, and where the table goes.
    pub files: Files,
    /// The question.
    pub options: PlanOptions,
    /// The figures that need the source's unit.
    pub figures: Figures,
    /// Whether the years were set as an argument, which only a plan by growth can use.
    has_years: bool,
}

impl Request for PlanRequest {
    fn files(&mut self) -> &mut Files {
        &mut self.files
    }

    fn effort(&mut self) -> &mut Effort {
        &mut self.options.size.effort
    }

    fn set(&mut self, argument: &Argument) -> Result<()> {
        match argument.option {
            Setting::Copies => self.options.copies = argument.list(number)?,
            Setting::Growth => self.options.growth = Some(argument.share()?),
            Setting::Years => {
                self.options.years = argument.parse(whole)?;
                self.has_years = true;
            }
            Setting::Ahead => self.options.ahead = Some(argument.time()?),
            Setting::NoGaussianRule => self.options.gaussian_rule = false,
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
        let mut goal = self.figures.outline(&options.size);
        if self.has_years && options.ahead.is_some() {
            refuse!(BadOption, "give only one of {} and {}", Setting::Years, Setting::Ahead);
        } else if options.growth.is_some() {
            // The capacity is then today's link, and no part of the goal.
            goal.capacity = None;
        } else if self.has_years || options.ahead.is_some() {
            refuse!(
                BadOption,
                "{} is for a plan by growth; give {} too",
                if self.has_years { Setting::Years } else { Setting::Ahead },
                Setting::Growth
            );
        }
        let study = self.files.open(&self.files.reading_for(goal.reading_delay()), &goal.effort)?;
        options.size = self.figures.applied_to(&options.size, study.source.unit())?;
        self.files.finish(study.plan(&options)?, &[])
    }
}
