//! How the answer moves with the buffer, the delay, the target and the number of sources.

use std::f64::consts::LOG10_E;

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

/// A place across a chart, and the low and the high end of a band there.
type Span = (f64, f64, f64);

pub(super) fn against_buffer(evidence: &Evidence) -> Option<Figure> {
    let found = evidence.found;
    let capacity = Some(found.capacity).filter(|&capacity| capacity > 0.0)?;
    let target = found.target.log10();
    let shortest = evidence.delay() / REACH;
    let longest = evidence.delay() * REACH;
    let x =
        log_time("buffer, as the time it takes to drain").range(shortest.log10(), longest.log10());
    let y = Axis::log(share_title(found.measure)).low(target - DEPTH);
    let title = capitalized(&format!("{} against buffer", found.measure));
    let mut plot = Plot::new(title, x, y);
    let mut caption =
        format!("What a smaller or a larger buffer would do at {}.", found.unit.rate(capacity));
    if found.buffer > 0.0 {
        let buffer = found.unit.amount(found.buffer);
        let drain = show_time(evidence.delay());
        caption += &format!(" The upright line is at {buffer}, which drains in {drain}.");
    }
    if evidence.model().is_some() {
        let (with_curve, band_caption) =
            add_model(plot, evidence, &log_grid(shortest, longest, 17));
        plot = with_curve;
        caption += band_caption;
    }
    if let Some(amounts) = &evidence.amounts {
        let delays = log_grid(shortest, longest, 25);
        let link =
            |delay: &f64| LinkSize { capacity: capacity * evidence.slot, buffer: capacity * delay };
        let links: Vec<_> = delays.iter().map(link).collect();
        let shares = replay::replay(amounts, found.measure, &links);
        let dots = delays.iter().zip(shares).map(|(delay, share)| (delay.log10(), share.log10()));
        plot = plot.points("measured", dots);
        caption +=
            " The dots replay the measured traffic, and end where it never filled the buffer.";
    }
    Some(Figure::new(plot.mark_y("target", target).mark_x("target", found.delay.log10()), caption))
}

/// Adds the model's curve over these delays and a band around it, and says what the band is.
fn add_model(plot: Plot, evidence: &Evidence, delays: &[f64]) -> (Plot, &'static str) {
    let found = evidence.found;
    let target = found.target.log10();
    let far_below = target - 100.0;
    let height = |result: &Probability| result.log10_probability.clamp(far_below, 0.0);
    let middle = model_curve(evidence, found.capacity, delays);
    // Traffic that needs more than the model does is like the model on a link slower by as much.
    let if_needing = |need| model_curve(evidence, found.capacity * found.capacity / need, delays);
    let interval = found.capacity_interval.filter(|interval| interval.low > 0.0);
    let sides = interval.map(|it| rayon::join(|| if_needing(it.low), || if_needing(it.high)));
    let span = |(index, delay): (usize, &f64)| {
        if let Some((lower, upper)) = &sides {
            let low = lower[index].as_ref().map_or(far_below, height);
            return Some((delay.log10(), low, height(upper[index].as_ref()?)));
        }
        let result = middle[index].as_ref()?;
        let error = NORMAL_95 * result.relative_error.unwrap_or(0.0) * LOG10_E;
        Some((delay.log10(), height(result) - error, height(result) + error))
    };
    let band: Vec<Span> = delays.iter().enumerate().filter_map(span).collect();
    let results = delays.iter().zip(&middle);
    let line =
        results.filter_map(|(delay, result)| Some((delay.log10(), height(result.as_ref()?))));
    let caption = if sides.is_some() {
        " The band is the fit's uncertainty: the model on links faster and slower by the \
         capacity's 95 % interval."
    } else {
        " The band is the simulation's own 95 % error, and assumes that the model is right."
    };
    (plot.line("model", line).band("model", finely(&band)), caption)
}

/// The model's measure on a link that serves so much, with the buffers that the answer's capacity
/// drains in these delays. It stops once it is off the chart, where its points cost most.
fn model_curve(evidence: &Evidence, served: f64, delays: &[f64]) -> Vec<Option<Probability>> {
    let bottom = evidence.found.target.log10() - DEPTH;
    let mut curve = vec![None; delays.len()];
    for (point, delay) in curve.iter_mut().zip(delays) {
        *point = evidence.probability(served, evidence.found.capacity * delay);
        if point.as_ref().is_some_and(|result| result.log10_probability < bottom) {
            break;
        }
    }
    curve
}

/// More points along the same band, so that it leaves the chart where its line does.
fn finely(spans: &[Span]) -> impl Iterator<Item = Span> {
    const STEPS: u32 = 6;
    let between = |(&from, &to): (&Span, &Span)| {
        (0..STEPS).map(move |step| {
            let share = f64::from(step) / f64::from(STEPS);
            let part_way = |from: f64, to: f64| from + share * (to - from);
            (part_way(from.0, to.0), part_way(from.1, to.1), part_way(from.2, to.2))
        })
    };
    spans.iter().zip(spans.iter().skip(1)).flat_map(between).chain(spans.last().copied())
}

pub(super) fn against_delay(evidence: &Evidence) -> Option<Figure> {
    let found = evidence.found;
    // Nothing is known of delays below a slot, so the chart goes there only if the answer does.
    let shortest = (evidence.delay() / REACH).max(evidence.delay().min(evidence.slot));
    let delays = log_grid(shortest, shortest * REACH * REACH, 7);
    // One line is for a looser target than the user's, unless that is loose already.
    let loosest = if found.target < 0.02 { 10.0 } else { 1.0 };
    let targets = [1.0, 0.1, 1e-3].map(|factor| factor * loosest * found.target);
    let rate = Scale::rate(&found.unit, found.capacity);
    let mut plot =
        Plot::new("Capacity against delay", log_time("delay allowed"), rate.axis("capacity"));
    let mut drawn = 0;
    for target in targets {
        let point = |&delay: &f64| {
            let capacity = evidence.capacity(1.0, Some(delay), target)?;
            Some((delay.log10(), rate.of(capacity)))
        };
        let line: Vec<_> = delays.par_iter().filter_map(point).collect();
        drawn += line.len();
        plot = plot.line(&chosen_share(target), line);
        let shows_target =
            |amounts: &&[f64]| target * moments::known(amounts).count() as f64 >= 1.0 - 1e-9;
        if let Some(amounts) = evidence.amounts.as_deref().filter(shows_target) {
            let dot = |&delay: &f64| {
                let unknown = Unknown::CapacityForDelay(delay / evidence.slot);
                let per_slot = replay::least(amounts, found.measure, unknown, target);
                (delay.log10(), rate.of(per_slot / evidence.slot))
            };
            let dots: Vec<_> = delays.par_iter().map(dot).collect();
            plot = plot.points(&chosen_share(target), dots);
        }
    }
    let dots = if evidence.trace.is_some() {
        ", and dots of its colour are what the measured traffic needed, where it can show that target"
    } else {
        ""
    };
    let caption = format!(
        "A longer wait or a looser target needs less capacity. Each line is the model's need for \
         one target{dots}."
    );
    let mean = found.busy_period.as_ref().map_or(found.mean_rate, |busy| busy.mean_rate);
    (drawn > 0).then(|| Figure::new(plot.mark_y("mean rate", rate.of(mean)), caption))
}

pub(super) fn multiplexing(evidence: &Evidence) -> Option<Figure> {
    let found = evidence.found;
    let mean = evidence.model()?.mean_rate();
    let delay = evidence.options.buffer.is_none().then_some(found.delay);
    let share = |&copies: &f64| match copies {
        // The answer itself is more precise than a point of a chart.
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
        "Independent sources seldom peak together. At the same target and {}, {most} like this \
         one need {} each, where one alone needs {}.",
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
