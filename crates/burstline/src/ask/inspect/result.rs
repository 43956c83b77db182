//! What `inspect` found.

use serde::Serialize;

use super::BurstLimits;
use crate::model::Model;
use crate::study::{BusyPeriod, Hurst};
use crate::trace::Origin;
use crate::units::Unit;
use crate::warning::Warning;

/// What [`inspect`](super::inspect) found. A figure that the data cannot give is `None`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// How the trace was read.
    pub source: Option<Origin>,
    /// The model, if the source is one.
    pub model: Option<Model>,
    /// What the amounts count.
    pub unit: Unit,
    /// The length of a slot, in seconds.
    pub slot: f64,
    /// The mean amount per second.
    pub mean_rate: Option<f64>,
    /// The rate in a trace's busiest slot.
    pub peak_rate: Option<f64>,
    /// The variance of one slot's amount.
    pub variance: Option<f64>,
    /// The Hurst parameter.
    pub hurst: Hurst,
    /// The busy part of a trace's cycle, if it has one.
    pub busy_period: Option<BusyPeriod>,
    /// The figures at each time asked for.
    pub at: Vec<TimeScale>,
    /// What long bursts mean for the capacity that was asked about.
    #[serde(flatten)]
    pub limits: Option<BurstLimits>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// Second-order figures at one time scale.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TimeScale {
    /// The time, in seconds.
    pub time: f64,
    /// The variance of the amount in a window so long.
    pub variance: Option<f64>,
    /// The covariance of the rate at this lag.
    pub covariance: Option<f64>,
    /// The power law that the covariance of a model's on/off series would tend to, were they endless.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub covariance_asymptote: Option<f64>,
}
