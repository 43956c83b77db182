//! What a command found, in each form that may be asked of it.

use std::io::{self, Write};

use burstline::{Result, Trace, Warning};
use serde::Serialize;

use crate::page::Page;

type Json = dyn Fn(&mut dyn Write) -> serde_json::Result<()> + Send;

/// What a command found.
#[derive(Default)]
pub struct Answer {
    /// `None` if the command has written to standard output itself.
    json: Option<Box<Json>>,
    pub(crate) page: Page,
    pub(crate) warnings: Vec<Warning>,
    /// It reports on its inputs, and all of them were bad.
    pub(crate) is_failure: bool,
    /// The table for a spreadsheet, if the command makes one.
    pub csv: Option<String>,
    /// The amounts that the command made, if they are kept for another program.
    pub trace: Option<Trace>,
}

impl Answer {
    pub(crate) fn new<T: Serialize + Send + 'static>(
        warnings: Vec<Warning>,
        result: T,
        describe: impl FnOnce(&mut Page, &T),
    ) -> Self {
        let mut page = Page::default();
        describe(&mut page, &result);
        let json = move |out: &mut dyn Write| serde_json::to_writer_pretty(out, &result);
        Self { json: Some(Box::new(json)), page, warnings, ..Self::default() }
    }

    /// Only the warnings are left to print.
    pub(crate) fn printed(warnings: Vec<Warning>) -> Self {
        Self { warnings, ..Self::default() }
    }

    pub(crate) fn failing(self, is_failure: bool) -> Self {
        Self { is_failure, ..self }
    }

    /// Writes what `--json` prints.
    pub fn write_json(&self, out: &mut dyn Write) -> Result<()> {
        let Some(json) = &self.json else { return Ok(()) };
        json(out).map_err(io::Error::from)?;
        Ok(writeln!(out)?)
    }

    /// What is printed for people.
    pub fn text(&self) -> String {
        self.page.text()
    }

    /// The same with its warnings, as a fragment of HTML.
    pub fn html(&self) -> String {
        self.page.html(&self.warnings)
    }
}
