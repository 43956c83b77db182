//! The engine against plain Monte Carlo, against itself with nothing scaled, and against its own
//! error bars. The ignored tests are the long versions that docs/accuracy.md reports.
//!
//! Over 200 seeds on each of nine queues, the truth lay within two stated errors 93.5 % to 97.5 %
//! of the time. The bias was at most 1.6 %. The probabilities ran from 4e-2 down to 1e-18.

use super::engine::Engine;
use super::grid::{Grid, octaves};
use super::survey::Survey;
use super::{estimate, monte_carlo};
use crate::effort::Effort;
use crate::formula::Question;
use crate::model::bursts::Bursts;
use crate::model::{Part, Traffic};
use crate::queue::Measure::{self, Congestion, Loss, Overflow};
use crate::queue::{Estimate, LinkSize};

/// Bursts of rate 1, and a link whose spare capacity and buffer are in deviations of one slot.
#[derive(Debug, Clone, Copy)]
struct Case {
    arrivals: f64,
    shape: f64,
    spare: f64,
    buffer: f64,
    horizon: Option<f64>,
    measure: Measure,
}

fn case(arrivals: f64, shape: f64, spare: f64, buffer: f64, horizon: f64) -> Case {
    let horizon = Some(horizon).filter(|horizon| horizon.is_finite());
    Case { arrivals, shape, spare, buffer, horizon, measure: Overflow }
}

impl Case {
    fn of(self, measure: Measure) -> Self {
        Self { measure, ..self }
    }

    fn ask<T>(&self, method: impl Fn(&Question) -> T) -> T {
        let Self { arrivals, shape, horizon, measure, .. } = *self;
        let bursts = Bursts { arrivals, rate: 1.0, shortest: 1.0, shape };
        let traffic = Traffic { parts: vec![Part::Bursts(bursts)], ..Traffic::empty(1.0) };
        let deviation = traffic.variance(1.0).sqrt();
        let capacity = traffic.mean() + self.spare * deviation;
        let link = LinkSize { capacity, buffer: self.buffer * deviation };
        method(&Question { traffic: &traffic, link, measure, horizon })
    }

    fn scaled(&self, precision: f64, seed: u64) -> Estimate {
        self.ask(|question| estimate(question, &effort(precision, seed)).unwrap())
    }

    fn plain(&self, precision: f64) -> Estimate {
        self.ask(|question| monte_carlo::estimate(question, &effort(precision, 1 << 32)).unwrap())
    }

    /// The engine with a cell for every slot and every burst drawn.
    fn exact(&self, precision: f64) -> Estimate {
        self.ask(|question| {
            let survey = Survey::new(question, precision);
            let grid = Grid::new(survey.horizon(), octaves(survey.horizon()).map(|_| 1.0));
            let detail = vec![1e7; grid.zones.len()];
            let mut effort = effort(precision, 1 << 33);
            effort.budget = f64::MAX;
            Engine::on_grid(question, &survey, &[question.link], grid, &detail, 1.0)
                .run(&effort)
                .remove(0)
        })
    }
}

fn effort(precision: f64, seed: u64) -> Effort {
    let mut effort = Effort::default();
    effort.precision = precision;
    effort.seed = seed;
    effort
}

/// How many standard errors `one` lies above `other`.
fn gap(one: &Estimate, other: &Estimate) -> f64 {
    let error = one.relative_error.unwrap().hypot(other.relative_error.unwrap());
    (one.ln_probability - other.ln_probability) / error
}

#[track_caller]
fn assert_agree(case: Case, one: &Estimate, other: &Estimate) {
    assert!(gap(one, other).abs() < 3.5, "{case:?}: {one:?} against {other:?}");
}

#[test]
fn the_engine_agrees_with_plain_monte_carlo() {
    let cases = [
        case(1.0, 1.5, 1.5, 3.0, 200.0),
        case(0.01, 1.3, 3.0, 30.0, 300.0),
        case(20.0, 1.8, 1.0, 2.0, 64.0),
        case(2.0, 1.1, -0.2, 20.0, 100.0),
    ];
    for case in cases.into_iter().flat_map(|c| [Overflow, Congestion, Loss].map(|m| c.of(m))) {
        assert_agree(case, &case.scaled(0.03, 1), &case.plain(0.03));
    }
}

#[test]
fn the_scaled_engine_agrees_with_the_exact_one() {
    let cases = [
        case(10.0, 1.5, 3.0, 30.0, 300.0),
        case(30.0, 1.9, 4.0, 25.0, 200.0),
        case(10.0, 1.2, 7.0, 10.0, 300.0).of(Congestion),
        case(0.05, 1.5, 10.0, 300.0, 2000.0).of(Loss),
    ];
    for case in cases {
        assert_agree(case, &case.scaled(0.03, 2), &case.exact(0.03));
    }
}

#[test]
fn many_last_slots_give_the_measure_of_one_from_fewer_paths() {
    // The second is likeliest to fail over its whole horizon.
    for case in [case(3.0, 1.5, 0.5, 500.0, 3000.0), case(30.0, 1.8, 0.1, 300.0, 1500.0)] {
        for case in [case.of(Loss), case.of(Congestion)] {
            let by_one = case.ask(|question| {
                let survey = Survey::new(question, 0.05);
                let engine = Engine::new(question, &survey, &[question.link], 0.05, 1.0);
                engine.run(&effort(0.05, 3)).remove(0)
            });
            let by_many = case.scaled(0.05, 4);
            assert_agree(case, &by_many, &by_one);
            let paths = |found: &Estimate| found.details["paths"].as_u64();
            assert!(paths(&by_many) < paths(&by_one), "{case:?}");
        }
    }
}

fn coverage(case: Case, truth: &Estimate, precision: f64, seeds: u64) -> (f64, f64) {
    crate::testing::coverage(truth.ln_probability, seeds, |seed| case.scaled(precision, seed))
}

#[test]
fn error_bars_cover_the_truth() {
    for case in [case(10.0, 1.5, 3.0, 20.0, 100.0), case(0.02, 1.4, 8.0, 100.0, 500.0)] {
        let (covered, _) = coverage(case, &case.exact(0.015), 0.1, 100);
        // Three standard errors of a share of 95 % among a hundred.
        assert!(covered >= 0.88, "{case:?}: {covered}");
    }
}

#[test]
#[ignore = "takes minutes"]
fn error_bars_cover_the_truth_over_200_seeds() {
    let steady = f64::INFINITY;
    let cases = [
        case(1.0, 1.5, 1.5, 3.0, 200.0),
        case(10.0, 1.5, 3.0, 30.0, 300.0),
        case(10.0, 1.9, 5.0, 20.0, 200.0),
        case(10.0, 1.05, 6.0, 10.0, 300.0),
        case(0.001, 1.5, 30.0, 1000.0, 2000.0),
        case(10.0, 1.5, 3.0, 10.0, 300.0).of(Congestion),
        case(0.3, 1.3, 5.0, 30.0, 1000.0).of(Loss),
        case(1e6, 1.5, 1.0, 300.0, steady),
        case(3.0, 1.2, 3.0, 100.0, steady),
    ];
    for case in cases {
        // With no horizon every burst cannot be drawn, so the truth is a far finer scaled run.
        let truth = case.horizon.map_or_else(|| case.scaled(0.007, 1 << 33), |_| case.exact(0.007));
        let (covered, bias) = coverage(case, &truth, 0.05, 200);
        println!(
            "{case:?}: {:.1e}, covered {covered}, bias {bias:+.3}",
            truth.ln_probability.exp()
        );
        assert!(covered >= 0.9, "{case:?}: {covered}");
    }
}
