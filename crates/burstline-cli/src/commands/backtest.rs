//! `burstline backtest`

use burstline::internal::{show_number, show_time};
use burstline::{Backtest as Found, BacktestOptions, Fold, Result};
use clap::Args;

use super::Common;
use super::goal::GoalArgs;
use crate::answer::Answer;
use crate::describe;
use crate::page::Page;
use crate::reading::SourceArgs;
use crate::terminal::codes;

#[derive(Args)]
pub struct Backtest {
    /// The number of trials; the trace is cut into one more equal periods than this
    #[arg(long, default_value_t = 3, value_name = "N")]
    folds: usize,
    #[command(flatten)]
    goal: GoalArgs,
    #[command(flatten)]
    source: SourceArgs,
}

impl Backtest {
    pub fn run(self, common: &Common) -> Result<Answer> {
        let trace = self.source.open_trace(&self.goal.reading(&self.source)?, common)?;
        let mut options = BacktestOptions::default();
        (options.size, options.folds) =
            (self.goal.options(trace.unit(), common.effort())?, self.folds);
        let found = burstline::backtest(&trace, &options)?;
        let describe =
            |page: &mut Page, found: &Found| describe(page, found, self.goal.finds_buffer());
        Ok(Answer::new(found.warnings.clone(), found, describe))
    }
}

fn describe(page: &mut Page, found: &Found, finds_buffer: bool) {
    let Found { unit, measure, folds, .. } = found;
    describe::origin(page, Some(&found.source));
    let (target, confidence) = (show_number(found.target), describe::percent(found.confidence));
    page.field("Target", format!("{measure} at most {target}, with {confidence} confidence"));
    let held = folds.iter().filter(|fold| fold.held).count();
    page.field(
        "Held",
        format!("in {held} of {} periods, each sized from the one before", folds.len()),
    );
    let size = |size| if finds_buffer { unit.show_amount(size) } else { unit.show_rate(size) };
    let since_start = |time: f64| show_time(time - found.source.start);
    let row = |fold: &Fold| {
        vec![
            format!("{} to {}", since_start(fold.split), since_start(fold.end)),
            size(fold.recommended),
            fold.needed.map(size).unwrap_or_default(),
            describe::probability(fold.achieved.log10()),
            if fold.held { "yes" } else { "no" }.into(),
            codes(fold.warnings.iter().map(|warning| warning.code)),
        ]
    };
    let header =
        ["period", "recommended", "needed", &measure.to_string(), "held", "advice warned of"];
    page.table(&header, &folds.iter().map(row).collect::<Vec<_>>());
}
