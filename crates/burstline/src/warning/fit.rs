//! Reasons to doubt a fitted model.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use crate::error::{Setting, Text, text};
use crate::units::show_number;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum FitWarning {
    /// The model rests on only so many slots.
    FewSlots { slots: usize },
    /// The model's capacities miss the trace's own by these shares.
    CapacitiesMissed { median_error: f64, worst_error: f64 },
    /// Bursts cannot have the trace's Hurst parameter, so the model has another.
    HurstBeyondBursts { measured: f64, used: f64 },
    /// Stationary Gaussian traffic cannot have the trace's Hurst parameter.
    HurstBeyondGaussian { measured: f64 },
    /// The best bursts with the trace's moments miss its overflow by about this factor.
    QueueUnmatched { factor: f64 },
}

impl FitWarning {
    pub(super) fn words(&self) -> (WarningCode, Text) {
        match *self {
            Self::FewSlots { slots } => (
                WarningCode::TooShort,
                text!(
                    "a model from only {slots} slots is little more than a guess; measure for \
                     longer, or use a finer {}",
                    Setting::Slot
                ),
            ),
            Self::CapacitiesMissed { median_error, worst_error } => (
                WarningCode::PoorFit,
                text!(
                    "the model's capacities miss the trace's own by {:.0} % in the median and \
                     {:.0} % at worst; trust the replay where there is one, or size a steadier \
                     stretch of the trace",
                    100.0 * median_error,
                    100.0 * worst_error
                ),
            ),
            Self::HurstBeyondBursts { measured, used } => (
                WarningCode::PoorFit,
                text!(
                    "the trace's Hurst parameter of {measured:.2} is beyond what bursts can have, \
                     so the model has {used}; leave out {} to fit the queue instead",
                    Setting::Method
                ),
            ),
            Self::HurstBeyondGaussian { measured } => (
                WarningCode::PoorFit,
                text!(
                    "the trace's Hurst parameter of {measured:.2} is at or beyond the limit of \
                     stationary Gaussian traffic; fit a steadier stretch, or leave out {} to fit \
                     the queue",
                    Setting::Method
                ),
            ),
            Self::QueueUnmatched { factor } => (
                WarningCode::PoorFit,
                text!(
                    "no bursts with the trace's mean, variance and H match its queue at this \
                     capacity, and the nearest are off by a factor of about {}; try another {}, or \
                     leave out {}",
                    show_number(factor),
                    Setting::Capacity,
                    Setting::Method
                ),
            ),
        }
    }
}
