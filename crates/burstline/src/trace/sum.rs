//! The sum of two traces, slot by slot.

use std::ops::Range;

use super::clock::{to_nanos, to_seconds};
use super::{Origin, Trace};
use crate::error::{Result, Setting, refuse};
use crate::warning::{Warning, show_clock};

/// Slots whose lengths differ by a smaller factor are those of one poller.
const ALIKE: f64 = 1.01;
/// An edge within this share of a slot of another is the same edge.
const ROUNDING: f64 = 1e-6;

/// A trace as the slots of another see it.
///
/// Pollers reach their devices at different moments. Each trace is moved by up to half its own slot
/// to fit, since sharing a poll between two slots would flatten its peaks.
struct Placed<'a> {
    amounts: &'a [f64],
    /// Its own slots in each of the other's.
    ratio: f64,
    /// The number of its own slots by which it starts after the other.
    lead: f64,
}

impl<'a> Placed<'a> {
    fn new(trace: &'a Trace, grid: &Trace) -> Self {
        let lead = (to_seconds(trace.start - grid.start) / trace.slot()).round();
        Self { amounts: trace.whole_slots(), ratio: grid.slot() / trace.slot(), lead }
    }

    /// The slots that it fills.
    fn slots(&self) -> Range<i64> {
        let end = self.lead + self.amounts.len() as f64;
        let first = (self.lead / self.ratio - ROUNDING).ceil();
        first as i64..(end / self.ratio + ROUNDING).floor() as i64
    }

    fn amount_in(&self, slot: i64) -> f64 {
        let own = |index: f64| match self.amounts.get(index as usize) {
            Some(&amount) if index >= 0.0 => amount,
            _ => f64::NAN,
        };
        let from = slot as f64 * self.ratio - self.lead;
        if self.ratio < ALIKE {
            return own(from.round()) * self.ratio;
        }
        let to = from + self.ratio;
        let touched = (from + ROUNDING).floor() as i64..(to - ROUNDING).ceil() as i64;
        let part = |index: f64| own(index) * (to.min(index + 1.0) - from.max(index));
        touched.map(|index| part(index as f64)).sum()
    }
}

impl Trace {
    /// The traffic of both, in this one's unit and in the longer of their slots. A slot that one
    /// lacks is missing. It keeps one warning of each kind.
    pub(crate) fn plus(&self, other: &Self) -> Result<Self> {
        let Some(factor) = other.unit().measured_in(self.unit()) else {
            refuse!(
                WrongSource,
                "it is in {} and the others are in {}, so they cannot be added; say what all count \
                 with {}, or keep one kind with {}",
                other.unit(),
                self.unit(),
                Setting::Unit,
                Setting::Column
            );
        };
        let grid = if other.slot() > self.slot() { other } else { self };
        let own = Placed::new(self, grid);
        let added = Placed::new(other, grid);
        let overlap =
            own.slots().start < added.slots().end && added.slots().start < own.slots().end;
        let first = own.slots().start.min(added.slots().start);
        let end = if overlap { own.slots().end.max(added.slots().end) } else { first };
        let both = |slot| own.amount_in(slot) + factor * added.amount_in(slot);
        let amounts: Vec<f64> = (first..end).map(both).collect();
        let known = || amounts.iter().filter(|amount| !amount.is_nan());
        if known().next().is_none() {
            refuse!(
                WrongSource,
                "its data, from {}, share no slot with those of the others, from {}, so they cannot \
                 be added; give all for the same time",
                show_clock(other.origin.start),
                show_clock(self.origin.start)
            );
        }

        let start = grid.start + to_nanos(first as f64 * grid.slot());
        let origin = Origin {
            events: self.origin.events + other.origin.events,
            total: known().sum(),
            duration: amounts.len() as f64 * grid.slot(),
            slot: grid.slot(),
            slots: amounts.len(),
            missing_slots: amounts.len() - known().count(),
            start: to_seconds(start),
            selection: None,
            ..self.origin.clone()
        };
        let mut warnings = self.warnings.clone();
        for warning in &other.warnings {
            let reason = warning.data().get("reason");
            if warnings.iter().all(|known| known.data().get("reason") != reason) {
                warnings.push(warning.clone());
            }
        }
        let tick = self.tick.into_iter().chain(other.tick).reduce(f64::max);
        let behind = Default::default();
        Ok(Self { amounts, last_is_partial: false, origin, warnings, start, tick, behind })
    }

    /// The same under another title, with one more reason for doubt if there is one.
    pub(crate) fn retitled(mut self, title: String, doubt: Option<Warning>) -> Self {
        self.origin.column = Some(title);
        self.warnings.extend(doubt);
        self
    }
}
