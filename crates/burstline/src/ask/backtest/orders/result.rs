//! How past orders would have lasted.

use serde::{Deserialize, Serialize};

use crate::advice::Goal;
use crate::queue::Measure;
use crate::trace::Origin;
use crate::units::Unit;
use crate::warning::Warning;

/// What [`backtest_orders`](crate::backtest_orders) found. Sizes are amounts per second.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OrderBacktest {
    /// How the trace was read.
    pub source: Origin,
    /// The direction that needs more, which the other fields are for, if the link has two.
    pub direction: Option<String>,
    /// The result for each of those directions.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub directions: Vec<Self>,
    /// What the amounts count.
    pub unit: Unit,
    /// What each week's need is for.
    pub goal: Goal,
    /// The most that the measure may be in a week.
    pub target: f64,
    /// What counts as failure.
    pub measure: Measure,
    /// The share of the orders that should hold.
    pub confidence: f64,
    /// The seconds that each order had to last, which are whole weeks.
    pub ahead: f64,
    /// The record of all the trials.
    pub totals: OrderTotals,
    /// The trials, in the order of time. Their periods overlap, so they are not independent.
    pub folds: Vec<OrderFold>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// An order on one date, tried on the weeks after it. Times are in seconds on the trace's own clock.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OrderFold {
    /// When the history starts that the forecast was given.
    pub start: f64,
    /// When that history ends, and the order is made.
    pub split: f64,
    /// Until when the order had to last.
    pub end: f64,
    /// The capacity that the forecast recommended.
    pub recommended: f64,
    /// The second-highest weekly need from `split` to `end`.
    pub needed: f64,
    /// Whether the recommended capacity reached it.
    pub held: bool,
    /// The capacity by the 50 % rule: twice the highest need of the four weeks before `split`.
    pub rule: f64,
    /// Whether that reached it.
    pub rule_held: bool,
}

/// The record of many orders, beside that of the 50 % rule.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OrderTotals {
    /// The number of orders that were tried.
    pub trials: usize,
    /// The share of them that held.
    pub share_held: f64,
    /// The median of the recommended size over the need, less 1. Those that fell short count too.
    pub median_excess: f64,
    /// The share of the rule's sizes that held.
    pub rule_share_held: f64,
    /// The median of the rule's size over the need, less 1.
    pub rule_median_excess: f64,
}

/// Gathers the trials of one link or of many.
#[derive(Default)]
pub(crate) struct Score {
    held: usize,
    excesses: Vec<f64>,
    rule_held: usize,
    rule_excesses: Vec<f64>,
}

impl Score {
    pub fn add(&mut self, folds: &[OrderFold]) {
        for fold in folds {
            self.held += usize::from(fold.held);
            self.excesses.push(fold.recommended / fold.needed - 1.0);
            self.rule_held += usize::from(fold.rule_held);
            self.rule_excesses.push(fold.rule / fold.needed - 1.0);
        }
    }

    /// `None` if there were no trials.
    pub fn totals(self) -> Option<OrderTotals> {
        let trials = self.excesses.len();
        Some(OrderTotals {
            trials,
            share_held: self.held as f64 / trials as f64,
            median_excess: middle(self.excesses)?,
            rule_share_held: self.rule_held as f64 / trials as f64,
            rule_median_excess: middle(self.rule_excesses)?,
        })
    }
}

/// The median. Of an even number it lies between the middle two, as trials are few and far apart.
fn middle(mut values: Vec<f64>) -> Option<f64> {
    values.sort_unstable_by(f64::total_cmp);
    let upper = values.get(values.len() / 2)?;
    let lower = values[(values.len() - 1) / 2];
    Some((lower + upper) / 2.0)
}
