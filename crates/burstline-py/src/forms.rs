//! A result in each form that Python may be asked for.

use burstline::{Answer, Binned, Detail, Origin, Result, Spelling, Summarize, Trace, Warning};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use serde::Serialize;

use crate::runner;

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
    /// The table for a spreadsheet, if the result has one and it is not that of a trace.
    csv: Option<String>,
    trace: Option<Kept>,
}

/// The JSON of `bin` without the amounts, which Python gets as an array.
#[derive(Serialize)]
struct BinnedFields<'a> {
    source: &'a Origin,
    start: f64,
    slot: f64,
    warnings: &'a [Warning],
}

impl Forms {
    pub fn new(mut answer: Answer) -> Result<Self> {
        let json = fields(&answer, Spelling::Python)?;
        let command_json = Some(fields(&answer, Spelling::Command)?).filter(|other| *other != json);
        // The CSV of a trace may be vast, so it is made only if Python asks for it.
        let table = answer.table().filter(|_| answer.result::<Binned>().is_none());
        let csv = table.map(|table| written(|out| table.write_csv(out))).transpose()?;

        let mut summary = answer.summary(Spelling::Python);
        let details = summary.text(Detail::Full) + &summary.warnings(Detail::Full).join("\n");
        let html = summary.html();
        if summary.has_details() {
            summary.add("More", "details() gives the rest");
        }
        let text = summary.text(Detail::Brief);
        let trace = answer.trace.take().or_else(|| Some(answer.into_result::<Binned>()?.trace));
        Ok(Self { json, command_json, text, details, html, csv, trace: trace.map(Kept) })
    }
}

fn fields(answer: &Answer, spelling: Spelling) -> Result<String> {
    let Some(Binned { trace, .. }) = answer.result() else {
        return written(|out| answer.write_json(out, spelling, false));
    };
    let source = trace.origin();
    let warnings = trace.warnings();
    let fields = BinnedFields { source, start: source.start, slot: source.slot, warnings };
    Ok(serde_json::to_string(&spelling.apply(fields)).map_err(std::io::Error::from)?)
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8(bytes).expect("JSON and CSV are written from text"))
}

/// The CSV of the trace that has this metadata and these amounts.
#[pyfunction]
pub fn trace_csv(py: Python, metadata: &str, amounts: PyReadonlyArray1<f64>) -> PyResult<String> {
    let amounts = amounts.as_array().to_vec();
    runner::run(py, Some(1), || {
        let trace = Trace::from_metadata(metadata, amounts)?;
        written(|out| trace.write_csv(out))
    })
}

/// A trace, which Python gets as its metadata and an array that takes over its amounts.
struct Kept(Trace);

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
