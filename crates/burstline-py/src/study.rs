//! A source that has been read, and that keeps what is found out about it.

use std::sync::Arc;

use burstline::{Files, Input, SizeRequest, Source, show_time};
use pyo3::prelude::*;

use crate::call::Call;
use crate::inputs::{Sources, inputs};

#[pyclass(frozen, module = "burstline._native")]
pub struct Study {
    study: Arc<burstline::Study>,
    /// The inputs' names and paths without their data, for a report and to keep files safe.
    inputs: Vec<Input>,
}

#[pymethods]
impl Study {
    #[new]
    fn new(py: Python, sources: Sources, call: Call) -> PyResult<Self> {
        let inputs = inputs(sources)?;
        let (study, inputs) = call.run(py, |effort| {
            let mut request = SizeRequest::default();
            request.files.inputs = inputs;
            call.fill(&mut request, effort)?;
            Ok((request.study()?, request.files.inputs))
        })?;
        // The program may move to another folder before it writes a file.
        let stub = |input: &Input| match input.path().map(std::path::absolute) {
            Some(Ok(path)) => Input::file(path),
            _ => Input::bytes(input.name(), []),
        };
        Ok(Self { study, inputs: inputs.iter().map(stub).collect() })
    }

    /// What was read, in a few words.
    fn describe(&self) -> String {
        let source = self.study.source();
        let slot = show_time(source.slot());
        match source {
            Source::Trace(trace) => format!("{} slots of {slot}", trace.origin().slots),
            _ => format!("a model with slots of {slot}"),
        }
    }

    fn slot(&self) -> f64 {
        self.study.source().slot()
    }

    fn unit(&self) -> &str {
        self.study.source().unit().name()
    }
}

impl Study {
    /// Makes it the source of a request.
    pub fn lend_to(&self, files: &mut Files) {
        files.study = Some(self.study.clone());
        files.inputs = self.inputs.clone();
    }
}
