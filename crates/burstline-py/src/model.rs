//! A model, checked and ready for use.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::errors::raised;

#[pyclass(frozen, module = "burstline._native")]
pub struct Model(pub burstline::Model);

#[pymethods]
impl Model {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        burstline::Model::from_json(text).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn load(path: PathBuf) -> PyResult<Self> {
        burstline::Model::load(path).map(Self).map_err(raised)
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).map_err(raised)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn mean_rate(&self) -> f64 {
        self.0.mean_rate()
    }

    fn hurst(&self) -> Option<f64> {
        self.0.hurst()
    }

    fn copies(&self, copies: f64) -> PyResult<Self> {
        self.0.copies(copies).map(Self).map_err(raised)
    }
}
