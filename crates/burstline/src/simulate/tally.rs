//! Independent scores, their mean and its error, and the rule for when to stop.

use std::ops::Range;

use rayon::prelude::*;

use crate::effort::Effort;
use crate::queue::{Estimate, Kind};
use crate::units::show_number;
use crate::warning::WarningCode;

/// With fewer scores above zero than this, their spread says too little about the error.
const FEWEST_HITS: f64 = 30.0;

/// Results of batches of work that can be put together.
pub(crate) trait Merge: Send {
    fn merge(&mut self, other: Self);
}

/// Sums over independent scores.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Tally {
    pub count: f64,
    pub hits: f64,
    sum: f64,
    squares: f64,
}

impl Tally {
    pub(crate) fn add(&mut self, score: f64) {
        let hits = if score == 0.0 { 0.0 } else { 1.0 };
        self.merge(Self { count: 1.0, hits, sum: score, squares: score * score });
    }

    pub(crate) fn mean(&self) -> f64 {
        self.sum / self.count
    }

    /// The standard error over the mean. It is never less than one more path could change.
    pub(crate) fn relative_error(&self) -> f64 {
        if self.sum <= 0.0 || self.count < 2.0 {
            return f64::INFINITY;
        }
        let spread = (self.squares / self.sum * self.count / self.sum - 1.0).max(0.0);
        (spread / (self.count - 1.0)).sqrt().max(self.count.recip())
    }

    /// How many times the present count is needed for this precision.
    pub(crate) fn shortfall(&self, precision: f64) -> f64 {
        (self.relative_error() / precision).powi(2).max(FEWEST_HITS / self.hits)
    }

    /// The mean as an estimate, for scores in units of exp(`ln_scale`).
    pub(crate) fn estimate(&self, ln_scale: f64, method: &str, effort: &Effort) -> Estimate {
        let ln_probability = (self.mean().max(0.0).ln() + ln_scale).min(0.0);
        let estimate = Estimate::simulated(ln_probability, self.relative_error())
            .with("paths", self.count as u64);
        if self.shortfall(effort.precision) <= 1.0 {
            return estimate;
        }
        let message = format!(
            "{method} spent its work budget of {} with an error of {:.1} %, from {} paths that \
             showed the event, where {} % was asked for; raise --budget",
            show_number(effort.budget),
            100.0 * self.relative_error(),
            self.hits,
            show_number(100.0 * effort.precision)
        );
        estimate.warn(WarningCode::Imprecise, message)
    }

    /// The estimate of an unweighted simulation. With no hit it is the 95 % upper bound.
    pub(crate) fn plain_estimate(&self, method: &str, effort: &Effort) -> Estimate {
        if self.sum > 0.0 {
            return self.estimate(0.0, method, effort);
        }
        let message = format!(
            "{method} never saw the event in the {} paths that its work budget allows, so its \
             figure is only a 95 % upper bound; use simulate",
            self.count
        );
        Estimate::new(Kind::UpperBound, (3.0 / self.count).ln().min(0.0))
            .with("paths", self.count as u64)
            .warn(WarningCode::Imprecise, message)
    }
}

impl Merge for Tally {
    fn merge(&mut self, other: Self) {
        self.count += other.count;
        self.hits += other.hits;
        self.sum += other.sum;
        self.squares += other.squares;
    }
}

/// Runs these batches on all threads and merges them in order, so that threads change nothing.
pub(crate) fn run_batches<T: Merge>(batches: Range<u64>, batch: impl Fn(u64) -> T + Sync) -> T {
    let results: Vec<T> = batches.into_par_iter().map(&batch).collect();
    let merged = results.into_iter().reduce(|mut all, one| {
        all.merge(one);
        all
    });
    merged.expect("a round has at least one batch")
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
    // Rounds of a fraction of a second keep the progress moving.
    let (affordable, longest_round) = ((effort.budget / cost) as u64, (5e7 / cost).max(16.0));
    loop {
        let (count, short) = ((done.end - done.start) as f64, shortfall(&total));
        if short <= 1.0 || done.end >= affordable {
            return total;
        }
        effort.report("simulating", short.recip().max(done.end as f64 / affordable as f64));
        // Aiming past the mark keeps a lucky streak from deciding when to stop.
        let wanted = (count * (1.1 * short - 1.0).min(3.0)).clamp(2.0, longest_round);
        let end = (done.end + wanted.ceil() as u64).min(affordable);
        total.merge(run_batches(done.end..end, &batch));
        done.end = end;
    }
}
