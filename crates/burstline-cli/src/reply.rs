//! What a command has to print. Printing waits until the work is over and its progress bar is gone.

use std::io::{self, Write};
use std::path::Path;

use burstline::{Detail, Result, Spelling, Summarize, Summary};
use serde::Serialize;

use crate::options::Common;
use crate::terminal;

type Writer = Box<dyn FnOnce(&mut dyn Write) -> Result<()>>;

/// What a command has to print.
pub struct Reply {
    summary: Summary,
    out: Out,
    /// It reports on its inputs, and all of them were bad.
    pub is_failure: bool,
}

/// What goes to standard output.
enum Out {
    /// The summary, or with `--json` what this writes.
    SummaryOr(Writer),
    /// A table for another program. These words about it go to standard error.
    Table(Writer, String),
}

impl Reply {
    /// A result that is printed in words, or as JSON.
    pub fn new(result: impl Summarize + Serialize + 'static) -> Self {
        let summary = result.summary(Spelling::Command);
        let json = move |out: &mut dyn Write| {
            serde_json::to_writer_pretty(&mut *out, &Spelling::Command.apply(result))
                .map_err(io::Error::from)?;
            Ok(writeln!(out)?)
        };
        Self { summary, out: Out::SummaryOr(Box::new(json)), is_failure: false }
    }

    /// A result that is printed as a table and nothing else, so that it can be piped. `caption`
    /// picks the words that go beside it.
    pub fn table<T: Summarize + 'static>(
        result: T,
        write: fn(&T, &mut dyn Write) -> Result<()>,
        caption: fn(&Summary) -> String,
    ) -> Self {
        let summary = result.summary(Spelling::Command);
        let out = Out::Table(Box::new(move |out| write(&result, out)), caption(&summary));
        Self { summary, out, is_failure: false }
    }

    pub fn failed_if(self, is_failure: bool) -> Self {
        Self { is_failure, ..self }
    }

    /// Adds a line to the summary.
    pub fn noting(mut self, label: &str, text: &str) -> Self {
        self.summary.add(label, text);
        self
    }

    /// Says that a file was written, if one was.
    pub fn wrote(self, path: Option<&Path>) -> Self {
        match path {
            Some(path) => self.noting("Wrote", &path.display().to_string()),
            None => self,
        }
    }

    pub fn print(mut self, common: &Common) -> Result<()> {
        let detail = if common.details || common.json { Detail::Full } else { Detail::Brief };
        if detail == Detail::Brief && self.summary.has_details() {
            self.summary.add("More", "--details gives the rest");
        }
        match self.out {
            Out::SummaryOr(json) if common.json => terminal::write(json)?,
            Out::SummaryOr(_) => {
                terminal::write(|out| Ok(out.write_all(self.summary.text(detail).as_bytes())?))?;
            }
            Out::Table(table, caption) => {
                terminal::write(table)?;
                terminal::aside(&caption);
            }
        }
        self.summary.warnings(detail).iter().for_each(|line| terminal::aside(line));
        Ok(())
    }
}
