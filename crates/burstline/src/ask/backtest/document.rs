//! How the advice would have held.

use super::{Backtest, Fold};
use crate::error::Spelling;
use crate::present::goal::Promise;
use crate::present::words::{self, cell};
use crate::present::{Columns, Listing, Quantity, Summarize, Summary, Table, source};
use crate::text::code_list;
use crate::units::show_time;

impl Summarize for Backtest {
    fn table(&self) -> Option<Table<'_>> {
        let sought = Quantity::sought_for(self.goal);
        let columns = Columns::<&Fold>::of(&self.unit)
            .number("start", |fold| fold.start)
            .number("split", |fold| fold.split)
            .number("end", |fold| fold.end)
            .measured("recommended", sought, |fold| fold.recommended)
            .number("margin", |fold| fold.margin.total)
            .measured("needed", sought, |fold| fold.needed)
            .number("achieved", |fold| fold.achieved)
            .plain("held", |fold| fold.held)
            .text("warnings", |fold| {
                code_list(self.warnings.iter().chain(&fold.warnings).map(|warning| warning.code))
            });
        Some(columns.table(|| &self.folds))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let &Backtest { goal, measure, target, ref unit, confidence, ref folds, .. } = self;
        let promise = Promise { goal, measure, target, unit, confidence: Some(confidence) };
        let answer = format!(
            "the recommended {} held in {} of {}, each sized from the one before so that {}",
            promise.sought(),
            folds.iter().filter(|fold| fold.held).count(),
            words::count(folds.len() as u64, "period"),
            promise.clause()
        );
        let mut summary = Summary::new(&answer, &self.warnings, spelling);
        let since_start = |time: f64| show_time(time - self.source.start);
        let period =
            |fold: &Fold| format!("{} to {}", since_start(fold.split), since_start(fold.end));
        let row = |fold: &Fold| {
            [
                period(fold),
                promise.show(fold.recommended),
                cell(fold.needed, |size| promise.show(size)),
                words::probability(fold.achieved.log10()),
                if fold.held { "yes" } else { "no" }.into(),
                code_list(fold.warnings.iter().map(|warning| warning.code)),
            ]
        };
        let measured = &format!("measured {}", promise.measure_name());
        let header = ["period", "recommended", "needed", measured, "held", "advice warned of"];
        summary.brief.listing(Listing::new(header, folds.iter().map(row)));
        promise.note_default(&mut summary.brief);
        let each = self.directions.iter().map(|own| {
            let held = own.folds.iter().filter(|fold| fold.held).count();
            (own.direction.as_deref(), format!("held in {held}"))
        });
        source::direction(&mut summary.brief, self.direction.as_deref(), "needs more", each);
        source::read(&mut summary.brief, Some(&self.source), None);
        let margin = |fold: &Fold| [period(fold), fold.margin.to_string()];
        summary.details.listing(Listing::new(["period", "margin"], folds.iter().map(margin)));
        summary
    }
}
