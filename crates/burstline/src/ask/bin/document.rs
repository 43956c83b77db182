//! Traffic that was put into slots.

use super::Binned;
use crate::error::Spelling;
use crate::present::words::count;
use crate::present::{Summarize, Summary, Table, source};
use crate::units::show_time;

impl Summarize for Binned {
    fn table(&self) -> Option<Table<'_>> {
        Some(Table::written_by(|out| self.trace.write_csv(out)))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let origin = self.trace.origin();
        let slots = count(origin.slots as u64, "slot");
        let slot = show_time(origin.slot);
        let total = origin.unit.amount(origin.total);
        let answer = format!("the trace has {slots} of {slot}, with {total} in all");
        let mut summary = Summary::new(&answer, self.trace.warnings(), spelling);
        source::read(&mut summary.brief, Some(origin), None);
        summary
    }
}
