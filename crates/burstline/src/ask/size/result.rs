//! What `size` found.

use serde::{Deserialize, Serialize};

use crate::advice::{Goal, Margin, RulesOfThumb};
use crate::fit::FitQuality;
use crate::load::packets::PacketReplay;
use crate::load::transfers::TransferReplay;
use crate::method::{Method, Service};
use crate::model::Model;
use crate::queue::{Kind, Measure};
use crate::statistics::Interval;
use crate::study::{BusyPeriod, Hurst};
use crate::trace::Origin;
use crate::units::Unit;
use crate::warning::Warning;

/// What [`size`](super::size) found.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sizing {
    /// How the trace was read.
    pub source: Option<Origin>,
    /// The direction that this answer is for, if the link has two: the one that needs more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub direction: Option<String>,
    /// Each direction's own answer.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub directions: Vec<Self>,
    /// How the sample was read, if there was one. Several are added up.
    pub sample: Option<Origin>,
    /// What the amounts count.
    pub unit: Unit,
    /// What the link was sized for.
    pub goal: Goal,
    /// The amount served each second: found, or as given.
    pub capacity: f64,
    /// The buffer: found, or as given.
    pub buffer: f64,
    /// The seconds that a full buffer takes to drain.
    pub delay: f64,
    /// What kind of answer the size that was found is.
    pub kind: Kind,
    /// The standard error of a simulation, and of a fit behind it, over that size. It does not cover
    /// the choice of model.
    pub relative_error: Option<f64>,
    /// The size that the trace itself needed, where it is long enough to show the target.
    pub replay: Option<f64>,
    /// By the method `packets`, their drops and their delays at the size that was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub packets: Option<PacketReplay>,
    /// By the method `transfers`, what they and other packets met at the size that was found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub transfers: Option<TransferReplay>,
    /// Where transfers must keep to a delay: the capacity that gives them the usual slowdown in a
    /// buffer no longer than that delay, if that is much less. It has no margin.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capacity_with_short_buffer: Option<f64>,
    /// For a model fitted to a trace, the 95 % interval for the capacity that the trace's source
    /// truly needs, if that source is a steady one of the kinds that are fitted.
    pub capacity_interval: Option<Interval>,
    /// For a trace, the size to buy. It should also hold in a next period of the same length, or
    /// in the long run if the target is too rare for one such period to show.
    pub recommended: Option<f64>,
    /// The chance that it does.
    pub confidence: f64,
    /// What the margin in the recommended size is made of.
    pub margin: Option<Margin>,
    /// The capacities that were on offer.
    pub link_rates: Vec<f64>,
    /// The cheapest or least of those that reaches the recommended capacity, or else the model's.
    pub link_rate: Option<f64>,
    /// Its price, if prices were given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// For a trace, the capacities that rules of thumb give.
    pub rules_of_thumb: Option<RulesOfThumb>,
    /// The mean amount that arrives each second.
    pub mean_rate: f64,
    /// The mean rate over the capacity, or `None` if no capacity is needed.
    pub utilization: Option<f64>,
    /// With a sample, the highest share of `capacity` that a poll may show while the goal holds
    /// within that poll.
    pub safe_utilization: Option<f64>,
    /// With a sample, the same for the link to buy.
    pub alert: Option<Alert>,
    /// The part of a cycle that was sized, if the trace has one.
    pub busy_period: Option<BusyPeriod>,
    /// The Hurst parameter of the traffic that was sized.
    pub hurst: Hurst,
    /// The most that the measure may be.
    pub target: f64,
    /// What counts as failure.
    pub measure: Measure,
    /// How the queue is served.
    pub service: Service,
    /// The seconds since an empty start, or `None` for the steady state and for a replay.
    pub horizon: Option<f64>,
    /// How the measure was found.
    pub method: Method,
    /// The model that was used, if any was.
    pub model: Option<Model>,
    /// How well that model fits the trace, if it was fitted to one.
    pub fit: Option<FitQuality>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// The level to alert at on the link to buy: the one chosen from those on offer, or else the
/// recommended one.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Alert {
    /// The amount that the link serves each second.
    pub capacity: f64,
    /// Its buffer.
    pub buffer: f64,
    /// The highest share of it that a poll may show while the goal holds within that poll.
    pub safe_utilization: f64,
}
