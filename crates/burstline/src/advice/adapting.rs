//! When a question is one about transfers, and what its goal then is by default.

use super::SizeOptions;
use crate::error::{Result, Setting, refuse};
use crate::method::{Method, Service};
use crate::queue::Measure;
use crate::study::Source;

/// Nine transfers in ten may take this many times their best time.
pub(crate) const USUAL_SLOWDOWN: f64 = 1.5;
pub(crate) const SLOWDOWN_TARGET: f64 = 0.1;
/// The seconds in which a port's buffer drains, if none is given.
pub(crate) const USUAL_PORT_DELAY: f64 = 0.05;
/// A smaller slowdown is lost in the time that a packet takes to send.
const LEAST_SLOWDOWN: f64 = 1.01;
const MOST_SLOWDOWN: f64 = 1000.0;

/// Whether a source goes by its transfers where no method is named. A slot asks for slots.
pub(crate) fn goes_by_transfers(source: &Source) -> Result<bool> {
    match source.trace() {
        Some(trace) if trace.goes_by_packets() => trace.adapts(),
        _ => Ok(false),
    }
}

/// Refuses what a replay of transfers cannot be asked.
pub(crate) fn check_for_transfers(
    slowdown: Option<f64>,
    measure: Measure,
    has_no_buffer: bool,
    horizon_is_given: bool,
) -> Result<()> {
    if let Some(slowdown) = slowdown.filter(|it| !(LEAST_SLOWDOWN..=MOST_SLOWDOWN).contains(it)) {
        refuse!(
            OutOfRange { value: slowdown, low: LEAST_SLOWDOWN, high: MOST_SLOWDOWN },
            "{} is {slowdown}; give from {LEAST_SLOWDOWN} to {MOST_SLOWDOWN}, such as 1.5 for \
             transfers that take half as long again as they could",
            Setting::Slowdown
        );
    } else if slowdown.is_some() && measure != Measure::Overflow {
        refuse!(
            BadOption,
            "{} and {} are two goals; give one",
            Setting::Slowdown,
            Setting::Measure
        );
    } else if measure == Measure::Congestion || has_no_buffer {
        refuse!(
            NotApplicable,
            "transfers need a buffer, and have no slots to count; give a {} above 0 and leave out \
             {}, or use {}",
            Setting::Delay,
            Setting::Measure.set_to(Measure::Congestion),
            Setting::Method.set_to(Method::Replay)
        );
    } else if horizon_is_given {
        refuse!(BadOption, "transfers are replayed whole; leave out {}", Setting::Horizon);
    }
    Ok(())
}

/// Refuses a slowdown beside a method that has none.
pub(crate) fn refuse_slowdown_with(method: impl std::fmt::Display) -> Result<()> {
    refuse!(
        BadOption,
        "only transfers have a {}; leave it out, or leave out {}",
        Setting::Slowdown,
        Setting::Method.set_to(method)
    )
}

impl SizeOptions {
    /// The options with the method `transfers`, if they ask for that or leave it to the source.
    pub(super) fn with_method_for(&self, source: &Source) -> Result<Self> {
        let is_open = self.leaves_method_open();
        if self.slowdown.is_some() && !is_open && self.method != Method::Transfers {
            refuse_slowdown_with(self.method)?;
        }
        if self.slowdown.is_some() || self.method == Method::Transfers {
            self.check_no_sample(Setting::Method.set_to(Method::Transfers))?;
            source.check_service(self.service)?;
            let has_horizon = self.horizon.is_some();
            check_for_transfers(self.slowdown, self.measure, self.has_no_buffer(), has_horizon)?;
        } else {
            let needs_slots = self.measure == Measure::Congestion
                || self.has_no_buffer()
                || self.sample.is_some()
                || self.horizon.is_some()
                || self.service != Service::default();
            if !is_open || needs_slots || !goes_by_transfers(source)? {
                return Ok(self.clone());
            }
        }
        if self.slowdown.is_some() && self.capacity.is_some() {
            refuse!(
                BadOption,
                "{} is met by a capacity, and a larger buffer may only make it worse; leave out {}, \
                 or try buffers with {}",
                Setting::Slowdown,
                Setting::Capacity,
                crate::error::Job::Overflow
            );
        }
        Ok(Self { method: Method::Transfers, ..self.clone() })
    }

    /// The slowdown that is the goal: as given, or the usual one for transfers with no other goal.
    pub(super) fn slowdown_sought(&self) -> Option<f64> {
        let has_goal = self.delay.or(self.buffer).or(self.capacity).is_some();
        let is_usual =
            self.method == Method::Transfers && !has_goal && self.measure == Measure::Overflow;
        self.slowdown.or(is_usual.then_some(USUAL_SLOWDOWN))
    }
}
