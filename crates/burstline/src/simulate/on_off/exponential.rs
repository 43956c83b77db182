//! The number of jobs at an exponential server, by simulation.
//!
//! The sources are reversible, so we may look back from now at the walk of arrivals less services.
//! A queue with no limit holds more than n jobs if the walk ever reaches n + 1. One limited to n is
//! full if the walk reaches n before -1, and loses jobs at the rate at which they arrive just then.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::pushes::Pushes;
use super::record::Record;
use super::walk::{Barrier, Walk};
use crate::effort::Effort;
use crate::formula::Question;
use crate::formula::on_off::jobs;
use crate::model::on_off::{Source, Sources, Switch};
use crate::model::{Part, Process, Traffic};
use crate::numeric::random::Random;
use crate::queue::{Estimate, Kind, LinkSize, Measure};
use crate::simulate::fall_back;
use crate::simulate::rounds::{Merge, run_batches, run_until_precise};
use crate::simulate::survey::Survey;
use crate::simulate::tally::Tally;
use crate::warning::SimulationWarning;

const PATHS_IN_A_BATCH: usize = 16;
/// Batches in each pilot run, and in the first round of the run that counts.
const PILOTS: [u64; 2] = [32, 256];
const FIRST_ROUND: u64 = 64;
/// The unit of time here is one in which about this many jobs come or go.
const EVENTS_IN_A_TICK: f64 = 0.25;

/// The estimate by importance sampling, or by plain Monte Carlo if not `weighted`.
pub(in crate::simulate) fn estimate(
    question: &Question,
    sources: &Sources,
    weighted: bool,
    effort: &Effort,
) -> Estimate {
    let Question { link, measure, horizon, .. } = *question;
    let limited = measure != Measure::Overflow;
    let top = jobs(link.buffer) + if limited { 0.0 } else { 1.0 };
    // A limited queue with no room is always full.
    if top == 0.0 {
        return Estimate::new(Kind::Exact, 0.0);
    }
    let highest_peak = sources.kinds.iter().map(|kind| kind.peak).fold(0.0, f64::max);
    let tick = EVENTS_IN_A_TICK / (link.capacity + sources.mean() + highest_peak);
    let tick = tick.min(horizon.unwrap_or(f64::INFINITY));
    let capacity = link.capacity * tick;
    let kinds: Vec<_> = sources.kinds.iter().map(|kind| in_ticks(kind, tick)).collect();
    // Less their mean, the services are noise beside the jobs, so the engine's survey
    // serves here too.
    let net = Sources { service_noise: capacity, ..Sources::new(kinds.clone()) };
    let traffic = Traffic { parts: vec![Part::OnOff(net)], ..Traffic::empty(1.0) };
    let link = LinkSize { capacity, buffer: top };
    let horizon = horizon.map(|slots| slots / tick);
    let in_ticks = Question { traffic: &traffic, link, measure, horizon };

    let survey = Survey::new(&in_ticks, effort.precision);
    if weighted && !fall_back::is_worth_simulating(&survey) {
        return fall_back::too_rare(&in_ticks);
    }
    let (pushes, ln_scale) = if weighted {
        (Pushes::new(&in_ticks, &survey), survey.ln_reference)
    } else {
        (Pushes::plain(survey.horizon()), 0.0)
    };
    // A limited queue is soon full or empty, so its walks need not be cut short.
    let last = if limited { in_ticks.longest_window() } else { survey.horizon() };
    let mean = traffic.mean();
    let mut server = Server { kinds, mean, capacity, top, measure, last, pushes, ln_scale };
    let tally = server.run(weighted, survey.fewest_paths(), effort);
    let estimate = if !weighted {
        tally.plain_estimate("monte-carlo", effort)
    } else if tally.mean() > 0.0 {
        tally.estimate(ln_scale, "simulate", effort)
    } else {
        Estimate::new(Kind::Approximation, survey.ln_reference)
            .warn(SimulationWarning::EventNeverSeen)
    };
    let seconds = tick * question.traffic.slot;
    let estimate = estimate.with("likeliest_window", survey.likeliest().time * seconds);
    if survey.cut_short && !limited {
        return estimate.warn(SimulationWarning::WalksTooLong);
    }
    estimate
}

fn in_ticks(kind: &Source, tick: f64) -> Source {
    let switch = Switch { up: kind.switch.up * tick, down: kind.switch.down * tick };
    Source { peak: kind.peak * tick, switch, ..*kind }
}

struct Server {
    kinds: Vec<Source>,
    mean: f64,
    capacity: f64,
    top: f64,
    measure: Measure,
    /// The time at which even the true law's walks are given up.
    last: f64,
    pushes: Pushes,
    /// Scores are in units of exp of this, so that they never underflow.
    ln_scale: f64,
}

#[derive(Serialize, Deserialize)]
struct Scores {
    tally: Tally,
    /// How much of the answer each group of laws accounts for.
    credit: Vec<f64>,
    cost: f64,
}

impl Merge for Scores {
    fn merge(&mut self, other: Self) {
        self.tally.merge(other.tally);
        for (all, one) in self.credit.iter_mut().zip(other.credit) {
            *all += one;
        }
        self.cost += other.cost;
    }
}

impl Server {
    fn run(&mut self, learns: bool, fewest: f64, effort: &Effort) -> Tally {
        // The cost of a walk has no formula, so one batch is drawn to measure it.
        let cost = self.batch(effort.seed, 0).cost;
        let round = |after: u64, wanted: u64, share: f64| -> Range<u64> {
            after..after + wanted.min((share * effort.budget / cost) as u64).max(2)
        };
        // A pilot run is thrown away, so that what it taught cannot bias the answer.
        let mut done = 0..1;
        let pilots: &[u64] = if learns { &PILOTS } else { &[] };
        for &size in pilots {
            done = round(done.end, size, 0.1);
            let pilot = run_batches(done.clone(), |index| self.batch(effort.seed, index));
            self.pushes.learn(&pilot.credit);
            if pilot.tally.shortfall(effort.precision) < 32.0 {
                break;
            }
        }
        let done = round(done.end, FIRST_ROUND, 0.5);
        let batch = |i| self.batch(effort.seed, i);
        let scores = run_batches(done.clone(), batch);
        let cost = scores.cost / (done.end - done.start) as f64;
        let shortfall = |Scores { tally, .. }: &Scores| {
            tally.shortfall(effort.precision).max(fewest / tally.count)
        };
        run_until_precise(scores, done, cost, effort, shortfall, batch).tally
    }

    fn batch(&self, seed: u64, index: u64) -> Scores {
        let mut random = Random::new(seed, "exponential server", index);
        let mut walk = Walk::default();
        let mut path = Default::default();
        let mut tally = Tally::default();
        let mut shares = vec![0.0; self.pushes.groups()];
        let mut credit = shares.clone();
        for _ in 0..PATHS_IN_A_BATCH {
            let Some((mark, value)) = self.draw(&mut walk, &mut path, &mut random) else {
                tally.add(0.0);
                continue;
            };
            let ln_weight = self.pushes.ln_weight(&path, mark, &mut shares);
            let score = value * (ln_weight - self.ln_scale).exp();
            for (all, share) in credit.iter_mut().zip(&shares) {
                *all += score * share;
            }
            tally.add(score);
        }
        Scores { tally, credit, cost: walk.cost }
    }

    /// Draws a walk, and its centred `levels` at the marks. If it meets the top, this gives the next
    /// mark after that, and the measure.
    fn draw(
        &self,
        walk: &mut Walk,
        (levels, record): &mut (Vec<f64>, Record),
        random: &mut Random,
    ) -> Option<(usize, f64)> {
        let ((push, twists), reach) = self.pushes.pick(random);
        let Pushes { marks, recorded, .. } = &self.pushes;
        let has_bottom = self.measure != Measure::Overflow;
        walk.restart(&self.kinds, (push, twists), (self.top, has_bottom), random);
        let value =
            if self.measure == Measure::Loss { walk.arrival_rate() / self.mean } else { 1.0 };
        let mut met = None;
        let growth = push.tilt.exp();
        levels.clear();
        levels.push(0.0);
        record.clear(recorded, self.kinds.len());
        let mut window = 0;
        for (mark, times) in (1..).zip(marks.windows(2)) {
            // A walk that has met the top goes on, since every law needs its levels for the weight.
            if met.is_none() && (mark > reach || walk.met.is_some() || value == 0.0) {
                return None;
            }
            let growth = if (push.start..push.end).contains(&times[0]) { growth } else { 1.0 };
            walk.run(times[1] - times[0], self.capacity, growth, random);
            levels.push(walk.level - (self.mean - self.capacity) * times[1]);
            if recorded.get(window) == Some(&times[1]) {
                let kinds = self.kinds.iter().enumerate();
                let kinds = kinds.flat_map(|(k, kind)| std::iter::repeat_n(k, kind.count as usize));
                for (kind, one) in kinds.zip(&walk.walkers) {
                    record.note(window, kind, one);
                }
                window += 1;
            }
            if met.is_none() && walk.met == Some(Barrier::Top) {
                met = Some(mark);
            }
        }
        if walk.met.is_none() && reach >= marks.len() {
            walk.run_to_a_barrier(self.last - marks[marks.len() - 1], self.capacity, random);
            met = (walk.met == Some(Barrier::Top)).then_some(marks.len());
        }
        met.map(|mark| (mark, value))
    }
}
