//! What a request reads, and the steps from its result to its files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;

use super::outputs::check_outputs;
use super::{Answer, Argument, Takes};
use crate::effort::Effort;
use crate::error::{Result, Setting};
use crate::present::{Report, ReportOptions, Summarize};
use crate::read::{Input, Labelling, ReadOptions, read_link};
use crate::study::{Source, Study};

/// What a request reads, and where its table goes.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Files {
    /// What is read. No output may replace one of them.
    pub inputs: Vec<Input>,
    /// How they are read.
    pub reading: ReadOptions,
    /// The inputs of one link, if they have been read already. `inputs` then only names them.
    pub study: Option<Arc<Study>>,
    /// A file for the result's table, as CSV.
    pub output: Option<PathBuf>,
    /// The request for a page to show, with each value as [`ReportOptions::shown`] gives it.
    pub written: Option<String>,
}

impl Takes for Files {
    fn take(&mut self, argument: &Argument) -> Result<bool> {
        if argument.option != Setting::Output {
            return self.reading.take(argument);
        }
        // `-` stands for standard output, which is the caller's to write to.
        self.output = Some(argument.path()).filter(|path| path != Path::new("-"));
        Ok(true)
    }
}

impl Files {
    /// How to read the inputs, so that packets get slots which are fine enough for `delay`.
    pub(crate) fn reading_for(&self, delay: Option<f64>) -> ReadOptions {
        ReadOptions { delay: self.reading.delay.or(delay), ..self.reading.clone() }
    }

    /// How to read them for a job that counts a capture as a whole.
    pub(crate) fn reading_as_whole(&self) -> ReadOptions {
        ReadOptions { labelling: Some(Labelling::Nothing), ..self.reading.clone() }
    }

    /// The inputs as one trace or model.
    pub(crate) fn open(&self, reading: &ReadOptions, effort: &Effort) -> Result<Arc<Study>> {
        self.or_read(|| Source::from_inputs(&self.inputs, reading, effort))
    }

    /// The same where a model will not do, so that the refusal names its file.
    pub(crate) fn open_trace(&self, reading: &ReadOptions, effort: &Effort) -> Result<Arc<Study>> {
        let read = || read_link(&self.inputs, reading, effort)?.into_trace_of(&self.inputs[0]);
        self.or_read(|| read().map(Source::Trace))
    }

    fn or_read(&self, read: impl FnOnce() -> Result<Source>) -> Result<Arc<Study>> {
        match &self.study {
            Some(study) => Ok(study.clone()),
            None => Ok(Arc::new(Study::new(read()?))),
        }
    }

    /// Refuses outputs that cannot be written, before any time is spent. `more_inputs` and
    /// `more_outputs` are those that the command has beside these.
    pub(crate) fn check(
        &self,
        more_inputs: &[Input],
        more_outputs: &[&Option<PathBuf>],
    ) -> Result<()> {
        let sources = Input::without_answers(&self.inputs);
        let inputs: Vec<&Input> = sources.iter().chain(more_inputs).collect();
        let outputs = more_outputs.iter().copied().chain([&self.output]).flatten();
        check_outputs(&inputs, outputs)
    }

    /// Writes a page, if a file is named for one. Its heading names the inputs. `more_inputs` are
    /// those that the command has beside these.
    pub(crate) fn save_page(
        &self,
        path: &Option<PathBuf>,
        more_inputs: &[Input],
        draw: impl FnOnce(ReportOptions) -> Report,
    ) -> Result<()> {
        let Some(path) = path else { return Ok(()) };
        let mut about = ReportOptions::for_inputs(&self.inputs);
        about.hide_places_of(more_inputs);
        about.command = self.written.clone();
        draw(about).save(path)
    }

    /// Writes the result's table, if a file is named for it. `saved` are the files that the command
    /// has written itself.
    pub(crate) fn finish(
        &self,
        found: impl Summarize + Serialize + Send + 'static,
        saved: &[&Option<PathBuf>],
    ) -> Result<Answer> {
        if let Some(path) = &self.output
            && let Some(table) = found.table()
        {
            table.save_csv(path)?;
        }
        let mut answer = Answer::new(found);
        let saved = saved.iter().copied().flatten();
        for path in self.output.iter().chain(saved) {
            answer.wrote(path);
        }
        Ok(answer)
    }
}
