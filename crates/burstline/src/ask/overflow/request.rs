//! The command `overflow`, from its inputs to its outputs.

use super::OverflowOptions;
use crate::ask::request::{Answer, Argument, Figures, Files, Request, SampleFiles, number};
use crate::effort::Effort;
use crate::error::{Result, Setting};
use crate::method::Method;
use crate::units::parse_time;

/// All that `overflow` is given.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct OverflowRequest {
    /// What is read, and where the table goes.
    pub files: Files,
    /// The question.
    pub options: OverflowOptions,
    /// The figures that need the source's unit. The buffer may be a list, with commas.
    pub figures: Figures,
    /// A sample, if the source is polls.
    pub sample: SampleFiles,
}

impl Request for OverflowRequest {
    fn files(&mut self) -> &mut Files {
        &mut self.files
    }

    fn effort(&mut self) -> &mut Effort {
        &mut self.options.effort
    }

    fn set(&mut self, argument: &Argument) -> Result<()> {
        let options = &mut self.options;
        match argument.option {
            Setting::Delay => options.delays = argument.list(parse_time)?,
            Setting::Horizon => options.horizons = argument.list(parse_time)?,
            Setting::Method => {
                let methods = argument.list(one_or_all)?;
                options.all_methods = methods.contains(&None);
                options.methods = methods.into_iter().flatten().collect();
            }
            Setting::Measure => options.measure = argument.parse(str::parse)?,
            Setting::Service => options.service = argument.parse(str::parse)?,
            Setting::Slowdown => options.slowdown = Some(argument.parse(number)?),
            Setting::Target => options.target = Some(argument.share()?),
            Setting::LinkRates => argument.refuse()?,
            _ => argument.give_to(&mut [
                &mut options.effort,
                &mut self.figures,
                &mut self.sample,
                &mut self.files,
            ])?,
        }
        Ok(())
    }

    fn run(&self) -> Result<Answer> {
        self.files.check(&self.sample.inputs, &[])?;
        let mut options = self.options.clone();
        let reading = self.files.reading_for(options.reading_delay());
        let (study, sample) = self.sample.open(&self.files, &reading, &options.effort)?;
        let unit = study.source.unit();
        options.sample = sample.or(options.sample);
        options.capacity = self.figures.capacity_in(unit)?.unwrap_or(options.capacity);
        if let Some(buffers) = &self.figures.buffer {
            options.buffers =
                Argument::text(Setting::Buffer, buffers).list(|it| unit.parse_amount(it))?;
        }
        self.files.finish(study.overflow(&options)?, &[])
    }
}

/// The method of this name, or `None` for all.
fn one_or_all(name: &str) -> Result<Option<Method>> {
    if name == "all" { Ok(None) } else { name.parse().map(Some) }
}
