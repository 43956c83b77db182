//! The steps from each row to the next, which tell what kind of series a table holds.

use crate::error::Result;
use crate::trace::clock::{Nanos, SECOND};
use crate::trace::rows::{Row, Rows};
use crate::trace::tick::common_divisor;

/// The median step is that of about so many, drawn from the whole file.
const SAMPLE: u64 = 1 << 16;

/// The range of a 32-bit counter.
const LAP: f64 = 4_294_967_296.0;

/// A step within one part in so many of the median is a usual one.
const STRICT: Nanos = 100;
/// A poll may come early or late by one part in so many of its step. Random arrivals are far less
/// regular than that.
const LATENESS: Nanos = 4;
/// Nothing is polled more than about ten times a second, while packets of voice and video come
/// faster than that and nearly as evenly.
pub const SHORTEST_POLL: Nanos = SECOND * 9 / 100;
/// Fewer steps may be alike by chance.
const FEWEST_POLLS: usize = 8;

/// Steps that are about as long as each other.
#[derive(Debug, Default)]
pub struct Alike {
    pub count: u64,
    sum: Nanos,
    least: Nanos,
    greatest: Nanos,
}

impl Alike {
    #[inline]
    pub fn add(&mut self, step: Nanos) {
        self.least = if self.count == 0 { step } else { self.least.min(step) };
        self.greatest = self.greatest.max(step);
        self.sum += step;
        self.count += 1;
    }

    /// Whether a step is like these, but for the lateness of a poll.
    pub fn admits(&self, step: Nanos) -> bool {
        (step * Nanos::from(self.count) - self.sum).abs() <= self.sum / LATENESS
    }

    /// It is a second if there are none.
    pub fn mean(&self) -> Nanos {
        (self.sum + Nanos::from(self.count / 2)).checked_div(self.count.into()).unwrap_or(SECOND)
    }

    /// The step that they were meant to have: the roundest that their jitter allows.
    pub fn roundest(&self) -> Nanos {
        self.roundest_within((self.greatest - self.least) / Nanos::from(self.count.isqrt().max(1)))
    }

    fn roundest_within(&self, slack: Nanos) -> Nanos {
        let mean = self.mean();
        let tens = (0..=11).rev().map(|power| Nanos::pow(10, power));
        let grains = [3600 * SECOND, 60 * SECOND].into_iter().chain(tens);
        let mut rounded = grains.map(|grain| (mean + grain / 2) / grain * grain);
        rounded.find(|step| (step - mean).abs() <= slack).unwrap_or(mean)
    }
}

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
    /// The usual steps.
    near: Alike,
    /// The longest of the others, and the most of them in a run.
    pub longest_unusual: Nanos,
    pub longest_unusual_run: u64,
    pub value_steps: u64,
    pub rises: u64,
    pub falls: u64,
}

impl Steps {
    pub fn of(rows: &Rows) -> Result<Self> {
        let mut steps = Self::default();
        let mut sample = Vec::with_capacity(rows.count.min(SAMPLE) as usize);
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
        let Some(&step) = sample.first() else { return Ok(steps) };
        if are_equal {
            let sum = step * Nanos::from(steps.count);
            let near = Alike { count: steps.count, sum, least: step, greatest: step };
            return Ok(Self { median: step, leeway: step / STRICT, near, ..steps });
        }
        let middle = (sample.len() - 1) / 2;
        steps.median = *sample.select_nth_unstable(middle).1;
        steps.leeway = leeway(&sample, steps.median, steps.clashes() * 10 > steps.count);
        let usual = steps.usual();
        let usual_in_sample = sample.iter().filter(|step| usual.contains(step)).count();
        if usual_in_sample * 3 < sample.len() {
            // The steps are far from even, so their exact count would change nothing.
            for step in sample.into_iter().filter(|step| usual.contains(step)) {
                steps.near.add(step);
            }
            steps.longest_unusual = rows.latest - rows.earliest;
            steps.longest_unusual_run = steps.count;
        } else {
            steps.count_usual(rows)?;
        }
        Ok(steps)
    }

    fn count_usual(&mut self, rows: &Rows) -> Result<()> {
        let usual = self.usual();
        let mut last = None;
        let mut run = 0;
        rows.each(|row| {
            let step = last.replace(row.time).map_or(0, |last| (row.time - last).abs());
            if usual.contains(&step) {
                self.near.add(step);
                run = 0;
            } else if step > 0 {
                run += 1;
                self.longest_unusual_run = self.longest_unusual_run.max(run);
                self.longest_unusual = self.longest_unusual.max(step);
            }
        })
    }

    /// The steps within 1 % of the median, or within a quarter for polls that come a little late.
    pub fn usual(&self) -> std::ops::RangeInclusive<Nanos> {
        self.median - self.leeway..=self.median + self.leeway
    }

    /// Whether nine steps in ten are usual, and the median is positive.
    pub fn are_even(&self) -> bool {
        self.median > 0 && self.near.count * 10 >= (self.count - self.stray_copies()) * 9
    }

    /// The rows that were written twice, as where exports overlap. They are no steps. Events may
    /// share a time too, but where their sizes vary, those that do are not all of the same size.
    fn stray_copies(&self) -> u64 {
        let values_vary = (self.rises + self.falls) * 2 + self.copies > self.value_steps;
        if values_vary && self.copies == self.repeated { self.copies } else { 0 }
    }

    /// The rows that repeat the time of the row before, and are no mere copies of it.
    pub fn clashes(&self) -> u64 {
        self.repeated - self.stray_copies()
    }

    pub fn usual_count(&self) -> u64 {
        self.near.count
    }

    /// Whether there are steps, and all are just the same.
    pub fn are_equal(&self) -> bool {
        self.count > 0 && self.near.count == self.count && self.near.least == self.near.greatest
    }

    /// Whether more than half of the steps are usual, as in a series with many rows absent.
    pub fn are_mostly_even(&self) -> bool {
        self.median > 0 && self.near.count * 2 > self.count
    }

    /// The step that the rows were meant to have: the roundest that their jitter allows.
    pub fn nominal(&self) -> Nanos {
        if self.are_even() {
            self.near.roundest()
        } else {
            self.near.roundest_within(self.near.mean() / 30)
        }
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
    let strict = median / STRICT;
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
