//! Models from traces.

pub(crate) mod capacities;
mod family;
mod form;
mod gaussian;
mod moments;
mod needs;
pub(crate) mod queue;
pub(crate) mod resample;
mod spectrum;

use serde::Serialize;

pub use self::family::Family;
pub use self::moments::{FitMethod, MomentMatch};
use crate::effort::Effort;
use crate::error::Result;
use crate::model::Model;
use crate::trace::{Origin, Trace};
use crate::warning::Warning;

/// How [`fit`](crate::fit()) works.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct FitOptions {
    /// The kind of model.
    pub family: Family,
    /// What is matched.
    pub method: FitMethod,
    /// For the `moments` method, the capacity per second at which queues are compared. With none,
    /// it is the one at which the trace queues in 3 % of its slots.
    pub capacity: Option<f64>,
    /// The seed of the simulations that correct the fit, and who hears of the progress.
    pub effort: Effort,
}

/// What [`fit`](crate::fit()) found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fitted {
    /// How the trace was read.
    pub source: Origin,
    /// The model.
    pub model: Model,
    /// The length of the trace in seconds: the horizon at which the model matches it.
    pub horizon: f64,
    /// How well it matches.
    pub fit: FitQuality,
    /// How the `moments` method chose the model, if it did.
    pub moments: Option<MomentMatch>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// How near a model's capacities come to those that its trace needed.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FitQuality {
    /// The median size of the errors of the cells.
    pub median_error: f64,
    /// The largest.
    pub worst_error: f64,
    /// The buffers and targets at which they were compared.
    pub cells: Vec<FitCell>,
}

/// The capacities, per second, of a trace and its model for one buffer and one target of overflow.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FitCell {
    /// The buffer.
    pub buffer: f64,
    /// The target.
    pub target: f64,
    /// The capacity that the trace needed.
    pub replay: f64,
    /// The capacity that the model needs.
    pub capacity: f64,
    /// How far the model's is above the trace's, as a share of the trace's.
    pub error: f64,
}

/// The `moments` fit of the family that the options name.
pub(crate) fn by_moments(trace: &Trace, options: &FitOptions) -> Result<Fitted> {
    match options.family {
        Family::Fgn | Family::Farima => gaussian::fit(trace, options),
        Family::Auto | Family::Ppbp => moments::fit(trace, options),
    }
}
