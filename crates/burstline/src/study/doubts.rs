//! Checks and warnings that several questions share.

use super::{Source, finer};
use crate::error::{Result, Setting, refuse};
use crate::queue::{Given, Measure};
use crate::statistics::moments;
use crate::trace::Trace;
use crate::units::show_number;
use crate::warning::{SampleWarning, SizingWarning, Warning};

/// Figures that differ by less than this share are equal but for rounding.
const ROUNDING: f64 = 1e-9;
/// No monitoring system polls more often than this, in seconds.
const SHORTEST_POLL: f64 = 1.0;

/// Adds the warnings that have not been given already.
pub(crate) fn add(warnings: &mut Vec<Warning>, more: impl IntoIterator<Item = Warning>) {
    for warning in more {
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
}

pub(crate) fn check_measure(measure: Measure, mean_rate: f64) -> Result<()> {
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

pub(crate) fn overloaded(source: &Source, capacity: f64) -> Option<Warning> {
    let mean_rate = source.mean_rate().filter(|&rate| rate >= capacity)?;
    Some(SizingWarning::Overloaded { mean_rate, capacity, unit: source.unit().clone() }.into())
}

/// The rarest probability that a trace can show: one slot in all.
pub(crate) fn rarest_seen(trace: &Trace) -> f64 {
    (moments::known(trace.whole_slots()).count() as f64).recip()
}

/// Whether a trace is long enough to show a target. Any trace shows what never fails in it.
pub(crate) fn shows(trace: &Trace, target: f64) -> bool {
    target == 0.0 || target * (1.0 + ROUNDING) >= rarest_seen(trace)
}

pub(crate) fn beyond_data(trace: &Trace) -> Warning {
    let slots = moments::known(trace.whole_slots()).count();
    SizingWarning::BeyondTrace { slots, rarest: rarest_seen(trace) }.into()
}

pub(crate) fn below_resolution(source: &Source, delay: f64) -> Option<Warning> {
    let slot = source.slot();
    let (limit, warning) = match source.trace().and_then(Trace::tick).filter(|&tick| tick > slot) {
        Some(tick) => (tick, SizingWarning::DelayBelowTick { delay, tick }),
        None => (slot, SizingWarning::DelayBelowSlot { delay, slot }),
    };
    let is_too_short = delay < limit * (1.0 - ROUNDING);
    if !is_too_short {
        return None;
    }
    let for_polls = source.trace().and_then(|trace| lacks_sample(trace, delay));
    Some(for_polls.unwrap_or(warning.into()))
}

/// The warning that the slot is too long for a link that was sized with this figure held fixed.
pub(crate) fn unresolved(
    source: &Source,
    given: Given,
    capacity: f64,
    buffer: f64,
) -> Option<Warning> {
    match given {
        Given::Delay(delay) => below_resolution(source, delay),
        Given::Buffer(_) => drains_unseen(source, buffer / capacity),
        Given::Capacity(_) => {
            // That no buffer is needed may only mean that the slots hide every burst.
            let trace = source.trace()?;
            let least = if trace.arrivals().is_some() { finer::mean_event(trace) } else { 0.0 };
            drain_below_resolution(trace, buffer.max(least) / capacity)
        }
    }
}

/// The warning that a buffer which was given drains within one slot of a trace. With no buffer,
/// the question is one about slots. A model's slot is a part of its definition.
pub(crate) fn drains_unseen(source: &Source, drain: f64) -> Option<Warning> {
    drain_below_resolution(source.trace().filter(|_| drain > 0.0)?, drain)
}

fn drain_below_resolution(trace: &Trace, drain: f64) -> Option<Warning> {
    let slot = trace.slot();
    let has_packets = trace.arrivals().is_some();
    // Packets could be binned again, so at a slot of one tick it is their clock that is at fault.
    let coarse_tick = trace.tick().filter(|&tick| tick > slot || (tick == slot && has_packets));
    let (limit, warning) = match coarse_tick {
        Some(tick) => (tick, SizingWarning::DrainBelowTick { drain, tick }),
        None => (slot, SizingWarning::DrainBelowSlot { drain, slot, has_packets }),
    };
    (drain < limit * (1.0 - ROUNDING)).then(|| lacks_sample(trace, drain).unwrap_or(warning.into()))
}

/// The same for a plan whose model, fitted in slots of `slot`, is sized for more and more sources.
/// The faster the link, the sooner a buffer of a fixed size drains.
pub(crate) fn outgrown(given: Given, fastest: f64, slot: f64) -> Option<Warning> {
    let Given::Buffer(buffer) = given else { return None };
    let drain = Some(buffer / fastest).filter(|&drain| drain > 0.0 && drain < slot)?;
    Some(SizingWarning::DrainBelowSlot { drain, slot, has_packets: false }.into())
}

/// The warning for a delay that a trace cannot show, if the trace is polls, which a sample would help.
fn lacks_sample(trace: &Trace, delay: f64) -> Option<Warning> {
    let is_polled = ["amounts", "rates", "counter"].contains(&trace.origin().read_as.as_str());
    let step = trace.tick().unwrap_or(0.0).max(trace.slot());
    (is_polled && step >= SHORTEST_POLL && delay > 0.0)
        .then(|| SampleWarning::NoSample { delay, step }.into())
}
