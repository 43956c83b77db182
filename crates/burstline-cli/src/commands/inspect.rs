//! `burstline inspect`

use burstline::internal::{show_number, show_time};
use burstline::{InspectOptions, Inspection, Interval, Result, TimeScale};
use clap::Args;

use super::Common;
use super::options::value;
use crate::answer::Answer;
use crate::describe;
use crate::page::Page;
use crate::reading::SourceArgs;

#[derive(Args)]
pub struct Inspect {
    /// Times at which to give the variance of the amount and the covariance of the rate
    #[arg(long, value_name = "TIME,...", value_delimiter = ',', value_parser = burstline::parse_time, allow_hyphen_values = true)]
    at: Vec<f64>,
    /// For a model of bursts: a capacity at which to say what its long bursts do
    #[arg(long, value_name = "RATE", allow_hyphen_values = true)]
    capacity: Option<String>,
    #[command(flatten)]
    source: SourceArgs,
}

impl Inspect {
    pub fn run(self, common: &Common) -> Result<Answer> {
        let source = self.source.open(&self.source.options()?, common)?;
        let mut options = InspectOptions::default();
        options.at = self.at;
        let rate = |text: &str| value("--capacity", text, |text| source.unit().parse_rate(text));
        options.capacity = self.capacity.as_deref().map(rate).transpose()?;
        let found = burstline::inspect(&source, &options)?;
        Ok(Answer::new(found.warnings.clone(), found, describe))
    }
}

fn describe(page: &mut Page, found: &Inspection) {
    const UNKNOWN: &str = "not known from this data";
    let unit = &found.unit;
    describe::origin(page, found.source.as_ref());
    if let Some(model) = &found.model {
        describe::model(page, model, None);
    }
    page.field("Mean rate", found.mean_rate.map_or(UNKNOWN.into(), |rate| unit.show_rate(rate)));
    let slot = show_time(found.slot);
    if let Some(peak) = found.peak_rate {
        page.field("Peak rate", format!("{} over a slot of {slot}", unit.show_rate(peak)));
    }
    if let Some(variance) = found.variance {
        page.field(
            "Deviation",
            format!("{} in a slot of {slot}", unit.show_amount(variance.sqrt())),
        );
    }
    let no_hurst = if found.variance == Some(0.0) { "none: the rate is constant" } else { UNKNOWN };
    page.field("Hurst", describe::hurst(&found.hurst).unwrap_or(no_hurst.into()));
    if let Some(scales) = found.hurst.scales {
        let [shortest, longest] = [scales.shortest, scales.longest].map(show_time);
        let fit = match scales.p_value {
            ..0.01 => "a power law fits badly, p below 0.01".into(),
            p => format!("a power law fits, p = {p:.2}"),
        };
        page.field("", format!("over scales from {shortest} to {longest}, where {fit}"));
    }
    if let Some(Interval { estimate, low, high, .. }) = found.hurst.whittle {
        let interval = format!("95 % interval {low:.3} to {high:.3}");
        page.field(
            "",
            format!("{estimate:.3} ({interval}, by Whittle's method, which assumes FGN)"),
        );
    }
    if let Some(busy) = &found.busy_period {
        let rate = unit.show_rate(busy.mean_rate);
        page.field("Busy period", format!("{}, with a mean rate of {rate}", busy.description));
    }
    if let Some(limits) = found.limits {
        let count = limits.bursts_to_overload;
        page.field("Overload", format!("by {count} or more long bursts on top of the mean rate"));
        let run =
            limits.minimum_run.map(|run| format!("{} for a plain simulation", show_time(run)));
        page.field("Minimum run", run.unwrap_or("none is long enough".into()));
        let onset = limits
            .power_law_onset
            .map(|x| format!("not before a buffer of {}", unit.show_amount(x)));
        page.field("Power law", onset.unwrap_or("at no buffer within reach".into()));
    }
    if !found.at.is_empty() {
        let figure = |value: Option<f64>| value.map_or("unknown".into(), show_number);
        let covariance = |at: &TimeScale| match at.covariance_asymptote {
            Some(limit) => format!("{} (asymptote {})", figure(at.covariance), show_number(limit)),
            None => figure(at.covariance),
        };
        let row = |at: &TimeScale| vec![show_time(at.time), figure(at.variance), covariance(at)];
        let titles =
            [format!("variance, {unit}^2"), format!("covariance of the rate, ({unit}/s)^2")];
        page.table(
            &["time", &titles[0], &titles[1]],
            &found.at.iter().map(row).collect::<Vec<_>>(),
        );
    }
}
