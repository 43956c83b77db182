//! Formulas that are used where they are known to be poor.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use crate::error::{Setting, Text, text};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum FormulaWarning {
    /// A formula for overflow stands in for the congestion.
    OverflowForCongestion,
    /// A formula for overflow stands in for the loss.
    OverflowForLoss,
    /// The method owes its answer to windows that are shorter than a slot.
    ContinuousTime { method: String },
    /// A formula for no buffer was asked about one.
    BufferIgnored,
    /// The method knows no horizon, and this one is short.
    NotYetSteady { method: String },
    /// The tail of the queue is not yet a power law at this buffer.
    BeforePowerLaw,
    /// The lower bound is above the likeliest single way to overflow.
    LowerBoundUnproved,
    /// The saddlepoint smooths over the whole number of bursts, and they are few.
    OneWindowWithRareBursts,
    /// The asymptote counts on a fraction of a burst.
    ManySourcesWithRareBursts,
    /// The slot smooths the bursts that `zero-buffer-poisson` counts.
    BurstsShorterThanSlot,
    /// The spare capacity is more than one burst takes.
    TrafficNotHeavy,
    /// The work in one slot has a heavier tail than a Gaussian.
    SlotNotGaussian,
    /// The work in the likeliest window has a heavier tail than a Gaussian.
    WindowNotGaussian,
    /// No single number of long bursts holds most of the probability.
    OneOfManyWays,
    /// An overloaded queue has no steady state.
    WeibullOverloaded,
    /// The queue cannot grow so long within the horizon.
    WeibullBeforeSteadyState,
    /// Components with shorter memory still matter at this buffer.
    WeibullWithShorterMemory,
    /// The model lacks the slow sources that the asymptote counts on.
    SeriesTooShort,
    /// Rounding spoils the exact solution.
    DigitsLost,
}

impl FormulaWarning {
    pub(super) fn words(&self) -> (WarningCode, Text) {
        let text = match self {
            Self::OverflowForCongestion => text!(
                "a formula for overflow gives the overflow, which is above the congestion and can \
                 be far above; use simulate"
            ),
            Self::OverflowForLoss => text!(
                "a formula for overflow gives the overflow over the utilization, which is above \
                 the loss and can be far above; use simulate"
            ),
            Self::ContinuousTime { method } => text!(
                "{method} works in continuous time, and here it counts swings within a slot that \
                 the slotted queue never sees, so it tends to be too high; use simulate"
            ),
            Self::BufferIgnored => text!(
                "the zero-buffer formulas leave the buffer out, so they can be far too high; use \
                 simulate, or {}",
                Setting::Buffer.set_to(0)
            ),
            Self::NotYetSteady { method } => text!(
                "{method} is for the steady state, which the queue is far from at this horizon; \
                 use simulate"
            ),
            Self::BeforePowerLaw => text!(
                "large-buffer and the Tsybakov-Georganas bounds describe the power-law tail of the \
                 queue, which sets in only at larger buffers; use simulate"
            ),
            Self::LowerBoundUnproved => text!(
                "tsybakov-georganas-lower may be above the truth here, as it is proved only for \
                 large buffers and bursts of whole slots; use simulate"
            ),
            Self::OneWindowWithRareBursts => text!(
                "one-window can be far off when bursts as long as the window are rare, as here; \
                 use simulate"
            ),
            Self::ManySourcesWithRareBursts => text!(
                "many-sources treats a fraction of a burst as possible, so it is far too high when \
                 bursts as long as the window are rare, as here; use simulate"
            ),
            Self::BurstsShorterThanSlot => text!(
                "zero-buffer-poisson is too high for bursts shorter than a slot, which the slot \
                 smooths; use simulate"
            ),
            Self::TrafficNotHeavy => text!(
                "heavy-traffic holds only where the spare capacity is well below the rate of one \
                 burst, and is far too high once it is above; use simulate"
            ),
            Self::SlotNotGaussian => text!(
                "zero-buffer-gaussian is too low for a link with no buffer, as one slot's work has \
                 a much heavier tail than a Gaussian here; use simulate"
            ),
            Self::WindowNotGaussian => text!(
                "gaussian is far too low here, as the traffic has a much heavier tail than a \
                 Gaussian at the time scale that matters; use simulate"
            ),
            Self::OneOfManyWays => text!(
                "quasi-stationary-max counts one of the many ways in which these bursts can \
                 overflow, and is under a tenth of the quasi-stationary sum; use simulate"
            ),
            Self::WeibullOverloaded => text!(
                "weibull is for the steady state, which an overloaded queue lacks; use simulate"
            ),
            Self::WeibullBeforeSteadyState => text!(
                "weibull is for the steady state, and the horizon is too short for a queue this \
                 long to reach it; use simulate"
            ),
            Self::WeibullWithShorterMemory => text!(
                "weibull counts only the longest memory, and at this buffer the rest of the \
                 traffic still matters; use simulate"
            ),
            Self::SeriesTooShort => text!(
                "polynomial-tail is for an endless series, and at this buffer most of it comes \
                 from sources slower than the model's last; use multi-server or simulate"
            ),
            Self::DigitsLost => {
                text!("exact loses its digits to rounding at so large a buffer; use simulate")
            }
        };
        (WarningCode::OutOfRange, text)
    }
}
