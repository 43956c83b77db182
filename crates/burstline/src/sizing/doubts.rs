//! Checks and warnings that several questions share.

use super::Source;
use super::with_sample::lacks_sample;
use crate::error::{Result, Setting, refuse};
use crate::queue::Measure;
use crate::statistics::moments;
use crate::trace::Trace;
use crate::units::show_number;
use crate::warning::{SizingWarning, Warning};

/// Figures that differ by less than this share are equal but for rounding.
const ROUNDING: f64 = 1e-9;

/// Adds the warnings that have not been given already.
pub(super) fn add(warnings: &mut Vec<Warning>, more: impl IntoIterator<Item = Warning>) {
    for warning in more {
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
}

pub(super) fn check_measure(measure: Measure, mean_rate: f64) -> Result<()> {
    if measure == Measure::Loss && mean_rate <= 0.0 {
        refuse!(
            NotApplicable,
            "loss is a share of the work, and the mean rate is {}; use {}, or give the model a \
             constant that makes its mean positive",
            show_number(mean_rate),
            Setting::Measure.set_to(Measure::Congestion)
        );
    }
    Ok(())
}

pub(super) fn overloaded(source: &Source, capacity: f64) -> Option<Warning> {
    let mean_rate = source.mean_rate().filter(|&rate| rate >= capacity)?;
    Some(SizingWarning::Overloaded { mean_rate, capacity, unit: source.unit().clone() }.into())
}

/// The rarest probability that a trace can show: one slot in all.
pub(super) fn rarest_seen(trace: &Trace) -> f64 {
    (moments::known(trace.whole_slots()).count() as f64).recip()
}

/// Whether a trace is long enough to show a target.
pub(super) fn shows(trace: &Trace, target: f64) -> bool {
    target * (1.0 + ROUNDING) >= rarest_seen(trace)
}

pub(super) fn beyond_data(trace: &Trace) -> Warning {
    let slots = moments::known(trace.whole_slots()).count();
    SizingWarning::BeyondTrace { slots, rarest: rarest_seen(trace) }.into()
}

pub(super) fn below_resolution(source: &Source, delay: f64) -> Option<Warning> {
    let slot = source.slot();
    let (limit, warning) = match source.trace().and_then(Trace::tick).filter(|&tick| tick > slot) {
        Some(tick) => (tick, SizingWarning::DelayBelowTick { delay, tick }),
        None => (slot, SizingWarning::DelayBelowSlot { delay, slot }),
    };
    (delay < limit * (1.0 - ROUNDING))
        .then(|| source.trace().and_then(|it| lacks_sample(it, delay)).unwrap_or(warning.into()))
}
