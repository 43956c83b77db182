//! Readings that lie off the line of their neighbours, as when a poll fails.
//!
//! Such a reading looks like a reset and a vast burst. What sets it apart is that the counter then
//! goes on from where it was.

use std::ops::Range;

use super::{PLAUSIBLE, Reading, WIDTHS};
use crate::trace::clock::to_seconds;
use crate::warning::{ReadingWarning, Warning};

/// The most wrong readings in a row, unless they are zeros, which last as long as an outage.
const LONGEST_GLITCH: usize = 3;
/// The first reading has a neighbour on one side only, so its rise must be so many times the peak,
/// and the peak be that of so many readings.
const BEYOND_DOUBT: f64 = 1000.0;
const FEWEST_READINGS: usize = 10;

/// Takes the glitches out. `factor` is what the file's numbers were multiplied by.
pub fn remove(readings: &mut Vec<Reading>, factor: f64, warnings: &mut Vec<Warning>) {
    let judge = Judge::new(readings, factor);
    let mut glitches = Vec::new();
    let mut next = 1;
    glitches.extend(judge.at_start());
    for fall in (1..readings.len()).filter(|&at| readings[at].value < readings[at - 1].value) {
        if fall >= next
            && let Some(glitch) = judge.around(fall)
        {
            next = glitch.end + 1;
            glitches.push(glitch);
        }
    }
    glitches.extend(judge.at_end());
    let Some(first) = glitches.first() else { return };
    let first_at = to_seconds(readings[first.start].time);
    let before = readings.len();
    for at in glitches.into_iter().flatten() {
        readings[at].value = f64::NAN;
    }
    readings.retain(|reading| !reading.value.is_nan());
    let readings = before - readings.len();
    warnings.push(ReadingWarning::CounterGlitch { readings, first_at }.into());
}

struct Judge<'a> {
    readings: &'a [Reading],
    factor: f64,
    /// The highest rate that no glitch can have made.
    peak: f64,
}

impl<'a> Judge<'a> {
    fn new(readings: &'a [Reading], factor: f64) -> Self {
        let judge = Self { readings, factor, peak: 0.0 };
        let sound =
            (1..readings.len()).filter(|&at| !judge.is_filler(at - 1) && !judge.is_filler(at));
        let (mut rates, falls): (Vec<f64>, Vec<f64>) =
            sound.map(|at| judge.rate(at - 1, at)).partition(|&rate| rate >= 0.0);
        // Each glitch makes one fall and one leap. Wraps make falls too, so few rates are set aside.
        let leaps = falls.len().min(rates.len() / 10 + 1);
        if leaps >= rates.len() {
            return judge;
        }
        Self { peak: *rates.select_nth_unstable_by(leaps, |a, b| b.total_cmp(a)).1, ..judge }
    }

    fn rate(&self, from: usize, to: usize) -> f64 {
        let from = self.readings[from];
        let to = self.readings[to];
        (to.value - from.value) / to_seconds(to.time - from.time)
    }

    /// Whether a reading is all zeros or all ones, as agents and pollers write for none.
    fn is_filler(&self, at: usize) -> bool {
        [0.0, f64::from(u32::MAX), u64::MAX as f64]
            .contains(&(self.readings[at].value / self.factor))
    }

    /// Whether the rise up to this reading is too steep for traffic.
    fn leaps_to(&self, at: usize) -> bool {
        let margin = if self.is_filler(at - 1) || self.is_filler(at) { 1.0 } else { PLAUSIBLE };
        self.rate(at - 1, at) > margin * self.peak
    }

    /// Whether the counter goes on after these readings as if they had not been.
    fn is_bridged(&self, glitch: &Range<usize>) -> bool {
        (0.0..=PLAUSIBLE * self.peak).contains(&self.rate(glitch.start - 1, glitch.end))
    }

    /// The glitch that starts or ends with the fall to this reading.
    fn around(&self, fall: usize) -> Option<Range<usize>> {
        let before = self.readings[fall - 1];
        let after = self.readings[fall];
        let most = PLAUSIBLE * self.peak * to_seconds(after.time - before.time);
        let may_wrap = WIDTHS.into_iter().any(|bits| {
            let room = 2f64.powi(bits) * self.factor - before.value;
            room >= 0.0 && room + after.value <= most
        });
        if may_wrap && !self.is_filler(fall - 1) && !self.is_filler(fall) {
            return None;
        }
        let zeros = self.readings[fall..].iter().take_while(|reading| reading.value == 0.0).count();
        let low = (1..=LONGEST_GLITCH).chain([zeros.max(1)]).map(|length| fall..fall + length);
        let mut low =
            low.filter(|glitch| glitch.end < self.readings.len() && self.is_bridged(glitch));
        let mut high = (1..=LONGEST_GLITCH.min(fall - 1)).map(|length| fall - length..fall);
        // A counter that restarts cannot be far from zero at its next poll.
        let may_restart = after.value <= most;
        (low.clone().find(|glitch| self.leaps_to(glitch.end)))
            .or_else(|| high.find(|glitch| self.is_bridged(glitch) && self.leaps_to(glitch.start)))
            .or_else(|| low.next().filter(|_| !may_restart))
    }

    /// Zeros from before the first poll that worked.
    fn at_start(&self) -> Option<Range<usize>> {
        let first = self.readings.iter().position(|reading| reading.value != 0.0)?;
        let is_sure =
            first > 0 && self.peak > 0.0 && self.readings.len() - first >= FEWEST_READINGS;
        (is_sure && self.rate(first - 1, first) > BEYOND_DOUBT * self.peak).then_some(0..first)
    }

    fn at_end(&self) -> Option<Range<usize>> {
        let last = self.readings.len().checked_sub(1).filter(|&last| last > 1)?;
        let gain = (self.readings[last].value - self.readings[last - 1].value) / self.factor;
        // No link carries a quarter of 64 bits between two polls.
        let is_glitch = gain > 2f64.powi(62) || (self.is_filler(last) && self.leaps_to(last));
        is_glitch.then_some(last..last + 1)
    }
}
