//! The command `size`, from its inputs to its outputs.

use std::path::PathBuf;
use std::sync::Arc;

use super::Sizing;
use super::links::size_each;
use crate::advice::SizeOptions;
use crate::ask::request::{
    Answer, Argument, Figures, Files, Request, SampleFiles, require_each_for_sums,
};
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};
use crate::read::{By, Input, ReadOptions};
use crate::study::Study;

/// All that `size` is given, for one link or for [each of many](size_each).
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SizeRequest {
    /// What is read, and where the table goes.
    pub files: Files,
    /// The question.
    pub options: SizeOptions,
    /// The figures that need the source's unit.
    pub figures: Figures,
    /// A sample, if the source is polls.
    pub sample: SampleFiles,
    /// Whether to size by every method that applies.
    pub all_methods: bool,
    /// Whether each input, and each series in one, is a link of its own.
    pub each: bool,
    /// With `each`, gives a row to each class of a capture's packets, in rising order. These are
    /// sized here, and not on a cluster.
    pub by: Option<By>,
    /// With `each`, a table whose column `members` says which links are sums of others.
    pub capacities: Option<Input>,
    /// A file for the answer as a page with charts.
    pub report: Option<PathBuf>,
}

impl Request for SizeRequest {
    fn files(&mut self) -> &mut Files {
        &mut self.files
    }

    fn effort(&mut self) -> &mut Effort {
        &mut self.options.effort
    }

    fn set(&mut self, argument: &Argument) -> Result<()> {
        match argument.option {
            Setting::Method if argument.words() == "all" => self.all_methods = true,
            Setting::Capacities => self.capacities = Some(argument.to_input()),
            Setting::Each => self.each = true,
            Setting::By => self.by = Some(argument.parse(str::parse)?),
            Setting::Report => self.report = Some(argument.path()),
            _ => argument.give_to(&mut [
                &mut self.options,
                &mut self.figures,
                &mut self.sample,
                &mut self.files,
            ])?,
        }
        Ok(())
    }

    fn run(&self) -> Result<Answer> {
        let more_inputs = [self.capacities.as_slice(), &self.sample.inputs].concat();
        self.files.check(&more_inputs, &[&self.report])?;
        require_each_for_sums(self.capacities.as_ref(), self.each)?;
        if self.each { self.run_for_each() } else { self.run_for_one() }
    }
}

impl SizeRequest {
    /// Reads the source for this and later questions, in slots that are fine enough for this goal.
    pub fn study(&self) -> Result<Arc<Study>> {
        self.files.open(&self.reading(), &self.options.effort)
    }

    pub(super) fn reading(&self) -> ReadOptions {
        self.files.reading_for(self.figures.outline(&self.options).reading_delay())
    }

    fn run_for_one(&self) -> Result<Answer> {
        if self.by.is_some() {
            refuse!(
                BadOption,
                "{} gives a row to each class; give {} too",
                Setting::By,
                Setting::Each
            );
        }
        let (study, sample) =
            self.sample.open(&self.files, &self.reading(), &self.options.effort)?;
        let mut options = self.figures.applied_to(&self.options, study.source.unit())?;
        options.sample = sample.or(options.sample);
        let save_page = |found: &Sizing| {
            self.files.save_page(&self.report, &self.sample.inputs, |about| {
                study.report(&options, found, &about)
            })
        };
        if self.all_methods {
            let all = study.size_by_all(&options)?;
            save_page(&all.sizing)?;
            self.files.finish(all, &[&self.report])
        } else {
            let found = study.size(&options)?;
            save_page(&found)?;
            self.files.finish(found, &[&self.report])
        }
    }

    fn run_for_each(&self) -> Result<Answer> {
        if self.report.is_some() {
            refuse!(
                BadOption,
                "{} is a page for one link; leave it out, or leave out {}",
                Setting::Report,
                Setting::Each
            );
        }
        let links = size_each(self)?;
        let all_failed = links.failed == links.rows().len();
        let mut answer = self.files.finish(links, &[])?;
        answer.all_failed = all_failed;
        Ok(answer)
    }
}
