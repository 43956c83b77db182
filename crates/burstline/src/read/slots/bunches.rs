//! Polls that come in bunches, since several pollers each poll at the same step.
//!
//! The short steps within a bunch would make false peaks, as no device counts so finely.

use super::cadence::Cadence;
use super::steps::{SHORTEST_POLL, Steps};
use crate::error::Result;
use crate::read::Facts;
use crate::read::port::History;
use crate::trace::clock::Nanos;
use crate::trace::rows::Rows;

/// The most pollers that are looked for.
const MOST_POLLERS: usize = 3;
/// Their step is told from so many of the first rows, and not from fewer than the least.
const PROBED_ROWS: usize = 100_000;
const FEWEST_ROWS: usize = 16;
/// A poll may come early or late by one part in so many of its step.
const LATENESS: Nanos = 20;
/// Polls of different traffic are a bunch only within one part in so many of their step. Further
/// apart, they may as well be one series with rows that are absent.
const TIGHT: Nanos = 4;

/// What the rows in bunches turn out to be.
pub enum Bunches {
    /// The pollers agree, and these rows have one poll of each bunch.
    Replicas(Box<Rows>),
    /// They poll different traffic, at this step.
    Mixed(Nanos),
}

/// `None` if the rows are not in bunches. They must be in order of time.
pub fn find(rows: &Rows, steps: &Steps, facts: &Facts) -> Result<Option<Bunches>> {
    // A stretch of faster polls is no bunch.
    if steps.are_even() || Cadence::of(rows, steps, facts)?.is_some() {
        return Ok(None);
    }
    let mut times = rows.first_times(PROBED_ROWS)?;
    times.dedup();
    let Some(step) = step_of_each(&times) else { return Ok(None) };

    let mut last_kept = None;
    let mut kept = Vec::new();
    let mut others = Vec::new();
    let thinned = rows.filtered(|row| {
        let is_kept = !row.value.is_nan()
            && last_kept.is_none_or(|last| row.time - last >= step - 2 * step / LATENESS);
        let own = if is_kept { &mut kept } else { &mut others };
        if own.len() < PROBED_ROWS {
            own.push((row.time, row.value));
        }
        last_kept = if is_kept { Some(row.time) } else { last_kept };
        is_kept
    })?;
    let close = times.windows(2).filter(|pair| pair[1] - pair[0] <= step / TIGHT).count();
    let are_tight = close * 4 >= times.len();
    if thinned.count < 2 || (close == 0 && others.len() * 4 < times.len()) {
        return Ok(None);
    }
    if History::new(kept).contradicts(&History::new(others)) {
        return Ok(are_tight.then_some(Bunches::Mixed(step)));
    }
    Ok(Some(Bunches::Replicas(Box::new(thinned))))
}

/// The shortest step after which four rows in five have another, among the next few.
fn step_of_each(times: &[Nanos]) -> Option<Nanos> {
    if times.len() < FEWEST_ROWS {
        return None;
    }
    let usual = |pollers: usize| {
        let mut steps: Vec<Nanos> =
            times.windows(pollers + 1).map(|it| it[pollers] - it[0]).collect();
        let middle = steps.len() / 2;
        *steps.select_nth_unstable(middle).1
    };
    let recurs = |&step: &Nanos| {
        let is_due = |next: Nanos| (next - step).abs() <= step / LATENESS;
        let runs = times.windows(MOST_POLLERS + 1);
        let followed = runs.clone().filter(|run| run[1..].iter().any(|&it| is_due(it - run[0])));
        step >= SHORTEST_POLL && followed.count() * 5 >= runs.len() * 4
    };
    (1..=MOST_POLLERS).map(usual).find(recurs)
}
