//! `burstline overflow`

use burstline::{Method, OverflowOptions, Result, Setting};
use clap::Args;

use crate::options::{self, Choice, Common, HELP_LAYOUT, MORE, QueueArgs, SampleArgs, SourceArgs};
use crate::reply::Reply;

const EXAMPLE: &str = "\
Example:
  burstline overflow uplink.pcap --capacity 1Gbps --buffer 64kB,1MB";

#[derive(Args)]
#[command(help_template = HELP_LAYOUT, before_help = EXAMPLE)]
pub struct OverflowArgs {
    /// The link's capacity, such as 1Gbit/s
    #[arg(long, value_name = "RATE", allow_hyphen_values = true)]
    capacity: String,
    /// Buffers, such as 16kB,64kB
    #[arg(long, value_name = "AMOUNT,...", value_delimiter = ',', allow_hyphen_values = true)]
    buffer: Vec<String>,
    /// Buffers as the time that each takes to drain, such as 10ms,50ms
    #[arg(long, value_name = "TIME,...", value_delimiter = ',', value_parser = burstline::parse_time, allow_hyphen_values = true)]
    delay: Vec<f64>,
    /// Times after an empty start [default: a model's steady state, or a trace's own length]
    #[arg(long, value_name = "TIME,...", value_delimiter = ',', value_parser = burstline::parse_time, allow_hyphen_values = true, help_heading = MORE, hide_short_help = true)]
    horizon: Vec<f64>,
    #[arg(long, value_name = "METHOD,...", value_delimiter = ',', value_parser = Choice::parse, help = method_help(), help_heading = MORE, hide_short_help = true)]
    method: Vec<Choice>,
    #[command(flatten)]
    sample: SampleArgs,
    /// With --sample, how often the link may fail within a poll at the level to alert at [default: 1e-3]
    #[arg(long, value_name = "SHARE", value_parser = burstline::parse_share, allow_hyphen_values = true)]
    target: Option<f64>,
    #[command(flatten)]
    queue: QueueArgs,
    #[command(flatten)]
    source: SourceArgs,
}

fn method_help() -> String {
    let names: Vec<_> = Method::ALL.iter().map(|method| method.name()).collect();
    format!("all, or any of {} [default: simulate, after replay for a trace]", names.join(", "))
}

impl OverflowArgs {
    pub fn run(self, common: &Common) -> Result<Reply> {
        let mut options = OverflowOptions::default();
        options.effort = self.queue.effort(common.effort());
        let shortest = self.delay.iter().copied().filter(|&delay| delay > 0.0).reduce(f64::min);
        let needs_slots = self.method != [Choice::One(Method::Packets)];
        let shortest = shortest.filter(|_| needs_slots);
        let (source, sample) = self.sample.open(&self.source, shortest, &options.effort)?;
        (options.sample, options.target) = (sample, self.target);
        let buffers: Result<_> =
            self.buffer.iter().map(|text| source.unit().parse_amount(text)).collect();
        options.capacity = options::capacity(&self.capacity, source.unit())?;
        options.buffers = buffers.map_err(|error| error.at_option(Setting::Buffer))?;
        (options.delays, options.horizons) = (self.delay, self.horizon);
        options.all_methods = self.method.contains(&Choice::All);
        options.methods = self.method.into_iter().filter_map(Choice::one).collect();
        (options.measure, options.service) = (self.queue.measure, self.queue.service);
        Ok(Reply::new(burstline::overflow(&source, &options)?))
    }
}
