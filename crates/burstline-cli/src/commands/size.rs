//! `burstline size`

use burstline::units::{self, show_number, show_time};
use burstline::{Kind, Result, RulesOfThumb, SizeOptions, Sizing, Source, Unit};
use clap::Args;

use super::Common;
use super::methods::{self, Choice};
use super::options::{QueueArgs, value, values};
use crate::describe;
use crate::reading::SourceArgs;
use crate::report::ReportArgs;
use crate::terminal::{self, Page};

#[derive(Args)]
pub struct Size {
    #[command(flatten)]
    goal: GoalArgs,
    /// Choose the least of these capacities that is enough, such as 100Mbps,1Gbps,10Gbps
    #[arg(long, value_name = "RATES", value_delimiter = ',', allow_hyphen_values = true)]
    link_rates: Vec<String>,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    source: SourceArgs,
}

/// What is to be sized, and for what target.
#[derive(Args)]
pub struct GoalArgs {
    /// Find the capacity for this queueing delay, such as 50ms
    #[arg(long, value_name = "TIME", value_parser = units::parse_time, allow_hyphen_values = true)]
    delay: Option<f64>,
    /// Find the capacity for this buffer, such as 64KiB
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    buffer: Option<String>,
    /// Find the buffer for this capacity, such as 1Gbit/s
    #[arg(long, value_name = "RATE", allow_hyphen_values = true)]
    capacity: Option<String>,
    /// The most that the measure may be
    #[arg(long, default_value = "1e-3", value_name = "SHARE", value_parser = units::parse_share, allow_hyphen_values = true)]
    target: f64,
    /// How sure to be that the recommended size holds in the next period
    #[arg(long, default_value = "90%", value_name = "SHARE", value_parser = units::parse_share, allow_hyphen_values = true)]
    confidence: f64,
    /// Time after an empty start [default: a model's steady state, or a trace's own length]
    #[arg(long, value_name = "TIME", value_parser = units::parse_time, allow_hyphen_values = true)]
    horizon: Option<f64>,
    /// How the measure is found: simulate, replay, or another of those that `overflow` takes; `size` also takes all
    #[arg(long, default_value = "simulate", value_parser = Choice::parse)]
    pub method: Choice,
    #[command(flatten)]
    queue: QueueArgs,
}

impl GoalArgs {
    /// Opens the source, with slots fine enough for the delay.
    pub fn open(&self, source: &SourceArgs) -> Result<Source> {
        let mut reading = source.options()?;
        reading.delay = self.delay.filter(|&delay| delay > 0.0);
        Source::open(source.paths(), &reading)
    }

    pub fn options(&self, unit: &Unit, common: &Common) -> Result<SizeOptions> {
        let (buffer, capacity) = (self.buffer.as_deref(), self.capacity.as_deref());
        let mut options = SizeOptions::default();
        options.delay = self.delay;
        options.buffer =
            buffer.map(|x| value("--buffer", x, |x| unit.parse_amount(x))).transpose()?;
        options.capacity =
            capacity.map(|c| value("--capacity", c, |c| unit.parse_rate(c))).transpose()?;
        options.target = self.target;
        options.confidence = self.confidence;
        options.measure = self.queue.measure;
        options.service = self.queue.service;
        options.horizon = self.horizon;
        options.method = self.method.one().unwrap_or_default();
        options.effort = self.queue.effort(common);
        Ok(options)
    }
}

impl Size {
    pub fn run(self, common: &Common) -> Result<()> {
        self.report.check(self.source.paths())?;
        let source = self.goal.open(&self.source)?;
        let (unit, mut options) = (source.unit(), self.goal.options(source.unit(), common)?);
        options.link_rates =
            values("--link-rates", &self.link_rates, |rate| unit.parse_rate(rate))?;
        if self.goal.method == Choice::All {
            let all = burstline::size_by_all(&source, &options)?;
            self.report.write(self.source.paths(), &source, &options, &all.sizing)?;
            drop(options);
            return terminal::print(common.json, &all, &all.sizing.warnings, |page| {
                self.describe(page, &all.sizing);
                methods::sizes(page, &all);
            });
        }
        let found = burstline::size(&source, &options)?;
        self.report.write(self.source.paths(), &source, &options, &found)?;
        drop(options);
        terminal::print(common.json, &found, &found.warnings, |page| self.describe(page, &found))
    }

    fn describe(&self, page: &mut Page, found: &Sizing) {
        let Sizing { unit, measure, .. } = found;
        let finds_buffer = self.goal.capacity.is_some();
        describe::origin(page, found.source.as_ref());
        page.field("Mean rate", unit.show_rate(found.mean_rate));
        if let Some(busy) = &found.busy_period {
            page.field(
                "Busy period",
                format!("{}, at {}", busy.description, unit.show_rate(busy.mean_rate)),
            );
        }
        if let Some(hurst) = describe::hurst(&found.hurst) {
            page.field("Hurst", hurst);
        }
        if let Some(model) = &found.model {
            describe::model(page, model, found.fit.as_ref());
        }
        page.line("");
        let (buffer, delay) = (unit.show_amount(found.buffer), show_time(found.delay));
        let given = match (self.goal.delay, finds_buffer) {
            (_, true) => format!("a capacity of {}", unit.show_rate(found.capacity)),
            (Some(_), _) => format!("a delay of {delay}"),
            (None, _) => format!("a buffer of {buffer}"),
        };
        let when = match found.kind {
            Kind::Measurement => "over the trace".into(),
            _ => describe::horizon(found.horizon),
        };
        page.field(
            "Target",
            format!("{measure} at most {} with {given}, {when}", show_number(found.target)),
        );
        let kind = describe::kind(found.kind, found.relative_error);
        let buffer = format!("{buffer}, which drains in {delay}");
        if finds_buffer {
            page.field("Buffer", format!("{buffer} ({kind})"));
        } else {
            page.field("Capacity", format!("{} ({kind})", unit.show_rate(found.capacity)));
            if let Some(interval) = found.capacity_interval {
                let [low, high] = [interval.low, interval.high].map(|rate| unit.show_rate(rate));
                page.field(
                    "",
                    format!("95 % interval {low} to {high}, for the fit to this sample"),
                );
            }
            page.field("Buffer", buffer);
        }
        if let Some(utilization) = found.utilization {
            page.field("Utilization", describe::percent(utilization));
        }
        let show = |size| if finds_buffer { unit.show_amount(size) } else { unit.show_rate(size) };
        match found.replay {
            _ if found.source.is_none() || found.kind == Kind::Measurement => {}
            Some(size) => page.field("Replay", format!("the trace itself needed {}", show(size))),
            None => page.field("Replay", "the trace is too short to show so rare a target"),
        }
        if let Some(size) = found.recommended {
            let confidence = describe::percent(found.confidence);
            page.field(
                "Recommended",
                format!("{}, to hold in the next period with {confidence} confidence", show(size)),
            );
        }
        match found.link_rate {
            Some(rate) => page.field(
                "Link rate",
                format!("{}, the least on offer that is enough", unit.show_rate(rate)),
            ),
            None if self.link_rates.is_empty() => {}
            None => page.field("Link rate", "none on offer is enough"),
        }
        if let Some(rules) = &found.rules_of_thumb {
            describe_rules(page, rules, found);
        }
    }
}

fn describe_rules(page: &mut Page, rules: &RulesOfThumb, found: &Sizing) {
    let achieved = rules.achieved;
    let rows = [
        (
            format!("95th percentile of {} means", show_time(rules.window)),
            rules.percentile_95,
            achieved.percentile_95,
        ),
        (
            format!("mean + {:.1} deviations", rules.k),
            rules.mean_plus_k_sigma,
            achieved.mean_plus_k_sigma,
        ),
        ("busiest slot".into(), rules.peak, achieved.peak),
    ];
    let row = |(rule, capacity, share): (String, f64, f64)| {
        vec![rule, found.unit.show_rate(capacity), describe::probability(share.log10())]
    };
    let measured = format!("{} in the trace", found.measure);
    page.table(&["rule of thumb", "capacity", &measured], &rows.map(row));
}
