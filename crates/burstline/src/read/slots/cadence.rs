//! Polls whose step changes, as when old rows are rolled up or a scrape interval is set anew.

use super::steps::{Alike, SHORTEST_POLL, Steps};
use crate::error::Result;
use crate::read::{Facts, ReadOptions};
use crate::trace::clock::{Nanos, SECOND, to_seconds};
use crate::trace::rows::Rows;
use crate::warning::ReadingWarning;

/// So many steps in a run that are like each other show that the step has changed. Fewer will do at
/// an end, where the file may have cut the run short.
const FEWEST_IN_ERA: u64 = 12;
const FEWEST_AT_END: u64 = 3;
/// The newest step is the slot if it has held for one part in so many of the time, or for so long.
const FAIR_PART: Nanos = 10;
const MOST_OF_WEEK: Nanos = 5 * 86_400 * SECOND;

/// A stretch of time in which the polls have one step.
struct Era {
    start: Nanos,
    /// The end of its last step that fits.
    last_fit: Nanos,
    steps: Alike,
}

impl Era {
    fn new(start: Nanos) -> Self {
        Self { start, last_fit: start, steps: Alike::default() }
    }

    /// Takes the step from `start` to `end` if it is like the others, and tells whether it was.
    fn take(&mut self, start: Nanos, end: Nanos) -> bool {
        let fits = self.steps.admits(end - start);
        if fits {
            self.steps.add(end - start);
            self.last_fit = end;
        }
        fits
    }
}

/// The step of the polls at each time.
pub struct Cadence {
    /// When each of two or more steps came into force, in order of time.
    changes: Vec<(Nanos, Nanos)>,
    end: Nanos,
}

impl Cadence {
    /// `None` if the rows keep one step or have none, or if the file says which it is.
    pub fn of(rows: &Rows, steps: &Steps, facts: &Facts) -> Result<Option<Self>> {
        let is_stated = facts.is_periodic || facts.stated_step.is_some();
        if is_stated || steps.longest_unusual_run < FEWEST_AT_END {
            return Ok(None);
        }
        let eras = eras(rows)?;
        let fitting: u64 = eras.iter().map(|era| era.steps.count).sum();
        let changes: Vec<_> = eras.iter().map(|era| (era.start, era.steps.roundest())).collect();
        let are_polls = changes.iter().all(|&(_, step)| step >= SHORTEST_POLL)
            && fitting * 5 >= (steps.count - steps.repeated) * 4;
        Ok((changes.len() > 1 && are_polls).then_some(Self { changes, end: rows.latest }))
    }

    /// The usual length of a step that starts at this time.
    pub fn step_at(&self, time: Nanos) -> Nanos {
        let started = self.changes.partition_point(|&(start, _)| start <= time);
        self.changes[started.saturating_sub(1)].1
    }

    pub fn longest_step(&self) -> Nanos {
        self.changes.iter().map(|&(_, step)| step).max().unwrap_or(0)
    }

    /// The slot for the stretch that is kept. That is the newest step, since it shows today's peaks,
    /// unless it has hardly begun.
    pub fn slot(&self, options: &ReadOptions) -> Nanos {
        let held = self.held(options);
        let total: Nanos = held.iter().map(|&(_, time)| time).sum();
        let has_lasted =
            |&&(_, time): &&(Nanos, Nanos)| time >= MOST_OF_WEEK || time * FAIR_PART >= total;
        held.iter().rfind(has_lasted).or(held.last()).map_or(self.changes[0].1, |&(step, _)| step)
    }

    /// Says so if some of the polls that are kept are longer than the slot.
    pub fn warning(&self, slot: Nanos, options: &ReadOptions) -> Option<ReadingWarning> {
        let mut longer = self.held(options);
        longer.retain(|&(step, _)| step > slot);
        let step = to_seconds(longer.iter().map(|&(step, _)| step).max()?);
        let time = to_seconds(longer.iter().map(|&(_, time)| time).sum());
        Some(ReadingWarning::StepChanged { step, slot: to_seconds(slot), time })
    }

    /// Whether the amounts show that each is for the step before its time. The row at a change is
    /// then like those before it, and else like those after it.
    pub fn shows_ends(&self, rows: &Rows) -> Result<bool> {
        let mut votes = 0;
        let mut before = f64::NAN;
        let mut held = None;
        rows.each(|row| {
            let Some((time, value)) = held.replace((row.time, row.value)) else { return };
            if self.changes[1..].binary_search_by_key(&time, |&(start, _)| start).is_ok() {
                let distance = |other: f64| (value / other).ln().abs();
                votes += i64::from(distance(before) < distance(row.value));
                votes -= i64::from(distance(before) > distance(row.value));
            }
            before = value;
        })?;
        Ok(votes > 0)
    }

    /// Each step that is in force within the stretch that is kept, and for how long.
    fn held(&self, options: &ReadOptions) -> Vec<(Nanos, Nanos)> {
        let start = self.changes[0].0;
        // A stretch that keeps nothing is refused when the slots are made.
        let (from, to) = options.window().within(start, self.end).unwrap_or((start, self.end));
        let ends = self.changes[1..].iter().map(|&(start, _)| start).chain([self.end]);
        let eras = self.changes.iter().zip(ends);
        let held = eras.map(|(&(start, step), end)| (step, end.min(to) - start.max(from)));
        held.filter(|&(_, time)| time > 0).collect()
    }
}

/// A new era starts with a long run of steps that are like each other and unlike the last era's.
fn eras(rows: &Rows) -> Result<Vec<Era>> {
    let mut eras = Vec::<Era>::new();
    let mut run = Era::new(rows.earliest);
    let mut last = rows.earliest;
    rows.each(|row| {
        let start = std::mem::replace(&mut last, row.time);
        if start == row.time {
            return;
        }
        if eras.last_mut().is_some_and(|era| era.take(start, row.time)) {
            run = Era::new(row.time);
            return;
        }
        if !run.take(start, row.time) {
            run = Era::new(start);
            run.take(start, row.time);
        }
        let is_at_end = run.start == rows.earliest || row.time == rows.latest;
        if run.steps.count >= if is_at_end { FEWEST_AT_END } else { FEWEST_IN_ERA } {
            let mut era = std::mem::replace(&mut run, Era::new(row.time));
            // The time between two eras goes to the longer step, where it makes no false peak.
            era.start = match eras.last() {
                None => rows.earliest,
                Some(before) if before.steps.mean() < era.steps.mean() => before.last_fit,
                Some(_) => era.start,
            };
            eras.push(era);
        }
    })?;
    Ok(eras)
}
