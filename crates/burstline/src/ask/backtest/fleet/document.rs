//! Whether the past orders of many links would have lasted.

use super::{FleetBacktest, FleetBacktestRow};
use crate::ask::backtest::OrderBacktest;
use crate::ask::backtest::orders::document::excess;
use crate::error::Spelling;
use crate::present::words::{count, percent, some_of};
use crate::present::{Cell, Columns, Listing, Summarize, Summary, Table, survey};
use crate::text::code_list;

impl Summarize for FleetBacktest {
    fn table(&self) -> Option<Table<'_>> {
        let columns = Columns::<OrderBacktest>::with_units(|found| Some(found.unit.clone()))
            .plain("trials", |found| found.totals.trials)
            .number("share_held", |found| found.totals.share_held)
            .number("median_excess", |found| found.totals.median_excess)
            .number("rule_share_held", |found| found.totals.rule_share_held)
            .number("rule_median_excess", |found| found.totals.rule_median_excess)
            .plain("direction", |found| found.direction.clone())
            .text("warnings", codes);
        Some(columns.for_links().table(|| self.rows().map(|row| (row.name, row.backtest))))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let first = self.rows().find_map(|row| row.backtest.ok());
        let tried = first.zip(self.totals);
        let answer = match &tried {
            Some((first, totals)) => {
                format!("on {}, {}", self.links_tried(), totals.finding(first.ahead))
            }
            None => "no order could be tried on any link".into(),
        };
        let mut summary = Summary::new(&answer, &self.warnings, spelling);
        let header = [
            "link",
            "orders",
            "lasted",
            "excess",
            "rule lasted",
            "rule's excess",
            "direction",
            "warnings",
        ];
        let fleet = self.clone();
        let rows = move || fleet.rows().map(move |row| brief_row(&row, spelling));
        summary.brief.listing(Listing::streamed(header, rows));
        if let Some((first, totals)) = &tried {
            first.explain(totals, &mut summary.brief);
        }
        survey::add(&mut summary, self.survey.as_ref());
        summary
    }
}

impl FleetBacktest {
    fn links_tried(&self) -> String {
        let all = self.rows().len();
        match self.failed {
            0 => count(all as u64, "link"),
            failed => some_of(all - failed, all, "link"),
        }
    }
}

fn brief_row(row: &FleetBacktestRow, spelling: Spelling) -> [Cell; 8] {
    let found = match &row.backtest {
        Ok(found) => found,
        Err(error) => return Cell::failed_row(&row.name, error, spelling),
    };
    let totals = found.totals;
    [
        row.name.clone(),
        totals.trials.to_string(),
        percent(totals.share_held),
        excess(totals.median_excess),
        percent(totals.rule_share_held),
        excess(totals.rule_median_excess),
        found.direction.clone().unwrap_or_default(),
        codes(found),
    ]
    .map(Cell::from)
}

fn codes(found: &OrderBacktest) -> String {
    code_list(found.warnings.iter().map(|warning| warning.code))
}
