//! What `plan` found.

use serde::Serialize;

use crate::advice::{Goal, Margin, SizeOptions};
use crate::ask::size::Sizing;
use crate::fit::FitQuality;
use crate::method::Method;
use crate::model::Model;
use crate::queue::{Kind, Measure};
use crate::trace::Origin;
use crate::units::{Unit, YEAR};
use crate::warning::Warning;

/// What [`plan`](super::plan) found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// How the trace was read.
    pub source: Option<Origin>,
    /// The direction that this answer is for, if the link has two: the one that needs more, or runs out first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub direction: Option<String>,
    /// Each direction's own answer.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub directions: Vec<Self>,
    /// What the amounts count.
    pub unit: Unit,
    /// What each row was sized for.
    pub goal: Goal,
    /// The sizes, by number of copies or by year.
    pub rows: Vec<PlanRow>,
    /// The number of copies from which the mean plus K standard deviations, with K for the target,
    /// stays within 5 % of the engine's capacity. It is found to about a tenth, and is `None` if it
    /// was not sought or is beyond a million.
    pub gaussian_from: Option<f64>,
    /// Whether that number was sought.
    #[serde(skip)]
    pub(crate) gaussian_sought: bool,
    /// The capacities that were on offer.
    pub link_rates: Vec<f64>,
    /// Today's capacity, if it was given with a growth.
    pub link: Option<f64>,
    /// The years until that link falls short of the recommended capacity, or of a model's, or 0 if
    /// it does today. It is `None` with no link, or if that lasts while sources grow a millionfold.
    pub years_left: Option<f64>,
    /// The chance that a recommended size holds.
    pub confidence: f64,
    /// For a trace, the margin of today's traffic, which every row keeps.
    pub margin: Option<Margin>,
    /// The most that the measure may be.
    pub target: f64,
    /// What counts as failure.
    pub measure: Measure,
    /// The seconds since an empty start, or `None` for the steady state.
    pub horizon: Option<f64>,
    /// How the measure was found.
    pub method: Method,
    /// The model of one copy, or `None` for transfers.
    pub model: Option<Model>,
    /// How well that model fits the trace, if it was fitted to one.
    pub fit: Option<FitQuality>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// The link for one number of copies.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlanRow {
    /// The years from now, in a plan by growth, if they are whole.
    pub year: Option<u32>,
    /// The seconds from now, in a plan by growth.
    pub ahead: Option<f64>,
    /// The number of copies of the source.
    pub copies: f64,
    /// Their mean amount each second.
    pub mean_rate: f64,
    /// The amount served each second: found, or as given.
    pub capacity: f64,
    /// The buffer: found, or as given.
    pub buffer: f64,
    /// For a trace, the size to buy: the one that was found, with the margin.
    pub recommended: Option<f64>,
    /// The cheapest or least of the capacities on offer that is enough.
    pub link_rate: Option<f64>,
    /// Its price, if prices were given.
    pub cost: Option<f64>,
    /// The mean rate over the capacity, or `None` if no capacity is needed.
    pub utilization: Option<f64>,
    /// What kind of answer the size that was found is.
    pub kind: Kind,
    /// A simulation's standard error over that size. It does not cover the choice of model.
    pub relative_error: Option<f64>,
}

impl PlanRow {
    pub(super) fn new(
        years: Option<f64>,
        copies: f64,
        found: &Sizing,
        options: &SizeOptions,
    ) -> Self {
        let offer = options.offer_for(found.recommended.unwrap_or(found.capacity));
        Self {
            year: years.filter(|years| years.fract() == 0.0).map(|years| years as u32),
            ahead: years.map(|years| years * YEAR),
            copies,
            mean_rate: found.mean_rate,
            capacity: found.capacity,
            buffer: found.buffer,
            recommended: found.recommended,
            link_rate: offer.map(|offer| offer.rate),
            cost: offer.and_then(|offer| offer.price),
            utilization: found.utilization,
            kind: found.kind,
            relative_error: found.relative_error,
        }
    }
}
