//! The size of one link.

pub(crate) mod page;

use super::Sizing;
use super::all_methods::{AllSizes, MethodSize};
use crate::advice::{Basis, RulesOfThumb};
use crate::error::Spelling;
use crate::present::blocks::Blocks;
use crate::present::goal::{Promise, alert_level};
use crate::present::source;
use crate::present::summary::{Summarize, Summary};
use crate::present::words::{self, cell, percent};
use crate::present::{Columns, Table};
use crate::queue::Kind;
use crate::text::code_list;
use crate::units::{show_number, show_time};
use crate::warning::WarningCode;

impl Summarize for Sizing {
    fn table(&self) -> Option<Table<'_>> {
        Some(columns().table(|| [self.clone()]))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let promise = Promise::of(self);
        let advice = promise.advice(self.recommended, self.capacity, self.buffer);
        let mut answer = match self.link_rate {
            Some(rate) => format!("buy the {} link: {advice}", self.unit.rate(rate)),
            None if self.link_rates.is_empty() => advice,
            None => format!("no link on offer is enough: {advice}"),
        };
        if self.warnings.iter().any(|warning| warning.code == WarningCode::Saturated) {
            answer += ", but that is only a floor, since the measured link was full";
        }
        let mut summary = Summary::new(&answer, &self.warnings, spelling);
        reasons(&mut summary.brief, self, promise);
        details(&mut summary.details, self);
        summary
    }
}

impl Summarize for AllSizes {
    fn table(&self) -> Option<Table<'_>> {
        let columns = Columns::<&MethodSize>::new()
            .text("method", |size| size.method)
            .text("unit", |_| &self.sizing.unit)
            .number("capacity", |size| size.capacity)
            .number("buffer", |size| size.buffer)
            .number("ratio", |size| size.ratio)
            .plain("kind", |size| size.kind)
            .number("relative_error", |size| size.relative_error)
            .text("doubts", |size| code_list(size.doubts.iter().copied()))
            .warnings(&self.sizing.warnings);
        Some(columns.table(|| &self.results))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let (mut summary, unit) = (self.sizing.summary(spelling), &self.sizing.unit);
        let row = |size: &MethodSize| {
            [
                size.method.to_string(),
                unit.rate(size.capacity),
                unit.amount(size.buffer),
                cell(size.relative_error, percent),
                cell(size.ratio, show_number),
                size.kind.to_string(),
                code_list(size.doubts.iter().copied()),
            ]
        };
        let header =
            ["method", "capacity", "buffer", "std. error", "/ simulate", "kind", "warning"];
        summary.brief.table(header, self.results.iter().map(row));
        summary
    }
}

/// The columns of a link's size, alone or as one of many.
pub(crate) fn columns<'a>() -> Columns<'a, Sizing> {
    let slot = |found: &Sizing| match &found.source {
        Some(origin) => Some(origin.slot),
        None => found.model.as_ref().map(|model| model.slot()),
    };
    Columns::<Sizing>::new()
        .text("unit", |found| found.unit.clone())
        .number("mean_rate", |found| found.mean_rate)
        .number("capacity", |found| found.capacity)
        .number("buffer", |found| found.buffer)
        .number("delay", |found| found.delay)
        .plain("kind", |found| found.kind)
        .number("relative_error", |found| found.relative_error)
        .number("capacity_low", |found| Some(found.capacity_interval?.low))
        .number("capacity_high", |found| Some(found.capacity_interval?.high))
        .number("replay", |found| found.replay)
        .number("recommended", |found| found.recommended)
        .number("link_rate", |found| found.link_rate)
        .number("utilization", |found| found.utilization)
        .number("percentile_95", |found| Some(found.rules_of_thumb?.percentile_95))
        .number("hurst", |found| found.hurst.wavelet.map(|it| it.estimate).or(found.hurst.model))
        .text("read_as", |found| found.source.as_ref().map_or("model", |it| &it.read_as).to_owned())
        .number("slot", slot)
        .text("warnings", |found| code_list(found.warnings.iter().map(|warning| warning.code)))
}

fn reasons(blocks: &mut Blocks, found: &Sizing, promise: Promise) {
    promise.note_default(blocks);
    let size = promise.show(crate::ask::microbursts::document::needed(found));
    let kind = words::kind(found.kind, found.relative_error);
    if found.sample.is_some() {
        let alone = found.replay.map(|it| format!("{} (measurement)", promise.show(it)));
        alone.iter().for_each(|alone| blocks.field("Polls alone", alone));
        blocks.field("With sample", format!("{size} ({kind})"));
    } else if found.kind == Kind::Measurement {
        blocks.field("Trace needed", format!("{size} ({kind})"));
    } else {
        if found.source.is_some() {
            blocks.field("Trace needed", trace_needed(found, promise));
        }
        blocks.field("Model needs", format!("{size} ({kind})"));
    }
    found.packets.iter().for_each(|met| crate::ask::microbursts::document::replayed(blocks, met));
    let how = if promise.finds_buffer() { "taken on the capacity, " } else { "" };
    found.margin.iter().for_each(|margin| blocks.field("Margin", format!("{how}{margin}")));
    if let Some(alert) = found.alert {
        let level = alert_level(&found.unit, alert.safe_utilization, alert.capacity);
        blocks.field("Alert at", format!("{level}; busier polls tend to miss the goal"));
    }
    let mut mean = found.unit.rate(found.mean_rate);
    if let Some(busy) = &found.busy_period {
        let rate = found.unit.rate(busy.mean_rate);
        mean += &format!(", and {rate} in the busy period that was sized, {}", busy.description);
    }
    blocks.field("Mean rate", mean);
    source::read(blocks, found.source.as_ref(), found.model.as_ref());
    source::sample(blocks, found.sample.as_ref());
}

fn trace_needed(found: &Sizing, promise: Promise) -> String {
    const UNSEEN: &str = "it is too short to show so rare a target";
    // A margin over the trace's need then starts from the capacity at which it never fails.
    let margin = found.margin.filter(|it| it.basis == Basis::Replay && !promise.finds_buffer());
    let faultless = margin.zip(found.recommended).map(|(margin, size)| size / (1.0 + margin.total));
    match (found.replay, faultless) {
        (Some(size), _) => format!("{} (measurement)", promise.show(size)),
        (None, Some(size)) => {
            format!("{} never to fail (measurement); {UNSEEN}", promise.show(size))
        }
        (None, None) => format!("not known, as {UNSEEN}"),
    }
}

fn details(blocks: &mut Blocks, found: &Sizing) {
    let unit = &found.unit;
    let load = cell(found.utilization, |share| format!(", at a utilization of {}", percent(share)));
    blocks.field("Capacity", format!("{} before any margin{load}", unit.rate(found.capacity)));
    if let Some(interval) = found.capacity_interval {
        let [low, high] = [interval.low, interval.high].map(|rate| unit.rate(rate));
        blocks.field("", format!("95 % interval {low} to {high}, for the fit to this sample"));
    }
    let (buffer, delay) = (unit.amount(found.buffer), show_time(found.delay));
    blocks.field("Buffer", format!("{buffer}, which drains in {delay}"));
    blocks.field("Method", found.method.name());
    if found.model.is_some() {
        blocks.field("Horizon", words::horizon(found.horizon));
    }
    source::hurst(&found.hurst).into_iter().for_each(|hurst| blocks.field("Hurst", hurst));
    source::model(blocks, found.model.as_ref(), found.fit.as_ref());
    found.rules_of_thumb.iter().for_each(|rules| rules_of_thumb(blocks, rules, found));
}

fn rules_of_thumb(blocks: &mut Blocks, rules: &RulesOfThumb, found: &Sizing) {
    let percentile = format!("95th percentile of {} means", show_time(rules.window));
    let deviations = format!("mean + {:.1} deviations", rules.k);
    let rows = [
        (percentile, rules.percentile_95, rules.achieved.percentile_95),
        (deviations, rules.mean_plus_k_sigma, rules.achieved.mean_plus_k_sigma),
        ("busiest slot".into(), rules.peak, rules.achieved.peak),
    ];
    let row = |(rule, capacity, share): (String, f64, f64)| {
        [rule, found.unit.rate(capacity), words::probability(share.log10())]
    };
    let place = if found.sample.is_some() { "with the sample" } else { "in the trace" };
    let measured = format!("{} {place}", found.measure);
    blocks.table(["rule of thumb", "capacity", &measured], rows.map(row));
}
