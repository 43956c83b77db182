//! `burstline forecast`

use std::io::Write;
use std::path::PathBuf;

use burstline::{
    Fleet, FleetOptions, Input, ReportOptions, Result, Spelling, check_outputs, forecast_each,
    forecast_one,
};
use clap::{Arg, Args};

use super::each::{HEADING, only_with_each};
use crate::options::{Common, GoalArgs, HELP_LAYOUT, SampleArgs, SourceArgs, TableArgs};
use crate::reply::Reply;

const EXAMPLE: &str = "\
Examples:
  burstline forecast polls.csv --capacity 1Gbps --lead-time 60d --link-rates 2.5Gbps,10Gbps
  burstline forecast --each polls.csv --capacities capacities.csv --metrics burstline.prom";

/// The options of a goal that only models and simulations use.
const FOR_MODELS: [&str; 5] = ["horizon", "method", "service", "precision", "budget"];

#[derive(Args)]
#[command(help_template = HELP_LAYOUT, before_help = EXAMPLE)]
#[command(mut_args(for_forecast))]
pub struct ForecastArgs {
    #[command(flatten)]
    goal: GoalArgs,
    /// The share of today's link that counts as full
    #[arg(long, default_value = "100%", value_name = "SHARE", value_parser = burstline::parse_share, allow_hyphen_values = true)]
    limit: f64,
    /// How long an upgrade takes, such as 60d
    #[arg(long, default_value = "0d", value_name = "TIME", value_parser = burstline::parse_time, allow_hyphen_values = true)]
    lead_time: f64,
    /// How far to look, such as 26w or 2y; what is bought must last this long once it has arrived
    #[arg(long, default_value = "52w", value_name = "TIME", value_parser = burstline::parse_time, allow_hyphen_values = true)]
    ahead: f64,
    /// A known growth in a year, such as 30%, in place of the measured one
    #[arg(long, value_name = "SHARE", value_parser = burstline::parse_share, allow_hyphen_values = true)]
    growth: Option<f64>,
    /// Choose the least of these capacities that lasts, such as 1Gbps,10Gbps,100Gbps
    #[arg(long, value_name = "RATE,...", value_delimiter = ',', allow_hyphen_values = true)]
    link_rates: Vec<String>,
    /// Also write the answer, with its charts, as one self-contained HTML page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Also write the answer in Prometheus's text format, for node_exporter's text-file collector
    #[arg(long, value_name = "FILE.prom")]
    metrics: Option<PathBuf>,
    /// Forecast each file, also in a folder, and each column or series, the most urgent first
    #[arg(long, help_heading = HEADING)]
    each: bool,
    /// A table of name and capacity; --capacity is then for the links that it lacks
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    capacities: Option<PathBuf>,
    /// Ask the server for each link's speed, with a selector such as ifHighSpeed
    #[arg(long, value_name = "SELECTOR", help_heading = HEADING)]
    capacity_query: Option<String>,
    #[command(flatten)]
    table: TableArgs,
    #[command(flatten)]
    sample: SampleArgs,
    #[command(flatten)]
    source: SourceArgs,
}

fn for_forecast(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "capacity" => arg.help("Today's link, such as 1Gbit/s, to find when it runs out"),
        "delay" => arg.help("Each week needs the capacity for this queueing delay, such as 50ms"),
        "buffer" => {
            arg.help("Each week needs the capacity for this buffer, such as 64KiB [default: 0, or with --sample a delay of 20ms]")
        }
        "target" => arg
            .default_value("1%")
            .help("How often the link may fail in a week; 5% gives the 95th percentile"),
        "last" => arg.help(
            "Read the most recent stretch of this length [default: 26w from a server; from an RRD \
             file or MRTG log, the finest averages that go back eight weeks]",
        ),
        "confidence" => arg.help("How sure to be of each end of a range"),
        name if FOR_MODELS.contains(&name) => arg.hide(true),
        _ => only_with_each(arg),
    }
}

impl ForecastArgs {
    pub fn run(self, common: &Common) -> Result<Reply> {
        let (inputs, options) = (self.source.inputs(), self.options(common)?);
        let page = self.report.as_deref();
        let read = [&inputs[..], options.capacities.as_slice(), &options.sample].concat();
        check_outputs(&read, [page, self.table.file(), self.metrics.as_deref()].iter().flatten())?;
        let mut about = ReportOptions::for_inputs(&inputs);
        about.command = Some(common.command_line());

        let reply = if self.each {
            let fleet = forecast_each(&inputs, &options)?;
            self.table.file().iter().try_for_each(|it| fleet.save_csv(it, Spelling::Command))?;
            page.iter().try_for_each(|path| fleet.report(&about).save(path))?;
            let is_failure = fleet.failed == fleet.rows().len();
            let write = |it: &Fleet, out: &mut dyn Write| it.write_csv(out, Spelling::Command);
            self.table.reply(fleet, write, common).failed_if(is_failure)
        } else {
            let found = forecast_one(&inputs, &options)?;
            page.iter().try_for_each(|path| found.report(&about).save(path))?;
            Reply::new(found)
        };
        Ok(reply.wrote(page).wrote(self.metrics.as_deref()))
    }

    fn options(&self, common: &Common) -> Result<FleetOptions> {
        self.goal.method.require_one()?;
        let mut options = FleetOptions::default();
        let goal = self.goal.request(common.effort());
        (options.forecast.size, options.buffer) = (goal.options, goal.buffer);
        (options.capacity, options.link_rates) = (goal.capacity, self.link_rates.clone());
        (options.forecast.ahead, options.forecast.growth) = (self.ahead, self.growth);
        (options.forecast.limit, options.forecast.lead_time) = (self.limit, self.lead_time);
        options.capacities = self.capacities.as_ref().map(Input::file);
        options.capacity_query = self.capacity_query.clone();
        options.reading = self.source.options(None)?;
        (options.sample, options.sample_slot) = (self.sample.inputs(), self.sample.sample_slot);
        options.metrics = self.metrics.clone();
        Ok(options)
    }
}
