//! How often a given link fails.

use super::{Overflow, Probability};
use crate::error::Spelling;
use crate::load::packets::PacketReplay;
use crate::method::Method;
use crate::present::goal::{self, failure};
use crate::present::words::{self, cell, percent};
use crate::present::{Blocks, Columns, Listing, Summarize, Summary, Table, source};
use crate::queue::{Kind, Measure};
use crate::text::code_list;
use crate::units::show_time;

impl Summarize for Overflow {
    fn table(&self) -> Option<Table<'_>> {
        let columns = Columns::<&Probability>::of(&self.unit)
            .text("method", |result| result.method)
            .rate("capacity", |_| self.capacity)
            .amount("buffer", |result| result.buffer)
            .number("horizon", |result| result.horizon)
            .plain("measure", |_| self.measure)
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
        let main = simulated.or(by_packets).or(self.results.first());
        let answer = main.map_or("no method gave an answer".into(), |result| answer(self, result));
        let mut summary = Summary::new(&answer, &self.warnings, spelling);
        let compares = self.results.iter().any(|result| result.method != self.results[0].method);
        let row = |result: &Probability| {
            [
                result.method.to_string(),
                self.unit.amount(result.buffer),
                show_time(result.buffer / self.capacity),
                match (result.kind, result.horizon) {
                    (Kind::Measurement, _) => "the trace".into(),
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
        let measure = &self.measure.to_string();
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
