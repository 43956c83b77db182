//! Whether past orders would have lasted.

use super::dates::WEEKS_APART;
use super::{OrderBacktest, OrderFold, OrderTotals};
use crate::error::Spelling;
use crate::present::goal::Promise;
use crate::present::words::{chosen_share, count, grouped, percent};
use crate::present::{Blocks, Columns, Listing, Summarize, Summary, Table, source};
use crate::units::WEEK;
use crate::warning::Day;

/// The brief form has room for this many dates, which are a year's.
const BRIEF_ROWS: usize = 13;

impl Summarize for OrderBacktest {
    fn table(&self) -> Option<Table<'_>> {
        let columns = Columns::<&OrderFold>::of(&self.unit)
            .number("start", |fold| fold.start)
            .number("split", |fold| fold.split)
            .number("end", |fold| fold.end)
            .rate("recommended", |fold| fold.recommended)
            .rate("needed", |fold| fold.needed)
            .plain("held", |fold| fold.held)
            .rate("rule", |fold| fold.rule)
            .plain("rule_held", |fold| fold.rule_held)
            .warnings(&self.warnings);
        Some(columns.table(|| &self.folds))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let mut summary = Summary::new(&self.totals.finding(self.ahead), &self.warnings, spelling);
        let brief = &mut summary.brief;
        let latest = &self.folds[self.folds.len().saturating_sub(BRIEF_ROWS)..];
        brief.listing(self.listing(latest));
        if latest.len() < self.folds.len() {
            brief.aside("Shown", format!("the latest {} of {}", latest.len(), self.folds.len()));
            summary.details.listing(self.listing(&self.folds));
        }
        self.explain(&self.totals, brief);
        let each = self.directions.iter().map(|own| {
            (own.direction.as_deref(), format!("{} lasted", percent(own.totals.share_held)))
        });
        source::direction(brief, self.direction.as_deref(), "needs more", each);
        source::read(brief, Some(&self.source), None);
        summary
    }
}

impl OrderBacktest {
    /// What the orders cost and how they were judged. `totals` may be those of a fleet.
    pub(crate) fn explain(&self, totals: &OrderTotals, blocks: &mut Blocks) {
        let ours = excess(totals.median_excess);
        let rule = excess(totals.rule_median_excess);
        blocks
            .fact("Excess", format!("{ours} over the need in the median, and {rule} by the rule"));
        let sure = chosen_share(self.confidence);
        blocks.fact(
            "Lasted",
            format!("at most one week needed more; {sure} of the orders should last"),
        );
        blocks.fact("50 % rule", "order twice the highest need of the last four weeks");
        if totals.trials > 1 {
            let overlap = "their periods overlap, so they are not independent";
            blocks.fact("Trials", format!("{WEEKS_APART} weeks apart; {overlap}"));
        }
        let &Self { goal, measure, target, ref unit, .. } = self;
        let promise = Promise { goal, measure, target, unit, confidence: None };
        blocks.fact("Goal", format!("in each week, {}", promise.clause()));
    }

    fn listing(&self, folds: &[OrderFold]) -> Listing {
        let yes_or_no = |held| if held { "yes" } else { "no" }.to_owned();
        let row = |fold: &OrderFold| {
            [
                Day(fold.split).to_string(),
                Day(fold.end).to_string(),
                self.unit.rate(fold.needed),
                self.unit.rate(fold.recommended),
                yes_or_no(fold.held),
                self.unit.rate(fold.rule),
                yes_or_no(fold.rule_held),
            ]
        };
        let header = ["ordered", "until", "needed", "recommended", "lasted", "50 % rule", "lasted"];
        Listing::new(header, folds.iter().map(row))
    }
}

impl OrderTotals {
    /// Whether the orders would have lasted so many seconds, as a clause.
    pub(crate) fn finding(&self, ahead: f64) -> String {
        let number = |share: f64| grouped((share * self.trials as f64).round() as u64);
        format!(
            "{} of {} ({}) would have lasted {}, against {} ({}) by the 50 % rule",
            number(self.share_held),
            count(self.trials as u64, "past order"),
            percent(self.share_held),
            count((ahead / WEEK).round() as u64, "week"),
            number(self.rule_share_held),
            percent(self.rule_share_held)
        )
    }
}

/// A share above or below the need, with its sign.
pub(crate) fn excess(share: f64) -> String {
    let sign = if share > 0.0 { "+" } else { "" };
    format!("{sign}{}", percent(share))
}
