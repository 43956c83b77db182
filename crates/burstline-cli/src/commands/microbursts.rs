//! `burstline microbursts`

use std::path::PathBuf;

use burstline::{
    Capture, MicroburstOptions, Microbursts, ReportOptions, Result, Setting, check_outputs,
};
use clap::{Arg, ArgGroup, Args};

use crate::options::{self, Common, HELP_LAYOUT, SourceArgs, TableArgs};
use crate::reply::Reply;

const EXAMPLE: &str = "\
Example:
  burstline microbursts port.pcap --capacity 1Gbps --buffer 256kB --report bursts.html";

const CAPTURE: &str =
    "pcap or pcapng files to read as one, which may be packed; - is standard input";

#[derive(Args)]
#[command(help_template = HELP_LAYOUT, before_help = EXAMPLE)]
#[command(group(ArgGroup::new("limit").args(["buffer", "delay"]).required(true)))]
#[command(mut_args(for_capture))]
pub struct MicroburstsArgs {
    /// The port's speed, such as 1Gbit/s
    #[arg(long, value_name = "RATE", allow_hyphen_values = true)]
    capacity: String,
    /// The port's buffer, such as 256kB
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    buffer: Option<String>,
    /// The buffer as the time that it takes to drain, such as 2ms
    #[arg(long, value_name = "TIME", value_parser = burstline::parse_time, allow_hyphen_values = true)]
    delay: Option<f64>,
    /// How many of the worst bursts to list
    #[arg(long, default_value_t = 20, value_name = "N")]
    top: usize,
    /// Also write one self-contained HTML page, with the queue over time and the worst bursts' flows
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    table: TableArgs,
    #[command(flatten)]
    source: SourceArgs,
}

fn for_capture(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "paths" => arg.value_name("CAPTURE").help(CAPTURE).long_help(None),
        "read_as" | "column" | "unit" => arg.hide_short_help(true),
        _ => arg,
    }
}

impl MicroburstsArgs {
    pub fn run(self, common: &Common) -> Result<Reply> {
        let (inputs, mut options) = (self.source.inputs(), MicroburstOptions::default());
        let (page, table) = (self.report.as_deref(), self.table.file());
        check_outputs(&inputs, page.iter().chain(&table))?;
        (options.delay, options.top, options.effort) = (self.delay, self.top, common.effort());
        let capture = Capture::from_inputs(&inputs, &self.source.options(None)?, &options.effort)?;
        options.capacity = options::capacity(&self.capacity, capture.unit())?;
        let buffer = self.buffer.map(|text| capture.unit().parse_amount(&text)).transpose();
        options.buffer = buffer.map_err(|error| error.at_option(Setting::Buffer))?;
        let found = burstline::microbursts(&capture, &options)?;
        let mut about = ReportOptions::for_inputs(&inputs);
        about.command = Some(common.command_line());
        page.iter().try_for_each(|path| found.report(&about).save(path))?;
        table.iter().try_for_each(|path| found.save_csv(path))?;
        Ok(self.table.reply(found, Microbursts::write_csv, common).wrote(page))
    }
}
