//! Figures and codes in plain words, and the units of axes.

use burstline_plot::Axis;

use crate::queue::Measure;
use crate::units::{Unit, show_number};
use crate::warning::WarningCode;

/// A rate, with a large number in words.
pub(crate) fn rate(unit: &Unit, rate: f64) -> String {
    in_words(&unit.show_rate(rate))
}

/// An amount, with a large number in words.
pub(crate) fn amount(unit: &Unit, amount: f64) -> String {
    in_words(&unit.show_amount(amount))
}

fn in_words(figure: &str) -> String {
    let (digits, name) = figure.split_once(' ').unwrap_or((figure, ""));
    let number = match digits.parse::<f64>() {
        Ok(value @ 1e4..1e6) => count((value / 10.0).round() as u64 * 10),
        Ok(value @ 1e6..1e9) => format!("{} million", show_number(value / 1e6)),
        Ok(value @ 1e9..1e12) => format!("{} billion", show_number(value / 1e9)),
        _ => return format!("{digits}\u{a0}{name}"),
    };
    format!("{number} {name}")
}

/// A share as a percentage to two or three digits.
pub(crate) fn percent(share: f64) -> String {
    let size = 100.0 * share.abs();
    let decimals =
        if size > 0.0 { (1.0 - size.log10().floor()).clamp(0.0, 6.0) as usize } else { 0 };
    let digits =
        format!("{:.*}", if (99.0..100.0).contains(&size) { 2 } else { decimals }, 100.0 * share);
    let digits = if digits.contains('.') {
        digits.trim_end_matches('0').trim_end_matches('.')
    } else {
        &digits
    };
    format!("{digits}\u{a0}%")
}

/// A probability, as a percentage while that is easy to read.
pub(crate) fn chance(share: f64) -> String {
    if share >= 1e-4 || share == 0.0 {
        return percent(share);
    }
    let named = [(1e12, "trillion"), (1e9, "billion"), (1e6, "million")];
    match (share.recip(), named.into_iter().find(|name| share * name.0 <= 1.0 + 1e-9)) {
        (1e15.., _) => show_number(share),
        (odds, Some((size, name))) => format!("1 in {} {name}", show_number(odds / size)),
        (odds, None) => format!("1 in {}", count(odds.round() as u64)),
    }
}

/// A count with its thousands set off.
pub(crate) fn count(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// Text as a sentence.
pub(crate) fn sentence(text: &str) -> String {
    let mut letters = text.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

/// What the measure is a share of.
pub(crate) fn failure(measure: Measure) -> &'static str {
    match measure {
        Measure::Overflow => "time over the limit",
        Measure::Congestion => "time dropping traffic",
        Measure::Loss => "traffic dropped",
    }
}

/// A warning in a few words, for a reader who will not read its message.
pub(crate) fn headline(code: WarningCode) -> &'static str {
    match code {
        WarningCode::BeyondData => "The target is rarer than the measurement can show",
        WarningCode::BelowResolution => "The measurement is too coarse for this delay",
        WarningCode::TooShort => "The measurement is short",
        WarningCode::NotStationary => "The traffic changes over time",
        WarningCode::ShortMemory => "The bursts are short-lived",
        WarningCode::OneEpisode => "One episode sets the answer",
        WarningCode::PoorFit => "The model matches this traffic poorly",
        WarningCode::Overloaded => "The link is overloaded",
        WarningCode::Imprecise => "The simulation is less precise than was asked",
        WarningCode::OutOfRange => "A formula was used outside its range",
        WarningCode::Saturated => "The link was full, so the answer is only a floor",
        WarningCode::SetAside => "Some weeks were set aside",
        WarningCode::QuietSample => "The sample was taken at a quiet time",
        WarningCode::SampleMismatch => "The sample does not match the polls",
        WarningCode::Offloaded => "The capture has merged frames, which make false bursts",
        WarningCode::CutOff => "A failure cuts traffic off",
        WarningCode::Gaps => "Some of the measurement is missing",
        _ => "Check how the file was read",
    }
}

/// The unit of an axis, chosen so that its ticks are short and round.
pub(crate) struct Scale {
    factor: f64,
    name: String,
}

impl Scale {
    /// For rates per second up to about `top`.
    pub(crate) fn rate(unit: &Unit, top: f64) -> Self {
        let (factor, names) = match unit.name() {
            "bytes" => (8.0, ["", "k", "M", "G", "T"].map(|prefix| format!("{prefix}bit/s"))),
            "bits" => (1.0, ["", "k", "M", "G", "T"].map(|prefix| format!("{prefix}bit/s"))),
            name => {
                let name: String = name.chars().take(16).collect();
                (
                    1.0,
                    ["", "thousand ", "million ", "billion ", "trillion "]
                        .map(|size| format!("{size}{name}/s")),
                )
            }
        };
        let step = ((top.abs() * factor / 2.0).log10() / 3.0).clamp(0.0, 4.0) as usize;
        Self { factor: factor / 1000f64.powi(step as i32), name: names[step].clone() }
    }

    /// For times in seconds up to about `top`.
    pub(crate) fn time(top: f64) -> Self {
        let units = [
            (86_400.0, "days"),
            (3600.0, "hours"),
            (60.0, "minutes"),
            (1.0, "seconds"),
            (1e-3, "ms"),
            (1e-6, "µs"),
        ];
        let (size, name) =
            units.into_iter().find(|unit| top >= 3.0 * unit.0).unwrap_or((1e-9, "ns"));
        Self { factor: 1.0 / size, name: name.into() }
    }

    pub(crate) fn of(&self, value: f64) -> f64 {
        value * self.factor
    }

    pub(crate) fn axis(&self, what: &str) -> Axis {
        Axis::linear(format!("{what}, {}", self.name))
    }
}

/// A logarithmic axis of times in seconds. Its ticks are powers of ten, so they stay in seconds.
pub(crate) fn log_time(label: &str) -> Axis {
    Axis::log(label).ticks(|seconds| match seconds {
        ..1.0 => crate::units::show_time(seconds * (1.0 + 1e-9)),
        ..1e6 => format!("{} s", show_number(seconds)),
        _ => format!("{seconds:.0e} s"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chances_read_well_at_every_size() {
        let shown = [0.0, 0.25, 1e-3, 0.9962, 2e-5, 1e-6, 4e-11, 1e-20]
            .map(|p| chance(p).replace('\u{a0}', " "));
        let expected = [
            "0 %",
            "25 %",
            "0.1 %",
            "99.62 %",
            "1 in 50,000",
            "1 in 1 million",
            "1 in 25 billion",
            "1e-20",
        ];
        assert_eq!(shown, expected);
        assert_eq!(rate(&Unit::default(), 2_493_243.0), "2.493 million units/s");
        let scale = Scale::rate(&Unit::bytes(), 1e6);
        assert_eq!((scale.of(1e6), scale.name.as_str()), (8.0, "Mbit/s"));
    }
}
