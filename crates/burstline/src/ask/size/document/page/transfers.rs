//! How transfers and calls fare on slower and faster links.

use burstline_plot::{Axis, Plot};
use rayon::prelude::*;

use super::evidence::{Evidence, log_grid};
use super::{link, time_scales};
use crate::load::transfers::{TransferLoad, TransferReplay};
use crate::present::axes::Scale;
use crate::present::page::{Figure, Layout, Part, Section};
use crate::queue::Given;

/// The charts run from this share of the need to this many times the link to buy.
const SLOWEST: f64 = 0.6;
const FASTEST: f64 = 1.8;
const POINTS: usize = 14;
/// The chart of slowdowns stops at so many times the goal, or the usual one.
const TALLEST: f64 = 3.0;

pub(super) fn sections(evidence: &Evidence, load: &TransferLoad) -> Vec<Section> {
    let found = evidence.found;
    let (name, chosen) = link(found);
    let slowest = (SLOWEST * found.capacity).max(found.mean_rate.min(found.capacity));
    let capacities = log_grid(slowest, FASTEST * chosen, POINTS);
    let replay = |&capacity: &f64| {
        let buffer = match found.goal.given {
            Given::Delay(delay) => delay * capacity,
            _ => found.buffer,
        };
        let link = crate::queue::LinkSize { capacity: capacity * evidence.slot, buffer };
        (capacity, load.replay(found.measure, link).1)
    };
    let tried: Vec<(f64, TransferReplay)> = capacities.par_iter().map(replay).collect();
    let rate = Scale::rate(&found.unit, FASTEST * chosen);
    let curve = |figure: fn(&TransferReplay) -> Option<f64>| -> Vec<(f64, f64)> {
        let point = |(capacity, met): &(f64, _)| Some((rate.of(*capacity), figure(met)?));
        tried.iter().filter_map(point).collect()
    };

    let tallest = TALLEST * found.goal.slowdown.unwrap_or(crate::advice::USUAL_SLOWDOWN);
    let times = Axis::linear("times the best time").range(1.0, tallest);
    let mut slowdowns = Plot::new("How long transfers take", rate.axis("capacity"), times)
        .line("nine in ten", curve(|met| met.p90_slowdown))
        .line("the median", curve(|met| met.median_slowdown))
        .mark_x(name, rate.of(chosen));
    let large = curve(|met| met.large_p90_slowdown);
    if !large.is_empty() {
        slowdowns = slowdowns.dashes("nine in ten large ones", large);
    }
    if let Some(goal) = found.goal.slowdown {
        slowdowns = slowdowns.mark_y("goal", goal);
    }
    let waits = Axis::linear("wait in the queue (ms)").low(0.0);
    let delays = Plot::new("How long calls wait", rate.axis("capacity"), waits)
        .line("99th percentile", curve(|met| Some(1e3 * met.p99_delay)))
        .line("the median", curve(|met| Some(1e3 * met.median_delay)))
        .mark_x(name, rate.of(chosen));
    let figures = vec![
        Ok(Figure::new(
            slowdowns,
            "A transfer's time over its time on a link that never makes it queue. Large ones, of \
             1 MB or more, would use any link to the full, so they gain from every upgrade.",
        )),
        Ok(Figure::new(
            delays,
            "TCP fills any buffer while a large transfer lasts. A shorter buffer or a priority \
             class cures this wait, where only a far faster link would.",
        )),
    ];
    let replayed = "The captured transfers were replayed at each capacity, with no safety margin.";
    let traffic = "This is the traffic as it was captured. It passes the dotted line wherever the \
                   captured link let TCP go faster, and on the new link it would slow down there.";
    vec![
        Section::new("A slower or a faster link", replayed, [Part::Figures(Layout::Rows, figures)]),
        Section::new("The traffic", traffic, [time_scales::panels(evidence, (name, chosen))]),
    ]
}
