//! Python's sources as the library's inputs.

use std::path::PathBuf;

use burstline::{Input, Trace};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::raised;
use crate::model::Model;

/// What a source holds. Those that need no NumPy come first, so that it is imported only if used.
#[derive(FromPyObject)]
pub enum Held<'py> {
    Model(Bound<'py, Model>),
    Bytes(PyBackedBytes),
    File(PathBuf),
    /// A title, the times in nanoseconds, and the values.
    Series(String, PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, f64>),
    /// A trace's metadata and amounts.
    Trace(String, PyReadonlyArray1<'py, f64>),
}

/// Sources, each with the name that messages call it by.
pub type Sources<'py> = Vec<(String, Held<'py>)>;

/// Copies the sources, so that they can be read without the GIL.
pub fn inputs(sources: Sources) -> PyResult<Vec<Input>> {
    sources.into_iter().map(|(name, held)| input(name, held)).collect()
}

fn input(name: String, held: Held) -> PyResult<Input> {
    Ok(match held {
        Held::Model(model) => Input::bytes(name, model.get().0.to_json()),
        Held::Bytes(bytes) => Input::bytes(name, &*bytes),
        Held::File(path) => Input::file(path).named(name),
        Held::Series(title, times, values) => {
            let times = times.as_slice()?.iter();
            let values = values.as_slice()?.iter();
            Input::series(name, &title, times.copied().zip(values.copied()))
        }
        Held::Trace(metadata, amounts) => {
            let trace = Trace::from_metadata(&metadata, amounts.as_array().to_vec());
            let trace = trace.map_err(|error| raised(error.in_file(&name)))?;
            Input::trace(name, trace)
        }
    })
}
