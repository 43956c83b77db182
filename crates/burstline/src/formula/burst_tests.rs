//! The burst formulas against published values, slow plain versions and each other's limits.

use std::f64::consts::LN_10;

use proptest::prelude::*;

use super::burst_queue::BurstQueue;
use super::minimum_run::minimum_run;
use super::power_law_onset::power_law_onset;
use super::scan::Point;
use super::*;
use crate::model::bursts::Bursts;
use crate::model::{Part, Process};
use crate::numeric::poisson::ln_add;
use crate::numeric::search::peak;
use crate::numeric::special::ln_normal_tail;
use crate::queue::{Estimate, Kind};
use crate::testing::{assert_near, cases};

type Formula = fn(&Question) -> Estimate;
const FORMULAS: [Formula; 10] = [
    quasi_stationary::estimate,
    quasi_stationary_max::estimate,
    gaussian::estimate,
    many_sources::estimate,
    zero_buffer_gaussian::estimate,
    zero_buffer_poisson::estimate,
    large_buffer::estimate,
    heavy_traffic::estimate,
    tsybakov_georganas::upper,
    tsybakov_georganas::lower,
];

fn traffic(arrivals: f64, rate: f64, shortest: f64, shape: f64) -> Traffic {
    let bursts = Bursts { arrivals, rate, shortest, shape };
    Traffic { slot: 1.0, constant: 0.0, parts: vec![Part::Bursts(bursts)] }
}

/// The family of the 2002 paper, whose members share a covariance.
fn family(arrivals: f64) -> Traffic {
    traffic(arrivals, 0.2 / arrivals.sqrt(), 1.0, 1.5)
}

fn ask(traffic: &Traffic, spare: f64, buffer: f64) -> Question<'_> {
    let link = LinkSize { capacity: traffic.mean() + spare, buffer };
    Question { traffic, link, measure: Measure::Overflow, horizon: None }
}

fn log10(formula: Formula, question: &Question) -> f64 {
    formula(question).ln_probability / LN_10
}

#[test]
fn published_values_are_reproduced() {
    let run = |arrivals| minimum_run(&BurstQueue::of(&ask(&family(arrivals), 1.0, 0.0))).unwrap();
    for (arrivals, printed) in [(0.5, 302_578.0), (1.0, 2314.0), (10.0, 52.49)] {
        assert_near(run(arrivals), printed, 3e-4);
    }
    assert_eq!(minimum_run(&BurstQueue::of(&ask(&family(1.0), 0.19, 0.0))), None);
    let light = family(10.0);
    let upper = tsybakov_georganas::upper(&ask(&light, 1.0, 1.0));
    assert_near(upper.ln_probability.exp(), 3.67e16, 5e-3);

    // Figure 2 of 2009: thirteen bursts overload the link, and more are likelier on the way there.
    let heavy = traffic(4.0, 0.2, 1.0, 1.3);
    let count = |buffer| {
        let found = quasi_stationary_max::estimate(&ask(&heavy, 2.4, buffer));
        found.details["long_bursts"].as_u64().unwrap()
    };
    assert!(count(100.0) > 13 && count(1e6) == 13);
}

#[test]
fn the_sum_becomes_gaussian_as_bursts_multiply() {
    let gap = |arrivals| {
        let traffic = family(arrivals);
        let question = ask(&traffic, 1.0, 10.0);
        log10(quasi_stationary::estimate, &question) - log10(gaussian::estimate, &question)
    };
    let gaps = [1.0, 1e2, 1e4, 1e6].map(gap);
    assert!(gaps.is_sorted_by(|a, b| a >= b) && gaps[0] > 4.0, "{gaps:?}");
    assert!((0.0..0.01).contains(&gaps[3]), "{gaps:?}");
}

#[test]
fn the_maximum_ends_with_the_slope_of_the_power_law() {
    for (traffic, spare) in
        [(traffic(2.0, 0.2, 1.0, 1.3), 0.509), (traffic(64.0, 1.0, 0.2, 1.5), 17.53)]
    {
        let slope = |formula, buffer: f64| {
            log10(formula, &ask(&traffic, spare, 10.0 * buffer))
                - log10(formula, &ask(&traffic, spare, buffer))
        };
        let limit = slope(large_buffer::estimate, 1e20);
        assert_near(limit, -BurstQueue::of(&ask(&traffic, spare, 0.0)).decay(), 1e-9);
        let miss = |buffer| (slope(quasi_stationary_max::estimate, buffer) / limit - 1.0).abs();
        assert!(miss(1.0) > 0.2 && miss(1e20) < 5e-3, "{} {}", miss(1.0), miss(1e20));
    }
}

#[test]
fn the_power_law_is_in_range_only_where_the_fewest_bursts_are_the_likeliest() {
    let traffic = traffic(10.65, 1.0, 1.0, 1.5);
    let found = |spare, buffer| {
        let question = ask(&traffic, spare, buffer);
        let count = &quasi_stationary_max::estimate(&question).details["long_bursts"];
        (count == 16, large_buffer::estimate(&question).warnings.is_empty())
    };
    let onset = |spare| power_law_onset(&BurstQueue::of(&ask(&traffic, spare, 0.0))).unwrap();
    assert!(!found(15.3, 0.9 * onset(15.3)).1);
    assert_eq!(found(15.3, 1e9), (true, true));
    // In figure 4 of 2009 sixteen bursts barely overload the link, and seventeen lead long after.
    assert_eq!(found(15.9875, 1e3 * onset(15.9875)), (false, false));
    assert_eq!(found(15.9875, 1e35), (true, true));
}

#[test]
fn a_lower_bound_that_passes_the_truth_is_not_called_one() {
    // The engine gives 1e-15.1 here, and the formula 1e-13.6.
    let brief = traffic(40.0 / 3.0, 1.0, 0.1, 1.8);
    let found = tsybakov_georganas::lower(&ask(&brief, 4.32, 301.0));
    assert!(found.kind == Kind::Asymptote && !found.warnings.is_empty());
    assert_eq!(tsybakov_georganas::lower(&ask(&family(10.0), 1.0, 1.0)).kind, Kind::LowerBound);
}

/// The sum for one window, term by term.
fn plain_sum(b: &Bursts, spare: f64, buffer: f64, window: f64) -> f64 {
    let long = b.spanning(window);
    let term = |n: f64| {
        let score = |ln_t: f64| {
            let t = ln_t.exp();
            (buffer + (spare + long - n) * t).max(0.0) / (b.variance(t) - long * t * t).sqrt()
        };
        let least = -peak((-20.0, window.ln()), 1e-4, |ln_t| -score(ln_t)).1;
        n * long.ln() - long - xsf::gammaln(n + 1.0) - least.min(score(window.ln())).powi(2) / 2.0
    };
    let last = 60.0 + 3.0 * (spare + long);
    (0..last as u32).map(f64::from).map(term).fold(f64::NEG_INFINITY, ln_add)
}

#[test]
fn a_sum_of_many_terms_is_right_when_sampled() {
    let traffic = traffic(32_000.0, 1.0, 0.2, 1.5);
    let queue = BurstQueue::of(&ask(&traffic, 391.9, 200.0));
    for window in [0.1, 3.0, 300.0] {
        let sampled = quasi_stationary::Terms::new(&queue, window).ln_sum();
        assert!((sampled - plain_sum(&queue.bursts, 391.9, 200.0, window)).abs() < 1e-3);
    }
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn the_searches_find_what_a_fine_grid_finds(
        arrivals in -2.0..4.0f64, shortest in 0.1..3.0, shape in 1.1..1.9, score in 0.5..6.0,
        buffer in -2.0..16.0f64,
    ) {
        let traffic = traffic(arrivals.exp(), 1.0, shortest, shape);
        let spare = score * traffic.mean().sqrt();
        let buffer = buffer.exp();
        let question = ask(&traffic, spare, buffer);
        let b = traffic.parts[0].bursts().unwrap();
        let queue = BurstQueue::of(&question);
        let windows = || (-1000..6000).map(|step| (f64::from(step) * 0.005).exp());

        let Point { place: window, height: sum } = quasi_stationary::likeliest(&question);
        let on_grid = windows().map(|w| quasi_stationary::Terms::new(&queue, w).ln_sum());
        prop_assert!(sum >= on_grid.fold(f64::MIN, f64::max) - 2e-3);
        if window < 1e12 {
            prop_assert!((sum - plain_sum(b, spare, buffer, window)).abs() < 2e-3);
        }

        let way = |n: f64, w: f64| {
            let long = b.spanning(w);
            let variance = b.variance(w) - b.spanning(w) * w * w;
            xsf::log_gammainc(n, long) + ln_normal_tail((buffer + (spare + long - n) * w) / variance.sqrt())
        };
        let found = quasi_stationary_max::estimate(&question);
        let count = found.details["long_bursts"].as_f64().unwrap();
        let window = found.details["duration"].as_f64().unwrap();
        let counts = (1..(2.0 * (count + spare)) as u32 + 9).map(f64::from);
        let on_grid = counts.flat_map(|n| windows().step_by(8).map(move |w| way(n, w)));
        prop_assert!(found.ln_probability >= on_grid.fold(f64::MIN, f64::max) - 2e-3);
        prop_assert!(count == 0.0 || (found.ln_probability - way(count, window)).abs() < 1e-6);
        prop_assert!(found.ln_probability <= sum);
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn every_valid_question_gets_a_number(
        arrivals in -15.0..12.0f64, rate in -30.0..30.0f64, shortest in -12.0..12.0f64,
        shape in prop_oneof![1.01..1.99, Just(1.0 + 1e-9), Just(2.0 - 1e-9)],
        spare in prop_oneof![-3.0..3.0f64, -9.0..20.0f64], overloaded in prop::bool::weighted(0.1),
        buffer in prop_oneof![Just(-400.0), -20.0..25.0f64], measure in 0..3usize,
        horizon in prop::option::of(0.0..30.0f64),
    ) {
        let rate = 10f64.powf(rate);
        let spare = 10f64.powf(spare);
        let buffer = 10f64.powf(buffer);
        let traffic = traffic(10f64.powf(arrivals), rate, 10f64.powf(shortest), shape);
        let spare = if overloaded { -0.5 * traffic.mean() } else { spare * traffic.variance(1.0).sqrt() };
        let question = Question {
            measure: [Measure::Overflow, Measure::Congestion, Measure::Loss][measure],
            horizon: horizon.map(|power| 10f64.powf(power).round()),
            ..ask(&traffic, spare, buffer * rate)
        };
        for (index, formula) in FORMULAS.iter().enumerate() {
            prop_assert!(formula(&question).ln_probability.is_finite(), "formula {index}");
        }
        prop_assert!(minimum_run(&BurstQueue::of(&question)).is_none_or(|run| run >= 0.0));
    }

    #[test]
    fn the_unit_changes_nothing(scale in -20.0..20.0f64, buffer in 0.0..50.0, measure in 0..3usize) {
        let measure = [Measure::Overflow, Measure::Congestion, Measure::Loss][measure];
        let answer = |formula: Formula, scale: f64| {
            let traffic = Traffic { constant: -scale, ..traffic(3.0, scale, 0.7, 1.4) };
            formula(&Question { measure, ..ask(&traffic, 6.3 * scale, buffer * scale) }).ln_probability
        };
        for formula in &FORMULAS[2..] {
            prop_assert!((answer(*formula, scale.exp()) - answer(*formula, 1.0)).abs() < 1e-6);
        }
    }
}
