//! `burstline forecast`

use std::path::PathBuf;

use burstline::{ForecastOptions, ReportOptions, Result, check_output, forecast};
use clap::{Arg, Args};

use crate::options::{Common, GoalArgs, HELP_LAYOUT, SourceArgs};
use crate::reply::Reply;

const EXAMPLE: &str = "\
Example:
  burstline forecast polls.csv --capacity 1Gbps --lead-time 60d --link-rates 2.5Gbps,10Gbps";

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
    /// How far to look, such as 26w or 2y; what is bought must last this long
    #[arg(long, default_value = "52w", value_name = "TIME", value_parser = burstline::parse_time, allow_hyphen_values = true)]
    ahead: f64,
    /// A known growth in a year, such as 30%, in place of the measured one
    #[arg(long, value_name = "SHARE", value_parser = burstline::parse_share, allow_hyphen_values = true)]
    growth: Option<f64>,
    /// Choose the least of these capacities that lasts, such as 1Gbps,10Gbps,100Gbps
    #[arg(long, value_name = "RATES", value_delimiter = ',', allow_hyphen_values = true)]
    link_rates: Vec<String>,
    /// Also write the answer, with its charts, as one self-contained HTML page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    source: SourceArgs,
}

fn for_forecast(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "capacity" => arg.help("Today's link, such as 1Gbit/s, to find when it runs out"),
        "delay" => arg.help("Each week needs the capacity for this queueing delay, such as 50ms"),
        "buffer" => {
            arg.help("Each week needs the capacity for this buffer, such as 64KiB [default: 0]")
        }
        "target" => arg
            .default_value("1%")
            .help("How often the link may fail in a week; 5% gives the 95th percentile"),
        "confidence" => arg.help("How sure to be of each end of a range"),
        name if FOR_MODELS.contains(&name) => arg.hide(true),
        _ => arg,
    }
}

impl ForecastArgs {
    pub fn run(self, common: &Common) -> Result<Reply> {
        self.goal.method.require_one()?;
        let (inputs, mut request) = (self.source.inputs(), self.goal.request(common.effort()));
        request.link_rates = self.link_rates;
        let mut options = ForecastOptions::default();
        (options.ahead, options.growth) = (self.ahead, self.growth);
        (options.limit, options.lead_time) = (self.limit, self.lead_time);
        let page = self.report.as_deref();
        page.iter().try_for_each(|path| check_output(&inputs, path))?;
        let mut about = ReportOptions::for_inputs(&inputs);
        about.command = Some(common.command_line());

        let source = self.source.open(request.options.delay, &request.options.effort)?;
        options.size = request.in_unit(source.unit())?;
        let found = forecast(&source, &options)?;
        page.iter().try_for_each(|path| found.report(&about).save(path))?;
        Ok(Reply::new(found).wrote(page))
    }
}
