//! `burstline backtest`

use burstline::{BacktestOptions, Result};
use clap::Args;

use crate::options::{Common, GoalArgs, HELP_LAYOUT, SourceArgs};
use crate::reply::Reply;

const EXAMPLE: &str = "\
Example:
  burstline backtest export.csv --delay 10min --target 1%";

#[derive(Args)]
#[command(help_template = HELP_LAYOUT, before_help = EXAMPLE)]
pub struct BacktestArgs {
    /// The number of trials; the trace is cut into one more equal periods than this
    #[arg(long, default_value_t = 3, value_name = "N")]
    folds: usize,
    #[command(flatten)]
    goal: GoalArgs,
    #[command(flatten)]
    source: SourceArgs,
}

impl BacktestArgs {
    pub fn run(self, common: &Common) -> Result<Reply> {
        let request = self.goal.request(common.effort());
        let trace = self.source.open_trace(request.reading_delay(), &request.options.effort)?;
        let mut options = BacktestOptions::default();
        (options.size, options.folds) = (request.in_unit(trace.unit())?, self.folds);
        Ok(Reply::new(burstline::backtest(&trace, &options)?))
    }
}
