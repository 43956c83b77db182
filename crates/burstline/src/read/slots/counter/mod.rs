//! Running totals, which wrap, restart and go stale.

mod glitches;
mod stale;

use super::series::{Repeats, Series};
use super::stretches::{LONGEST_STEP, Stretches};
use crate::error::{Result, Setting, refuse};
use crate::trace::bins::{Binned, Grid, MAX_SLOTS};
use crate::trace::clock::{Nanos, to_nanos, to_seconds};
use crate::trace::rows::Row;
use crate::warning::{ReadingWarning, Warning};

/// A wrap is believed if it implies no more than so many times the highest rate seen elsewhere.
const PLAUSIBLE: f64 = 3.0;

/// The bits that a counter may have. An exporter that keeps one in a float wraps it at 53 bits, so
/// that no unit is lost.
const WIDTHS: [i32; 3] = [32, FLOAT_WIDTH, 64];
const FLOAT_WIDTH: i32 = 53;

/// What the counter said at one time.
#[derive(Clone, Copy)]
struct Reading {
    time: Nanos,
    value: f64,
    /// What `value` lost in rounding.
    remainder: i32,
}

/// What the counter did from one reading to the next.
#[derive(Clone, Copy)]
struct Rise {
    start: Nanos,
    end: Nanos,
    /// NaN across a reset.
    amount: f64,
}

impl Rise {
    fn rate(&self) -> f64 {
        self.amount / to_seconds(self.end - self.start)
    }
}

pub fn bin(series: &Series, warnings: &mut Vec<Warning>) -> Result<Binned> {
    if series.rows.count > MAX_SLOTS as u64 {
        refuse!(
            TooLarge { limit: MAX_SLOTS },
            "a counter may have {MAX_SLOTS} readings at most; give fewer, with `head`"
        );
    }
    let mut rises = rises(series, warnings)?;
    let mut step = series.cadence.map_or(series.steps.nominal(), |it| it.slot(series.options));
    step *= stale::merge(&mut rises, warnings).unwrap_or(1);
    if series.facts.looks_back {
        step *= stale::steps_in_beat(&rises, step, warnings).unwrap_or(1);
    }
    let (Some(first), Some(last)) = (rises.first(), rises.last()) else {
        refuse!(
            TooShort { needed: 1 },
            "a counter needs readings at two times or more; poll it again, or change {}",
            Setting::ReadAs
        );
    };
    let (from, to) = series.options.window().within(first.start, last.end)?;
    let mut stretches =
        Stretches::new(Grid::new(from, to, series.options.slot.map_or(step, to_nanos))?);
    let usual = |rise: &Rise| step.max(series.cadence.map_or(0, |it| it.step_at(rise.start)));
    let slot = series.options.slot.map_or(0, to_nanos);
    let is_known = |rise: &&Rise| rise.end - rise.start <= slot.max(LONGEST_STEP * usual(rise));
    let mut bridged = 0;
    for rise in rises.iter().filter(is_known) {
        let seconds = to_seconds(rise.end - rise.start);
        stretches.add(rise.start, rise.end, series.speed.admit(rise.amount, rise.start, seconds));
        bridged += u64::from((rise.end - rise.start) * 10 > usual(rise) * 19 && rise.amount > 0.0);
    }
    if bridged > 0 && series.options.slot.is_none_or(|slot| to_nanos(slot) < 2 * step) {
        warnings.push(ReadingWarning::MissingPolls { places: bridged }.into());
    }
    Ok(stretches.finish(step, warnings))
}

/// The first reading at each time, without those that are glitches.
fn readings(series: &Series, warnings: &mut Vec<Warning>) -> Result<Vec<Reading>> {
    let mut readings = Vec::<Reading>::new();
    let mut repeats = Repeats::default();
    series.rows.each(|Row { time, value, remainder, .. }| match readings.last() {
        _ if value.is_nan() => {}
        Some(last) if last.time == time => repeats.note(time),
        _ => readings.push(Reading { time, value, remainder }),
    })?;
    repeats.report_dropped(warnings);
    glitches::remove(&mut readings, series.facts.factor.unwrap_or(1.0), warnings);
    Ok(readings)
}

/// The differences between readings, with each fall judged a wrap or a reset.
fn rises(series: &Series, warnings: &mut Vec<Warning>) -> Result<Vec<Rise>> {
    let readings = readings(series, warnings)?;
    let rise = |(last, next): (&Reading, &Reading)| Rise {
        start: last.time,
        end: next.time,
        amount: next.value - last.value + f64::from(next.remainder - last.remainder),
    };
    let mut rises: Vec<Rise> = readings.iter().zip(readings.iter().skip(1)).map(rise).collect();
    let highest = readings.iter().map(|reading| reading.value).fold(0.0, f64::max);
    let is_seam = |rise: &Rise| series.facts.seams.binary_search(&rise.end).is_ok();
    let peak = rises.iter().filter(|rise| !is_seam(rise)).map(Rise::rate).fold(0.0, f64::max);
    // The next series of a port may count from anywhere.
    for rise in rises.iter_mut().filter(|rise| is_seam(rise) && rise.rate() > PLAUSIBLE * peak) {
        rise.amount = f64::NAN;
    }
    let top = |bits| 2f64.powi(bits) * series.facts.factor.unwrap_or(1.0);
    let width = WIDTHS.into_iter().find(|&bits| highest < top(bits)).unwrap_or(64);
    let range = top(width);
    let may_wrap = !series.facts.never_wraps || width == FLOAT_WIDTH;
    let mut resets = Vec::new();
    for (index, rise) in rises.iter_mut().enumerate().filter(|(_, rise)| rise.amount < 0.0) {
        let before = readings[index];
        let after = readings[index + 1];
        rise.amount =
            (range - before.value) + after.value + f64::from(after.remainder - before.remainder);
        let plausible =
            if peak > 0.0 { rise.rate() <= PLAUSIBLE * peak } else { rise.amount < range / 1e3 };
        if !plausible || !may_wrap || rise.amount < 0.0 {
            rise.amount = f64::NAN;
            resets.push(rise.end);
        }
    }
    if let Some(first_at) = resets.first().copied().map(to_seconds) {
        warnings.push(ReadingWarning::CounterReset { resets: resets.len(), first_at }.into());
    }
    let near_a_lap = rises.iter().filter(|rise| rise.amount > 0.75 * range).count();
    if near_a_lap > 0 && !series.facts.never_wraps {
        warnings.push(ReadingWarning::CounterNearlyLapped { times: near_a_lap }.into());
    }
    Ok(rises)
}
