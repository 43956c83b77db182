//! Rounds of batches, here or on a cluster, and the rule for when to stop.

use std::collections::VecDeque;
use std::ops::Range;

use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::cluster::{Batches, decode, encode};
use crate::effort::Effort;
use crate::interrupt;

/// The work in a round, and in a unit for a cluster: some tenths of a second.
const ROUND_COST: f64 = 5e7;
const FEWEST_UNITS: f64 = 4.0;
/// The most batches that a cluster runs ahead, since each has a summary to keep.
const MOST_AHEAD: f64 = 262_144.0;

/// Results of batches of work that can be put together.
pub(crate) trait Merge: Send + Serialize + DeserializeOwned {
    fn merge(&mut self, other: Self);
}

/// Runs these batches on all threads and merges them in order, so that threads change nothing.
pub(crate) fn run_batches<T: Merge>(batches: Range<u64>, batch: impl Fn(u64) -> T + Sync) -> T {
    merged(each_of(batches, &batch))
}

fn each_of<T: Merge>(batches: Range<u64>, batch: &(dyn Fn(u64) -> T + Sync)) -> Vec<T> {
    let run = |offset: usize| {
        interrupt::check();
        batch(batches.start + offset as u64)
    };
    // One at a time, so that no thread is left with a long share at the end of a short round.
    (0..(batches.end - batches.start) as usize).into_par_iter().with_max_len(1).map(run).collect()
}

fn merged<T: Merge>(results: impl IntoIterator<Item = T>) -> T {
    let all = results.into_iter().reduce(|mut all, one| {
        all.merge(one);
        all
    });
    all.expect("a round has at least one batch")
}

/// Adds rounds of batches to `total`, which holds the batches `done`, until its shortfall is
/// at most 1 or the budget is spent. Each batch costs `cost` and is a pure function of its index.
pub(crate) fn run_until_precise<T: Merge>(
    mut total: T,
    mut done: Range<u64>,
    cost: f64,
    effort: &Effort,
    shortfall: impl Fn(&T) -> f64,
    batch: impl Fn(u64) -> T + Sync,
) -> T {
    // A cluster's worker comes this way only to run the batches that it was given.
    if let Batches::Only(asked, summaries) = &effort.batches {
        summaries.get_or_init(|| encode(&each_of(asked.clone(), &batch)));
        return total;
    }
    let affordable = (effort.budget / cost) as u64;
    let longest_round = (ROUND_COST / cost).max(16.0);
    let mut ahead = VecDeque::new();
    loop {
        let count = (done.end - done.start) as f64;
        let short = shortfall(&total);
        if short <= 1.0 || done.end >= affordable {
            return total;
        }
        effort.report("simulating", short.recip().max(done.end as f64 / affordable as f64));
        // Aiming past the mark keeps a lucky streak from deciding when to stop.
        let lacking = count * (1.1 * short - 1.0);
        let reach = |more: f64| (done.end + more.ceil() as u64).min(affordable);
        let end = reach(lacking.min(3.0 * count).clamp(2.0, longest_round));
        let next = done.end + ahead.len() as u64;
        if next < end {
            // A cluster runs all that is likely to be needed, and the rounds take it up in order.
            let likely = reach(lacking.min(1000.0 * count).min(MOST_AHEAD)).max(end);
            let fetched = fetch(&effort.batches, next..likely, cost);
            ahead.extend(fetched.unwrap_or_else(|| each_of(next..end, &batch)));
        }
        total.merge(merged(ahead.drain(..(end - done.end) as usize)));
        done.end = end;
    }
}

/// These batches from a cluster, if there is one and it gives them all.
fn fetch<T: Merge>(place: &Batches, batches: Range<u64>, cost: f64) -> Option<Vec<T>> {
    let Batches::Elsewhere(run) = place else { return None };
    let count = (batches.end - batches.start) as f64;
    let size = (2.0 * ROUND_COST / cost).min(count / FEWEST_UNITS).ceil() as u64;
    let firsts = batches.clone().step_by(size as usize);
    let runs: Vec<_> = firsts.map(|first| first..batches.end.min(first + size)).collect();
    let mut all = Vec::new();
    for summaries in run(&runs) {
        all.extend(decode::<Vec<T>>(&summaries).ok()?);
    }
    (all.len() as f64 == count).then_some(all)
}
