//! How a source was read, and the model that stands for it.

use super::blocks::Blocks;
use super::words::{count, percent};
use crate::fit::FitQuality;
use crate::model::{Component, Model};
use crate::statistics::Interval;
use crate::study::Hurst;
use crate::trace::Origin;
use crate::units::{Unit, show_number, show_time};

/// More components than this would not fit on a screen.
const MOST_COMPONENTS: usize = 12;

/// Says how the trace was read or, with no trace, that the source is a model.
pub(crate) fn read(blocks: &mut Blocks, origin: Option<&Origin>, model: Option<&Model>) {
    if let Some(origin) = origin {
        traffic(blocks, "Read", origin);
    } else if let Some(model) = model {
        let components = count(model.components().len() as u64, "component");
        let slot = show_time(model.slot());
        blocks.fact("Read", format!("a model of {components}, in slots of {slot}"));
    }
}

/// Says which direction an answer is for, and what the other came to. `why` is what made it decide.
pub(crate) fn direction<'a>(
    blocks: &mut Blocks,
    chosen: Option<&str>,
    why: &str,
    each: impl Iterator<Item = (Option<&'a str>, String)>,
) {
    let Some(chosen) = chosen else { return };
    let others = each.filter(|(name, _)| *name != Some(chosen));
    let others: String = others.map(|(_, words)| format!(" (the other: {words})")).collect();
    blocks.reason("Direction", format!("{chosen}, which {why}{others}"));
}

/// Says how the sample was read, if there is one.
pub(crate) fn sample(blocks: &mut Blocks, sample: Option<&Origin>) {
    if let Some(origin) = sample {
        traffic(blocks, "Sample", origin);
    }
}

fn traffic(blocks: &mut Blocks, label: &str, origin: &Origin) {
    blocks.fact(label, reading(origin));
    if let Some(packets) = &origin.selection {
        blocks.fact("Packets", packets);
    }
}

/// How many slots a trace has, how long they are, and how many are missing.
pub(crate) fn slots(origin: &Origin) -> String {
    let slots = format!("{} of {}", count(origin.slots as u64, "slot"), show_time(origin.slot));
    match origin.missing_slots {
        0 => slots,
        missing => format!("{slots} ({missing} missing)"),
    }
}

fn reading(origin: &Origin) -> String {
    let row = match &*origin.read_as {
        _ if origin.selection.is_some() => "packet",
        "events" => "event",
        "gaps" => "gap",
        "flows" => "flow",
        "rates" => "rate",
        "counter" => "counter step",
        _ => "amount",
    };
    let column = origin.column.as_ref().map_or(String::new(), |name| format!(" '{name}'"));
    let mut read = format!(
        "{}{column} as {}: {} over {}, in {}",
        origin.format,
        count(origin.events, row),
        origin.unit.amount(origin.total),
        show_time(origin.duration),
        slots(origin)
    );
    if origin.skipped_rows > 0 {
        read += &format!("; {} of titles or totals left out", count(origin.skipped_rows, "row"));
    }
    read
}

/// A line for each component, and one for how well they fit.
pub(crate) fn model(blocks: &mut Blocks, model: Option<&Model>, fit: Option<&FitQuality>) {
    let Some(model) = model else { return };
    for (index, part) in model.components().iter().take(MOST_COMPONENTS).enumerate() {
        let text = component(part, model.unit());
        if index == 0 {
            blocks.fact("Model", text);
        } else {
            blocks.fact("", format!("plus {text}"));
        }
    }
    let more = model.components().len().saturating_sub(MOST_COMPONENTS);
    if more > 0 {
        blocks.fact("", format!("plus {more} more components"));
    }
    if let Some(misses) = fit.and_then(misses) {
        blocks.fact("Fit", format!("its capacities miss the trace's own by {misses}"));
    }
}

/// How far a model's capacities are from its trace's, if any were compared.
pub(crate) fn misses(fit: &FitQuality) -> Option<String> {
    let median = percent(fit.median_error);
    let worst = percent(fit.worst_error);
    (!fit.cells.is_empty()).then(|| format!("{median} in the median, and {worst} at worst"))
}

fn component(component: &Component, unit: &Unit) -> String {
    match component {
        Component::Ppbp(bursts) => format!(
            "{} bursts/s of {}, lasting {} or more (Pareto shape {})",
            show_number(bursts.arrival_rate),
            unit.rate(bursts.burst_rate),
            show_time(bursts.min_duration),
            show_number(bursts.shape)
        ),
        Component::Pulses(pulses) => format!(
            "{} pulses/s of {}, lasting {}",
            show_number(pulses.arrival_rate),
            unit.show_rate(pulses.burst_rate),
            show_time(pulses.duration)
        ),
        Component::Constant(constant) => {
            format!("a constant {}", unit.rate(constant.rate))
        }
        Component::Fgn(fgn) => format!(
            "fractional Gaussian noise (H {}), deviating by {} in a slot",
            show_number(fgn.hurst),
            unit.amount(fgn.variance.sqrt())
        ),
        Component::Farima(farima) => format!(
            "fractional ARIMA({}, {}, {}), deviating by {} in a slot",
            farima.ar.len(),
            show_number(farima.d),
            farima.ma.len(),
            unit.amount(farima.variance.sqrt())
        ),
        Component::OnOff(source) => format!(
            "{} of {}, on for {} and off for {} on average",
            copies(source.copies, "an on/off source"),
            unit.rate(source.peak_rate),
            show_time(source.on_to_off.recip()),
            show_time(source.off_to_on.recip())
        ),
        Component::OnOffSeries(series) => format!(
            "{} of {} on/off sources of {} each, with a mean of {} in all (decay {})",
            copies(series.copies, "a series"),
            series.sources,
            unit.rate(series.peak_rate),
            unit.rate(series.mean_rate),
            show_number(series.decay)
        ),
    }
}

fn copies(count: u32, one: &str) -> String {
    if count == 1 { one.into() } else { format!("{count} copies of {one}") }
}

/// The Hurst parameter, with its interval where it is estimated.
pub(crate) fn hurst(hurst: &Hurst) -> Option<String> {
    let estimated = hurst.wavelet.map(|found| {
        format!(
            "{:.2} (95 % interval {:.2} to {:.2}, by wavelets)",
            found.estimate, found.low, found.high
        )
    });
    estimated.or(hurst.model.map(show_number))
}

/// A line for Whittle's estimate of it, if there is one.
pub(crate) fn whittle(blocks: &mut Blocks, hurst: &Hurst) {
    if let Some(Interval { estimate, low, high }) = hurst.whittle {
        let interval = format!("95 % interval {low:.3} to {high:.3}");
        blocks.fact("Whittle's H", format!("{estimate:.3} ({interval}), which assumes FGN"));
    }
}
