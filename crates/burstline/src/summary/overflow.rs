//! How often a given link fails.

use super::blocks::Blocks;
use super::goal::{alert_level, failure};
use super::page::{Summarize, Summary};
use super::source;
use super::words::{self, cell, percent};
use crate::error::Spelling;
use crate::queue::{Kind, Measure};
use crate::sizing::{Method, Overflow, Probability};
use crate::text::code_list;
use crate::units::show_time;

impl Summarize for Overflow {
    fn summary(&self, spelling: Spelling) -> Summary {
        // The engine is right at any probability, so it speaks for all the methods where it ran.
        let simulated = self.results.iter().find(|result| result.method == Method::Simulate);
        let answer = simulated.or(self.results.first()).map(|result| answer(self, result));
        let mut summary = Summary::new(
            answer.as_deref().unwrap_or("no method gave an answer"),
            &self.warnings,
            spelling,
        );
        let (rate, share) = (self.unit.rate(self.mean_rate), percent(self.utilization));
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
        summary.brief.table(header, self.results.iter().map(row));
        alerts(&mut summary.brief, self);
        summary.brief.field("Mean rate", format!("{rate}, a utilization of {share}"));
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
        let level = cell(safe, |safe| alert_level(&found.unit, safe, found.capacity));
        let delay = show_time(result.buffer / found.capacity);
        let goal = format!("the target of {} at a delay of {delay}", words::chosen_share(target));
        blocks.field("Alert at", format!("{level}; a busier poll misses {goal}"));
    }
}

fn answer(found: &Overflow, result: &Probability) -> String {
    let capacity = found.unit.rate(found.capacity);
    let (buffer, delay) = (found.unit.amount(result.buffer), result.buffer / found.capacity);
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
    let is_replay =
        |other: &&Probability| other.method == Method::Replay && other.buffer == result.buffer;
    let replay = found.results.iter().find(is_replay).filter(|_| result.method != Method::Replay);
    let measured = cell(replay.map(|it| it.log10_probability), |log10| {
        format!(" by the model, and {} in the trace itself", words::found_share(log10))
    });
    format!("a link of {capacity} with {buffer} {verb}{}{measured}", failure(found.measure, &share))
}
