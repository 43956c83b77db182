//! What `backtest` found.

use serde::Serialize;

use crate::advice::{Goal, Margin};
use crate::queue::Measure;
use crate::trace::Origin;
use crate::units::Unit;
use crate::warning::Warning;

/// What [`backtest`](super::backtest) found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Backtest {
    /// How the trace was read.
    pub source: Origin,
    /// The direction that this answer is for, if the link has two: the one that needs more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub direction: Option<String>,
    /// Each direction's own answer.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub directions: Vec<Self>,
    /// What the amounts count.
    pub unit: Unit,
    /// What each period was sized for.
    pub goal: Goal,
    /// The most that the measure may be.
    pub target: f64,
    /// What counts as failure.
    pub measure: Measure,
    /// The share of the folds that should hold.
    pub confidence: f64,
    /// The trials, in the order of time.
    pub folds: Vec<Fold>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// Advice from one period, tried on the next. Sizes are capacities, or buffers if a capacity was
/// given. Times are in seconds on the trace's own clock.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fold {
    /// When the period that was sized starts.
    pub start: f64,
    /// When it ends and the next starts.
    pub split: f64,
    /// When the next ends.
    pub end: f64,
    /// The size recommended from the first period.
    pub recommended: f64,
    /// What the margin in that size is made of.
    pub margin: Margin,
    /// The size that the next needed, where it is long enough to show the target.
    pub needed: Option<f64>,
    /// The measure in the next period, at the recommended size.
    pub achieved: f64,
    /// Whether that met the target.
    pub held: bool,
    /// The reasons for doubt that came with the advice.
    pub warnings: Vec<Warning>,
}
