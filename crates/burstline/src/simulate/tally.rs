//! Independent scores, their mean and its error.

use serde::{Deserialize, Serialize};

use super::rounds::Merge;
use crate::effort::Effort;
use crate::queue::{Estimate, Kind};
use crate::warning::SimulationWarning;

/// With fewer scores above zero than this, their spread says too little about the error.
const FEWEST_HITS: f64 = 30.0;

/// Sums over independent scores.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub count: f64,
    pub hits: f64,
    sum: f64,
    squares: f64,
}

impl Tally {
    pub(crate) fn add(&mut self, score: f64) {
        let hits = if score == 0.0 { 0.0 } else { 1.0 };
        self.merge(Self { count: 1.0, hits, sum: score, squares: score * score });
    }

    pub(crate) fn mean(&self) -> f64 {
        self.sum / self.count
    }

    /// The standard error over the mean. It is never less than one more path could change.
    pub(crate) fn relative_error(&self) -> f64 {
        if self.sum <= 0.0 || self.count < 2.0 {
            return f64::INFINITY;
        }
        // Dividing by the sum twice avoids its square, which could overflow or underflow.
        let spread = (self.squares / self.sum * self.count / self.sum - 1.0).max(0.0);
        (spread / (self.count - 1.0)).sqrt().max(self.count.recip())
    }

    /// How many times the present count is needed for this precision.
    pub(crate) fn shortfall(&self, precision: f64) -> f64 {
        (self.relative_error() / precision).powi(2).max(FEWEST_HITS / self.hits)
    }

    /// The mean as an estimate, for scores in units of exp(`ln_scale`).
    pub(crate) fn estimate(&self, ln_scale: f64, method: &str, effort: &Effort) -> Estimate {
        let ln_probability = (self.mean().max(0.0).ln() + ln_scale).min(0.0);
        let estimate = Estimate::simulated(ln_probability, self.relative_error())
            .with("paths", self.count as u64);
        if self.shortfall(effort.precision) <= 1.0 {
            return estimate;
        }
        estimate.warn(SimulationWarning::BudgetSpent {
            method: method.into(),
            budget: effort.budget,
            relative_error: self.relative_error(),
            hits: self.hits as u64,
            precision: effort.precision,
        })
    }

    /// The estimate of an unweighted simulation. With no hit it is the 95 % upper bound.
    pub(crate) fn plain_estimate(&self, method: &str, effort: &Effort) -> Estimate {
        if self.sum > 0.0 {
            return self.estimate(0.0, method, effort);
        }
        // The rule of three: a chance of 3/n shows no hit in n runs about once in twenty.
        Estimate::new(Kind::UpperBound, (3.0 / self.count).ln().min(0.0))
            .with("paths", self.count as u64)
            .warn(SimulationWarning::OnlyUpperBound {
                method: method.into(),
                paths: self.count as u64,
            })
    }
}

impl Merge for Tally {
    fn merge(&mut self, other: Self) {
        self.count += other.count;
        self.hits += other.hits;
        self.sum += other.sum;
        self.squares += other.squares;
    }
}
