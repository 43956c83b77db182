//! The top of the report: the answer and the reasons to doubt it, in plain words.

use super::evidence::Evidence;
use crate::ask::size::Alert;
use crate::present::html::Html;
use crate::present::page_words::{self as words, chance, percent};
use crate::queue::{Kind, Measure};
use crate::units::show_time;

/// The capacity that the report advises, or was given, and its name in a legend.
pub(crate) fn link(evidence: &Evidence) -> (&'static str, f64) {
    match (evidence.found.link_rate, evidence.found.recommended) {
        (Some(rate), _) => ("chosen link", rate),
        (None, Some(rate)) if !evidence.finds_buffer() => ("recommended", rate),
        _ => ("capacity", evidence.found.capacity),
    }
}

pub(crate) fn write(html: &mut Html, evidence: &Evidence) {
    let found = evidence.found;
    let what = if evidence.finds_buffer() { "buffer" } else { "capacity" };
    let (label, size) = match (found.link_rate, found.recommended) {
        (Some(rate), _) => ("Smallest link on offer that is enough".into(), rate),
        (None, Some(size)) => (format!("Recommended {what}"), size),
        (None, None) => (format!("Least {what} that meets the target"), evidence.size()),
    };
    html.within(r#"section class="answer""#, |html| {
        html.text(r#"p class="kicker""#, label);
        html.text(r#"p class="size""#, evidence.show(size));
        html.text(r#"p class="promise""#, promise(evidence));
        html.text("p", basis(evidence));
        let fastest = evidence.options.link_rates.iter().copied().reduce(f64::max);
        if let Some(fastest) = fastest.filter(|_| found.link_rate.is_none()) {
            let text =
                format!("No link on offer is enough: the fastest is {}.", evidence.show(fastest));
            html.text(r#"p class="caution""#, text);
        }
        html.warning_count(&found.warnings);
        html.tiles(tiles(evidence));
    });
    html.warnings(&found.warnings);
}

/// The target, as what will happen to the traffic.
fn promise(evidence: &Evidence) -> String {
    let (found, share) = (evidence.found, chance(evidence.found.target));
    let when = if found.busy_period.is_some() { "the busy period" } else { "the time" };
    let often = match share.strip_prefix("1 in ") {
        Some(odds) => format!("1 part in {odds}"),
        None => share,
    };
    let (setting, buffer) = match (evidence.options.delay, evidence.options.buffer) {
        (Some(delay), _) => ("At this rate".into(), format!("a buffer of {}", show_time(delay))),
        (_, Some(buffer)) => {
            ("At this rate".into(), format!("a buffer of {}", words::amount(&found.unit, buffer)))
        }
        _ => (
            format!("On a link of {}", words::rate(&found.unit, found.capacity)),
            "this buffer".to_owned(),
        ),
    };
    let event = match (found.measure, evidence.options.delay) {
        (Measure::Overflow, Some(delay)) => format!(
            "traffic should wait longer than {} for at most {often} of {when}",
            show_time(delay)
        ),
        (Measure::Overflow, None) => {
            format!("the queue should outgrow {buffer} for at most {often} of {when}")
        }
        (Measure::Congestion, _) => {
            format!("{buffer} should drop traffic for at most {often} of {when}")
        }
        (Measure::Loss, _) => format!("{buffer} should drop at most {often} of the traffic"),
    };
    format!("{setting}, {event}.")
}

/// What the figure rests on.
fn basis(evidence: &Evidence) -> String {
    let found = evidence.found;
    let mut text = match (&found.source, found.recommended) {
        (Some(origin), Some(_)) => format!(
            "It rests on {} of measured traffic, and has a margin so that it holds in a next period as long, with {} confidence.",
            show_time(origin.duration),
            percent(found.confidence)
        ),
        (Some(origin), None) => format!(
            "It rests on {} of measured traffic, and has no margin for the next period.",
            show_time(origin.duration)
        ),
        (None, _) => {
            "It rests on a model and not on a measurement, and has no safety margin.".into()
        }
    };
    if let Some(sample) = &found.sample {
        text += &format!(
            " The bursts within each poll come from a sample of {}.",
            show_time(sample.duration)
        );
    }
    if let Some(margin) = found.margin {
        let on = if evidence.finds_buffer() { ", taken on the capacity," } else { "" };
        text += &format!(" The margin{on} is {margin}.");
    }
    if let Some(busy) = &found.busy_period {
        text += &format!(" The busy period is {}.", busy.description);
    }
    text += match found.kind {
        _ if found.sample.is_some() => " It is an approximation.",
        Kind::Approximation | Kind::Asymptote => {
            " It comes from a formula whose error is not known."
        }
        Kind::LowerBound => " It comes from a bound, so the true need may be far greater.",
        Kind::UpperBound => " It comes from a bound, so the true need may be far less.",
        _ => "",
    };
    text
}

/// The figures behind the answer, each a name, a value and a note.
fn tiles(evidence: &Evidence) -> Vec<[String; 3]> {
    let (found, unit) = (evidence.found, &evidence.found.unit);
    let mut tiles = Vec::new();
    let mut add = |name: &str, value: String, note: String| tiles.push([name.into(), value, note]);
    if let (Some(_), Some(size)) = (found.link_rate, found.recommended) {
        add("Recommended", evidence.show(size), "with the margin".into());
    }
    if found.kind != Kind::Measurement && (found.link_rate.is_some() || found.recommended.is_some())
    {
        let range = found.capacity_interval.map(|i| {
            format!(
                "{} to {}, with 95\u{a0}% confidence",
                evidence.show(i.low),
                evidence.show(i.high)
            )
        });
        add(
            if found.sample.is_some() { "Needed, with the sample" } else { "The model needs" },
            evidence.show(evidence.size()),
            range.unwrap_or("with no margin".into()),
        );
    }
    if let Some(size) = found.replay {
        match found.sample {
            Some(_) => add("The polls alone", evidence.show(size), "which hide the bursts".into()),
            None => add("The trace needed", evidence.show(size), "when it was replayed".into()),
        }
    }
    if let Some(Alert { capacity, safe_utilization: safe, .. }) = found.alert {
        let [link, level] = [1.0, safe].map(|share| words::rate(unit, share * capacity));
        add("Alert at", percent(safe), format!("of {link}, or {level}"));
    }
    let capacity = link(evidence).1;
    let (name, mean) = found
        .busy_period
        .as_ref()
        .map_or(("Mean rate", found.mean_rate), |busy| ("Mean rate when busy", busy.mean_rate));
    let load = (mean >= 0.0 && capacity > 0.0)
        .then(|| format!("fills {} of the link", percent(mean / capacity)));
    add(name, words::rate(unit, mean), load.unwrap_or_default());
    let buffer = match evidence.options.delay {
        Some(delay) => delay * capacity,
        None => found.recommended.filter(|_| evidence.finds_buffer()).unwrap_or(found.buffer),
    };
    if buffer > 0.0 && capacity > 0.0 {
        add(
            "Buffer",
            words::amount(unit, buffer),
            format!("drains in {}", show_time(buffer / capacity)),
        );
    }
    tiles
}
