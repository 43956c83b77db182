//! The module `burstline._native`. The package in `python/` is its only user.

mod commands;
mod model;
mod parts;
mod runner;

use burstline::{Error, ErrorKind};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

pyo3::import_exception!(burstline.errors, InputError);

fn raised(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => InputError::new_err(error.to_string()),
        _ => PyOSError::new_err(error.to_string()),
    }
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::commands::{call, main, work};
    #[pymodule_export]
    use super::model::Model;
    #[pymodule_export]
    use super::parts::{hurst, replay};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
