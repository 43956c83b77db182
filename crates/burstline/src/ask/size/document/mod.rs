//! The size of one link.

mod page;
mod transfers;

use super::Sizing;
use super::all_methods::{AllSizes, MethodSize};
use crate::advice::{Basis, RulesOfThumb};
use crate::error::Spelling;
use crate::load::packets::PacketReplay;
use crate::present::goal::with_offer;
use crate::present::goal::{self, Promise};
use crate::present::words::{self, cell, count, percent};
use crate::present::{
    Blocks, Columns, KeyFigure, Listing, Quantity, Summarize, Summary, Table, source,
};
use crate::queue::Kind;
use crate::text::code_list;
use crate::units::{show_number, show_time};
use crate::warning::WarningCode;

impl Summarize for Sizing {
    fn table(&self) -> Option<Table<'_>> {
        Some(columns(Quantity::sought_for(self.goal)).table(|| [self.clone()]))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let promise = self.promise();
        let advice = promise.advice(self.recommended, self.capacity, self.buffer);
        let mut answer =
            with_offer(advice, &self.unit, self.link_rate, self.cost, &self.link_rates);
        // Transfers show what was asked of a full link.
        let was_full = self.warnings.iter().any(|warning| warning.code == WarningCode::Saturated);
        if was_full && self.transfers.is_none() {
            answer += ", but that is only a floor, since the measured link was full";
        }
        let mut summary = Summary::new(&answer, &self.warnings, spelling);
        reasons(&mut summary.brief, self);
        details(&mut summary.details, self);
        summary
    }
}

impl Summarize for AllSizes {
    fn table(&self) -> Option<Table<'_>> {
        let columns = Columns::<&MethodSize>::of(&self.sizing.unit)
            .text("method", |size| size.method)
            .rate("capacity", |size| size.capacity)
            .amount("buffer", |size| size.buffer)
            .number("ratio", |size| size.ratio)
            .plain("kind", |size| size.kind)
            .number("relative_error", |size| size.relative_error)
            .text("doubts", |size| code_list(size.doubts.iter().copied()))
            .warnings(&self.sizing.warnings);
        Some(columns.table(|| &self.results))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let mut summary = self.sizing.summary(spelling);
        let unit = &self.sizing.unit;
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
        summary.brief.listing(Listing::new(header, self.results.iter().map(row)));
        summary
    }
}

/// The columns of a link's size, alone or as one of many.
pub(crate) fn columns<'a>(sought: Quantity) -> Columns<'a, Sizing> {
    let slot = |found: &Sizing| match &found.source {
        Some(origin) => Some(origin.slot),
        None => found.model.as_ref().map(|model| model.slot()),
    };
    Columns::<Sizing>::with_units(|found| Some(found.unit.clone()))
        .text("direction", |found| found.direction.clone().unwrap_or_default())
        .rate("mean_rate", |found| found.mean_rate)
        .rate("capacity", |found| found.capacity)
        .amount("buffer", |found| found.buffer)
        .number("delay", |found| found.delay)
        .plain("kind", |found| found.kind)
        .number("relative_error", |found| found.relative_error)
        .rate("capacity_low", |found| Some(found.capacity_interval?.low))
        .rate("capacity_high", |found| Some(found.capacity_interval?.high))
        .measured("replay", sought, |found| found.replay)
        .measured("recommended", sought, |found| found.recommended)
        .rate("link_rate", |found| found.link_rate)
        .number("utilization", |found| found.utilization)
        .rate("percentile_95", |found| Some(found.rules_of_thumb?.percentile_95))
        .number("hurst", |found| found.hurst.wavelet.map(|it| it.estimate).or(found.hurst.model))
        .text("read_as", |found| found.source.as_ref().map_or("model", |it| &it.read_as).to_owned())
        .number("slot", slot)
        .number("cost", |found| found.cost)
        .text("warnings", |found| code_list(found.warnings.iter().map(|warning| warning.code)))
}

impl Sizing {
    pub(crate) fn promise(&self) -> Promise<'_> {
        let &Self { goal, measure, target, ref unit, .. } = self;
        let confidence = self.recommended.and(Some(self.confidence));
        Promise { goal, measure, target, unit, confidence }
    }

    /// The size that was found, to be shown. One by packets is exact, so it must not be rounded down.
    pub(crate) fn shown_size(&self) -> f64 {
        if self.packets.is_none() {
            return self.promise().pick(self.capacity, self.buffer);
        }
        self.promise()
            .pick(self.unit.rate_rounded_up(self.capacity), words::rounded_up(self.buffer))
    }

    /// The label of that size.
    fn size_label(&self) -> &'static str {
        match self.kind {
            _ if self.sample.is_some() => "With sample",
            _ if self.transfers.is_some() => "Need",
            Kind::Measurement => "Trace needed",
            _ => "Model needs",
        }
    }
}

fn reasons(blocks: &mut Blocks, found: &Sizing) {
    let promise = found.promise();
    promise.note_default(blocks);
    let each = found.directions.iter().map(|own| {
        (own.direction.as_deref(), promise.show(own.recommended.unwrap_or(own.shown_size())))
    });
    source::direction(blocks, found.direction.as_deref(), "needs more", each);
    if let Some(measured) = measured_need(found) {
        blocks.figure(measured);
    }
    let kind = format!(" ({})", words::kind(found.kind, found.relative_error));
    blocks.figure(KeyFigure::new(found.size_label(), promise.show(found.shown_size()), kind));
    if let Some(met) = &found.packets {
        packets(blocks, met);
    }
    transfers::describe(blocks, found);
    if let Some(margin) = found.margin {
        let how = if promise.finds_buffer() { "taken on the capacity, " } else { "" };
        blocks.reason("Margin", format!("{how}{margin}"));
    }
    if let Some(alert) = found.alert {
        blocks.figure(goal::alert(&found.unit, alert.safe_utilization, alert.capacity, "the goal"));
    }
    let when_busy = found.busy_period.as_ref().map(|busy| {
        let rate = found.unit.rate(busy.mean_rate);
        format!(", and {rate} in the busy period that was sized, {}", busy.description)
    });
    let mean = found.unit.rate(found.mean_rate);
    blocks.figure(KeyFigure::new("Mean rate", mean, when_busy.unwrap_or_default()));
    source::read(blocks, found.source.as_ref(), found.model.as_ref());
    source::sample(blocks, found.sample.as_ref());
}

/// What the trace itself needed, where that is not the size that was found.
fn measured_need(found: &Sizing) -> Option<KeyFigure> {
    const UNSEEN: &str = "it is too short to show so rare a target";
    let promise = found.promise();
    if found.sample.is_some() {
        return Some(KeyFigure::new("Polls alone", promise.show(found.replay?), " (measurement)"));
    } else if found.source.is_none() || found.method.is_replay() {
        return None;
    }
    // A margin over the trace's need then starts from the capacity at which it never fails.
    let margin = found.margin.filter(|it| it.basis == Basis::Replay && !promise.finds_buffer());
    let faultless = margin.zip(found.recommended).map(|(margin, size)| size / (1.0 + margin.total));
    let (value, rest) = match (found.replay, faultless) {
        (Some(size), _) => (promise.show(size), " (measurement)".into()),
        (None, Some(size)) => {
            (promise.show(size), format!(" never to fail (measurement); {UNSEEN}"))
        }
        (None, None) => ("not known".into(), format!(", as {UNSEEN}")),
    };
    Some(KeyFigure::new("Trace needed", value, rest))
}

/// What the packets met at the size that was found.
fn packets(blocks: &mut Blocks, met: &PacketReplay) {
    if let Some(dropped) = met.dropped_packets {
        blocks.fact("Dropped", format!("{} at that size", count(dropped, "packet")));
    }
    if met.worst_delay.is_some() {
        let [median, p99, worst] = words::delays(met);
        let delays =
            format!("{median} in the median, {p99} at the 99th percentile, {worst} at worst");
        blocks.fact("Packet delay", delays);
    }
}

fn details(blocks: &mut Blocks, found: &Sizing) {
    let unit = &found.unit;
    let load = cell(found.utilization, |share| format!(", at a utilization of {}", percent(share)));
    blocks.fact("Capacity", format!("{} before any margin{load}", unit.rate(found.capacity)));
    if let Some(interval) = capacity_interval(found) {
        blocks.fact("", format!("{interval}, for the fit to this sample"));
    }
    let buffer = unit.amount(found.buffer);
    blocks.fact("Buffer", format!("{buffer}, which drains in {}", show_time(found.delay)));
    blocks.fact("Method", found.method.name());
    if let Some(met) = &found.transfers {
        crate::present::transfers::shares(blocks, met);
    }
    if found.model.is_some() {
        blocks.fact("Horizon", words::horizon(found.horizon));
    }
    if let Some(hurst) = source::hurst(&found.hurst) {
        blocks.fact("Hurst", hurst);
    }
    source::whittle(blocks, &found.hurst);
    source::model(blocks, found.model.as_ref(), found.fit.as_ref());
    if let Some(rules) = &found.rules_of_thumb {
        let row = |(rule, capacity, share): (String, f64, f64)| {
            [rule, unit.rate(capacity), words::probability(share.log10())]
        };
        let place = if found.sample.is_some() { "with the sample" } else { "in the trace" };
        let header =
            ["rule of thumb", "capacity", &format!("{} {place}", found.promise().measure_name())];
        blocks.listing(Listing::new(header, rules_of_thumb(rules, found).map(row)));
    }
}

fn capacity_interval(found: &Sizing) -> Option<String> {
    let interval = found.capacity_interval?;
    let [low, high] = [interval.low, interval.high].map(|rate| found.unit.rate(rate));
    Some(format!("95 % interval {low} to {high}"))
}

/// Each rule's name, its capacity, and the measure at that capacity.
fn rules_of_thumb(rules: &RulesOfThumb, found: &Sizing) -> [(String, f64, f64); 3] {
    let percentile = format!("95th percentile of {} means", show_time(rules.window));
    let deviations = format!("mean + {:.1} deviations", rules.k);
    let slot = found.source.as_ref().map_or("a slot".into(), |origin| show_time(origin.slot));
    [
        (percentile, rules.percentile_95, rules.achieved.percentile_95),
        (deviations, rules.mean_plus_k_sigma, rules.achieved.mean_plus_k_sigma),
        (format!("peak over {slot}"), rules.peak, rules.achieved.peak),
    ]
}
