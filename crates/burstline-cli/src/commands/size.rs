//! `burstline size`

use std::path::PathBuf;

use burstline::{ReportOptions, Result, Sizing, Study, check_outputs};
use clap::Args;

use super::each::EachArgs;
use crate::options::{Choice, Common, GoalArgs, HELP_LAYOUT, SampleArgs, SourceArgs};
use crate::reply::Reply;

const EXAMPLE: &str = "\
Examples:
  burstline size uplink.pcap --delay 20ms --link-rates 1Gbps,10Gbps
  burstline size polls.csv --sample busy.pcap --delay 20ms
  burstline size --each exports/*.csv --buffer 0 --target 1% --csv";

#[derive(Args)]
#[command(help_template = HELP_LAYOUT, before_help = EXAMPLE)]
#[command(mut_arg("sample", |arg| arg.conflicts_with("each")))]
pub struct SizeArgs {
    #[command(flatten)]
    goal: GoalArgs,
    /// Choose the least of these capacities that is enough, such as 100Mbps,1Gbps,10Gbps
    #[arg(long, value_name = "RATE,...", value_delimiter = ',', allow_hyphen_values = true)]
    link_rates: Vec<String>,
    /// Also write the answer, with charts that show why, as one self-contained HTML page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    sample: SampleArgs,
    #[command(flatten)]
    many: EachArgs,
    #[command(flatten)]
    source: SourceArgs,
}

impl SizeArgs {
    pub fn run(self, common: &Common) -> Result<Reply> {
        let (inputs, mut request) = (self.source.inputs(), self.goal.request(common.effort()));
        request.link_rates = self.link_rates;
        if self.many.each {
            self.goal.method.require_one()?;
            return self.many.run(&self.source, request, common);
        }
        let page = self.report.as_deref();
        let files = [inputs.clone(), self.sample.inputs()].concat();
        check_outputs(&files, page.as_ref())?;
        let (source, sample) =
            self.sample.open(&self.source, request.reading_delay(), &request.options.effort)?;
        request.options.sample = sample;
        let study = Study::new(source);
        let options = request.in_unit(study.source().unit())?;
        let mut about = ReportOptions::for_inputs(&inputs);
        about.command = Some(common.command_line());
        let report = |found: &Sizing| {
            page.iter().try_for_each(|path| study.report(&options, found, &about).save(path))
        };
        let reply = if self.goal.method == Choice::All {
            let all = study.size_by_all(&options)?;
            report(&all.sizing).map(|()| Reply::new(all))
        } else {
            let found = study.size(&options)?;
            report(&found).map(|()| Reply::new(found))
        };
        Ok(reply?.wrote(page))
    }
}
