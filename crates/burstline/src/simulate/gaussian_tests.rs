//! Every estimator on Gaussian traffic: against plain Monte Carlo, against closed forms, and against
//! its own error bars. The ignored test is the long version that docs/accuracy.md reports.
//!
//! Over 400 seeds on each of five queues, the 95 % intervals of the engine and of the three
//! published estimators held the truth 93 % to 96 % of the time. The truth was a run fifteen times
//! as precise.

use rayon::prelude::*;

use super::{dominating_point, monte_carlo, searched_bias, uniform_bias};
use crate::effort::Effort;
use crate::error::Result;
use crate::formula::{Question, weibull};
use crate::model::{Component, Constant, Farima, Fgn, Model, Ppbp};
use crate::queue::Measure::{self, Congestion, Loss, Overflow};
use crate::queue::{Estimate, Kind, LinkSize};
use crate::testing::assert_near;
use crate::units::Unit;
use crate::warning::WarningCode;

type Estimator = fn(&Question, &Effort) -> Result<Estimate>;

const ESTIMATORS: [(&str, Estimator); 4] = [
    ("simulate", super::estimate),
    ("uniform-bias", uniform_bias::estimate),
    ("searched-bias", searched_bias::estimate),
    ("dominating-point", dominating_point::estimate),
];

fn fgn(hurst: f64) -> Component {
    Fgn::new(hurst, 1.0).unwrap().into()
}

fn farima(d: f64, ar: &[f64], ma: &[f64]) -> Component {
    Farima::new(d, 1.0, ar.to_vec(), ma.to_vec()).unwrap().into()
}

fn model(components: &[Component]) -> Model {
    Model::new(1.0, Unit::default(), [components, &[Constant::new(5.0).into()]].concat()).unwrap()
}

fn question(model: &Model, spare: f64, buffer: f64, horizon: f64) -> Question<'_> {
    let link = LinkSize { capacity: model.mean_rate() + spare, buffer };
    let horizon = Some(horizon).filter(|horizon| horizon.is_finite());
    Question { traffic: model.traffic(), link, measure: Overflow, horizon }
}

fn run(estimator: Estimator, question: &Question, precision: f64, seed: u64) -> Estimate {
    let mut effort = Effort::default();
    effort.precision = precision;
    effort.seed = seed;
    estimator(question, &effort).unwrap()
}

/// How many standard errors `one` is above `other`.
fn distance(one: &Estimate, other: &Estimate) -> f64 {
    let error = |estimate: &Estimate| estimate.relative_error.unwrap_or(0.0);
    (one.ln_probability - other.ln_probability) / error(one).hypot(error(other))
}

fn warns(estimate: &Estimate, code: WarningCode) -> bool {
    estimate.warnings.iter().any(|warning| warning.code == code)
}

#[test]
fn each_estimator_agrees_with_plain_monte_carlo() {
    for (components, spare, buffer) in [
        (vec![fgn(0.7)], 0.5, 15.0),
        (vec![fgn(0.6), fgn(0.95)], 2.0, 20.0),
        (vec![farima(0.2, &[0.6], &[0.3])], 0.7, 25.0),
        (vec![fgn(0.8)], -0.1, 80.0),
    ] {
        let model = model(&components);
        let question = question(&model, spare, buffer, 100.0);
        let plain = run(monte_carlo::estimate, &question, 0.025, 1);
        for (name, estimator) in ESTIMATORS {
            let found = run(estimator, &question, 0.02, 1);
            assert!(distance(&found, &plain).abs() < 3.5, "{name}: {found:?} for {plain:?}");
        }
    }
}

#[test]
fn the_engine_agrees_with_plain_monte_carlo_on_all_measures_and_on_sums_with_bursts() {
    let bursts = |arrivals, rate| Ppbp::new(arrivals, rate, 1.0, 1.5).unwrap().into();
    for (components, spare, buffer) in [
        (vec![fgn(0.2)], 0.05, 4.0),
        (vec![fgn(0.85)], 0.6, 15.0),
        (vec![farima(0.1, &[1.6, -0.8], &[])], 0.3, 9.0),
        (vec![fgn(0.7), bursts(1.0, 0.5)], 0.6, 12.0),
        (vec![fgn(0.6), bursts(0.01, 3.0)], 0.5, 12.0),
    ] {
        let model = model(&components);
        for measure in [Overflow, Congestion, Loss] as [Measure; 3] {
            let question = Question { measure, ..question(&model, spare, buffer, 150.0) };
            let plain = run(monte_carlo::estimate, &question, 0.035, 2);
            let found = run(super::estimate, &question, 0.025, 2);
            assert!(distance(&found, &plain).abs() < 3.5, "{question:?}: {found:?} for {plain:?}");
        }
    }
}

#[test]
fn independent_slots_give_siegmunds_tail_at_any_scale() {
    // The walk passes x with probability exp(-2μ(x + 0.5826)), to well under 1 % at these drifts.
    let white = model(&[fgn(0.5)]);
    for (spare, buffer) in [(0.3, 80.0), (1e-6, 1e7)] {
        let truth = Estimate::new(Kind::Exact, -2.0 * spare * (buffer + 0.5826));
        let found = run(super::estimate, &question(&white, spare, buffer, f64::INFINITY), 0.04, 3);
        assert!(distance(&found, &truth).abs() < 3.0, "{found:?} for {truth:?}");
    }
    let question = question(&white, 0.3, 30.0, f64::INFINITY);
    for (name, estimator) in ESTIMATORS {
        let found = run(estimator, &question, 0.03, 3);
        let truth = Estimate::simulated(-0.6 * 30.5826, 0.003);
        assert!(distance(&found, &truth).abs() < 3.5, "{name}: {found:?}");
    }
}

/// For each estimator, the share of so many 95 % intervals that cover a far more precise answer.
fn coverage(question: &Question, precision: f64, seeds: u64) -> [f64; 4] {
    // A constant bias is the most precise for its work, and shares no sampler with the engine.
    let truth = run(searched_bias::estimate, question, precision / 15.0, seeds);
    ESTIMATORS.map(|(_, estimator)| {
        let covers =
            |&seed: &u64| distance(&run(estimator, question, precision, seed), &truth).abs() < 1.96;
        (0..seeds).into_par_iter().filter(covers).count() as f64 / seeds as f64
    })
}

#[test]
fn error_bars_cover_the_truth() {
    let model = model(&[fgn(0.7)]);
    let shares = coverage(&question(&model, 1.5, 14.0, 50.0), 0.07, 200);
    assert!(shares.iter().all(|share| (0.90..=0.99).contains(share)), "{shares:?}");
}

#[test]
#[ignore = "takes minutes"]
fn error_bars_cover_the_truth_for_many_models() {
    for (name, components, spare, buffer, horizon) in [
        ("H 0.55", vec![fgn(0.55)], 0.5, 20.0, 150.0),
        ("H 0.7", vec![fgn(0.7)], 1.0, 30.0, 200.0),
        ("H 0.9", vec![fgn(0.9)], 4.0, 30.0, 200.0),
        ("H 0.7 + H 0.9", vec![fgn(0.7), fgn(0.9)], 4.0, 30.0, 120.0),
        ("FARIMA(1, 0.2, 0)", vec![farima(0.2, &[0.6], &[])], 1.5, 40.0, 150.0),
    ] {
        let model = model(&components);
        let question = question(&model, spare, buffer, horizon);
        let probability = run(super::estimate, &question, 0.02, 0).ln_probability.exp();
        let shares = coverage(&question, 0.05, 400);
        println!("{name}: {probability:.1e} {shares:?}");
        assert!(shares.iter().all(|&share| share > 0.91));
    }
}

#[test]
fn a_constant_bias_says_when_it_is_blind_or_misleading() {
    let persistent = model(&[fgn(0.7)]);
    let rough = model(&[fgn(0.2)]);
    let early = question(&persistent, 0.5, 200.0, 40.0);
    let blind = run(uniform_bias::estimate, &early, 0.05, 0);
    assert!(blind.kind == Kind::LowerBound && warns(&blind, WarningCode::Imprecise));
    let searched = run(searched_bias::estimate, &early, 0.05, 0);
    let aimed = run(dominating_point::estimate, &early, 0.05, 0);
    assert!(distance(&searched, &aimed).abs() < 3.5 && searched.warnings.is_empty());

    let question = question(&rough, 0.05, 8.0, 150.0);
    assert!(warns(&run(uniform_bias::estimate, &question, 0.2, 0), WarningCode::OutOfRange));
    let engine = run(super::estimate, &question, 0.03, 0);
    let aimed = run(dominating_point::estimate, &question, 0.03, 0);
    assert!(distance(&engine, &aimed).abs() < 3.5, "{engine:?} for {aimed:?}");
}

#[test]
fn runs_beyond_the_limit_of_hoskings_recursion_are_refused() {
    let model = model(&[fgn(0.9)]);
    let error = uniform_bias::estimate(&question(&model, 2.0, 2e4, 1e6), &Effort::default());
    assert_eq!(error.unwrap_err().cause(), crate::Cause::TooLarge { limit: 32768.0 });
}

#[test]
fn the_weibull_tail_is_that_of_the_longest_memory() {
    let ln_tail = |components: &[Component], buffer: f64| {
        weibull::estimate(&question(&model(components), 0.5, buffer, f64::INFINITY))
    };
    assert_near(ln_tail(&[fgn(0.5)], 30.0).ln_probability, -30.0, 1e-12);
    let alone = ln_tail(&[fgn(0.7)], 200.0);
    let mixed = ln_tail(&[fgn(0.7), fgn(0.65)], 200.0);
    assert_eq!(alone.ln_probability, mixed.ln_probability);
    assert!(alone.warnings.is_empty() && warns(&mixed, WarningCode::OutOfRange));
    // Over long windows AR(1) noise is white, with (1 + φ) / (1 - φ) times the variance.
    assert_near(ln_tail(&[farima(0.0, &[0.5], &[])], 300.0).ln_probability, -100.0, 1e-12);
}
