use proptest::prelude::*;

use super::exact::matrix_geometric;
use super::multi_server::{by_convolution, by_poles};
use super::*;
use crate::testing::assert_near;
use crate::{Component, Method, Model, OnOffSeries, OverflowOptions, Service, Unit, overflow};

fn source(peak: f64, down: f64, up: f64) -> Source {
    Source { peak, switch: Switch { up, down }, count: 1.0 }
}

fn tails(model: Component, slot: f64, capacity: f64, method: Method, buffers: &[f64]) -> Vec<f64> {
    let model = Model::new(slot, Unit::default(), vec![model]).unwrap();
    let service = Service::Exponential;
    let methods = vec![method];
    let buffers = buffers.to_vec();
    let options = OverflowOptions { capacity, service, methods, buffers, ..Default::default() };
    let found = overflow(&crate::Source::Model(model), &options).unwrap();
    found.results.iter().map(|result| result.probability).collect()
}

#[test]
fn one_source_has_the_pole_of_equation_11() {
    assert_near(1.0 + Alone::new(&source(2.0, 0.21, 0.09), 1.0).gap, 1.094_745_868_4, 1e-10);
    // A source that is nearly always on makes the M/M/1 queue.
    assert_near(Alone::new(&source(0.5, 1e-12, 1.0), 1.0).ln_tail(9.0), 10.0 * 0.5f64.ln(), 1e-9);
}

#[test]
fn three_sources_match_a_solution_of_the_whole_chain() {
    // From the balance equations, solved level by level to 60 digits.
    let kinds =
        [source(2.0, 0.21, 0.09), source(2.0, 0.069_375, 0.005_625), source(1.5, 0.4, 0.02)];
    for (jobs, tail) in [(10.0, 6.06847010599e-01), (2000.0, 3.81466977526e-16)] {
        assert_near(matrix_geometric(&kinds, 1.0, jobs).exp(), tail, 1e-10);
    }
}

#[test]
fn like_sources_may_be_counted_or_listed() {
    let one = source(0.7, 0.02, 0.005);
    let counted = matrix_geometric(&[Source { count: 5.0, ..one }], 1.0, 5000.0);
    assert_near(matrix_geometric(&[one; 5], 1.0, 5000.0), counted, 1e-11);
}

#[test]
fn like_queues_add_up_to_a_negative_binomial_tail() {
    // A queue whose load is its own ratio is M/M/1, and a sum of those is negative binomial.
    for (count, jobs) in [(2, 0), (3, 50), (2000, 900), (2000, 3000), (40, 300)] {
        let queues = vec![Alone { load: 0.4, gap: 1.5 }; count];
        let tail = xsf::betainc(jobs as f64 + 1.0, count as f64, 0.4);
        assert_near(by_convolution(&queues, jobs).exp(), tail, 1e-8);
        assert_eq!(by_poles(&queues, jobs as f64), None);
    }
}

#[test]
fn the_poles_and_the_convolution_agree_out_to_a_million_jobs() {
    let share = |j: u32| 0.18 / f64::from(j * j);
    let alone = |e: f64| Alone::new(&source(2.0, e - e * e, e * e), 1.0);
    let queues: Vec<_> = (1..=60).map(share).map(alone).collect();
    for jobs in [0, 99, 1_000_000] {
        assert_near(by_poles(&queues, jobs as f64).unwrap(), by_convolution(&queues, jobs), 1e-9);
    }
}

#[test]
fn the_bound_of_a_long_series_meets_the_polynomial_tail_at_any_capacity() {
    for (slot, capacity, decay, jobs) in [(1.0, 1.0, 0.5, 1e4), (0.01, 3.0, 0.7, 1e7)] {
        let series = OnOffSeries::new(2.5 * capacity, 0.6 * capacity, decay, 3000).unwrap();
        let tail = |method| tails(series.into(), slot, capacity, method, &[jobs])[0];
        let bound = tail(Method::MultiServer);
        let asymptote = tail(Method::PolynomialTail);
        assert_near(bound, asymptote, 0.02);
    }
}

proptest! {
    #![proptest_config(crate::testing::cases(100))]

    #[test]
    fn the_matrix_form_of_one_source_is_its_closed_form(
        log_peak in -1.0..3.0, log_rate in -9.0..3.0, load in 0.01..0.999f64, ln_tail in 0.0..3e3f64,
    ) {
        let peak = 10f64.powf(log_peak);
        let rate = 10f64.powf(log_rate);
        let share = (load / peak).min(load);
        let one = source(peak, rate * (1.0 - share), rate * share);
        let alone = Alone::new(&one, 1.0);
        let jobs = (ln_tail / alone.gap.ln_1p()).floor().min(1e9);
        let miss = matrix_geometric(&[one], 1.0, jobs) - alone.ln_tail(jobs);
        prop_assert!(miss.abs() < 1e-9 + 4e-15 * jobs, "{miss} at {jobs}");
    }

    #[test]
    fn a_few_sources_keep_the_server_as_busy_as_their_load_and_lie_above_the_bound(
        decay in 0.1..0.9, count in 2..6u32, load in 0.05..0.95, jobs in 1.0..1e4,
    ) {
        let series = OnOffSeries::new(2.0, load, decay, count).unwrap();
        let exact = tails(series.into(), 1.0, 1.0, Method::Exact, &[0.0, jobs]);
        let bound = tails(series.into(), 1.0, 1.0, Method::MultiServer, &[0.0, jobs]);
        assert_near(exact[0], load, 1e-10);
        prop_assert!(bound[0] <= exact[0] && bound[1] <= exact[1]);
    }
}
