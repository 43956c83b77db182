//! What three ways to lower the variance would gain, at best and at no cost.
//!
//! None is used, because none lowers the variance by more than 8 %. Stratified windows and control
//! variates gain nothing, since every law has about the same mean score. Averaging over shifts in
//! time gains little, since near shifts score alike and no law aims at far ones. The variance lies
//! within each law, in how far a path overshoots the buffer.

use super::*;
use crate::numeric::dot;
use crate::numeric::search::least_where;
use crate::queue::Measure;
use crate::simulate::grid::octaves;
use crate::statistics::moments::{mean, variance};

const PATHS: u64 = 100_000;
/// The laws are pooled into this many controls.
const POOLS: usize = 16;
/// The numbers of time shifts to average over.
const SHIFTS: [usize; 5] = [2, 4, 8, 16, 64];

struct Path {
    /// Which of a batch's equal shares of the mixture its law came from.
    stratum: usize,
    /// The weighted score now, and at each earlier slot.
    scores: Vec<f64>,
    /// Each pool's share of its likelihood, whose mean is the pool's chance.
    controls: [f64; POOLS],
}

fn paths(question: &Question) -> Vec<Path> {
    let LinkSize { capacity, buffer } = question.link;
    let most = SHIFTS[SHIFTS.len() - 1];
    let horizon = question.horizon.unwrap();
    let spare = capacity - question.traffic.mean();
    let survey = Survey::new(question, 0.05);
    let end = horizon + most as f64;
    let grid = Grid::new(end, octaves(end).map(|_| 1.0));
    let mut detail = survey.detail(question, 0.05);
    detail.resize(grid.zones.len(), detail[detail.len() - 1]);
    let mut engine = Engine::on_grid(question, &survey, &[], grid, &detail, 1.0);
    engine.mixture.learn(&run_batches(0..256, |index| engine.batch(0, index, true)).credit);
    let mut canvas = Canvas::new(&engine.grid, &engine.long_from);
    let mut scratch = Scratch::default();
    let draw = |index| {
        let random = || Random::new(1, "trial", index);
        let mut shares = Vec::new();
        engine.draw(&mut canvas, &mut scratch, &mut random());
        let weight = (engine.mixture.ln_weight(&canvas, &mut shares) - engine.ln_scale).exp();
        let levels = std::iter::once(&0.0).chain(&canvas.levels).enumerate();
        let walk: Vec<f64> = levels.map(|(t, level)| level - spare * t as f64).collect();
        let score = |back: usize| {
            let overflows =
                walk[back..][..=horizon as usize].iter().any(|&s| s - walk[back] > buffer);
            if overflows { weight } else { 0.0 }
        };
        let mut controls = [0.0; POOLS];
        for (law, share) in shares.iter().enumerate() {
            controls[law * POOLS / shares.len()] += share;
        }
        let stratum = (random().uniform() * PATHS_IN_A_BATCH as f64) as usize;
        Path { stratum, scores: (0..most).map(score).collect(), controls }
    };
    (0..PATHS).map(draw).collect()
}

/// What is left of `scores` after their regression on a constant and the controls.
fn residuals(scores: &[f64], controls: impl Iterator<Item = Vec<f64>>) -> Vec<f64> {
    let without = |mut values: Vec<f64>, basis: &[Vec<f64>]| {
        for axis in basis {
            let along = dot(&values, axis) / dot(axis, axis);
            for (value, axis) in values.iter_mut().zip(axis) {
                *value -= along * axis;
            }
        }
        values
    };
    let mut basis = vec![vec![1.0; scores.len()]];
    for control in controls {
        let axis = without(control, &basis);
        if dot(&axis, &axis) > 1e-9 {
            basis.push(axis);
        }
    }
    without(scores.to_vec(), &basis)
}

#[test]
#[ignore = "a measurement for the manual"]
fn strata_shifts_and_controls_would_not_halve_the_variance() {
    let cases = [(10.0, 1.5, 150.0, 1000.0), (0.1, 1.3, 50.0, 1000.0), (100.0, 1.8, 100.0, 100.0)];
    for (arrivals, shape, buffer, horizon) in cases {
        let bursts = Bursts { arrivals, rate: 1.0, shortest: 1.0, shape };
        let traffic = Traffic { parts: vec![Part::Bursts(bursts)], ..Traffic::empty(1.0) };
        let at = |capacity| Question {
            traffic: &traffic,
            link: LinkSize { capacity, buffer },
            measure: Measure::Overflow,
            horizon: Some(horizon),
        };
        let ln_guess = |capacity| Survey::new(&at(capacity), 0.05).ln_reference;
        let range = (traffic.mean(), 2.0 * traffic.mean() + 50.0);
        let question = at(least_where(range, 1e-3, |capacity| ln_guess(capacity) < 5e-10f64.ln()));
        let paths = paths(&question);
        let column = |of: &dyn Fn(&Path) -> f64| paths.iter().map(of).collect::<Vec<_>>();
        let scores = column(&|path| path.scores[0]);
        let gain = |other: &[f64]| variance(&scores).unwrap() / variance(other).unwrap();
        let strata = (0..PATHS_IN_A_BATCH).map(|k| column(&|path| f64::from(path.stratum == k)));
        let controls = (0..POOLS).map(|pool| column(&|path| path.controls[pool]));
        let gains = [gain(&residuals(&scores, strata)), gain(&residuals(&scores, controls))];
        let shifts = SHIFTS.map(|n| gain(&column(&|path| mean(&path.scores[..n]).unwrap())));
        let truth = mean(&scores).unwrap() * ln_guess(question.link.capacity).exp();
        println!("λ {arrivals}, {truth:.1e}: strata, controls {gains:.2?}; shifts {shifts:.2?}");
        assert!(gains.iter().chain(&shifts).all(|&gain| gain < 2.0));
    }
}
