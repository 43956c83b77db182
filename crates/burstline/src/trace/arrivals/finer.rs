//! The same events in shorter slots.

use super::Behind;
use crate::error::Result;
use crate::trace::clock::to_nanos;
use crate::trace::events::Slotting;
use crate::trace::tick::EARLY_ROWS;
use crate::trace::{Origin, Trace, events};
use crate::warning::{Warning, WarningCode};

impl Trace {
    /// Whether a question may choose a finer slot for it.
    pub(crate) fn may_be_finer(&self) -> bool {
        // What was left out for passing the port's speed would come back in other slots.
        let is_cut = self.warnings.iter().any(|warning| warning.code == WarningCode::Impossible);
        self.behind.slot_is_default && !is_cut
    }

    /// The same events in slots of so many seconds, which no question changes again. It is `None`
    /// if the trace has no events, or if that slot is not shorter than its own.
    pub(crate) fn in_finer_slots(&self, slot: f64) -> Result<Option<Self>> {
        let is_finer = (1..to_nanos(self.slot())).contains(&to_nanos(slot));
        let Some(arrivals) = self.behind.arrivals.as_ref().filter(|_| is_finer) else {
            return Ok(None);
        };
        let slotting = Slotting { slot: Some(slot), ..arrivals.slotting };
        let store = arrivals.store()?;
        let fill = |grid| events::fill(&store.rows, grid, slotting, EARLY_ROWS);
        let binned = events::bin(&store.rows, &store.holes, slotting, fill)?;
        let origin = Origin {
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
        Ok(Some(Self {
            amounts: binned.amounts,
            last_is_partial: binned.last_is_partial,
            origin,
            warnings,
            behind: Behind { slot_is_default: false, ..self.behind.clone() },
            ..*self
        }))
    }
}
