//! What `overflow` found.

use std::f64::consts::LN_10;

use serde::Serialize;
use serde_json::{Map, Value};

use crate::fit::FitQuality;
use crate::load::Failing;
use crate::method::{Method, Service};
use crate::model::Model;
use crate::queue::{Kind, Measure};
use crate::trace::Origin;
use crate::units::Unit;
use crate::warning::{Warning, WarningCode};

/// What [`overflow`](super::overflow) found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Overflow {
    /// How the trace was read.
    pub source: Option<Origin>,
    /// The direction that this answer is for, if the link has two: the one that fails more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub direction: Option<String>,
    /// Each direction's own answer.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub directions: Vec<Self>,
    /// How the sample was read, if there was one. Several are added up.
    pub sample: Option<Origin>,
    /// What the amounts count.
    pub unit: Unit,
    /// What counts as failure.
    pub measure: Measure,
    /// With this, what fails is a transfer that takes more than so many times its best time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slowdown: Option<f64>,
    /// How the queue is served.
    pub service: Service,
    /// The amount served each second.
    pub capacity: f64,
    /// The mean amount that arrives each second.
    pub mean_rate: f64,
    /// The mean rate over the capacity.
    pub utilization: f64,
    /// With a sample, the highest share of the capacity that a poll may show while `target` is met
    /// within that poll. It is for the first buffer, and each result has its own in `details`.
    pub safe_utilization: Option<f64>,
    /// The most that the measure may be within such a poll.
    pub target: Option<f64>,
    /// The answers, by method, then by buffer, then by horizon.
    pub results: Vec<Probability>,
    /// The model that was used, if any was.
    pub model: Option<Model>,
    /// How well that model fits the trace, if it was fitted to one.
    pub fit: Option<FitQuality>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// One method's answer for one buffer.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Probability {
    /// The method.
    pub method: Method,
    /// The buffer.
    pub buffer: f64,
    /// The seconds since an empty start, or `None` for the steady state and for a replay.
    pub horizon: Option<f64>,
    /// The measure, clipped to 0 to 1. It may underflow to 0.
    pub probability: f64,
    /// Its logarithm, which is neither clipped nor underflows. For a true zero it is minus
    /// infinity, and `null` in JSON.
    pub log10_probability: f64,
    /// The standard error over the probability, for a simulation.
    pub relative_error: Option<f64>,
    /// The unclipped measure over that of `simulate`, where that ran too and a float can hold it.
    pub ratio: Option<f64>,
    /// The logarithm of that ratio, which neither overflows nor underflows.
    pub log10_ratio: Option<f64>,
    /// The codes of the warnings that this answer raised.
    pub doubts: Vec<WarningCode>,
    /// What kind of answer this is.
    pub kind: Kind,
    /// What the method found on the way. For `packets` it has the fields of a
    /// [`PacketReplay`](crate::PacketReplay), as has a capture's `replay`, and for `transfers`
    /// those of a [`TransferReplay`](crate::TransferReplay).
    pub details: Map<String, Value>,
}

impl Probability {
    pub(super) fn new(method: Method, buffer: f64, horizon: Option<f64>, found: Failing) -> Self {
        let Failing { share, estimate } = found;
        let mut doubts: Vec<_> = estimate.warnings.iter().map(|warning| warning.code).collect();
        doubts.dedup();
        let is_counted = estimate.kind == Kind::Measurement || method == Method::Transfers;
        Self {
            method,
            buffer,
            horizon,
            probability: if is_counted { share } else { estimate.ln_probability.exp().min(1.0) },
            log10_probability: estimate.ln_probability / LN_10,
            relative_error: estimate.relative_error,
            ratio: None,
            log10_ratio: None,
            doubts,
            kind: estimate.kind,
            details: estimate.details,
        }
    }
}

/// Gives each result its ratio to the engine's for the same buffer and horizon, if there is one.
pub(super) fn add_ratios(results: &mut [Probability]) {
    let is_engine = |result: &&Probability| result.method == Method::Simulate;
    let engine: Vec<Probability> = results.iter().filter(is_engine).cloned().collect();
    for result in results {
        let is_alike = |by_engine: &&Probability| {
            by_engine.buffer == result.buffer
                && (by_engine.horizon == result.horizon || result.method.is_replay())
        };
        let mut alike = engine.iter().filter(is_alike);
        // A replay has no horizon, so it gets a ratio only if the engine ran for just one.
        if let (Some(by_engine), None) = (alike.next(), alike.next()) {
            let log10_ratio = result.log10_probability - by_engine.log10_probability;
            result.log10_ratio = Some(log10_ratio).filter(|ratio| ratio.is_finite());
            result.ratio = result.log10_ratio.map(|r| (r * LN_10).exp()).filter(|r| r.is_normal());
        }
    }
}
