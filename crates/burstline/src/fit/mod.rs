//! Models from traces.

mod correction;
mod family;
mod form;
mod gaussian;
mod jumps;
mod moments;
mod needs;
mod quality;
pub(crate) mod queue;
mod quick;
pub(crate) mod resample;
mod search;
mod spectrum;
mod table;
mod window_tail;

use serde::Serialize;

pub use self::family::Family;
pub use self::moments::{FitMethod, MomentMatch};
pub use self::quality::{FitCell, FitQuality};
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
    /// The budget of the simulations that correct the fit, and who hears of the progress. The seed
    /// changes no fit.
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

/// The `moments` fit of the family that the options name.
pub(crate) fn by_moments(trace: &Trace, options: &FitOptions) -> Result<Fitted> {
    match options.family {
        Family::Fgn | Family::Farima => gaussian::fit(trace, options),
        Family::Auto | Family::Ppbp => moments::fit(trace, options),
    }
}
