//! Parts of the analysis, run on a NumPy array where it lies.

use burstline::{Cause, Error, Setting, parts};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::runner;

/// The estimate, and the ends of its interval.
#[pyfunction]
pub fn hurst(
    py: Python,
    amounts: PyReadonlyArray1<f64>,
    method: &str,
) -> PyResult<Option<(f64, f64, f64)>> {
    let amounts = amounts.as_slice()?;
    let found = runner::run(py, None, || match method {
        "wavelet" => Ok(parts::wavelet_hurst(amounts)),
        "whittle" => Ok(parts::whittle_hurst(amounts)),
        _ => {
            let fault = format!("there is no method '{method}'; use wavelet or whittle");
            Err(Error::new(Cause::BadOption, fault)
                .with_choices(Setting::Method, ["wavelet", "whittle"]))
        }
    })?;
    Ok(found.map(|found| (found.estimate, found.low, found.high)))
}

/// The measure at each capacity and buffer.
#[pyfunction]
pub fn replay(
    py: Python,
    amounts: PyReadonlyArray1<f64>,
    links: Vec<(f64, f64)>,
    measure: &str,
    threads: Option<usize>,
) -> PyResult<Vec<f64>> {
    let amounts = amounts.as_slice()?;
    runner::run(py, threads, || parts::replay(amounts, measure.parse()?, &links))
}
