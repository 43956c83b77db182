//! The commands, run for Python.

use std::ffi::OsString;
use std::path::PathBuf;

use burstline::internal::{Data, Input, describe_trace};
use burstline_cli::{Arguments, Host};
use numpy::{IntoPyArray, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

use crate::model::Model;
use crate::{raised, runner};

/// What a source holds. Those that need no NumPy come first, so that it is imported only if used.
#[derive(FromPyObject)]
pub enum Given<'py> {
    Model(Bound<'py, Model>),
    Bytes(PyBackedBytes),
    File(PathBuf),
    Timed(String, PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, f64>),
    Binned(String, PyReadonlyArray1<'py, f64>),
}

impl Given<'_> {
    fn data(self) -> PyResult<Data> {
        Ok(match self {
            Self::Model(model) => Data::Bytes(model.get().0.to_json().into()),
            Self::Bytes(bytes) => Data::Bytes(bytes.to_vec()),
            Self::File(path) => Data::File(path.into()),
            Self::Timed(name, times, values) => {
                Data::Timed(name, times.to_vec()?, values.to_vec()?)
            }
            Self::Binned(description, amounts) => Data::Binned(description, amounts.to_vec()?),
        })
    }
}

/// Runs a command line on these named sources, and gives each form of its answer.
#[pyfunction]
pub fn call<'py>(
    py: Python<'py>,
    words: Vec<OsString>,
    sources: Vec<(String, Given<'py>)>,
    written: String,
    share: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyDict>> {
    let arguments = Arguments::read(words).map_err(raised)?;
    let model = match &sources[..] {
        [(_, Given::Model(model))] => Some(model.get().0.clone()),
        _ => None,
    };
    let input = |(name, given): (String, Given)| Ok(Input { name, data: given.data()? });
    let inputs = sources.into_iter().map(input).collect::<PyResult<_>>()?;
    let (answer, json) = runner::run(py, arguments.threads(), share, |cluster| {
        let answer = arguments.run_for(Host { inputs, model, call: written, cluster })?;
        let mut json = Vec::new();
        answer.write_json(&mut json).map(|()| (answer, json))
    })?;
    let forms = PyDict::new(py);
    forms.set_item("json", String::from_utf8_lossy(&json))?;
    forms.set_item("text", answer.text())?;
    forms.set_item("html", answer.html())?;
    forms.set_item("csv", answer.csv)?;
    let kept =
        answer.trace.map(|trace| (describe_trace(&trace), trace.into_amounts().into_pyarray(py)));
    forms.set_item("trace", kept)?;
    Ok(forms)
}

/// Does one unit of work that `call` shared out.
#[pyfunction]
pub fn work(py: Python, unit: &[u8], threads: usize) -> PyResult<Vec<u8>> {
    runner::run(py, Some(threads), None, |_| burstline_cli::work(unit))
}

/// Runs a command line as the command would, and gives its exit status.
#[pyfunction]
pub fn main(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| burstline_cli::main(words))
}
