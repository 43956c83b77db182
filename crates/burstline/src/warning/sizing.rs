//! Reasons to doubt a size or a probability that lie in the question that was asked.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::WarningCode;
use super::moment::Moment;
use crate::error::{Cause, Error, Job, Setting, Text, text};
use crate::units::{Unit, show_number, show_time};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum SizingWarning {
    /// The mean rate is not below the capacity.
    Overloaded { mean_rate: f64, capacity: f64, unit: Unit },
    /// The trace's slots show no probability below `rarest`.
    BeyondTrace { slots: usize, rarest: f64 },
    /// The slots of one period of a backtest show no probability below `rarest`.
    BeyondFold { slots: usize, rarest: f64 },
    /// The delay is shorter than the slot.
    DelayBelowSlot { delay: f64, slot: f64 },
    /// The delay is shorter than the tick of the trace's clock.
    DelayBelowTick { delay: f64, tick: f64 },
    /// The buffer drains in less than a slot. A trace that `has_packets` can do without slots.
    DrainBelowSlot { drain: f64, slot: f64, has_packets: bool },
    /// The buffer drains in less than the tick of the trace's clock.
    DrainBelowTick { drain: f64, tick: f64 },
    /// The target is less than the loss of one of so many packets.
    BeyondPackets { packets: u64 },
    /// One episode sets what the trace needs for `target`, which is so much `with` it and `without`.
    OneEpisode {
        at: Moment,
        duration: f64,
        target: f64,
        sought: Sought,
        with: f64,
        without: f64,
        unit: Unit,
    },
    /// A method got a model of Pareto bursts alone, in place of the usual fit's so many components.
    SimplerModel { components: usize },
    /// A method's search for the size ran out of steps.
    Unsettled { method: String },
    /// One of several methods refused the question. [`SizingWarning::left_out`] makes this.
    MethodLeftOut {
        method: String,
        cause: Cause,
        #[serde(skip)]
        why: Text,
    },
}

/// What an answer is: a capacity, which is a rate, or a buffer, which is an amount.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Sought {
    Capacity,
    Buffer,
}

impl SizingWarning {
    /// The warning that a method was left out because of this error.
    pub(crate) fn left_out(method: impl Display, error: &Error) -> Self {
        let method = method.to_string();
        let cause = error.cause();
        let why = error.text().clone();
        Self::MethodLeftOut { method, cause, why }
    }

    pub(super) fn words(&self) -> (WarningCode, Text) {
        match self {
            Self::Overloaded { mean_rate, capacity, unit } => (
                WarningCode::Overloaded,
                text!(
                    "the mean rate of {} is not below the capacity of {}, so no buffer is enough \
                     in the long run; raise the capacity",
                    unit.show_rate(*mean_rate),
                    unit.show_rate(*capacity)
                ),
            ),
            Self::BeyondTrace { slots, rarest } => (
                WarningCode::BeyondData,
                text!(
                    "the trace's {slots} slots show nothing rarer than {}, so a rarer figure rests \
                     on the fitted model; measure for longer to check it",
                    show_number(*rarest)
                ),
            ),
            Self::BeyondFold { slots, rarest } => (
                WarningCode::BeyondData,
                text!(
                    "a period of {slots} slots shows nothing rarer than {}, so a fold can fail the \
                     advice but not confirm it; use fewer {}, or a commoner {}",
                    show_number(*rarest),
                    Setting::Folds,
                    Setting::Target
                ),
            ),
            Self::DelayBelowSlot { delay, slot } => (
                WarningCode::BelowResolution,
                text!(
                    "{}; use finer data, or a finer {}",
                    delay_below(*delay, "the slot", *slot),
                    Setting::Slot
                ),
            ),
            Self::DelayBelowTick { delay, tick } => (
                WarningCode::BelowResolution,
                text!(
                    "{}; measure with a finer clock",
                    delay_below(*delay, "the tick of the trace's clock", *tick)
                ),
            ),
            Self::DrainBelowSlot { drain, slot, has_packets } => {
                let cause = drain_below(*drain, "the slot", *slot);
                let text = if *has_packets {
                    text!(
                        "{cause}; use {}, or a finer {}",
                        Setting::Method.set_to("packets"),
                        Setting::Slot
                    )
                } else {
                    text!("{cause}; use finer data, or a finer {}", Setting::Slot)
                };
                (WarningCode::BelowResolution, text)
            }
            Self::DrainBelowTick { drain, tick } => (
                WarningCode::BelowResolution,
                text!(
                    "{}; measure with a finer clock",
                    drain_below(*drain, "the tick of the trace's clock", *tick)
                ),
            ),
            Self::BeyondPackets { packets } => (
                WarningCode::BeyondData,
                text!(
                    "{packets} packets are too few to show so small a loss, so this is about the \
                     size that drops none of them; capture for longer, or leave out {} to use a \
                     model",
                    Setting::Method
                ),
            ),
            Self::OneEpisode { at, duration, target, sought, with, without, unit } => {
                let show = |size: f64| match sought {
                    Sought::Capacity => unit.show_rate(size),
                    Sought::Buffer => unit.show_amount(size),
                };
                let text = text!(
                    "one episode of {}, at {at}, sets the answer: for a target of {} the trace \
                     needs {} with it and {} without; find out whether it will come again, and if \
                     not leave it out with {} or {}",
                    show_time(*duration),
                    show_number(*target),
                    show(*with),
                    show(*without),
                    Setting::From,
                    Setting::To
                );
                (WarningCode::OneEpisode, text)
            }
            Self::SimplerModel { components } => (
                WarningCode::OutOfRange,
                text!(
                    "the published methods for bursts cannot take the usual fit's {components} \
                     components, so they answer for a simpler model; to compare methods on one \
                     model, save it with {}",
                    Job::Fit.with_value(Setting::Family, "ppbp")
                ),
            ),
            Self::Unsettled { method } => (
                WarningCode::Imprecise,
                text!(
                    "{method} did not settle on a size, so this is only its last guess; check it \
                     with {}, or raise {}",
                    Job::Overflow,
                    Setting::Budget
                ),
            ),
            Self::MethodLeftOut { method, why, .. } => {
                (WarningCode::OutOfRange, text!("{method} is left out: {}", why))
            }
        }
    }
}

fn delay_below(delay: f64, name: &str, limit: f64) -> String {
    format!(
        "the delay of {} is shorter than {name}, {}, so the bursts that matter cannot be seen and \
         the answer may be far off",
        show_time(delay),
        show_time(limit)
    )
}

fn drain_below(drain: f64, name: &str, limit: f64) -> String {
    let limit = show_time(limit);
    match drain {
        0.0 => {
            format!("a burst shorter than {name}, {limit}, cannot be seen, and may need a buffer")
        }
        _ => format!(
            "the buffer drains in {}, which is shorter than {name}, {limit}, so the bursts that \
             fill it cannot be seen and the answer may be far off",
            show_time(drain)
        ),
    }
}
