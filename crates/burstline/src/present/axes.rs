//! The axes of charts: their units, and their ticks for times and dates.

use burstline_plot::{Axis, round_places};
use jiff::ToSpan;

use crate::units::{DAY, Unit, YEAR, show_number, show_time};
use crate::warning::Day;

/// A unit with more letters than this would not fit beside an axis.
const LONGEST_UNIT: usize = 16;

/// The unit of an axis, chosen so that its ticks are short and round.
pub(crate) struct Scale {
    factor: f64,
    name: String,
}

impl Scale {
    /// For rates per second up to about `top`.
    pub fn rate(unit: &Unit, top: f64) -> Self {
        // Bytes are drawn as bits.
        let factor = if unit.name() == "bytes" { 8.0 } else { 1.0 };
        // The next prefix is taken once the axis reaches 2 of it.
        let thousands = ((top.abs() * factor / 2.0).log10() / 3.0).clamp(0.0, 4.0) as usize;
        let name = if matches!(unit.name(), "bytes" | "bits") {
            format!("{}bit/s", ["", "k", "M", "G", "T"][thousands])
        } else {
            let size = ["", "thousand ", "million ", "billion ", "trillion "][thousands];
            let name: String = unit.name().chars().take(LONGEST_UNIT).collect();
            format!("{size}{name}/s")
        };
        Self { factor: factor / 1000f64.powi(thousands as i32), name }
    }

    /// For times in seconds up to about `top`.
    pub fn time(top: f64) -> Self {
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

    pub fn of(&self, value: f64) -> f64 {
        value * self.factor
    }

    pub fn axis(&self, what: &str) -> Axis {
        Axis::linear(format!("{what}, {}", self.name))
    }
}

/// A logarithmic axis of times in seconds. Its ticks are powers of ten, so they stay in seconds.
pub(crate) fn log_time(label: &str) -> Axis {
    Axis::log(label).ticks(|seconds| match seconds {
        // A power of ten may fall just short of itself, and would get the next smaller unit.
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
    starts.skip_while(|(time, _)| *time < low).take_while(|(time, _)| *time <= high).collect()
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
