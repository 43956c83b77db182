//! `burstline plan`

use burstline::internal::show_number;
use burstline::{Error, Plan as Found, PlanOptions, PlanRow, Result, Service};
use clap::Args;

use super::Common;
use super::goal::GoalArgs;
use crate::answer::Answer;
use crate::describe;
use crate::page::Page;
use crate::reading::SourceArgs;

#[derive(Args)]
#[command(mut_arg("capacity", |arg| arg.help(
    "With --growth, today's link, to find when it runs out; else find the buffer for this capacity"
)))]
pub struct Plan {
    /// Numbers of independent copies of the source to size for [default: 1,2,5,10,20,50,100]
    #[arg(long, value_name = "M,...", value_delimiter = ',', allow_hyphen_values = true)]
    copies: Vec<f64>,
    /// Size year by year, with the number of sources growing by this much a year, such as 30%
    #[arg(long, value_name = "SHARE", value_parser = burstline::internal::parse_share, allow_hyphen_values = true)]
    growth: Option<f64>,
    /// The last year to size
    #[arg(long, default_value_t = 5, value_name = "N", requires = "growth")]
    years: u32,
    /// Skip the simulations that find from how many copies the Gaussian rule holds
    #[arg(long)]
    no_gaussian_rule: bool,
    #[command(flatten)]
    goal: GoalArgs,
    #[command(flatten)]
    source: SourceArgs,
}

impl Plan {
    pub fn run(mut self, common: &Common) -> Result<Answer> {
        if self.goal.method.one().is_none() {
            return Err(Error::input("a plan is by one method; name it").at("--method"));
        }
        let source = self.source.open(&self.goal.reading(&self.source)?, common)?;
        let mut options = PlanOptions::default();
        options.size = self.goal.options(source.unit(), common.effort())?;
        options.copies.clone_from(&self.copies);
        (options.growth, options.years) = (self.growth, self.years);
        options.gaussian_rule = !self.no_gaussian_rule;
        let found = burstline::plan(&source, &options)?;
        let (delay, capacity) = (options.size.delay, options.size.capacity);
        self.no_gaussian_rule |= options.size.service != Service::Slotted;
        let describe = |page: &mut Page, found: &Found| self.describe(page, found, delay, capacity);
        Ok(Answer::new(found.warnings.clone(), found, describe))
    }

    fn describe(&self, page: &mut Page, found: &Found, delay: Option<f64>, capacity: Option<f64>) {
        let Found { unit, measure, method, .. } = found;
        describe::origin(page, found.source.as_ref());
        describe::model(page, &found.model, found.fit.as_ref());
        let given = delay
            .map(|delay| format!(" with a delay of {}", burstline::internal::show_time(delay)));
        let (target, when) = (show_number(found.target), describe::horizon(found.horizon));
        let given = given.unwrap_or_default();
        page.field("Target", format!("{measure} at most {target}{given}, {when}, by {method}"));
        let row = |row: &PlanRow| {
            vec![
                row.year.map(|year| year.to_string()).unwrap_or_default(),
                show_number(row.copies),
                unit.show_rate(row.mean_rate),
                unit.show_rate(row.capacity),
                unit.show_amount(row.buffer),
                row.utilization.map(describe::percent).unwrap_or_default(),
                row.relative_error.map(describe::percent).unwrap_or_default(),
                row.kind.to_string(),
            ]
        };
        let header = [
            "year",
            "copies",
            "mean rate",
            "capacity",
            "buffer",
            "utilization",
            "std. error",
            "kind",
        ];
        page.table(&header, &found.rows.iter().map(row).collect::<Vec<_>>());
        let verdict = match (self.growth, capacity) {
            (Some(_), Some(capacity)) => lifetime(&unit.show_rate(capacity), found.years_left),
            (None, None) if !self.no_gaussian_rule => gaussian_rule(found.gaussian_from),
            _ => return,
        };
        page.line("");
        page.line(verdict);
    }
}

fn lifetime(link: &str, years_left: Option<f64>) -> String {
    match years_left {
        Some(0.0) => format!("A link of {link} already misses the target."),
        Some(years) => format!("A link of {link} meets the target for {years:.2} more years."),
        None => format!("A link of {link} meets the target even with a million times the sources."),
    }
}

fn gaussian_rule(from: Option<f64>) -> String {
    let rule = "The Gaussian rule, mean plus K deviations,";
    match from {
        Some(1.0) => format!("{rule} is within 5 % of simulate from one copy on."),
        Some(copies) => format!("{rule} is within 5 % of simulate from about {copies} copies on."),
        None => format!("{rule} does not stay within 5 % of simulate for any copies tried."),
    }
}
