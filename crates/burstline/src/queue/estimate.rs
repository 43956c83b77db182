//! One method's answers: how often a link fails, and the least link that is enough.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::warning::Warning;

/// What kind of answer a number is, and so how far to trust it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// True of the model, to rounding.
    Exact,
    /// True of the model, to within the stated error.
    Simulation,
    /// What the trace itself did.
    Measurement,
    /// A formula whose error is not known in advance.
    Approximation,
    /// A formula that is right only in a limit.
    Asymptote,
    /// The truth is at least this.
    LowerBound,
    /// The truth is at most this.
    UpperBound,
    /// What the past suggests of the future, with a range.
    Forecast,
}

impl Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exact => "exact",
            Self::Simulation => "simulation",
            Self::Measurement => "measurement",
            Self::Approximation => "approximation",
            Self::Asymptote => "asymptote",
            Self::LowerBound => "lower bound",
            Self::UpperBound => "upper bound",
            Self::Forecast => "forecast",
        })
    }
}

/// A probability, kept as its natural logarithm and not clipped.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Estimate {
    pub ln_probability: f64,
    /// The standard error over the probability, for a simulation.
    pub relative_error: Option<f64>,
    pub kind: Kind,
    /// What the method found on the way, in seconds and the source's unit.
    pub details: Map<String, Value>,
    pub warnings: Vec<Warning>,
}

impl Estimate {
    pub(crate) fn new(kind: Kind, ln_probability: f64) -> Self {
        Self { ln_probability, relative_error: None, kind, details: Map::new(), warnings: vec![] }
    }

    pub(crate) fn simulated(ln_probability: f64, relative_error: f64) -> Self {
        Self { relative_error: Some(relative_error), ..Self::new(Kind::Simulation, ln_probability) }
    }

    pub(crate) fn with(mut self, name: &str, detail: impl Into<Value>) -> Self {
        self.details.insert(name.to_owned(), detail.into());
        self
    }

    pub(crate) fn warn(mut self, warning: impl Into<Warning>) -> Self {
        self.warnings.push(warning.into());
        self
    }
}

/// The least capacity for a slot, or the least buffer, that meets an aim. It has no margin.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Need {
    pub value: f64,
    pub kind: Kind,
    /// The standard error over the value, for a simulation.
    pub relative_error: Option<f64>,
    pub warnings: Vec<Warning>,
}

impl Need {
    pub(crate) fn new(value: f64, kind: Kind) -> Self {
        Self { value, kind, relative_error: None, warnings: Vec::new() }
    }
}
