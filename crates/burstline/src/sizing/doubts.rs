//! Checks and warnings that several questions share.

use super::Source;
use crate::error::{Result, refuse};
use crate::queue::Measure;
use crate::statistics::moments;
use crate::trace::Trace;
use crate::units::{show_number, show_time};
use crate::warning::{Warning, WarningCode};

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
            "loss is a share of the work, and the mean rate is {}; use --measure congestion, \
             or give the model a constant that makes its mean positive",
            show_number(mean_rate)
        );
    }
    Ok(())
}

pub(super) fn overloaded(source: &Source, capacity: f64) -> Option<Warning> {
    let mean_rate = source.mean_rate().filter(|&rate| rate >= capacity)?;
    let [mean_rate, capacity] = [mean_rate, capacity].map(|rate| source.unit().show_rate(rate));
    let message = format!(
        "the mean rate of {mean_rate} is not below the capacity of {capacity}, so no buffer is \
         enough in the long run; raise the capacity"
    );
    Some(Warning::new(WarningCode::Overloaded, message))
}

/// The rarest probability that a trace can show: one slot in all.
pub(super) fn rarest_seen(trace: &Trace) -> f64 {
    (moments::known(trace.whole_slots()).count() as f64).recip()
}

/// Whether a trace is long enough to show a target.
pub(super) fn shows(trace: &Trace, target: f64) -> bool {
    target * (1.0 + 1e-9) >= rarest_seen(trace)
}

pub(super) fn beyond_data(trace: &Trace) -> Warning {
    let rarest = rarest_seen(trace);
    let message = format!(
        "the trace's {:.0} slots show nothing rarer than {}, so a rarer figure rests on the fitted \
         model; measure for longer to check it",
        rarest.recip(),
        show_number(rarest)
    );
    Warning::new(WarningCode::BeyondData, message)
}

pub(super) fn simpler_model() -> Warning {
    let message = "the published methods for bursts know only one kind of burst, so they answer \
                   for a simpler model than the usual fit; to compare methods on one model, save \
                   it with `fit --family ppbp`";
    Warning::new(WarningCode::OutOfRange, message)
}

pub(super) fn below_resolution(source: &Source, delay: f64) -> Option<Warning> {
    let tick = source.trace().and_then(Trace::tick).filter(|&tick| tick > source.slot());
    let (limit, name, remedy) = match tick {
        Some(tick) => (tick, "the tick of the trace's clock", "measure with a finer clock"),
        None => (source.slot(), "the slot", "use finer data, or a finer --slot"),
    };
    let message = format!(
        "the delay of {} is shorter than {name}, {}, so the bursts that matter cannot be seen and \
         the answer may be far off; {remedy}",
        show_time(delay),
        show_time(limit)
    );
    (delay < limit * (1.0 - 1e-9)).then(|| Warning::new(WarningCode::BelowResolution, message))
}
