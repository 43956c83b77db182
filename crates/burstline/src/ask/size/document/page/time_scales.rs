//! The traffic at several time scales, each a closer look at the busiest part of the last.

use burstline_plot::Plot;

use super::evidence::Evidence;
use crate::present::axes::Scale;
use crate::present::page::{Figure, Layout, Part};
use crate::statistics::{blocks, moments};
use crate::units::show_time;

const POINTS: usize = 320;
const FEWEST_POINTS: usize = 40;
const PANELS: usize = 4;
const SAMPLE_SLOTS: usize = 1 << 17;

/// The panels, each with a line at a rate that has this name.
pub(super) fn panels(evidence: &Evidence, level: (&str, f64)) -> Part {
    let mut panels: Vec<_> = figures(evidence, level).into_iter().map(Ok).collect();
    if panels.is_empty() {
        panels.push(Err("a sample of the traffic"));
    }
    Part::Figures(Layout::Panels, panels)
}

fn figures(evidence: &Evidence, (name, capacity): (&str, f64)) -> Vec<Figure> {
    let sample = evidence.trace.is_none().then(|| evidence.samples(1, SAMPLE_SLOTS)).flatten();
    let Some(amounts) = evidence.trace.map(|trace| trace.whole_slots()).or(sample.as_deref())
    else {
        return Vec::new();
    };
    // Each panel is centred on the slot at which the last one peaked.
    let mut busiest: usize = 0;
    let mut figures = Vec::new();
    let slot = evidence.slot;
    for (slots, block) in zooms(amounts.len()) {
        let start = busiest.saturating_sub(slots / 2).min(amounts.len() - slots);
        let rates: Vec<f64> = blocks::means(&amounts[start..start + slots], block as f64)
            .iter()
            .map(|mean| mean / slot)
            .collect();
        let known = rates.iter().enumerate().filter(|point| !point.1.is_nan());
        let Some((top, &peak)) = known.max_by(|a, b| a.1.total_cmp(b.1)) else { break };
        busiest = start + top * block + block / 2;

        let time = Scale::time(slots as f64 * slot);
        let rate = Scale::rate(&evidence.found.unit, peak.max(capacity));
        let floor = moments::known(&rates).fold(0.0, f64::min);
        let at = |offset: usize| time.of(offset as f64 * slot);
        let span = show_time(slots as f64 * slot);
        let step = show_time(block as f64 * slot);
        let title = if figures.is_empty() {
            format!("All {span}")
        } else {
            format!("The {span} around the peak")
        };
        // Each mean is drawn across its block, so that one between two gaps still shows.
        let steps = rates.iter().enumerate().flat_map(|(index, &mean)| {
            [0, 1].map(|end| (at(((index + end) * block).min(slots)), rate.of(mean)))
        });
        let mut plot = Plot::new(title, time.axis("time"), rate.axis("rate").low(rate.of(floor)))
            .line("traffic", steps)
            .mark_y(name, rate.of(capacity));
        if evidence.found.busy_period.is_some() && figures.is_empty() {
            // Each stretch is shaded from bottom to top, and a NaN parts it from the next.
            let shade = |edge: f64| (edge, f64::NEG_INFINITY, f64::INFINITY);
            let edges = evidence
                .stretches
                .iter()
                .flat_map(|slots| [at(slots.start), at(slots.end), f64::NAN]);
            plot = plot.band("busy period", edges.map(shade));
        }
        let from = evidence
            .trace
            .filter(|trace| trace.is_dated() || start > 0)
            .map(|trace| format!(", from {}", trace.moment(start)));
        let caption = format!(
            "Means over {step}{}. The highest here is {}.",
            from.unwrap_or_default(),
            evidence.found.unit.rate(peak)
        );
        figures.push(Figure { height: 200.0, ..Figure::new(plot, caption) });
    }
    figures
}

/// The slots that each panel spans, and the slots in each of its points.
fn zooms(slots: usize) -> Vec<(usize, usize)> {
    let widest = slots.div_ceil(POINTS).max(1) as f64;
    let block =
        |panel: usize| widest.powf(1.0 - panel as f64 / (PANELS - 1) as f64).round() as usize;
    let mut zooms = vec![(slots, block(0))];
    for panel in 1..PANELS {
        let span = (POINTS * block(panel)).min(zooms[panel - 1].0 / 3);
        if span < FEWEST_POINTS {
            break;
        }
        zooms.push((span, span.div_ceil(POINTS)));
    }
    zooms
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_panels_close_in_on_single_slots() {
        assert_eq!(zooms(320_000), [(320_000, 1000), (32_000, 100), (3200, 10), (320, 1)]);
        assert_eq!(zooms(400), [(400, 2), (133, 1), (44, 1)]);
        assert_eq!(zooms(3), [(3, 1)]);
    }
}
