//! The answer beside the rules of thumb, each tried on the measured traffic.

use super::evidence::Evidence;
use crate::advice::Given;
use crate::ask::size::Sizing;
use crate::ask::size::document::rules_of_thumb;
use crate::load::Load;
use crate::load::packets::PacketLoad;
use crate::present::page::{Part, Section};
use crate::present::words::{capitalized, chosen_share, found_share};
use crate::present::{Cell, Listing, Tone};
use crate::queue::replay::replay;
use crate::queue::{Kind, LinkSize};

/// A share below so many times the target is a near miss.
const NEAR_MISS: f64 = 1.5;

pub(super) fn section(evidence: &Evidence) -> Option<Section> {
    let found = evidence.found;
    let amounts = evidence.amounts.as_ref()?;
    let choices = choices(found);
    let [_, .., (_, largest, _)] = choices[..] else { return None };
    let link = |size: f64| match found.goal.given {
        Given::Capacity(rate) => LinkSize { capacity: rate * evidence.slot, buffer: size },
        Given::Buffer(buffer) => LinkSize { capacity: size * evidence.slot, buffer },
        Given::Delay(delay) => {
            LinkSize { capacity: size * evidence.slot, buffer: size.max(0.0) * delay }
        }
    };
    let links: Vec<_> = choices.iter().map(|&(_, size, _)| link(size)).collect();
    let shares = shares(evidence, amounts, &links)?;

    let promise = found.promise();
    let rows = choices.into_iter().zip(shares).map(|((name, size, tone), share)| {
        [
            Cell { tone, ..capitalized(&name).into() },
            Cell { bar: Some(size / largest), ..promise.show(size).into() },
            verdict(found, share),
        ]
    });
    let listing = Listing::new(["choice", promise.sought(), promise.share_title()], rows);
    let traffic = if found.busy_period.is_some() { "busy periods were" } else { "traffic was" };
    let how = if found.sample.is_some() { ", with the sample's bursts" } else { "" };
    let target = chosen_share(found.target);
    let intro =
        format!("The measured {traffic} replayed at each size{how}. The target is {target}.");
    Some(Section::new("How each choice would have done", intro, [Part::Listing(listing)]))
}

/// How often each link fails for the load that was sized.
fn shares(evidence: &Evidence, amounts: &[f64], links: &[LinkSize]) -> Option<Vec<f64>> {
    let found = evidence.found;
    let by_packets = evidence.trace.filter(|_| found.busy_period.is_none()).and_then(|trace| {
        PacketLoad::in_place_of_slots(trace, found.measure, !found.goal.has_no_buffer())
    });
    let load: &dyn Load = match (&evidence.swings, &evidence.transfers, &by_packets) {
        (Some(swings), ..) => return Some(swings.rebuild(amounts).shares(found.measure, links)),
        (_, Some(transfers), _) => transfers,
        (.., Some(packets)) => packets,
        _ => return Some(replay(amounts, found.measure, links)),
    };
    let failures = load.failures(found.measure, links).ok()?;
    Some(failures.into_iter().map(|failing| failing.share).collect())
}

/// The name and the size of each choice, the smallest first. The one to act on is marked.
fn choices(found: &Sizing) -> Vec<(String, f64, Tone)> {
    let unmargined = if found.model.is_none() { "with no margin" } else { "model, with no margin" };
    let ours = [
        (unmargined, (found.kind != Kind::Measurement).then(|| found.shown_size())),
        ("recommended", found.recommended),
        ("chosen link", found.link_rate),
    ];
    let plain = |(name, size): (&str, Option<f64>)| Some((name.to_owned(), size?, Tone::Plain));
    let mut choices: Vec<_> = ours.into_iter().filter_map(plain).collect();
    if let Some((_, _, tone)) = choices.last_mut() {
        *tone = Tone::Chosen;
    }
    if let Some(rules) = &found.rules_of_thumb {
        choices
            .extend(rules_of_thumb(rules, found).map(|(name, size, _)| (name, size, Tone::Plain)));
        if found.sample.is_some() {
            let name = "twice that percentile (the 50\u{a0}% rule)";
            choices.push((name.into(), 2.0 * rules.percentile_95, Tone::Plain));
        }
    }
    choices.sort_by(|a, b| a.1.total_cmp(&b.1));
    choices
}

fn verdict(found: &Sizing, share: f64) -> Cell {
    let (word, tone) = if share > found.target {
        (if share < NEAR_MISS * found.target { "just missed" } else { "missed" }, Tone::Bad)
    } else if found.replay.is_some() || (share > 0.0 && found.sample.is_some()) {
        ("met", Tone::Good)
    } else {
        // So short a trace cannot show that so rare a target is met.
        return "none seen, which proves little".into();
    };
    Cell { tone, ..format!("{}, {word}", found_share(share.log10())).into() }
}
