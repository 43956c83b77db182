//! `burstline bin`

use std::path::PathBuf;

use burstline::{BinOptions, Binned, Detail, Result};
use clap::Args;

use crate::options::{self, Common, HELP_LAYOUT, SourceArgs};
use crate::reply::Reply;

const EXAMPLE: &str = "\
Example:
  burstline bin uplink.pcap --slot 10ms -o slots.csv";

#[derive(Args)]
#[command(help_template = HELP_LAYOUT, before_help = EXAMPLE)]
#[command(mut_arg("slot", |arg| arg.help_heading(None).hide_short_help(false)))]
pub struct BinArgs {
    /// Write the CSV to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    source: SourceArgs,
}

impl BinArgs {
    pub fn run(self, common: &Common) -> Result<Reply> {
        let output = options::file(self.output.as_deref());
        let mut options = BinOptions::default();
        (options.reading, options.effort) = (self.source.options(None)?, common.effort());
        options.output = output.map(PathBuf::from);
        let binned = burstline::bin(&self.source.inputs(), &options)?;
        if output.is_some() || common.json {
            return Ok(Reply::new(binned).wrote(output));
        }
        Ok(Reply::table(
            binned,
            |it: &Binned, out| it.trace.write_csv(out),
            |it| it.text(Detail::Brief),
        ))
    }
}
