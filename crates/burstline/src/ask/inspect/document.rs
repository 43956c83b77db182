//! What traffic is like.

use super::burst_limits::BurstLimits;
use super::{Inspection, TimeScale};
use crate::error::Spelling;
use crate::present::words::cell;
use crate::present::{Blocks, Columns, Listing, Quantity, Summarize, Summary, Table, source};
use crate::units::{Unit, show_number, show_time};

/// Below this p-value, the variances are not taken to follow one power law.
const LEAST_P_VALUE: f64 = 0.01;

impl Summarize for Inspection {
    fn table(&self) -> Option<Table<'_>> {
        let columns = Columns::<&TimeScale>::of(&self.unit)
            .number("time", |at| at.time)
            .measured("variance", Quantity::SquaredAmount, |at| at.variance)
            .measured("covariance", Quantity::SquaredRate, |at| at.covariance)
            .measured("covariance_asymptote", Quantity::SquaredRate, |at| at.covariance_asymptote)
            .warnings(&self.warnings);
        Some(columns.table(|| &self.at))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let mut summary = Summary::new(&answer(self), &self.warnings, spelling);
        let brief = &mut summary.brief;
        let unit = &self.unit;
        let no_hurst = match self.variance {
            Some(0.0) => "none: the rate is constant",
            _ => "not known from this data",
        };
        brief.fact("Hurst", source::hurst(&self.hurst).as_deref().unwrap_or(no_hurst));
        if let Some(variance) = self.variance {
            let deviation = unit.amount(variance.sqrt());
            let slot = show_time(self.slot);
            brief.fact("Deviation", format!("{deviation} in a slot of {slot}"));
        }
        if let Some(busy) = &self.busy_period {
            let rate = unit.rate(busy.mean_rate);
            brief.fact("Busy period", format!("{}, with a mean rate of {rate}", busy.description));
        }
        if let Some(limits) = &self.limits {
            long_bursts(brief, limits, unit);
        }
        source::model(brief, self.model.as_ref(), None);
        source::read(brief, self.source.as_ref(), None);
        time_scales(brief, self);
        hurst_details(&mut summary.details, self);
        summary
    }
}

fn answer(found: &Inspection) -> String {
    let Some(mean) = found.mean_rate.map(|rate| found.unit.rate(rate)) else {
        return "the trace does not fill one slot, so it has no mean rate".into();
    };
    let slot = show_time(found.slot);
    let peak = cell(found.peak_rate, |rate| {
        format!(", and reaches {} in its busiest {slot}", found.unit.rate(rate))
    });
    let subject = if found.source.is_some() { "traffic" } else { "model" };
    format!("the {subject} has a mean rate of {mean}{peak}")
}

fn long_bursts(blocks: &mut Blocks, limits: &BurstLimits, unit: &Unit) {
    let count = limits.bursts_to_overload;
    blocks.fact("Overload", format!("by {count} or more long bursts on top of the mean rate"));
    let run = limits.minimum_run.map(|run| format!("{} for a plain simulation", show_time(run)));
    blocks.fact("Minimum run", run.as_deref().unwrap_or("none is long enough"));
    let onset = |buffer| format!("not before a buffer of {}", unit.amount(buffer));
    let onset = limits.power_law_onset.map(onset);
    blocks.fact("Power law", onset.as_deref().unwrap_or("at no buffer within reach"));
}

fn time_scales(blocks: &mut Blocks, found: &Inspection) {
    let figure = |value: Option<f64>| value.map_or("unknown".into(), show_number);
    let of_rate = |value: Option<f64>| Some(Quantity::SquaredRate.convert(value?, &found.unit));
    let row = |at: &TimeScale| {
        let asymptote = of_rate(at.covariance_asymptote);
        let limit = cell(asymptote, |it| format!(" (asymptote {})", show_number(it)));
        [show_time(at.time), figure(at.variance), figure(of_rate(at.covariance)) + &limit]
    };
    let variance = &format!("variance, {}", Quantity::SquaredAmount.label(&found.unit));
    let covariance =
        &format!("covariance of the rate, {}", Quantity::SquaredRate.label(&found.unit));
    blocks.listing(Listing::new(["time", variance, covariance], found.at.iter().map(row)));
}

fn hurst_details(blocks: &mut Blocks, found: &Inspection) {
    if let Some(scales) = found.hurst.scales {
        let [shortest, longest] = [scales.shortest, scales.longest].map(show_time);
        let fit = match scales.p_value {
            ..LEAST_P_VALUE => format!("fits badly, p below {LEAST_P_VALUE}"),
            p => format!("fits, p = {p:.2}"),
        };
        let span = format!("over scales from {shortest} to {longest}");
        blocks.fact("Wavelets", format!("{span}, where a power law {fit}"));
    }
    source::whittle(blocks, &found.hurst);
}
