//! `burstline network`

use std::path::PathBuf;

use burstline::{
    Failures, Input, Measure, Network, NetworkOptions, ReportOptions, Result, check_outputs,
    network, parse_share, parse_time,
};
use clap::{Arg, Args};

use crate::options::{Common, HELP_LAYOUT, MORE, SourceArgs, TableArgs};
use crate::reply::Reply;

const EXAMPLE: &str = "\
Examples:
  burstline network links.csv demands.csv --target 1% --report network.html
  burstline network core.graphml demands/ --growth 30% --ahead 2y --link-rates 100Gbps,400Gbps";

const DEMANDS: &str = "The traffic between nodes: series named like A>B, or tables with the \
    columns source and target. Any trace, folder or server will do";

#[derive(Args)]
#[command(help_template = HELP_LAYOUT, before_help = EXAMPLE)]
#[command(mut_args(for_demands))]
pub struct NetworkArgs {
    /// A table of source, target and optionally weight and capacity; or node-link JSON; or GraphML
    #[arg(value_name = "LINKS")]
    links: PathBuf,
    /// What fails, one at a time: none, links, nodes or all
    #[arg(long, default_value = "links", value_name = "WHAT")]
    failures: Failures,
    /// Size each link for this queueing delay, such as 50ms [default: 20ms, or no buffer where the demands are too coarse for that]
    #[arg(long, value_name = "TIME", value_parser = parse_time, allow_hyphen_values = true)]
    delay: Option<f64>,
    /// Size each link for this buffer, such as 64KiB
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    buffer: Option<String>,
    /// How often a link may be too slow; with no buffer, 5% gives the 95th percentile of its load
    #[arg(long, default_value = "1e-3", value_name = "SHARE", value_parser = parse_share, allow_hyphen_values = true)]
    target: f64,
    /// How sure to be that a recommended size holds in the next period
    #[arg(long, default_value = "90%", value_name = "SHARE", value_parser = parse_share, allow_hyphen_values = true)]
    confidence: f64,
    /// Choose for each link the least of these capacities that is enough, such as 10Gbps,100Gbps
    #[arg(long, value_name = "RATE,...", value_delimiter = ',', allow_hyphen_values = true)]
    link_rates: Vec<String>,
    /// Size for a later date, with every demand growing by this much a year, such as 30%
    #[arg(long, value_name = "SHARE", value_parser = parse_share, allow_hyphen_values = true)]
    growth: Option<f64>,
    /// How far off that date is, such as 2y [default: 52w]
    #[arg(long, value_name = "TIME", value_parser = parse_time, allow_hyphen_values = true)]
    ahead: Option<f64>,
    /// Also write a map of the network and the table of links, as one self-contained HTML page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    table: TableArgs,
    /// overflow, congestion or loss, as for `size`; with no buffer, overflow is counted as congestion
    #[arg(long, default_value = "overflow", help_heading = MORE, hide_short_help = true)]
    measure: Measure,
    #[command(flatten)]
    demands: SourceArgs,
}

fn for_demands(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "paths" => arg.value_name("DEMANDS").help(DEMANDS).long_help(None),
        "src" | "dst" => arg.hide_short_help(true),
        _ => arg,
    }
}

impl NetworkArgs {
    pub fn run(self, common: &Common) -> Result<Reply> {
        let inputs = [vec![Input::file(&self.links)], self.demands.inputs()].concat();
        let (page, table) = (self.report.as_deref(), self.table.file());
        check_outputs(&inputs, page.iter().chain(&table))?;
        let mut options = NetworkOptions::default();
        (options.delay, options.buffer, options.measure) = (self.delay, self.buffer, self.measure);
        (options.target, options.confidence) = (self.target, self.confidence);
        (options.failures, options.link_rates) = (self.failures, self.link_rates);
        (options.growth, options.ahead) = (self.growth, self.ahead);
        (options.reading, options.effort) = (self.demands.options(None)?, common.effort());

        let found = network(&inputs[0], &inputs[1..], &options)?;
        let mut about = ReportOptions::for_inputs(&inputs[..1]);
        about.command = Some(common.command_line());
        page.iter().try_for_each(|path| found.report(&about).save(path))?;
        table.iter().try_for_each(|path| found.save_csv(path))?;
        Ok(self.table.reply(found, Network::write_csv, common).wrote(page))
    }
}
