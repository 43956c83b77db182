//! The same events in shorter slots.

use super::Behind;
use crate::error::Result;
use crate::trace::clock::{to_nanos, to_seconds};
use crate::trace::rows::EARLY_ROWS;
use crate::trace::{Origin, ReadOptions, Trace, events};
use crate::warning::{ReadingWarning, Warning, WarningCode};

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
        let options = ReadOptions { slot: Some(slot), ..arrivals.options.clone() };
        let binned = arrivals.with_store(|store| {
            events::bin(&store.rows, &store.holes, &options, |grid| {
                events::fill(&store.rows, grid, (arrivals.extra, options.count), EARLY_ROWS)
            })
        })?;
        let (amounts, slot, slots) = (&binned.amounts, binned.slot, binned.amounts.len());
        let missing_slots = amounts.iter().filter(|amount| amount.is_nan()).count();
        let counts_slots = |warning: &Warning| {
            warning.data().get("reason").is_some_and(|reason| reason == "missing_slots")
        };
        let mut warnings = self.warnings.clone();
        warnings.retain(|warning| !counts_slots(warning));
        warnings.extend(amounts.iter().position(|amount| amount.is_nan()).map(|first| {
            let first_at = to_seconds(self.start + to_nanos(first as f64 * slot));
            ReadingWarning::MissingSlots { missing: missing_slots, slots, first_at }.into()
        }));
        Ok(Some(Self {
            amounts: binned.amounts,
            last_is_partial: binned.last_is_partial,
            origin: Origin { slot, slots, missing_slots, ..self.origin.clone() },
            warnings,
            behind: Behind { slot_is_default: false, ..self.behind.clone() },
            ..*self
        }))
    }
}
