//! How well a model fits its trace.

use serde::{Deserialize, Serialize};

use crate::warning::{FitWarning, Warning};

/// With fewer slots than this the fit sees only common events.
const AMPLE_SLOTS: usize = 1000;
/// A fit is called poor beyond these errors, which would use up a usual margin.
const POOR_MEDIAN: f64 = 0.10;
const POOR_WORST: f64 = 0.30;
/// Fits that differ only in their random numbers need capacities whose standard deviation is about
/// this share of their median error. The less a model fits, the less the trace settles it.
const SPREAD_IN_ERRORS: f64 = 0.5;

/// How near a model's capacities come to those that its trace needed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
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
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FitCell {
    /// The buffer.
    pub buffer: f64,
    /// The target.
    pub target: f64,
    /// The capacity that the trace needed.
    pub replay: f64,
    /// The capacity that the model needs, by a formula that simulation has corrected.
    pub capacity: f64,
    /// How far the model's is above the trace's, as a share of the trace's.
    pub error: f64,
}

impl FitQuality {
    pub(super) fn new(cells: Vec<FitCell>) -> Self {
        let mut errors: Vec<f64> = cells.iter().map(|cell| cell.error.abs()).collect();
        errors.sort_by(f64::total_cmp);
        let at = |index: usize| errors.get(index).copied().unwrap_or(0.0);
        Self { median_error: at(errors.len() / 2), worst_error: at(errors.len().max(1) - 1), cells }
    }

    /// The relative standard error of a size that was simulated on the fitted model: that of the
    /// simulation, and the fit's own.
    pub(crate) fn total_error(&self, of_simulation: f64) -> f64 {
        of_simulation.hypot(SPREAD_IN_ERRORS * self.median_error)
    }

    /// The reasons to doubt this fit to a trace of so many slots.
    pub(super) fn doubts(&self, slots: usize) -> Vec<Warning> {
        let Self { median_error, worst_error, .. } = *self;
        let is_poor = median_error > POOR_MEDIAN || worst_error > POOR_WORST;
        let short = (slots < AMPLE_SLOTS).then_some(FitWarning::FewSlots { slots });
        let poor = is_poor.then_some(FitWarning::CapacitiesMissed { median_error, worst_error });
        short.into_iter().chain(poor).map(Warning::from).collect()
    }
}
