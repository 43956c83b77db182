//! Polls with a sample: a short, fine measurement shows what happens within a poll.
//!
//! Polls know how busy the link gets, and the sample knows how its traffic swings. `swings` takes
//! the swings out of the sample, and `rebuilt` lays them over every poll.

mod allowance;
mod doubts;
mod fluid;
mod rebuilt;
mod slots;
mod swings;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use self::swings::Swings;
use crate::error::{Result, refuse};
use crate::trace::{Origin, Trace};
use crate::units::Unit;
use crate::warning::{Warning, WarningCode};

/// Short, fine measurements of a link, such as captures of a few minutes. With one, the link's polls
/// can answer for a delay of milliseconds.
///
/// Put it in [`SizeOptions::sample`](crate::SizeOptions::sample) or
/// [`OverflowOptions::sample`](crate::OverflowOptions::sample).
/// A request reads one from its [`SampleFiles`](crate::SampleFiles). It is cheap to clone.
#[derive(Debug, Clone, PartialEq)]
pub struct Sample(Arc<[Piece]>);

/// One unbroken measurement.
#[derive(Debug, PartialEq)]
struct Piece {
    /// What messages call it.
    name: String,
    trace: Trace,
}

impl Sample {
    /// A sample of these traces, each with the name that messages call it by. They may have been
    /// taken at different times, and in different slots.
    ///
    /// ```
    /// use burstline::{Sample, SizeOptions, Source, Trace, Unit, size};
    ///
    /// // A steady 1 kB/s in the polls, which the sample shows to come in a tenth of the time.
    /// let polls = Trace::from_amounts(vec![60_000.0; 100], 60.0, Unit::bytes())?;
    /// let bursts = (0..6000).map(|slot| if slot % 10 == 0 { 100.0 } else { 0.0 }).collect();
    /// let fine = Trace::from_amounts(bursts, 0.01, Unit::bytes())?;
    ///
    /// let mut options = SizeOptions::default();
    /// options.delay = Some(0.01);
    /// options.sample = Some(Sample::new([("noon", fine)])?);
    /// let found = size(&Source::Trace(polls), &options)?;
    /// assert!((found.capacity - 5000.0).abs() < 10.0);
    /// assert!(found.safe_utilization.is_some_and(|share| (share - 0.2).abs() < 0.001));
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn new(traces: impl IntoIterator<Item = (impl Into<String>, Trace)>) -> Result<Self> {
        let piece = |(name, trace): (_, Trace)| {
            // Polls are of one direction, and the bursts of two together would even out.
            Piece { name: Into::<String>::into(name), trace: trace.busier_direction().clone() }
        };
        let pieces: Arc<[Piece]> = traces.into_iter().map(piece).collect();
        if pieces.is_empty() {
            refuse!(Empty, "the sample has no trace; give at least one");
        }
        Ok(Self(pieces))
    }

    fn pieces(&self) -> &[Piece] {
        &self.0
    }

    fn traces(&self) -> impl Iterator<Item = &Trace> {
        self.0.iter().map(|piece| &piece.trace)
    }

    /// The same sample, with each piece of events whose slot nobody chose in slots no longer than this.
    pub(crate) fn in_finer_slots(&self, slot: f64) -> Result<Self> {
        let finer = |Piece { name, trace }: &Piece| {
            let slot = slot.max(trace.tick().unwrap_or(0.0));
            let finer = if trace.may_be_finer() { trace.in_finer_slots(slot)? } else { None };
            Ok(Piece { name: name.clone(), trace: finer.unwrap_or_else(|| trace.clone()) })
        };
        self.0.iter().map(finer).collect::<Result<_>>().map(Self)
    }

    /// The piece with the most slots, in the unit of its polls.
    pub(crate) fn longest_in(&self, unit: &Unit) -> Option<Trace> {
        let trace = self.traces().max_by_key(|trace| trace.amounts().len())?;
        let factor = swings::conversion(trace.unit(), unit).ok()?;
        Some(trace.with_amounts(trace.whole_slots().iter().map(|it| it * factor).collect()))
    }

    /// The trace that resolves time least well, which limits what the whole sample can show.
    pub(crate) fn coarsest(&self) -> &Trace {
        let coarser = |a, b| if resolution(b) > resolution(a) { b } else { a };
        self.traces().fold(&self.0[0].trace, coarser)
    }

    /// How the sample was read. Several pieces are added up, in the unit of the first, and the slot
    /// is the longest of theirs.
    pub(crate) fn origin(&self) -> Origin {
        let mut whole = self.0[0].trace.origin().clone();
        for next in self.traces().skip(1).map(Trace::origin) {
            whole.events += next.events;
            whole.total += next.total * next.unit.measured_in(&whole.unit).unwrap_or(1.0);
            whole.duration += next.duration;
            whole.slot = whole.slot.max(next.slot);
            whole.slots += next.slots;
            whole.missing_slots += next.missing_slots;
            whole.start = whole.start.min(next.start);
            whole.skipped_rows += next.skipped_rows;
        }
        whole
    }
}

/// Whether a doubt about polls matters beside a sample. No model is fitted to the polls, so those
/// about their memory do not.
pub(crate) fn bears_on_polls(warning: &Warning) -> bool {
    ![WarningCode::TooShort, WarningCode::ShortMemory].contains(&warning.code)
}

/// The shortest time that a trace can speak for, in seconds.
fn resolution(trace: &Trace) -> f64 {
    trace.tick().map_or(trace.slot(), |tick| tick.max(trace.slot()))
}
