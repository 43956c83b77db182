//! `burstline fit`

use std::path::PathBuf;

use burstline::{Family, FitMethod, FitOptions, Result, check_outputs};
use clap::Args;

use crate::options::{self, Common, HELP_LAYOUT, MORE, SourceArgs};
use crate::reply::Reply;

const EXAMPLE: &str = "\
Example:
  burstline fit uplink.pcap -o uplink.json";

#[derive(Args)]
#[command(help_template = HELP_LAYOUT, before_help = EXAMPLE)]
pub struct FitArgs {
    /// Save the model to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// ppbp, fgn, farima, or auto: fgn if the trace looks Gaussian, or else bursts with pulses
    #[arg(long, default_value = "auto")]
    family: Family,
    /// queue: match the capacities that the trace needed; moments: its mean, variance and H, and its overflow at one capacity
    #[arg(long, default_value = "queue", help_heading = MORE, hide_short_help = true)]
    method: FitMethod,
    /// That capacity [default: the one at which the trace queues in 3 % of its slots]
    #[arg(long, value_name = "RATE", allow_hyphen_values = true, help_heading = MORE, hide_short_help = true)]
    capacity: Option<String>,
    #[command(flatten)]
    source: SourceArgs,
}

impl FitArgs {
    pub fn run(self, common: &Common) -> Result<Reply> {
        check_outputs(&self.source.inputs(), self.output.as_ref())?;
        let mut options = FitOptions::default();
        (options.family, options.method, options.effort) =
            (self.family, self.method, common.effort());
        let trace = self.source.open_trace(None, &options.effort)?;
        options.capacity =
            self.capacity.map(|text| options::capacity(&text, trace.unit())).transpose()?;
        let found = burstline::fit(&trace, &options)?;
        let Some(path) = self.output else {
            return Ok(Reply::new(found).noting("Not saved", "name a file with -o"));
        };
        found.model.save(&path)?;
        Ok(Reply::new(found).wrote(Some(&path)))
    }
}
