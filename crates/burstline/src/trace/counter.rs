//! Running totals, which wrap, restart and go stale.

use super::bins::{Binned, Grid, MAX_SLOTS};
use super::clock::{Nanos, to_nanos, to_seconds, window};
use super::rows::Row;
use super::series::{Repeats, Series};
use super::stretches::{LONGEST_STEP, Stretches};
use crate::error::{Result, Setting, refuse};
use crate::warning::{ReadingWarning, Warning};

/// A wrap is believed if it implies no more than so many times the highest rate seen elsewhere.
const PLAUSIBLE: f64 = 3.0;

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

pub(super) fn bin(series: &Series, warnings: &mut Vec<Warning>) -> Result<Binned> {
    if series.rows.count > MAX_SLOTS as u64 {
        refuse!(
            TooLarge { limit: MAX_SLOTS },
            "a counter may have {MAX_SLOTS} readings at most; give fewer, with `head`"
        );
    }
    let mut rises = rises(series, warnings)?;
    let mut step = series.steps.nominal();
    if let Some(polls) = merge_stale(&mut rises, warnings) {
        step *= polls;
    }
    let (Some(first), Some(last)) = (rises.first(), rises.last()) else {
        refuse!(
            TooShort { needed: 1 },
            "a counter needs readings at two times or more; poll it again, or change {}",
            Setting::ReadAs
        );
    };
    let (from, to) = window(first.start, last.end, series.options)?;
    let mut stretches =
        Stretches::new(Grid::new(from, to, series.options.slot.map_or(step, to_nanos))?);
    let longest = LONGEST_STEP * step.max(series.options.slot.map_or(0, to_nanos) / LONGEST_STEP);
    let mut bridged = 0;
    for rise in rises.iter().filter(|rise| rise.end - rise.start <= longest) {
        stretches.add(rise.start, rise.end, rise.amount);
        bridged += u64::from((rise.end - rise.start) * 10 > step * 19 && rise.amount > 0.0);
    }
    if bridged > 0 && series.options.slot.is_none_or(|slot| to_nanos(slot) < 2 * step) {
        warnings.push(ReadingWarning::MissingPolls { places: bridged }.into());
    }
    Ok(stretches.finish(step, warnings))
}

/// The differences between readings, with each fall judged a wrap or a reset.
fn rises(series: &Series, warnings: &mut Vec<Warning>) -> Result<Vec<Rise>> {
    let (mut rises, mut falls) = (Vec::new(), Vec::new());
    let (mut last, mut highest, mut repeats) = (None::<Row>, 0f64, Repeats::default());
    series.rows.each(|row| match last {
        _ if row.value.is_nan() => {}
        Some(last) if last.time == row.time => repeats.note(row.time),
        _ => {
            highest = highest.max(row.value);
            let Some(last) = last.replace(row) else { return };
            let amount = row.value - last.value + f64::from(row.remainder - last.remainder);
            if amount < 0.0 {
                falls.push((rises.len(), last, row));
            }
            rises.push(Rise { start: last.time, end: row.time, amount });
        }
    })?;
    repeats.report_as("the first reading at each time was kept", warnings);
    let peak = rises.iter().map(Rise::rate).fold(0.0, f64::max);
    let top = |bits| 2f64.powi(bits) * series.facts.factor.unwrap_or(1.0);
    let range = if highest < top(32) { top(32) } else { top(64) };
    let mut resets = Vec::new();
    for (index, before, after) in falls {
        let rise = &mut rises[index];
        rise.amount =
            (range - before.value) + after.value + f64::from(after.remainder - before.remainder);
        let plausible =
            if peak > 0.0 { rise.rate() <= PLAUSIBLE * peak } else { rise.amount < range / 1e3 };
        if !plausible || rise.amount < 0.0 {
            rise.amount = f64::NAN;
            resets.push(rise.end);
        }
    }
    if let Some(first_at) = resets.first().copied().map(to_seconds) {
        warnings.push(ReadingWarning::CounterReset { resets: resets.len(), first_at }.into());
    }
    let near_a_lap = rises.iter().filter(|rise| rise.amount > 0.75 * range).count();
    if near_a_lap > 0 {
        warnings.push(ReadingWarning::CounterNearlyLapped { times: near_a_lap }.into());
    }
    Ok(rises)
}

/// Joins readings that only repeat the last one to the rise that follows them.
///
/// An idle link also repeats its reading, but for irregular lengths of time, where a device that
/// refreshes its counter on a timer does so every so many polls. Returns that number.
fn merge_stale(rises: &mut Vec<Rise>, warnings: &mut Vec<Warning>) -> Option<Nanos> {
    let moves: Vec<usize> = (0..rises.len()).filter(|&index| rises[index].amount != 0.0).collect();
    let mut waits: Vec<usize> = moves.windows(2).map(|pair| pair[1] - pair[0]).collect();
    waits.sort_unstable();
    let (shortest, longest) =
        (*waits.get(waits.len() / 20)?, waits[waits.len() - 1 - waits.len() / 20]);
    let mut amounts: Vec<f64> = moves.iter().map(|&index| rises[index].amount).collect();
    amounts.sort_unstable_by(f64::total_cmp);
    // A counter of rare events often stands still by chance.
    let busy = amounts[amounts.len() / 10] >= 20.0;
    if waits.len() < 3 || longest > shortest + 1 || !(busy || shortest > 1) {
        return None;
    }
    let most = if longest == 1 { 2 } else { longest };
    let (mut merged, mut next, mut stale) = (Vec::with_capacity(moves.len()), 0, 0);
    for index in moves {
        let first = if index - next < most { next } else { index + 1 - shortest };
        merged.extend_from_slice(&rises[next..first]);
        merged.push(Rise { start: rises[first].start, ..rises[index] });
        stale += index - first;
        next = index + 1;
    }
    if stale == 0 {
        return None;
    }
    if rises.len() - next >= most {
        merged.extend_from_slice(&rises[next..]);
    }
    let poll = to_seconds(rises[rises.len() - 1].end - rises[0].start) / rises.len() as f64;
    let refresh = poll * most as f64;
    warnings.push(ReadingWarning::StaleCounter { readings: stale, refresh }.into());
    *rises = merged;
    Some(longest as Nanos)
}
