//! Simulation weighted by long bursts (equation 13 of Addie, Neame and Zukerman, 2002).
//!
//! A run draws only the bursts that do not span it. Each number of those that do takes its share of
//! the capacity from a queue of its own, and the queues' time averages are weighted by the Poisson
//! law of that number. The average starts from an empty queue, so it is below the state at the end.
//!
//! With no horizon, a run lasts the minimum run or a thousand times the likeliest overflow,
//! whichever is longer, as far as the budget allows. `details.lilliefors` holds a test of the runs
//! for normality at the 5 % level. We warn if they fail it and also number fewer than 25 times
//! their squared skewness, since their mean is then not near normal either.
//!
//! In the 99 cases of the example `method_errors`, this was 0.96 times the answer of `simulate` in
//! the median, and ranged from 1e-15 to 1.3 times. In the 7 cases where it gave no warning, the
//! median was 0.93 and the range 0.85 to 1.1.

use serde::{Deserialize, Serialize};

use super::rounds::{Merge, run_batches, run_until_precise};
use super::tally::Tally;
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};
use crate::formula::burst_queue::BurstQueue;
use crate::formula::minimum_run::{check_run, minimum_run};
use crate::formula::{Question, one_window};
use crate::model::bursts::Bursts;
use crate::model::sample::{BurstSampler, Sampler};
use crate::numeric::poisson;
use crate::numeric::random::Random;
use crate::queue::{Estimate, Measure};
use crate::statistics::lilliefors::Lilliefors;
use crate::units::{show_number, show_time};
use crate::warning::SimulationWarning;

const NAME: &str = "long-burst-weighted";
/// The number of runs behind each point of Zukerman, Neame and Addie (2003).
const FEWEST_RUNS: f64 = 60.0;
/// With no horizon, a run is so many times as long as the likeliest overflow takes to build.
const WINDOWS_PER_RUN: f64 = 1000.0;
/// The share of the answer that the numbers of long bursts that are left out may hold.
const LEFT_OUT: f64 = 1e-4;
/// Runs have missed what matters if they give this many times less than `one-window`.
const TOO_LOW: f64 = 5.0;
/// A run feeds at most so many queues, which bounds its memory.
const MOST_QUEUES: f64 = 1e5;
/// The test of normality sorts the scores, so it is given only the first so many.
const MOST_TESTED: usize = 100_000;
/// The steps in a batch: enough to be worth a thread, and few enough to stop soon.
const BATCH_COST: f64 = 2e5;
/// So many slots are drawn at a time, which keeps them in the cache for all the queues.
const STRETCH: usize = 8192;
/// Queues that are stepped together, at the cost of about two steps.
const LANES: usize = 8;

pub(crate) fn estimate(question: &Question, effort: &Effort) -> Result<Estimate> {
    let slots = question.horizon.unwrap_or_else(|| own_run(question, effort));
    let experiment = Experiment::new(question, slots);
    let run = experiment.slots * question.traffic.slot;
    let cost = experiment.cost();
    if FEWEST_RUNS * cost > effort.budget || experiment.most - experiment.fewest > MOST_QUEUES {
        refuse!(
            NotApplicable,
            "{NAME} needs a budget of {} and {} queues for {FEWEST_RUNS} runs of {}; shorten {}, \
             raise {}, or use simulate",
            show_number(FEWEST_RUNS * cost),
            show_number(experiment.most - experiment.fewest + 1.0),
            show_time(run),
            Setting::Horizon,
            Setting::Budget
        );
    }
    let runs = (BATCH_COST / cost).ceil();
    let batch = |index| experiment.runs(runs as usize, &mut Random::new(effort.seed, NAME, index));
    let is_too_low = |all: &Runs| all.tally.mean().ln() < experiment.ln_expected - TOO_LOW.ln();
    // Runs that all miss the likeliest way agree with each other, so their error cannot show it.
    let shortfall = |all: &Runs| {
        all.tally.shortfall(effort.precision).max(if is_too_low(all) { 4.0 } else { 0.0 })
    };
    let first = 0..(FEWEST_RUNS / runs).ceil() as u64;
    let started = run_batches(first.clone(), batch);
    let all = run_until_precise(started, first, runs * cost, effort, shortfall, batch);

    let mut estimate = all.tally.plain_estimate(NAME, effort).with("run", run);
    if all.tally.hits > 0.0 && is_too_low(&all) {
        estimate = estimate.warn(SimulationWarning::LikeliestWayMissed { method: NAME.into() });
    }
    let estimate = estimate.with("mean_long_bursts", experiment.long);
    Ok(check_run(question, check_normal(estimate, &all)))
}

/// A run long enough for the steady state, as far as the budget allows.
fn own_run(question: &Question, effort: &Effort) -> f64 {
    let needed = minimum_run(&BurstQueue::of(question)).unwrap_or(0.0);
    let (window, _) = one_window::likeliest(question);
    let mut slots = needed.max(WINDOWS_PER_RUN * window).min(1e15).ceil();
    while slots > 1.0 && 4.0 * FEWEST_RUNS * Experiment::new(question, slots).cost() > effort.budget
    {
        slots = (slots / 2.0).ceil();
    }
    slots
}

/// The mean of many runs is normal even if they are not, unless they are very skewed.
fn check_normal(estimate: Estimate, all: &Runs) -> Estimate {
    let Some(test) = Lilliefors::test(&all.scores) else { return estimate };
    let estimate = estimate.with("lilliefors", serde_json::to_value(test).unwrap_or_default());
    if test.normal || test.suits_a_mean_of(all.tally.count) {
        return estimate;
    }
    estimate.warn(SimulationWarning::SkewedRuns { method: NAME.into() })
}

/// The scores of all runs, and the first of them one by one.
#[derive(Default, Serialize, Deserialize)]
struct Runs {
    tally: Tally,
    scores: Vec<f64>,
}

impl Merge for Runs {
    fn merge(&mut self, other: Self) {
        self.tally.merge(other.tally);
        let room = MOST_TESTED.saturating_sub(self.scores.len());
        self.scores.extend(other.scores.into_iter().take(room));
    }
}

/// Runs of one length: the short bursts that each draws, and the queues that it feeds them to.
struct Experiment<'a> {
    question: &'a Question<'a>,
    bursts: Bursts,
    sampler: BurstSampler,
    slots: f64,
    /// The mean number of long bursts.
    long: f64,
    /// The fewest and the most of them that get a queue.
    fewest: f64,
    most: f64,
    /// The logarithm of a figure that the time average should reach.
    ln_expected: f64,
}

impl<'a> Experiment<'a> {
    fn new(question: &'a Question, slots: f64) -> Self {
        let queue = BurstQueue::of(question);
        let bursts = Bursts { rate: queue.rate, ..queue.bursts };
        // The second half of a run is at least as likely to overflow as its middle.
        let halfway = Question { horizon: Some((slots / 2.0).ceil()), ..*question };
        let (_, ln_halfway) = one_window::likeliest(&halfway);
        let ln_expected = ln_halfway - 2f64.ln();
        let long = bursts.spanning(slots);
        let negligible = (ln_expected + LEFT_OUT.ln()).max(f64::MIN_POSITIVE.ln());
        let fewest = (long - 5.0 * long.sqrt()).floor().max(0.0);
        let mut most = long.ceil();
        while poisson::ln_tail(most + 1.0, long) > negligible && most - fewest <= MOST_QUEUES {
            most += (0.1 * long.sqrt()).ceil().max(1e-15 * most);
        }
        let sampler = BurstSampler::new(bursts, slots as u64).without_spanning();
        Self { question, bursts, sampler, slots, long, fewest, most, ln_expected }
    }

    fn groups(&self) -> f64 {
        ((self.most - self.fewest + 1.0) / LANES as f64).ceil()
    }

    fn cost(&self) -> f64 {
        self.sampler.cost() + (self.slots + 10.0) * self.groups() + 100.0
    }

    fn runs(&self, runs: usize, random: &mut Random) -> Runs {
        let Question { traffic, link, measure, .. } = *self.question;
        let group = |index: usize| {
            let counts: [f64; LANES] =
                std::array::from_fn(|i| self.fewest + (index * LANES + i) as f64);
            Queues {
                weights: counts.map(|count| poisson::ln_mass(count, self.long).exp()),
                capacities: counts.map(|n| link.capacity - traffic.constant - n * self.bursts.rate),
                ..Queues::default()
            }
        };
        let empty: Vec<Queues> = (0..self.groups() as usize).map(group).collect();
        let whole = self.slots * if measure == Measure::Loss { traffic.mean() } else { 1.0 };
        let mut all = Runs::default();
        let mut room = vec![0.0; STRETCH.min(self.slots as usize)];
        for _ in 0..runs {
            let mut stream = self.sampler.start();
            let mut groups = empty.clone();
            for start in (0..self.slots as u64).step_by(STRETCH) {
                let amounts = &mut room[..STRETCH.min((self.slots as u64 - start) as usize)];
                amounts.fill(0.0);
                stream.add_next(amounts, random);
                for queues in &mut groups {
                    queues.feed(amounts, link.buffer, measure);
                }
            }
            let score = groups.iter().map(Queues::weighted_total).sum::<f64>() / whole;
            all.tally.add(score);
            all.scores.push(score);
        }
        all
    }
}

#[derive(Clone, Default)]
struct Queues {
    weights: [f64; LANES],
    capacities: [f64; LANES],
    held: [f64; LANES],
    /// The slots that overflowed, or the work that was lost.
    totals: [f64; LANES],
}

impl Queues {
    fn feed(&mut self, amounts: &[f64], buffer: f64, measure: Measure) {
        let limit = if measure == Measure::Overflow { f64::INFINITY } else { buffer };
        // Two factors stand in for a choice of measure within the loop.
        let per_unit = if measure == Measure::Loss { 1.0 } else { 0.0 };
        let per_slot = 1.0 - per_unit;
        let Self { capacities, mut held, mut totals, .. } = *self;
        for amount in amounts {
            for lane in 0..LANES {
                // Plain comparisons compile to vector instructions, where `max` and `min` do not.
                let level = held[lane] + (amount - capacities[lane]);
                let level = if level > 0.0 { level } else { 0.0 };
                let failure = per_slot + per_unit * (level - buffer);
                totals[lane] += if level > buffer { failure } else { 0.0 };
                held[lane] = if level < limit { level } else { limit };
            }
        }
        self.held = held;
        self.totals = totals;
    }

    fn weighted_total(&self) -> f64 {
        self.weights.iter().zip(self.totals).map(|(weight, total)| weight * total).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Part, Traffic};
    use crate::queue::LinkSize;
    use crate::queue::replay::replay;
    use crate::warning::WarningCode;

    #[test]
    fn it_agrees_with_time_averages_of_whole_paths() {
        // In so short a run the long bursts are two fifths of the traffic.
        let bursts = Bursts { arrivals: 1.0, rate: 0.5, shortest: 1.0, shape: 1.2 };
        let traffic = Traffic { slot: 1.0, constant: -1.0, parts: vec![Part::Bursts(bursts)] };
        let link = LinkSize { capacity: 3.1, buffer: 1.0 };
        let sampler = BurstSampler::new(bursts, 40);
        for measure in [Measure::Overflow, Measure::Congestion, Measure::Loss] {
            let mut random = Random::new(1, "test", 0);
            let mut plain = Tally::default();
            for _ in 0..30_000 {
                let mut amounts = [traffic.constant; 40];
                sampler.start().add_next(&mut amounts, &mut random);
                let work = amounts.iter().sum::<f64>() / (40.0 * traffic.mean());
                let scale = if measure == Measure::Loss { work } else { 1.0 };
                plain.add(replay(&amounts, measure, &[link])[0] * scale);
            }
            let question = Question { traffic: &traffic, link, measure, horizon: Some(40.0) };
            let found = estimate(&question, &Effort::default().step(0.01, 1.0)).unwrap();
            let miss = found.ln_probability - plain.mean().ln();
            assert!(miss.abs() < 3.5 * plain.relative_error().hypot(0.01), "{measure}: {miss}");
            assert!(found.warnings.iter().any(|warning| warning.code == WarningCode::TooShort));
        }
    }
}
