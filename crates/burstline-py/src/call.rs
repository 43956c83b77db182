//! A call from Python, which fills in one of the library's requests and runs it.

use std::ffi::OsString;
use std::sync::Arc;

use burstline::{
    Argument, Cause, Effort, Error, GenerateRequest, Request, Result, Setting, Source, Spelling,
};
use pyo3::prelude::*;

use crate::errors::raised;
use crate::forms::Forms;
use crate::inputs::{Held, Sources, inputs};
use crate::runner;
use crate::study::Study;

/// What a call gives beside its source.
#[derive(FromPyObject)]
pub struct Call {
    /// Any figure may carry a suffix, so each value comes as text, which keeps every digit of a number.
    #[pyo3(from_py_with = texts)]
    keywords: Vec<Argument>,
    /// The keywords whose values are data to read, such as a sample.
    #[pyo3(from_py_with = data)]
    data: Vec<Argument>,
    threads: Option<usize>,
    /// A Python function from a list of units of work to a list of their results.
    share: Option<Py<PyAny>>,
    /// The call as its user wrote it, for a report.
    written: String,
}

/// What Python asks a question about.
#[derive(FromPyObject)]
pub enum About<'py> {
    Study(Bound<'py, Study>),
    Sources(Sources<'py>),
}

/// Runs the command of this name.
#[pyfunction]
pub fn run(py: Python, command: &str, about: About, call: Call) -> PyResult<Forms> {
    let mut request = match command {
        "generate" => generate_request(&about),
        _ => burstline::request(command).expect("the package names only commands that exist"),
    };
    let files = request.files();
    match about {
        About::Sources(sources) => files.inputs = inputs(sources)?,
        About::Study(held) => held.get().lend_to(files),
    }
    call.run(py, |effort| {
        call.fill(&mut *request, effort)?;
        Forms::new(request.run()?)
    })
}

/// Python keeps the amounts that go to no file. A model that it holds is used as it is, since that
/// keeps what was prepared for its last sample, which its file would lack.
fn generate_request(about: &About) -> Box<dyn Request> {
    let mut request = GenerateRequest::default();
    request.in_memory = true;
    if let About::Sources(sources) = about
        && let [(_, Held::Model(model))] = &sources[..]
    {
        let source = Source::Model(model.get().0.clone());
        request.files.study = Some(Arc::new(burstline::Study::new(source)));
    }
    Box::new(request)
}

impl Call {
    /// Does a job with the call's threads. The effort that it is given has the call's executor.
    pub fn run<T: Send>(
        &self,
        py: Python,
        job: impl FnOnce(Effort) -> Result<T> + Send,
    ) -> PyResult<T> {
        runner::run_shared(py, self.threads, self.share.as_ref(), job)
    }

    pub fn fill(&self, request: &mut dyn Request, effort: Effort) -> Result<()> {
        *request.effort() = effort;
        request.files().written = Some(self.written.clone());
        for argument in self.keywords.iter().chain(&self.data) {
            request.set(argument)?;
        }
        Ok(())
    }
}

fn texts(keywords: &Bound<PyAny>) -> PyResult<Vec<Argument>> {
    let keywords: Vec<(String, OsString)> = keywords.extract()?;
    keywords.into_iter().map(|(name, text)| Ok(Argument::text(setting(&name)?, text))).collect()
}

fn data(keywords: &Bound<PyAny>) -> PyResult<Vec<Argument>> {
    let mut arguments = Vec::new();
    for (name, sources) in keywords.extract::<Vec<(String, Sources)>>()? {
        let option = setting(&name)?;
        arguments.extend(inputs(sources)?.into_iter().map(|input| Argument::input(option, input)));
    }
    Ok(arguments)
}

fn setting(keyword: &str) -> PyResult<Setting> {
    Setting::named(keyword, Spelling::Python).ok_or_else(|| {
        raised(Error::new(Cause::BadOption, format!("there is no option {keyword}")))
    })
}
