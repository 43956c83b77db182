//! How often a given link fails.

use super::{Overflow, Probability};
use crate::error::Spelling;
use crate::load::packets::PacketReplay;
use crate::load::transfers::PORT_OVER_LIMIT;
use crate::method::Method;
use crate::present::goal::{self, failure};
use crate::present::words::{self, cell, percent};
use crate::present::{Blocks, Columns, Listing, Summarize, Summary, Table, source, transfers};
use crate::queue::{Kind, Measure};
use crate::text::code_list;
use crate::units::show_time;

impl Summarize for Overflow {
    fn table(&self) -> Option<Table<'_>> {
        let columns = Columns::<&Probability>::of(&self.unit)
            .text("method", |result| result.method)
            .text("direction", |_| self.direction.as_deref().unwrap_or(""))
            .rate("capacity", |_| self.capacity)
            .amount("buffer", |result| result.buffer)
            .number("horizon", |result| result.horizon)
            .text("measure", |_| {
                self.slowdown.map_or(self.measure.to_string(), |_| "slowdown".into())
            })
            .number("probability", |result| result.probability)
            .number("log10_probability", |result| result.log10_probability)
            .number("relative_error", |result| result.relative_error)
            .number("ratio", |result| result.ratio)
            .plain("kind", |result| result.kind)
            .text("doubts", |result| code_list(result.doubts.iter().copied()))
            .warnings(&self.warnings);
        Some(columns.table(|| &self.results))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        // The engine is right at any probability, so it speaks for all the methods where it ran.
        let simulated = self.results.iter().find(|result| result.method == Method::Simulate);
        let by_packets = self.results.iter().find(|result| result.method == Method::Packets);
        let by_transfers = self.results.iter().find(|result| result.method == Method::Transfers);
        let main = by_transfers.or(simulated).or(by_packets).or(self.results.first());
        let answer = main.map_or("no method gave an answer".into(), |result| answer(self, result));
        let mut summary = Summary::new(&answer, &self.warnings, spelling);
        let compares = self.results.iter().any(|result| result.method != self.results[0].method);
        let row = |result: &Probability| {
            [
                result.method.to_string(),
                self.unit.amount(result.buffer),
                show_time(result.buffer / self.capacity),
                match (result.kind, result.horizon) {
                    _ if self.sample.is_none() && result.method.is_replay() => "the trace".into(),
                    _ if self.sample.is_some() => "the polls".into(),
                    (_, horizon) => horizon.map_or("steady state".into(), show_time),
                },
                words::probability(result.log10_probability),
                cell(result.relative_error, percent),
                cell(result.log10_ratio.filter(|_| compares), words::ratio),
                result.kind.to_string(),
                code_list(result.doubts.iter().copied()),
            ]
        };
        let measure = &self.slowdown.map_or(self.measure.to_string(), |_| "too slow".into());
        let header = [
            "method",
            "buffer",
            "delay",
            "horizon",
            measure,
            "std. error",
            "/ simulate",
            "kind",
            "warning",
        ];
        summary.brief.listing(Listing::new(header, self.results.iter().map(row)));
        let each = self.directions.iter().filter_map(|own| {
            let share = words::found_share(own.results.first()?.log10_probability);
            Some((own.direction.as_deref(), share))
        });
        source::direction(&mut summary.brief, self.direction.as_deref(), "fails more", each);
        describe_transfers(&mut summary, self);
        alerts(&mut summary.brief, self);
        let by_packets = self.results.iter().filter_map(|result| {
            let met: PacketReplay = serde_json::from_value(result.details.clone().into()).ok()?;
            let [median, p99, worst] = words::delays(&met);
            let dropped = met.dropped_packets.map(|it| words::count(it, "packet"));
            Some([self.unit.amount(result.buffer), dropped.unwrap_or_default(), median, p99, worst])
        });
        let header = ["buffer", "dropped", "median delay", "99th percentile", "worst delay"];
        summary.brief.listing(Listing::new(header, by_packets));
        summary.brief.figure(goal::mean_rate(&self.unit, self.mean_rate, self.utilization));
        source::read(&mut summary.brief, self.source.as_ref(), self.model.as_ref());
        source::sample(&mut summary.brief, self.sample.as_ref());
        source::model(&mut summary.details, self.model.as_ref(), self.fit.as_ref());
        summary
    }
}

/// What the transfers met with each buffer.
fn describe_transfers(summary: &mut Summary, found: &Overflow) {
    let mut last = None;
    for result in &found.results {
        let Ok(met) = serde_json::from_value(result.details.clone().into()) else { continue };
        let is_limit = found.measure == Measure::Overflow && found.slowdown.is_none();
        let held = if is_limit { PORT_OVER_LIMIT * result.buffer } else { result.buffer };
        let place = format!("in a port that holds {}", show_time(held / found.capacity));
        transfers::describe(&mut summary.brief, &met, &place);
        last = Some(met);
    }
    if let Some(met) = last {
        transfers::cure_for_delay(&mut summary.brief, &met);
        transfers::shares(&mut summary.details, &met);
    }
}

/// With a sample, the level to alert at for each buffer.
fn alerts(blocks: &mut Blocks, found: &Overflow) {
    let Some(target) = found.target else { return };
    for result in &found.results {
        let safe = result.details.get("safe_utilization").and_then(|it| it.as_f64());
        let Some(safe) = safe else { continue };
        let delay = show_time(result.buffer / found.capacity);
        let missed = format!("the target of {} at a delay of {delay}", words::chosen_share(target));
        blocks.figure(goal::alert(&found.unit, safe, found.capacity, &missed));
    }
}

fn answer(found: &Overflow, result: &Probability) -> String {
    let capacity = found.unit.rate(found.capacity);
    let buffer = found.unit.amount(result.buffer);
    let delay = result.buffer / found.capacity;
    let buffer = match result.buffer {
        0.0 => "no buffer".into(),
        _ => format!("a buffer of {buffer} ({})", show_time(delay)),
    };
    let hedge = match result.kind {
        Kind::Exact | Kind::Measurement => "",
        Kind::LowerBound => "at least ",
        Kind::UpperBound => "at most ",
        _ => "about ",
    };
    let share = format!("{hedge}{}", words::found_share(result.log10_probability));
    if let Some(slowdown) = found.slowdown {
        return format!(
            "on a link of {capacity} with {buffer}, {share} of the transfers take more than \
             {slowdown} times as long as on a perfect link"
        );
    } else if result.method == Method::Transfers && found.measure == Measure::Overflow {
        let delay = show_time(delay);
        return format!(
            "on a link of {capacity}, the queueing delay exceeds {delay} {share} of the time"
        );
    }
    let verb = if found.measure == Measure::Overflow { "overflows " } else { "" };
    // A model may miss its trace, so what the trace did stands beside what the model says.
    let by =
        |method| found.results.iter().find(|it| it.method == method && it.buffer == result.buffer);
    let replay = by(Method::Packets).or(by(Method::Replay)).filter(|_| !result.method.is_replay());
    let measured = cell(replay.map(|it| it.log10_probability), |log10| {
        format!(" by the model, and {} in the trace itself", words::found_share(log10))
    });
    format!("a link of {capacity} with {buffer} {verb}{}{measured}", failure(found.measure, &share))
}
