//! Parts of a page that several commands share.

use burstline::internal::{show_number, show_time};
use burstline::{Component, FitQuality, Hurst, Kind, Model, Origin};

use crate::page::Page;
use crate::reading;

/// How the trace was read, if the source is one.
pub fn origin(page: &mut Page, origin: Option<&Origin>) {
    if let Some(origin) = origin {
        reading::describe(page, origin);
    }
}

/// A line for each component, up to a screenful, and one for how well they fit.
pub fn model(page: &mut Page, model: &Model, fit: Option<&FitQuality>) {
    const MOST_SHOWN: usize = 12;
    let unit = model.unit();
    for (index, component) in model.components().iter().take(MOST_SHOWN).enumerate() {
        let text = match component {
            Component::Ppbp(bursts) => format!(
                "{} bursts/s of {}, lasting {} or more (Pareto shape {})",
                show_number(bursts.arrival_rate),
                unit.show_rate(bursts.burst_rate),
                show_time(bursts.min_duration),
                show_number(bursts.shape)
            ),
            Component::Constant(constant) => {
                format!("a constant {}", unit.show_rate(constant.rate))
            }
            Component::Fgn(fgn) => format!(
                "fractional Gaussian noise (H {}), deviating by {} in a slot",
                show_number(fgn.hurst),
                unit.show_amount(fgn.variance.sqrt())
            ),
            Component::Farima(farima) => format!(
                "fractional ARIMA({}, {}, {}), deviating by {} in a slot",
                farima.ar.len(),
                show_number(farima.d),
                farima.ma.len(),
                unit.show_amount(farima.variance.sqrt())
            ),
            Component::OnOff(source) => format!(
                "{} of {}, on for {} and off for {} on average",
                copies(source.copies, "an on/off source"),
                unit.show_rate(source.peak_rate),
                show_time(source.on_to_off.recip()),
                show_time(source.off_to_on.recip())
            ),
            Component::OnOffSeries(series) => format!(
                "{} of {} on/off sources of {} each, with a mean of {} in all (decay {})",
                copies(series.copies, "a series"),
                series.sources,
                unit.show_rate(series.peak_rate),
                unit.show_rate(series.mean_rate),
                show_number(series.decay)
            ),
            other => format!("{other:?}"),
        };
        match index {
            0 => page.field("Model", text),
            _ => page.field("", format!("plus {text}")),
        }
    }
    if let more @ 1.. = model.components().len().saturating_sub(MOST_SHOWN) {
        page.field("", format!("plus {more} more components"));
    }
    if let Some(fit) = fit.filter(|fit| !fit.cells.is_empty()) {
        let (median, worst) = (percent(fit.median_error), percent(fit.worst_error));
        page.field(
            "Fit",
            format!("capacities miss the trace's own by {median} in the median, {worst} at worst"),
        );
    }
}

fn copies(count: u32, one: &str) -> String {
    if count == 1 { one.into() } else { format!("{count} copies of {one}") }
}

/// The Hurst parameter, with its interval where it is estimated.
pub fn hurst(hurst: &Hurst) -> Option<String> {
    let estimated = hurst.wavelet.map(|found| {
        format!(
            "{:.2} (95 % interval {:.2} to {:.2}, by wavelets)",
            found.estimate, found.low, found.high
        )
    });
    estimated.or(hurst.model.map(show_number))
}

/// A share as a percentage, with two significant digits where it is small.
pub fn percent(share: f64) -> String {
    let size = 100.0 * share.abs();
    let decimals = if size > 0.0 { (1.0 - size.log10().floor()).clamp(0.0, 4.0) } else { 0.0 };
    let decimals = if (99.0..100.0).contains(&size) { 2 } else { decimals as usize };
    format!("{:.decimals$} %", 100.0 * share)
}

/// A probability to three digits, from its logarithm, so that none underflows.
pub fn probability(log10: f64) -> String {
    let log10 = log10.min(0.0);
    if log10 == f64::NEG_INFINITY {
        return "0".into();
    } else if log10 >= -2.0 {
        return format!("{:.*}", if log10 < -1.0 { 4 } else { 3 }, 10f64.powf(log10));
    }
    let exponent = (log10 + 2.2e-4).floor();
    format!("{:.2}e{exponent}", 10f64.powf(log10 - exponent))
}

/// The kind of an answer, with its standard error where it has one.
pub fn kind(kind: Kind, relative_error: Option<f64>) -> String {
    match relative_error {
        Some(error) => format!("{kind}, standard error {}", percent(error)),
        None => kind.to_string(),
    }
}

/// When the queue is looked at.
pub fn horizon(seconds: Option<f64>) -> String {
    seconds.map_or("in the steady state".into(), |time| format!("after {}", show_time(time)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probabilities_are_shown_at_any_size() {
        let shown = [0.3, -0.5, -1.5, 9.9999e-7f64.log10(), -4546.447].map(probability);
        assert_eq!(shown, ["1.000", "0.316", "0.0316", "1.00e-6", "3.57e-4547"]);
        assert_eq!([0.0031, 0.25, 0.9962].map(percent), ["0.31 %", "25 %", "99.62 %"]);
    }
}
