//! Plain Monte Carlo: independent runs of the queue from an empty start, each scored at its end.
//!
//! It shares no code with the engine's paths unless a run would be too long to draw in full, which
//! makes it the engine's independent check.
//!
//! A run of more than 1e5 bursts and slots uses the engine's grid with no tilt, and its details say
//! `every_burst: false`. If no run overflows, the answer is a 95 % upper bound and never zero.
//!
//! In the 99 cases of the example `method_errors`, this was 1.0 times the answer of `simulate` in
//! the median, and ranged from 0.83 to 1.3 times. In the 2 cases where it gave no warning, the
//! median was 0.96 and the range 0.92 to 0.96.

use super::engine::Engine;
use super::rounds::{run_batches, run_until_precise};
use super::survey::Survey;
use super::tally::Tally;
use crate::effort::Effort;
use crate::error::Result;
use crate::formula::Question;
use crate::model::sample::Sampler;
use crate::numeric::random::Random;
use crate::queue::{Estimate, Measure};

const NAME: &str = "monte-carlo";
/// The most slots and bursts in a run that is drawn in full. Longer ones use the engine's grid.
const LONGEST_RUN: f64 = 1e5;
const BATCH_COST: f64 = 2e5;
const FIRST_BATCHES: u64 = 64;

pub(crate) fn estimate(question: &Question, effort: &Effort) -> Result<Estimate> {
    if let Some(sources) = question.traffic.at_exponential_server() {
        return Ok(super::on_off::exponential::estimate(question, sources, false, effort));
    }
    let survey = Survey::new(question, effort.precision);
    let traffic = question.traffic;
    let slots = question.horizon.filter(|&slots| slots <= LONGEST_RUN).unwrap_or(survey.horizon());
    let mut samplers = Vec::new();
    if slots <= LONGEST_RUN {
        let prepared = traffic.parts.iter().map(|part| part.sampler(slots as u64));
        samplers = prepared.collect::<Result<_>>()?;
    }
    let cost = slots + 100.0 + samplers.iter().map(|sampler| sampler.cost()).sum::<f64>();
    let in_full = cost <= LONGEST_RUN;
    let tally = if in_full {
        full_runs(question, &samplers, slots as usize, cost, effort)
    } else {
        Engine::new(question, &survey, &[], effort.precision, 1.0).plain_tally(effort)
    };
    let slots_run = if in_full { slots } else { survey.horizon() };
    let run = slots_run * traffic.slot;
    Ok(tally.plain_estimate(NAME, effort).with("run", run).with("every_burst", in_full))
}

fn full_runs(
    question: &Question,
    samplers: &[Box<dyn Sampler>],
    slots: usize,
    cost: f64,
    effort: &Effort,
) -> Tally {
    let runs = (BATCH_COST / cost).ceil();
    let batch = |index| {
        let mut random = Random::new(effort.seed, NAME, index);
        let mut tally = Tally::default();
        let mut amounts = vec![0.0; slots];
        for _ in 0..runs as u64 {
            amounts.fill(question.traffic.constant);
            for sampler in samplers {
                sampler.start().add_next(&mut amounts, &mut random);
            }
            tally.add(last_slot(question, &amounts));
        }
        tally
    };
    let first = 0..FIRST_BATCHES;
    let shortfall = |tally: &Tally| tally.shortfall(effort.precision);
    let tally = run_batches(first.clone(), batch);
    run_until_precise(tally, first, runs * cost, effort, shortfall, batch)
}

/// The measure in the last slot of a run.
fn last_slot(question: &Question, amounts: &[f64]) -> f64 {
    let Question { link, measure, .. } = *question;
    let limit = if measure == Measure::Overflow { f64::INFINITY } else { link.buffer };
    // The limit is applied a slot late, so that the last slot still shows what it would lose.
    let step = |held: f64, amount: &f64| (held.min(limit) + (amount - link.capacity)).max(0.0);
    let over = amounts.iter().fold(0.0, step) - link.buffer;
    match measure {
        Measure::Loss => over.max(0.0) / question.traffic.mean(),
        _ => f64::from(over > 0.0),
    }
}
