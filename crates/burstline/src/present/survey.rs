//! What was taken from a server, and what was left out.

use std::collections::BTreeMap;

use super::words::{count, grouped};
use super::{Listing, Summary};
use crate::batch::{LeftOutPort, Survey};
use crate::trace::LeftOut;

/// The brief form names so many ports for each reason.
const MOST_NAMED: usize = 3;

/// Adds a line for the ports that were taken and one for each reason to leave some out. The details
/// name them all.
pub(crate) fn add(summary: &mut Summary, survey: Option<&Survey>) {
    let Some(survey) = survey else { return };
    let taken = count(survey.taken as u64, "port");
    summary.brief.fact("Took", format!("{taken}, from {}", survey.metrics.join(", ")));
    let mut by_reason = BTreeMap::<LeftOut, Vec<&str>>::new();
    for port in &survey.left_out {
        by_reason.entry(port.reason).or_default().push(&port.name);
    }
    for (reason, names) in by_reason {
        let more = if names.len() > MOST_NAMED { ", …" } else { "" };
        let named = names[..names.len().min(MOST_NAMED)].join(", ");
        let ports = grouped(names.len() as u64);
        summary.brief.fact("Left out", format!("{ports} {}: {named}{more}", words(reason)));
    }
    let row = |port: &LeftOutPort| [port.name.clone(), words(port.reason).into()];
    summary.details.listing(Listing::new(["left out", "why"], survey.left_out.iter().map(row)));
}

fn words(reason: LeftOut) -> &'static str {
    match reason {
        LeftOut::Member => "in a bundle or a sum",
        LeftOut::Down => "down",
        LeftOut::Idle => "idle for a week",
        LeftOut::Virtual => "virtual",
        LeftOut::NotPolled => "no longer polled",
    }
}
