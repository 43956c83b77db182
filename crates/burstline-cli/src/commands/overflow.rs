//! `burstline overflow`

use burstline::internal::show_time;
use burstline::{Kind, Method, Overflow as Found, OverflowOptions, Probability, Result};
use clap::Args;

use super::Common;
use super::methods::{Choice, ratio};
use super::options::{QueueArgs, value, values};
use crate::answer::Answer;
use crate::describe;
use crate::page::Page;
use crate::reading::SourceArgs;
use crate::terminal::codes;

#[derive(Args)]
pub struct Overflow {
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
    #[arg(long, value_name = "TIME,...", value_delimiter = ',', value_parser = burstline::parse_time, allow_hyphen_values = true)]
    horizon: Vec<f64>,
    #[arg(long, value_name = "METHOD,...", value_delimiter = ',', value_parser = Choice::parse, help = method_help())]
    method: Vec<Choice>,
    #[command(flatten)]
    queue: QueueArgs,
    #[command(flatten)]
    source: SourceArgs,
}

fn method_help() -> String {
    let names: Vec<_> = Method::ALL.iter().map(|method| method.name()).collect();
    format!("all, or any of {} [default: simulate, after replay for a trace]", names.join(", "))
}

impl Overflow {
    pub fn run(self, common: &Common) -> Result<Answer> {
        let mut reading = self.source.options()?;
        reading.delay = self.delay.iter().copied().filter(|&delay| delay > 0.0).reduce(f64::min);
        let source = self.source.open(&reading, common)?;
        let unit = source.unit();
        let mut options = OverflowOptions::default();
        options.capacity = value("--capacity", &self.capacity, |text| unit.parse_rate(text))?;
        options.buffers = values("--buffer", &self.buffer, |text| unit.parse_amount(text))?;
        options.delays = self.delay;
        options.horizons = self.horizon;
        options.all_methods = self.method.contains(&Choice::All);
        options.methods = self.method.into_iter().filter_map(Choice::one).collect();
        options.measure = self.queue.measure;
        options.service = self.queue.service;
        options.effort = self.queue.effort(common.effort());
        let found = burstline::overflow(&source, &options)?;
        Ok(Answer::new(found.warnings.clone(), found, describe))
    }
}

fn describe(page: &mut Page, found: &Found) {
    let unit = &found.unit;
    describe::origin(page, found.source.as_ref());
    if let Some(model) = &found.model {
        describe::model(page, model, found.fit.as_ref());
    }
    page.field("Mean rate", unit.show_rate(found.mean_rate));
    let utilization = describe::percent(found.utilization);
    page.field(
        "Capacity",
        format!("{}, utilization {utilization}", unit.show_rate(found.capacity)),
    );
    let compares = found.results.iter().any(|result| result.method != found.results[0].method);
    let row = |result: &Probability| {
        vec![
            result.method.to_string(),
            unit.show_amount(result.buffer),
            show_time(result.buffer / found.capacity),
            match (result.kind, result.horizon) {
                (Kind::Measurement, _) => "the trace".into(),
                (_, horizon) => horizon.map_or("steady state".into(), show_time),
            },
            describe::probability(result.log10_probability),
            result.relative_error.map(describe::percent).unwrap_or_default(),
            result.log10_ratio.filter(|_| compares).map(ratio).unwrap_or_default(),
            result.kind.to_string(),
            codes(result.doubts.iter().copied()),
        ]
    };
    let measure = found.measure.to_string();
    let header = [
        "method",
        "buffer",
        "delay",
        "horizon",
        &measure,
        "std. error",
        "/ simulate",
        "kind",
        "warning",
    ];
    page.table(&header, &found.results.iter().map(row).collect::<Vec<_>>());
}
