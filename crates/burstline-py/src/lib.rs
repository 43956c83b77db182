//! The module `burstline._native`. The package in `python/` is its only user.
//!
//! It fills in the library's requests from keywords, and hands back each form of the answer.

mod call;
mod errors;
mod forms;
mod inputs;
mod model;
mod parts;
mod runner;
mod study;

use std::ffi::OsString;

use burstline::{ReportOptions, Setting, Spelling};
use pyo3::prelude::*;

/// Runs a command line as the command would, and gives its exit status. This is the wheel's entry
/// point for the command, and all that the package uses of it.
#[pyfunction]
fn main(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| burstline_cli::main(words))
}

/// The value of a keyword, or with any other name a source, as a page may show it.
#[pyfunction]
fn shown(keyword: &str, value: &str) -> String {
    ReportOptions::shown(Setting::named(keyword, Spelling::Python), value)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::call::run;
    #[pymodule_export]
    use super::forms::trace_csv;
    #[pymodule_export]
    use super::main;
    #[pymodule_export]
    use super::model::Model;
    #[pymodule_export]
    use super::parts::{hurst, replay};
    #[pymodule_export]
    use super::runner::work;
    #[pymodule_export]
    use super::shown;
    #[pymodule_export]
    use super::study::Study;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
