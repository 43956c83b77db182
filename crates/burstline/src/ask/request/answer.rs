//! The result of a request, whichever command it was for.

use std::any::Any;
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use crate::error::{Result, Spelling, Text, text};
use crate::present::{Summarize, Summary, Table};
use crate::trace::Trace;

/// What a [`Request`](super::Request) found, in each form that it can be shown in.
pub struct Answer {
    result: Box<dyn AnyResult>,
    /// Labelled lines about the request itself, such as the files that it wrote.
    notes: Vec<(&'static str, Text)>,
    /// Whether it is for many links, and has only an error for each.
    pub all_failed: bool,
    /// The amounts that `generate` drew, if they were to stay in memory.
    pub trace: Option<Trace>,
}

trait AnyResult: Summarize + Any + Send {
    fn write_json(
        &self,
        out: &mut dyn Write,
        spelling: Spelling,
        is_indented: bool,
    ) -> io::Result<()>;
}

impl<T: Summarize + Serialize + Any + Send> AnyResult for T {
    fn write_json(
        &self,
        out: &mut dyn Write,
        spelling: Spelling,
        is_indented: bool,
    ) -> io::Result<()> {
        let spelt = spelling.apply(self);
        if is_indented {
            Ok(serde_json::to_writer_pretty(out, &spelt)?)
        } else {
            Ok(serde_json::to_writer(out, &spelt)?)
        }
    }
}

impl Answer {
    pub(crate) fn new(result: impl Summarize + Serialize + Send + 'static) -> Self {
        Self { result: Box::new(result), notes: Vec::new(), all_failed: false, trace: None }
    }

    pub(crate) fn note(&mut self, label: &'static str, text: Text) {
        self.notes.push((label, text));
    }

    pub(crate) fn wrote(&mut self, path: &Path) {
        let path = path.display();
        self.note("Wrote", text!("{path}"));
    }

    /// The result itself, if it is of this type.
    pub fn result<T: 'static>(&self) -> Option<&T> {
        (&*self.result as &dyn Any).downcast_ref()
    }

    /// The same, with no copy made.
    pub fn into_result<T: 'static>(self) -> Option<T> {
        (self.result as Box<dyn Any>).downcast().ok().map(|result| *result)
    }

    /// Writes the result as JSON, with options named as one front end spells them.
    pub fn write_json(
        &self,
        out: &mut dyn Write,
        spelling: Spelling,
        is_indented: bool,
    ) -> Result<()> {
        Ok(self.result.write_json(out, spelling, is_indented)?)
    }
}

impl Summarize for Answer {
    fn summary(&self, spelling: Spelling) -> Summary {
        let mut summary = self.result.summary(spelling);
        for (label, text) in &self.notes {
            summary.add(label, &text.spelt(spelling));
        }
        summary
    }

    fn table(&self) -> Option<Table<'_>> {
        self.result.table()
    }
}
