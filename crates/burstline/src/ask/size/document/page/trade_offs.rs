//! How the answer moves with the buffer, the delay, the target and the number of sources.

use burstline_plot::{Axis, Plot};
use rayon::prelude::*;

use super::evidence::{Evidence, log_grid};
use crate::ask::overflow::Probability;
use crate::numeric::special::NORMAL_95;
use crate::present::axes::{Scale, log_time};
use crate::present::goal::share_title;
use crate::present::page::Figure;
use crate::present::words::{capitalized, chosen_share, percent};
use crate::queue::{Kind, LinkSize, Unknown, replay};
use crate::statistics::moments;
use crate::units::show_time;

/// The charts span this factor on each side of the answer.
const REACH: f64 = 30.0;
/// How many powers of ten below the target the chart of the measure goes.
const DEPTH: f64 = 4.0;
const COPIES: [f64; 7] = [1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0];

pub(super) fn against_buffer(evidence: &Evidence) -> Option<Figure> {
    let (found, capacity) = (evidence.found, Some(evidence.found.capacity).filter(|&c| c > 0.0)?);
    let (target, delay) = (found.target.log10(), evidence.delay());
    let delays = log_grid(delay / REACH, delay * REACH, 17);
    // A curve stops once it is off the chart, where its points cost most.
    let curve = |served: f64| {
        let mut is_off = false;
        let point = |delay: &f64| {
            let result = (!is_off).then(|| evidence.probability(served, capacity * delay))??;
            is_off = result.log10_probability < target - DEPTH;
            Some(result)
        };
        delays.iter().map(point).collect::<Vec<_>>()
    };
    let height = |result: &Probability| result.log10_probability.clamp(target - 100.0, 0.0);
    let middle = curve(capacity);
    // Traffic that needs more than the model does is like the model on a link slower by as much.
    let interval = found.capacity_interval.filter(|interval| interval.low > 0.0);
    let sides = interval.map(|i| {
        rayon::join(|| curve(capacity * capacity / i.low), || curve(capacity * capacity / i.high))
    });
    let span = |index: usize| match &sides {
        Some((low, high)) => Some((
            low[index].as_ref().map_or(target - 100.0, height),
            height(high[index].as_ref()?),
        )),
        None => middle[index].as_ref().map(|result| {
            let margin =
                NORMAL_95 * result.relative_error.unwrap_or(0.0) * std::f64::consts::LOG10_E;
            (height(result) - margin, height(result) + margin)
        }),
    };
    let band = (0..delays.len())
        .filter_map(|index| span(index).map(|(low, high)| (delays[index].log10(), low, high)));
    let line = delays
        .iter()
        .zip(&middle)
        .filter_map(|(delay, result)| Some((delay.log10(), height(result.as_ref()?))));

    let x = log_time("buffer, as the time it takes to drain")
        .range((delay / REACH).log10(), (delay * REACH).log10());
    let y = Axis::log(share_title(found.measure)).low(target - DEPTH);
    let title = capitalized(&format!("{} against buffer", found.measure));
    let mut plot = Plot::new(title, x, y);
    let mut caption =
        format!("What a smaller or a larger buffer would do at {}.", found.unit.rate(capacity));
    if found.buffer > 0.0 {
        caption += &format!(
            " The upright line is at {}, which drains in {}.",
            found.unit.amount(found.buffer),
            show_time(delay)
        );
    }
    if evidence.model().is_some() {
        plot = plot.line("model", line).band("model", finely(&band.collect::<Vec<_>>()));
        caption += match sides {
            Some(_) => {
                " The band is the fit's uncertainty: the model on links faster and slower by the capacity's 95 % interval."
            }
            None => {
                " The band is the simulation's own 95 % error, and assumes that the model is right."
            }
        };
    }
    if let Some(amounts) = &evidence.amounts {
        let delays = log_grid(delay / REACH, delay * REACH, 25);
        let link =
            |delay: &f64| LinkSize { capacity: capacity * evidence.slot, buffer: capacity * delay };
        let shares =
            replay::replay(amounts, found.measure, &delays.iter().map(link).collect::<Vec<_>>());
        plot = plot.points(
            "measured",
            delays.iter().zip(shares).map(|(delay, share)| (delay.log10(), share.log10())),
        );
        caption +=
            " The dots replay the measured traffic, and end where it never filled the buffer.";
    }
    Some(Figure::new(plot.mark_y("target", target).mark_x("target", found.delay.log10()), caption))
}

/// More points along the same band, so that it leaves the chart where its line does.
fn finely(spans: &[(f64, f64, f64)]) -> impl Iterator<Item = (f64, f64, f64)> {
    const STEPS: u32 = 6;
    let between = |pair: &[(f64, f64, f64)]| {
        let (a, b) = (pair[0], pair[1]);
        let at =
            move |s: f64| (a.0 + s * (b.0 - a.0), a.1 + s * (b.1 - a.1), a.2 + s * (b.2 - a.2));
        (0..STEPS).map(move |step| at(f64::from(step) / f64::from(STEPS)))
    };
    spans.windows(2).flat_map(between).chain(spans.last().copied())
}

pub(super) fn against_delay(evidence: &Evidence) -> Option<Figure> {
    let found = evidence.found;
    let shortest = (evidence.delay() / REACH).max(evidence.delay().min(evidence.slot));
    let delays = log_grid(shortest, shortest * REACH * REACH, 7);
    let loosest = if found.target < 0.02 { 10.0 } else { 1.0 };
    let targets = [1.0, 0.1, 1e-3].map(|factor| factor * loosest * found.target);
    let rate = Scale::rate(&found.unit, found.capacity);
    let mut plot =
        Plot::new("Capacity against delay", log_time("delay allowed"), rate.axis("capacity"));
    let mut caption = "A longer wait or a looser target needs less capacity. Each line is the model's need for one target".to_owned();
    let mut drawn = 0;
    for target in targets {
        let point = |&delay: &f64| {
            Some((delay.log10(), rate.of(evidence.capacity(1.0, Some(delay), target)?)))
        };
        let line: Vec<_> = delays.par_iter().filter_map(point).collect();
        drawn += line.len();
        plot = plot.line(&chosen_share(target), line);
        let shows =
            |amounts: &&[f64]| target * moments::known(amounts).count() as f64 >= 1.0 - 1e-9;
        if let Some(amounts) = evidence.amounts.as_deref().filter(shows) {
            let needed = |delay: f64| {
                replay::least(
                    amounts,
                    found.measure,
                    Unknown::CapacityForDelay(delay / evidence.slot),
                    target,
                )
            };
            let dots: Vec<_> = delays
                .par_iter()
                .map(|&delay| (delay.log10(), rate.of(needed(delay) / evidence.slot)))
                .collect();
            plot = plot.points(&chosen_share(target), dots);
        }
    }
    caption += if evidence.trace.is_some() {
        ", and dots of its colour are what the measured traffic needed, where it can show that target."
    } else {
        "."
    };
    let mean = found.busy_period.as_ref().map_or(found.mean_rate, |busy| busy.mean_rate);
    (drawn > 0).then(|| Figure::new(plot.mark_y("mean rate", rate.of(mean)), caption))
}

pub(super) fn multiplexing(evidence: &Evidence) -> Option<Figure> {
    let (found, mean) = (evidence.found, evidence.model()?.mean_rate());
    let delay = evidence.options.buffer.is_none().then_some(found.delay);
    let share = |&copies: &f64| match copies {
        1.0 if found.kind == Kind::Simulation => Some((copies, found.capacity)),
        _ => Some((copies, evidence.capacity(copies, delay, found.target)? / copies)),
    };
    let each: Vec<(f64, f64)> = COPIES.par_iter().filter_map(share).collect();
    let &[(1.0, alone), .., (most, shared)] = &each[..] else { return None };
    let rate = Scale::rate(&found.unit, alone);
    let points = || each.iter().map(|&(copies, capacity)| (copies.log10(), rate.of(capacity)));
    let plot = Plot::new(
        "Multiplexing gain",
        Axis::log("sources like this one on the link"),
        rate.axis("capacity for each").low(0.0),
    )
    .line("model", points())
    .points("model", points())
    .mark_y("mean rate", rate.of(mean));
    let mut caption = format!(
        "Independent sources seldom peak together. At the same target and {}, {most} like this one need {} each, where one alone needs {}.",
        if delay.is_some() { "delay" } else { "buffer" },
        found.unit.rate(shared),
        found.unit.rate(alone),
    );
    if mean > 0.0 && shared > 0.0 && alone > 0.0 {
        caption += &format!(
            " The link can then run {} full, up from {}.",
            percent(mean / shared),
            percent(mean / alone)
        );
    }
    Some(Figure::new(plot, caption))
}
