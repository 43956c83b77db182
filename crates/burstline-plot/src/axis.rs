//! The axes of a chart: their ranges and their ticks.

use std::fmt;
use std::sync::Arc;

type Format = dyn Fn(f64) -> String + Send + Sync;
/// Gives the places and the texts of ticks between two ends, at most about so many.
type Placing = fn(f64, f64, f64) -> Vec<(f64, String)>;

/// One axis of a chart. Unless it is given a range, it spans the data.
#[derive(Clone)]
#[must_use]
pub struct Axis {
    pub(crate) label: String,
    logarithmic: bool,
    placing: Option<Placing>,
    low: Option<f64>,
    high: Option<f64>,
    format: Option<Arc<Format>>,
}

/// A tick's place, its text, and the exponent that is raised after the text.
#[derive(Debug, PartialEq)]
pub(crate) struct Tick {
    pub place: f64,
    pub text: String,
    pub exponent: String,
}

impl Axis {
    /// An axis of plain values.
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            logarithmic: false,
            placing: None,
            low: None,
            high: None,
            format: None,
        }
    }

    /// A logarithmic axis. Its data and its range are given as log10 of the values.
    pub fn log(label: impl Into<String>) -> Self {
        Self { logarithmic: true, ..Self::linear(label) }
    }

    /// An axis whose ticks are not at round numbers, as for dates.
    pub fn placed_by(label: impl Into<String>, placing: Placing) -> Self {
        Self { placing: Some(placing), ..Self::linear(label) }
    }

    /// Fixes both ends. Data beyond them are cut off.
    pub fn range(self, low: f64, high: f64) -> Self {
        self.low(low).high(high)
    }

    /// Fixes the lower end.
    pub fn low(mut self, low: f64) -> Self {
        self.low = low.is_finite().then_some(low);
        self
    }

    /// Fixes the upper end.
    pub fn high(mut self, high: f64) -> Self {
        self.high = high.is_finite().then_some(high);
        self
    }

    /// Words the ticks with `format`, which is given the value itself even on a log axis.
    pub fn ticks(self, format: impl Fn(f64) -> String + Send + Sync + 'static) -> Self {
        Self { format: Some(Arc::new(format)), ..self }
    }

    /// The two ends, with this share of the span to spare at each that is free.
    pub(crate) fn span(&self, data: impl Iterator<Item = f64>, margin: f64) -> (f64, f64) {
        let known = data.filter(|value| value.is_finite()).map(|value| value.clamp(-1e300, 1e300));
        let extremes = known.map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (least, most) = extremes.unwrap_or((0.0, 1.0));
        let low = self.low.unwrap_or(least);
        let high = self.high.unwrap_or(most);
        let if_free = |end: Option<f64>, room: f64| if end.is_none() { room } else { 0.0 };
        if high - low > 1e-9 * low.abs().max(1e-280) {
            let spare = margin * (high - low);
            return (low - if_free(self.low, spare), high + if_free(self.high, spare));
        }
        // The data are all one value, so the axis makes room around it.
        let at = self.low.unwrap_or(high);
        let room =
            if self.logarithmic || at == 0.0 { (1e-3 * at.abs()).max(0.5) } else { 0.1 * at.abs() };
        (at - if_free(self.low, room), at + room)
    }

    /// Round places between the ends, at most about `most` of them.
    pub(crate) fn place_ticks(&self, (low, high): (f64, f64), most: f64) -> Vec<Tick> {
        let tick = |place: f64, text: String| Tick { place, text, exponent: String::new() };
        let word = |value: f64, step: f64| match &self.format {
            Some(format) => format(value),
            None => plain(value, step),
        };
        if let Some(placing) = self.placing {
            return placing(low, high, most).into_iter().map(|(at, text)| tick(at, text)).collect();
        } else if !self.logarithmic {
            let step = round_step((high - low) / most);
            return multiples(low, high, step).map(|at| tick(at, word(at, step))).collect();
        }
        let is_float = low > -300.0 && high < 300.0;
        // Within one power of ten, evenly spaced values read best.
        if is_float && high - low < 0.9 {
            let low = 10f64.powf(low);
            let high = 10f64.powf(high);
            let step = round_step((high - low) / (0.7 * most));
            return multiples(low, high, step).map(|at| tick(at.log10(), word(at, step))).collect();
        }
        let step = round_step(((high - low) / most).max(1.0));
        let digits = if is_float && high - low < 2.1 { &[1.0, 2.0, 5.0][..] } else { &[1.0] };
        let is_plain = is_float && (self.format.is_some() || (low > -4.0 && high < 5.0));
        let marks =
            multiples(low.floor(), high, step).flat_map(|e| digits.iter().map(move |&d| (d, e)));
        let ticks = marks.map(|(digit, power): (f64, f64)| {
            let place = power + digit.log10();
            if is_plain || power == 0.0 {
                return tick(place, word(digit * 10f64.powf(power), 10f64.powf(power)));
            }
            let text = if digit > 1.0 { format!("{digit}×10") } else { "10".into() };
            Tick { place, text, exponent: plain(power, step) }
        });
        ticks.filter(|tick| (low - 1e-9..=high + 1e-9).contains(&tick.place)).collect()
    }
}

impl fmt::Debug for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Axis").field("label", &self.label).finish_non_exhaustive()
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|digit| digit * power >= least).unwrap_or(10.0)
}

/// Round numbers between two ends, at least so far apart.
pub fn round_places(low: f64, high: f64, least_step: f64) -> impl Iterator<Item = f64> {
    multiples(low, high, round_step(least_step))
}

fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let first = (low / step - 1e-9).ceil() as i64;
    let last = (high / step + 1e-9).floor() as i64;
    (first..=last).take(100).map(move |index| index as f64 * step)
}

/// A multiple of `step`, with just the digits that tell it from its neighbours.
fn plain(value: f64, step: f64) -> String {
    let digits =
        |scale: f64| ((scale.log10() + 1e-9).floor() - (step.log10() + 1e-9).floor()) as usize;
    let text = match value.abs() {
        0.0 => "0".into(),
        size if !(0.9e-4..1e5).contains(&step) => format!("{value:.*e}", digits(size)),
        _ => format!("{value:.*}", digits(1.0)),
    };
    text.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_at_every_scale() {
        let texts = |axis: Axis, span| {
            let ticks = axis.place_ticks(span, 5.0).into_iter();
            ticks.map(|tick| tick.text + &tick.exponent).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(texts(Axis::linear(""), (-0.1, 0.65)), "0 0.2 0.4 0.6");
        assert_eq!(texts(Axis::linear(""), (0.0, 2e6)), "0 5e5 1.0e6 1.5e6 2.0e6");
        assert_eq!(texts(Axis::log(""), (-1100.0, 0.0)), "10−1000 10−500 1");
        assert_eq!(texts(Axis::log(""), (-0.1, 1.5)), "1 2 5 10 20");
        assert_eq!(
            texts(Axis::log("").ticks(|v| format!("{v} s")), (0.0, 3.0)),
            "1 s 10 s 100 s 1000 s"
        );
    }
}
