//! The axes of charts: their units, and their ticks for times and dates.

use burstline_plot::{Axis, round_places};
use jiff::ToSpan;

use crate::units::{DAY, Unit, YEAR, show_number, show_time};
use crate::warning::Day;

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
        ..1.0 => show_time(seconds * (1.0 + 1e-9)),
        ..1e6 => format!("{} s", show_number(seconds)),
        _ => format!("{seconds:.0e} s"),
    })
}

/// The starts of months between two times. Where there are few, or the clock has no dates, it is days.
pub(crate) fn date_ticks(low: f64, high: f64, most: f64) -> Vec<(f64, String)> {
    let months = 12.0 * (high - low) / YEAR;
    let Some(first) = Day(low).date().filter(|_| months > 3.0) else {
        let least_step = ((high - low) / DAY / (most / 2.0)).max(1.0);
        let days = round_places(low / DAY, high / DAY, least_step);
        return days.map(|day| (day * DAY, Day(day * DAY).to_string())).collect();
    };
    let step =
        [1, 2, 3, 6, 12, 24].into_iter().find(|&step| months / f64::from(step) <= 0.7 * most);
    let starts = first.first_of_year().series(step.unwrap_or(60).months()).filter_map(|date| {
        let time = jiff::tz::Offset::UTC.to_timestamp(date.into()).ok()?;
        Some((time.as_second() as f64, date.strftime("%b %Y").to_string()))
    });
    starts.skip_while(|start| start.0 < low).take_while(|start| start.0 <= high).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_of_bytes_is_drawn_in_bits() {
        let scale = Scale::rate(&Unit::bytes(), 1e6);
        assert_eq!(scale.of(1e6), 8.0);
        assert_eq!(scale.name, "Mbit/s");
    }
}
