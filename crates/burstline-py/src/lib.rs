//! The module `burstline._native`. The package in `python/` is its only user.
//!
//! It turns keywords into the library's options, calls the library, and hands back each form of
//! the result.

mod errors;
mod forecast;
mod forms;
mod inputs;
mod jobs;
mod keywords;
mod microbursts;
mod model;
mod network;
mod parts;
mod questions;
mod runner;
mod study;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs a command line as the command would, and gives its exit status. This is the wheel's entry
/// point for the command, and all that the package uses of it.
#[pyfunction]
fn main(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| burstline_cli::main(words))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::forecast::{forecast, forecast_each};
    #[pymodule_export]
    use super::jobs::{bin, generate, size_each, work};
    #[pymodule_export]
    use super::main;
    #[pymodule_export]
    use super::microbursts::microbursts;
    #[pymodule_export]
    use super::model::Model;
    #[pymodule_export]
    use super::network::network;
    #[pymodule_export]
    use super::parts::{hurst, replay};
    #[pymodule_export]
    use super::questions::{backtest, fit, inspect, overflow, plan, size};
    #[pymodule_export]
    use super::study::Study;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
