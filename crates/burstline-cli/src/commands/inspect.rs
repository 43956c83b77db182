//! `burstline inspect`

use burstline::{InspectOptions, Result};
use clap::Args;

use crate::options::{self, Common, HELP_LAYOUT, MORE, SourceArgs};
use crate::reply::Reply;

const EXAMPLE: &str = "\
Example:
  burstline inspect uplink.pcap --at 100ms,1s";

#[derive(Args)]
#[command(help_template = HELP_LAYOUT, before_help = EXAMPLE)]
pub struct InspectArgs {
    /// Times at which to give the variance of the amount and the covariance of the rate
    #[arg(long, value_name = "TIME,...", value_delimiter = ',', value_parser = burstline::parse_time, allow_hyphen_values = true)]
    at: Vec<f64>,
    /// For a model of bursts: a capacity at which to say what its long bursts do
    #[arg(long, value_name = "RATE", allow_hyphen_values = true, help_heading = MORE, hide_short_help = true)]
    capacity: Option<String>,
    #[command(flatten)]
    source: SourceArgs,
}

impl InspectArgs {
    pub fn run(self, common: &Common) -> Result<Reply> {
        let effort = common.effort();
        let source = self.source.open(None, &effort)?;
        let mut options = InspectOptions::default();
        options.at = self.at;
        options.capacity =
            self.capacity.map(|text| options::capacity(&text, source.unit())).transpose()?;
        Ok(Reply::new(burstline::inspect(&source, &options)?))
    }
}
