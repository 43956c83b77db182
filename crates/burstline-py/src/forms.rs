//! A result in each form that Python may be asked for.

use std::io::Write;
use std::path::Path;

use burstline::{Detail, Result, Spelling, Summarize, Trace};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use serde::Serialize;

/// Python gets this as a dict. Pickles hold that dict, so its keys must keep their meanings.
#[derive(IntoPyObject)]
pub struct Forms {
    /// The fields, with options spelt as keywords.
    json: String,
    /// What the command prints with `--json`, if its spelling makes that differ.
    command_json: Option<String>,
    text: String,
    details: String,
    html: String,
    /// The table for a spreadsheet, if the job makes one.
    csv: Option<String>,
    pub trace: Option<Kept>,
}

impl Forms {
    pub fn new(found: &(impl Summarize + Serialize), wrote: Option<&Path>) -> Result<Self> {
        Self::with_fields(found, found, wrote)
    }

    /// Adds the table for a spreadsheet.
    pub fn with_csv(self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Self> {
        let mut csv = Vec::new();
        write(&mut csv)?;
        Ok(Self { csv: Some(String::from_utf8_lossy(&csv).into_owned()), ..self })
    }

    /// Like [`Self::new`] for a result whose fields are not simply its JSON.
    pub fn with_fields(
        found: &impl Summarize,
        fields: &impl Serialize,
        wrote: Option<&Path>,
    ) -> Result<Self> {
        let spelt = |spelling: Spelling| {
            serde_json::to_string(&spelling.apply(fields)).map_err(std::io::Error::from)
        };
        let json = spelt(Spelling::Python)?;
        let command_json = Some(spelt(Spelling::Command)?).filter(|other| *other != json);
        let mut summary = found.summary(Spelling::Python);
        wrote.iter().for_each(|path| summary.add("Wrote", &path.display().to_string()));
        let details = summary.text(Detail::Full) + &summary.warnings(Detail::Full).join("\n");
        let html = summary.html();
        if summary.has_details() {
            summary.add("More", "details() gives the rest");
        }
        let text = summary.text(Detail::Brief);
        Ok(Self { json, command_json, text, details, html, csv: None, trace: None })
    }
}

/// A trace, which Python gets as its metadata and an array that takes over its amounts.
pub struct Kept(pub Trace);

impl<'py> IntoPyObject<'py> for Kept {
    type Target = pyo3::types::PyTuple;
    type Output = Bound<'py, Self::Target>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let metadata = self.0.metadata();
        let amounts: Bound<PyArray1<f64>> = self.0.into_amounts().into_pyarray(py);
        (metadata, amounts).into_pyobject(py)
    }
}
