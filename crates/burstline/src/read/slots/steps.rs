//! The steps from each row to the next, which tell what kind of series a table holds.

use crate::error::Result;
use crate::trace::clock::{Nanos, SECOND};
use crate::trace::rows::{Row, Rows};
use crate::trace::tick::common_divisor;

/// The median step is that of about so many, drawn from the whole file.
const SAMPLE: u64 = 1 << 16;

/// The range of a 32-bit counter.
const LAP: f64 = 4_294_967_296.0;

/// A poll may come early or late by one part in so many of its step. Random arrivals are far less
/// regular than that.
const LATENESS: Nanos = 4;
/// Nothing is polled more than about ten times a second, while packets of voice and video come
/// faster than that and nearly as evenly.
const SHORTEST_POLL: Nanos = SECOND * 9 / 100;
/// Fewer steps may be alike by chance.
const FEWEST_POLLS: usize = 8;

/// How times and values move from row to row.
#[derive(Debug, Default)]
pub struct Steps {
    pub count: u64,
    pub backward: u64,
    pub repeated: u64,
    /// The rows that repeat both the time and the value of the row before.
    copies: u64,
    /// The median size of the steps that are not zero.
    pub median: Nanos,
    /// How far from the median a usual step may lie.
    leeway: Nanos,
    /// The usual steps: their number, sum, least and greatest.
    near: (u64, Nanos, Nanos, Nanos),
    pub value_steps: u64,
    pub rises: u64,
    pub falls: u64,
}

impl Steps {
    pub fn of(rows: &Rows) -> Result<Self> {
        let mut steps = Self::default();
        let mut sample = Vec::new();
        let stride = rows.count / SAMPLE + 1;
        let mut due = 0;
        let mut last = None;
        let mut last_value = f64::NAN;
        let mut first_step = None;
        let mut are_equal = true;
        rows.each(|Row { time, value, .. }| {
            steps.copies += u64::from(last == Some(time) && value == last_value);
            if !value.is_nan() {
                steps.value_steps += u64::from(!last_value.is_nan());
                let wraps = (0.99 * LAP..LAP).contains(&last_value) && value < 0.01 * LAP;
                steps.rises += u64::from(value > last_value || wraps);
                steps.falls += u64::from(value < last_value && !wraps);
                last_value = value;
            }
            let Some(step) = last.replace(time).map(|last| time - last) else { return };
            steps.count += 1;
            are_equal &= *first_step.get_or_insert(step) == step;
            steps.backward += u64::from(step < 0);
            steps.repeated += u64::from(step == 0);
            if step != 0 && steps.count >= due {
                sample.push(step.abs());
                // An uneven stride cannot fall in step with a pattern in the file.
                let scramble = steps.count.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
                due = steps.count + 1 + scramble % (2 * stride - 1);
            }
        })?;
        if sample.is_empty() {
            return Ok(steps);
        }
        let middle = (sample.len() - 1) / 2;
        steps.median = *sample.select_nth_unstable(middle).1;
        steps.leeway = leeway(
            &sample,
            steps.median,
            (steps.repeated - steps.stray_copies()) * 10 > steps.count,
        );
        let usual = steps.usual();
        let mut near = (0, 0, Nanos::MAX, 0);
        let mut note = |step: Nanos| {
            if usual.contains(&step) {
                near = (near.0 + 1, near.1 + step, near.2.min(step), near.3.max(step));
            }
        };
        let usual_in_sample = sample.iter().filter(|step| usual.contains(step)).count();
        if are_equal {
            let step = steps.median;
            near = (steps.count, step * Nanos::from(steps.count), step, step);
        } else if usual_in_sample * 3 < sample.len() {
            // The steps are far from even, so their exact count would change nothing.
            sample.into_iter().for_each(note);
        } else {
            let mut last = None;
            rows.each(|row| {
                note(last.replace(row.time).map_or(0, |last| (row.time - last).abs()))
            })?;
        }
        Ok(Self { near, ..steps })
    }

    /// The steps within 1 % of the median, or within a quarter for polls that come a little late.
    pub fn usual(&self) -> std::ops::RangeInclusive<Nanos> {
        self.median - self.leeway..=self.median + self.leeway
    }

    /// Whether nine steps in ten are usual, and the median is positive.
    pub fn are_even(&self) -> bool {
        self.median > 0 && self.near.0 * 10 >= (self.count - self.stray_copies()) * 9
    }

    /// The rows that were written twice, as where exports overlap. They are no steps. Events may
    /// share a time too, but where their sizes vary, those that do are not all of the same size.
    fn stray_copies(&self) -> u64 {
        let values_vary = (self.rises + self.falls) * 2 > self.value_steps;
        if values_vary && self.copies == self.repeated { self.copies } else { 0 }
    }

    /// Whether more than half do, as in a series with many rows absent.
    pub fn are_mostly_even(&self) -> bool {
        self.median > 0 && self.near.0 * 2 > self.count
    }

    /// The step that the rows were meant to have: the roundest that their jitter allows.
    pub fn nominal(&self) -> Nanos {
        let (count, sum, least, greatest) = self.near;
        if count == 0 {
            return SECOND;
        }
        let mean = (sum + Nanos::from(count / 2)) / Nanos::from(count);
        let slack = if self.are_even() {
            (greatest - least) / Nanos::from(count.isqrt())
        } else {
            mean / 30
        };
        let tens = (0..=11).rev().map(|power| Nanos::pow(10, power));
        let grains = [3600 * SECOND, 60 * SECOND].into_iter().chain(tens);
        let mut rounded = grains.map(|grain| (mean + grain / 2) / grain * grain);
        rounded.find(|step| (step - mean).abs() <= slack).unwrap_or(mean)
    }

    /// Whether the values rise at nine steps in ten.
    pub fn mostly_rise(&self) -> bool {
        self.rises > 0 && self.rises * 10 >= self.value_steps * 9
    }
}

/// How far from the median a step may lie and still be a usual one.
fn leeway(sample: &[Nanos], median: Nanos, times_often_repeat: bool) -> Nanos {
    let holds_most = |leeway: Nanos| {
        let near = sample.iter().filter(|&step| (step - median).abs() <= leeway);
        near.count() * 10 >= sample.len() * 9
    };
    let strict = median / 100;
    let loose = median / LATENESS;
    let may_be_polls =
        median >= SHORTEST_POLL && sample.len() >= FEWEST_POLLS && !times_often_repeat;
    if may_be_polls && !holds_most(strict) && holds_most(loose) { loose } else { strict }
}

/// The longest time of which every step between these rows is a multiple.
pub fn common_step(rows: &Rows) -> Result<Nanos> {
    let mut common = 0;
    rows.each(|row| common = common_divisor(common, row.time - rows.earliest))?;
    Ok(common)
}

/// Whether short runs from all over a long file leave no doubt that it holds events: hardly a step
/// is like the one before it, and the values do not keep rising. This saves a pass over the file.
pub fn are_plainly_events(rows: &Rows) -> Result<bool> {
    const FEWEST_RUNS: usize = 8;
    let runs = rows.runs_throughout()?;
    let is_uneven = |run: &Vec<Row>| {
        let share = |holds: fn(&[Row]) -> bool| {
            run.windows(3).filter(|rows| holds(rows)).count() as f64 / run.len() as f64
        };
        let are_alike = |rows: &[Row]| {
            let step = rows[1].time - rows[0].time;
            let next = rows[2].time - rows[1].time;
            let parts = if step.abs() >= SHORTEST_POLL { LATENESS } else { 40 };
            step != 0 && (step - next).abs() <= step.abs() / parts
        };
        let may_rise = |rows: &[Row]| rows[1].value > rows[0].value || rows[1].value.is_nan();
        share(are_alike) < 0.2 && share(may_rise) < 0.7 && share(|r| r[0].time != r[1].time) > 0.5
    };
    Ok(runs.len() >= FEWEST_RUNS && runs.iter().all(is_uneven))
}
