//! `burstline size`

use burstline::internal::{show_number, show_time};
use burstline::{Effort, Kind, Result, RulesOfThumb, SizeOptions, Sizing, Unit};
use clap::Args;

use super::Common;
use super::each::{self, EachArgs};
use super::goal::GoalArgs;
use super::methods::{self, Choice};
use super::options::values;
use crate::answer::Answer;
use crate::describe;
use crate::page::Page;
use crate::reading::SourceArgs;
use crate::report::ReportArgs;

#[derive(Args)]
pub struct Size {
    #[command(flatten)]
    pub goal: GoalArgs,
    /// Choose the least of these capacities that is enough, such as 100Mbps,1Gbps,10Gbps
    #[arg(long, value_name = "RATES", value_delimiter = ',', allow_hyphen_values = true)]
    pub link_rates: Vec<String>,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    pub many: EachArgs,
    #[command(flatten)]
    pub source: SourceArgs,
}

impl Size {
    pub fn run(self, common: &Common) -> Result<Answer> {
        if self.many.each {
            return each::run(&self, common);
        }
        let inputs = self.source.inputs(common);
        self.report.check(&inputs)?;
        let source = self.source.open(&self.goal.reading(&self.source)?, common)?;
        let options = self.options(source.unit(), common.effort())?;
        if self.goal.method == Choice::All {
            let all = burstline::size_by_all(&source, &options)?;
            self.report.write((&inputs, common), &source, &options, &all.sizing)?;
            return Ok(Answer::new(all.sizing.warnings.clone(), all, |page, all| {
                self.describe(page, &all.sizing);
                methods::sizes(page, all);
            }));
        }
        let found = burstline::size(&source, &options)?;
        self.report.write((&inputs, common), &source, &options, &found)?;
        Ok(Answer::new(found.warnings.clone(), found, |page, found| self.describe(page, found)))
    }

    pub fn options(&self, unit: &Unit, effort: Effort) -> Result<SizeOptions> {
        let mut options = self.goal.options(unit, effort)?;
        options.link_rates =
            values("--link-rates", &self.link_rates, |rate| unit.parse_rate(rate))?;
        Ok(options)
    }

    fn describe(&self, page: &mut Page, found: &Sizing) {
        let Sizing { unit, measure, .. } = found;
        let finds_buffer = self.goal.finds_buffer();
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
        let given = match (self.goal.delay(), finds_buffer) {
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
