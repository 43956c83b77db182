//! The library's errors as Python's exceptions.

use burstline::{Error, ErrorKind, Spelling};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

/// An `InputError` with all of the error's data, or an `OSError` if the machine failed.
pub fn raised(error: Error) -> PyErr {
    if error.kind() != ErrorKind::Input {
        return PyOSError::new_err(error.message_in(Spelling::Python));
    }
    let fields = serde_json::json!(Spelling::Python.apply(&error));
    Python::attach(|py| {
        let class = py.import("burstline.errors").and_then(|module| module.getattr("InputError"));
        let made = class.and_then(|class| class.call_method1("_from_json", (fields.to_string(),)));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}
