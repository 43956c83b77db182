//! The same events in shorter slots, or for a part of the time.

use std::ops::Range;
use std::sync::Arc;

use super::{Arrivals, Behind};
use crate::error::{Cause, Result};
use crate::trace::clock::{Nanos, Window, to_nanos, to_seconds};
use crate::trace::events::Slotting;
use crate::trace::tick::EARLY_ROWS;
use crate::trace::{Origin, Trace, events};
use crate::warning::Warning;

impl Trace {
    /// Whether a question may choose a finer slot for it.
    pub(crate) fn may_be_finer(&self) -> bool {
        // What was left out for passing the port's speed would come back in other slots.
        let is_cut = self.warnings.iter().any(Warning::is_about_speed);
        self.behind.slot_is_default && !is_cut
    }

    /// The same events in slots of so many seconds, which no question changes again. It is `None`
    /// if the trace has no events, or if that slot is not shorter than its own.
    pub(crate) fn in_finer_slots(&self, slot: f64) -> Result<Option<Self>> {
        let is_finer = (1..to_nanos(self.slot())).contains(&to_nanos(slot));
        let Some(arrivals) = self.behind.arrivals.as_ref().filter(|_| is_finer) else {
            return Ok(None);
        };
        let mut finer = self.binned_again(arrivals, slot)?;
        finer.behind.slot_is_default = false;
        Ok(Some(finer))
    }

    /// These whole slots alone, with their events if the trace has any in them.
    pub(crate) fn stretch_with_events(&self, slots: Range<usize>) -> Result<Self> {
        let Some(arrivals) = self.arrivals() else { return Ok(self.stretch(slots)) };
        let before = self.start - arrivals.span().earliest;
        let edge = |slot: usize| Some(to_seconds(before + slot as Nanos * to_nanos(self.slot())));
        let window = Window { from: edge(slots.start), to: edge(slots.end) };
        let slotting = Slotting { window, ..arrivals.slotting };
        let narrower = Arc::new(Arrivals { slotting, ..arrivals.clone() });
        match self.binned_again(&narrower, self.slot()) {
            Err(error) if error.cause() == Cause::Empty => Ok(self.stretch(slots)),
            part => part,
        }
    }

    fn binned_again(&self, arrivals: &Arc<Arrivals>, slot: f64) -> Result<Self> {
        let slotting = Slotting { slot: Some(slot), ..arrivals.slotting };
        let store = &*arrivals.store;
        let fill = |grid| events::fill(&store.rows, grid, slotting, EARLY_ROWS);
        let binned = events::bin(&store.rows, &store.holes, slotting, fill)?;
        let origin = Origin {
            events: binned.events,
            total: binned.total,
            duration: binned.duration,
            start: to_seconds(binned.start),
            slot: binned.slot,
            slots: binned.amounts.len(),
            missing_slots: binned.missing_slots(),
            ..self.origin.clone()
        };
        let counts_slots = |warning: &Warning| {
            warning.data().get("reason").is_some_and(|reason| reason == "missing_slots")
        };
        let mut warnings = self.warnings.clone();
        warnings.retain(|warning| !counts_slots(warning));
        warnings.extend(binned.warning_of_gaps());
        Ok(Self {
            amounts: binned.amounts,
            last_is_partial: binned.last_is_partial,
            start: binned.start,
            origin,
            warnings,
            behind: Behind { arrivals: Some(arrivals.clone()), ..self.behind.clone() },
            ..*self
        })
    }
}
