//! How like the trace its model is: in distribution, in covariance and scale by scale.

use burstline_plot::{Axis, Plot};

use super::evidence::Evidence;
use crate::numeric::search::whole_ladder;
use crate::numeric::special::{NORMAL_95, ln_normal_tail};
use crate::present::axes::{Scale, log_time};
use crate::present::page::Figure;
use crate::statistics::hurst::log_scale;
use crate::statistics::hurst::wavelet::Scaling;
use crate::statistics::moments;
use crate::units::show_time;

/// One sample of long-memory traffic misses its own mean, so many short ones are pooled.
const SAMPLES: u64 = 64;
const SLOTS_IN_SAMPLE: usize = 2048;
/// The octaves that the charts of a model span when there is no trace.
const MODEL_OCTAVES: usize = 16;

fn sorted(amounts: &[f64]) -> Vec<f64> {
    let mut values: Vec<f64> = moments::known(amounts).collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The trace against its model, or a model against the normal law.
pub(super) fn quantiles(evidence: &Evidence) -> Option<Figure> {
    let model = evidence.model()?;
    let slot = evidence.slot;
    let drawn = sorted(&evidence.samples(SAMPLES, SLOTS_IN_SAMPLE)?);
    let measured = evidence.amounts.as_deref().map(sorted);
    let fewest = measured.as_ref().map_or(drawn.len(), |values| values.len().min(drawn.len()));
    let at = |values: &[f64], share: f64| values[(share * values.len() as f64) as usize] / slot;
    // Even steps in a normal variable give the tails as many dots as the middle.
    let pair = |z: f64| {
        let share = ln_normal_tail(-z).exp();
        let values_beyond = share.min(1.0 - share) * fewest as f64;
        (values_beyond >= 2.0).then(|| match &measured {
            Some(measured) => (at(&drawn, share), at(measured, share)),
            None => (model.mean_rate() + z * model.variance(slot).sqrt() / slot, at(&drawn, share)),
        })
    };
    let pairs: Vec<(f64, f64)> =
        (-28..=28).filter_map(|step| pair(f64::from(step) / 8.0)).collect();
    let first = *pairs.first()?;
    let last = *pairs.last()?;
    let rate = Scale::rate(&evidence.found.unit, last.0.max(last.1));
    let slot = show_time(slot);
    let [across, up] =
        if measured.is_some() { ["model", "measured"] } else { ["normal law", "model"] };
    let caption = if measured.is_some() {
        format!(
            "The rates over {slot}, from the quietest to the busiest, measured against modelled. \
             Dots above the line at the right are peaks that the model understates. The model is \
             fitted to the queue, so the quiet end may differ at no cost."
        )
    } else {
        format!(
            "The model's rates over {slot} against a normal law of the same mean and variance. Dots \
             above the line at the right are peaks that a mean-plus-deviations rule would miss."
        )
    };
    let plot = Plot::new("Distribution (Q-Q plot)", rate.axis(across), rate.axis(up))
        .dashes("equal", [first.0, last.0].map(|end| (rate.of(end), rate.of(end))))
        .points("quantiles", pairs.iter().map(|&(x, y)| (rate.of(x), rate.of(y))));
    (last.0 > first.0).then(|| Figure::new(plot, caption))
}

pub(super) fn autocovariance(evidence: &Evidence) -> Option<Figure> {
    let amounts = evidence.amounts.as_deref();
    let slot = evidence.slot;
    let longest = amounts.map_or(1 << MODEL_OCTAVES, |amounts| longest_stretch(amounts) / 4);
    let lags = || whole_ladder(2.0, longest as f64);
    let variance = match amounts {
        Some(amounts) => moments::variance(amounts)?,
        None => evidence.model()?.variance(slot),
    };
    let mut plot =
        Plot::new("Autocovariance", log_time("lag"), Axis::linear("covariance over variance"));
    let mut caption = "How much a busy moment tells of the traffic so much later. A slow fall \
        means long bursts, which no buffer of ordinary size absorbs."
        .to_owned();
    if let Some(model) = evidence.model() {
        let window = |slots: f64| model.variance(slots * slot);
        // A trace is measured about its own mean, which takes that mean's variance off every lag.
        let unseen = amounts
            .map_or(0.0, |amounts| window(amounts.len() as f64) / (amounts.len() as f64).powi(2));
        let covariance =
            |lag: f64| (window(lag + 1.0) - 2.0 * window(lag) + window(lag - 1.0)) / 2.0 - unseen;
        plot = plot
            .line("model", lags().map(|lag| ((lag * slot).log10(), covariance(lag) / variance)));
    }
    if let Some(amounts) = amounts {
        let point = |lag: f64| {
            Some(((lag * slot).log10(), moments::covariance(amounts, lag as usize)? / variance))
        };
        plot = plot.points("measured", lags().filter_map(point));
        caption += " Both are over the measured variance, and the model is shown as a trace this \
            long would show it.";
    }
    // Steady traffic has a variance that is only rounding.
    let varies = variance > 1e-18 * (evidence.found.mean_rate * slot).powi(2);
    (longest >= 2 && varies).then(|| Figure::new(plot.mark_y("", 0.0), caption))
}

fn longest_stretch(amounts: &[f64]) -> usize {
    amounts.split(|amount| amount.is_nan()).map(<[f64]>::len).max().unwrap_or(0)
}

pub(super) fn log_scale(evidence: &Evidence) -> Option<Figure> {
    let slot = evidence.slot;
    let octaves = evidence.amounts.as_deref().map(log_scale::diagram);
    let count = octaves.as_ref().map_or(MODEL_OCTAVES, Vec::len);
    let place = |number: usize| (slot * (number as f64).exp2()).log10();
    let mut plot = Plot::new(
        "Log-scale diagram",
        log_time("time scale"),
        Axis::linear("log₂ of the wavelet energy"),
    );
    let mut caption = "How strongly the traffic swings at each time scale. It is level for traffic \
        with no memory, and climbs with a slope of 2H − 1 an octave, where H is the Hurst parameter."
        .to_owned();
    if let Some(model) = evidence.model() {
        // A model with no Hurst parameter has no such diagram.
        model.hurst()?;
        let expected = |number| log_scale::expected(number, |slots| model.variance(slots * slot));
        plot = plot.line("model", (1..=count).map(|number| (place(number), expected(number))));
    }
    if let Some(octaves) = &octaves {
        let bar = |octave: &log_scale::Octave| {
            let margin = NORMAL_95 * octave.variance.sqrt();
            (place(octave.number), octave.log_energy - margin, octave.log_energy + margin)
        };
        plot = plot
            .points(
                "measured",
                octaves.iter().map(|octave| (place(octave.number), octave.log_energy)),
            )
            .bars("measured", octaves.iter().map(bar));
        caption += " The bars are 95 % intervals.";
        if let Some(line) = Scaling::of(octaves) {
            let ends =
                [line.finest, line.coarsest].map(|number| (place(number), line.height(number)));
            plot = plot.dashes(&format!("H = {:.2}", line.hurst), ends);
        }
    }
    (count >= 2).then(|| Figure::new(plot, caption))
}
