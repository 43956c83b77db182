//! `burstline backtest`

use burstline::units::{show_number, show_time};
use burstline::{Backtest as Found, BacktestOptions, Error, Fold, Result, Source};
use clap::Args;

use super::Common;
use super::size::GoalArgs;
use crate::describe;
use crate::reading::SourceArgs;
use crate::terminal::{self, Page};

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
    pub fn run(self, common: &Common) -> Result<()> {
        let Source::Trace(trace) = self.goal.open(&self.source)? else {
            let message = "this is a model, and a backtest needs a trace; `generate` makes one";
            return Err(Error::input(message).at(self.source.paths()[0].display()));
        };
        let mut options = BacktestOptions::default();
        (options.size, options.folds) = (self.goal.options(trace.unit(), common)?, self.folds);
        let (found, finds_buffer) =
            (burstline::backtest(&trace, &options)?, options.size.capacity.is_some());
        drop(options);
        terminal::print(common.json, &found, &found.warnings, |page| {
            describe(page, &found, finds_buffer)
        })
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
        let mut doubts: Vec<_> = fold.warnings.iter().map(terminal::code).collect();
        doubts.dedup();
        vec![
            format!("{} to {}", since_start(fold.split), since_start(fold.end)),
            size(fold.recommended),
            fold.needed.map(size).unwrap_or_default(),
            describe::probability(fold.achieved.log10()),
            if fold.held { "yes" } else { "no" }.into(),
            doubts.join(", "),
        ]
    };
    let header =
        ["period", "recommended", "needed", &measure.to_string(), "held", "advice warned of"];
    page.table(&header, &folds.iter().map(row).collect::<Vec<_>>());
}
