//! `burstline plan`

use burstline::{PlanOptions, Result};
use clap::Args;

use crate::options::{Common, GoalArgs, HELP_LAYOUT, MORE, SourceArgs};
use crate::reply::Reply;

const EXAMPLE: &str = "\
Examples:
  burstline plan uplink.pcap --delay 20ms --growth 30% --capacity 1Gbps
  burstline plan uplink.pcap --delay 20ms --copies 1,10,100";

#[derive(Args)]
#[command(help_template = HELP_LAYOUT, before_help = EXAMPLE)]
#[command(mut_arg("capacity", |arg| arg.help(
    "With --growth, today's link, to find when it runs out; else find the buffer for this capacity"
)))]
pub struct PlanArgs {
    /// Numbers of independent copies of the source to size for [default: 1,2,5,10,20,50,100]
    #[arg(long, value_name = "M,...", value_delimiter = ',', allow_hyphen_values = true)]
    copies: Vec<f64>,
    /// Size year by year, with the number of sources growing by this much a year, such as 30%
    #[arg(long, value_name = "SHARE", value_parser = burstline::parse_share, allow_hyphen_values = true)]
    growth: Option<f64>,
    /// The last year to size
    #[arg(long, default_value_t = 5, value_name = "N", requires = "growth")]
    years: u32,
    /// Skip the simulations that find from how many copies the Gaussian rule holds
    #[arg(long, help_heading = MORE, hide_short_help = true)]
    no_gaussian_rule: bool,
    #[command(flatten)]
    goal: GoalArgs,
    #[command(flatten)]
    source: SourceArgs,
}

impl PlanArgs {
    pub fn run(self, common: &Common) -> Result<Reply> {
        self.goal.method.require_one()?;
        let (request, mut options) = (self.goal.request(common.effort()), PlanOptions::default());
        (options.copies, options.growth, options.years) = (self.copies, self.growth, self.years);
        options.gaussian_rule = !self.no_gaussian_rule;
        let source =
            self.source.open(request.reading_delay_for(&options), &request.options.effort)?;
        options.size = request.in_unit(source.unit())?;
        Ok(Reply::new(burstline::plan(&source, &options)?))
    }
}
