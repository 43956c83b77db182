//! A model that was fitted to a trace.

use crate::error::Spelling;
use crate::fit::{FitCell, Fitted};
use crate::present::{Columns, Listing, Summarize, Summary, Table, source};
use crate::units::{show_number, show_time};

impl Summarize for Fitted {
    fn table(&self) -> Option<Table<'_>> {
        let columns = Columns::<&FitCell>::of(self.model.unit())
            .number("target", |cell| cell.target)
            .amount("buffer", |cell| cell.buffer)
            .rate("replay", |cell| cell.replay)
            .rate("capacity", |cell| cell.capacity)
            .number("error", |cell| cell.error)
            .warnings(&self.warnings);
        Some(columns.table(|| &self.fit.cells))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let answer = match source::misses(&self.fit) {
            Some(misses) => format!("the fitted model misses the trace's capacities by {misses}"),
            None => "a model was fitted, but the trace gives no capacities to check it by".into(),
        };
        let mut summary = Summary::new(&answer, &self.warnings, spelling);
        let brief = &mut summary.brief;
        let unit = self.model.unit();
        source::model(brief, Some(&self.model), None);
        if let Some(matched) = self.moments {
            let capacity = unit.rate(matched.capacity);
            let factor = show_number(matched.typical_factor);
            brief.fact(
                "Matched",
                format!("overflow at {capacity}, to a typical factor of {factor}"),
            );
        }
        brief.fact("Horizon", format!("{}, the length of the trace", show_time(self.horizon)));
        source::read(brief, Some(&self.source), None);
        let row = |cell: &FitCell| {
            [
                show_number(cell.target),
                unit.amount(cell.buffer),
                unit.rate(cell.replay),
                unit.rate(cell.capacity),
                format!("{:+.1} %", 100.0 * cell.error),
            ]
        };
        let header = ["overflow", "buffer", "trace needed", "model needs", "error"];
        summary.details.listing(Listing::new(header, self.fit.cells.iter().map(row)));
        summary
    }
}
