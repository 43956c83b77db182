//! Needs from counters, against those of the demands behind them.

use proptest::prelude::*;

use super::backbone::{
    Backbone, START, STEP, Table, asking, assert_close, errors, from_counters, from_inputs, input,
    warned,
};
use super::{request, run};
use crate::testing::{assert_near, cases};
use crate::{Failures, Input, Network, NetworkRequest, WarningCode, network};

fn width(found: &Network) -> f64 {
    found.links.iter().map(|link| link.worst.high.unwrap() - link.worst.low.unwrap()).sum()
}

fn with_demands(counters: &Table, demands: Input) -> Network {
    let mut request = asking(Failures::Links);
    request.counters.push(input("counters", counters, START, STEP));
    request.files.inputs.push(demands);
    network(&request).unwrap()
}

#[test]
fn exact_counters_give_each_links_own_need_and_nearly_its_worst() {
    let backbone = Backbone::new(1, 600);
    let found = from_counters(&backbone.counters(0.0, None));
    assert_close(&found, &backbone.truth(Failures::Links), [0.005, 0.06]);
    assert!(found.warnings.is_empty(), "{:?}", found.warnings);
    assert!(found.counters.unwrap().noise.unwrap() < 1e-4);
}

#[test]
fn the_range_holds_about_nine_times_in_ten_and_the_size_allows_for_it() {
    let mut held = Vec::new();
    for seed in 10..16 {
        let backbone = Backbone::new(seed, 300);
        let failures = if seed % 2 == 0 { Failures::Links } else { Failures::Nodes };
        let counters = vec![input("counters", &backbone.counters(0.02, None), START, STEP)];
        let found = network(&NetworkRequest { counters, ..asking(failures) }).unwrap();
        assert!(warned(&found, WarningCode::Unbalanced).is_null());
        assert_near(found.counters.unwrap().noise.unwrap(), 0.02, 0.15);
        for (own, real) in found.links.iter().zip(backbone.truth(failures).links) {
            let range = own.worst.low.unwrap()..=own.worst.high.unwrap();
            assert!(range.contains(&own.worst.replay) && own.recommended >= own.worst.high);
            held.extend((real.worst.replay > 0.0).then(|| range.contains(&real.worst.replay)));
        }
    }
    let share = held.iter().filter(|&&it| it).count() as f64 / held.len() as f64;
    assert!((0.8..0.99).contains(&share), "{share}");
}

#[test]
fn unpolled_edges_and_gaps_widen_the_ranges() {
    let backbone = Backbone::new(2, 600);
    let mut counters = backbone.counters(0.01, None);
    let whole = from_counters(&counters);
    counters.retain(|name, _| !["*>B", "B>*", "*>E", "E>*"].contains(&&**name));
    for (number, rates) in counters.values_mut().enumerate() {
        rates.iter_mut().skip(number + 1).step_by(97).for_each(|rate| *rate = f64::NAN);
        rates[300..304].fill(f64::NAN);
    }
    let found = from_counters(&counters);
    assert_close(&found, &backbone.truth(Failures::Links), [0.03, 0.15]);
    assert!(width(&found) > width(&whole));
    assert_eq!(warned(&found, WarningCode::Gaps)["missing"], 4);
    assert_eq!(found.counters.unwrap().unpolled, ["*>B", "B>*", "*>E", "E>*"]);
}

#[test]
fn a_counter_with_no_readings_is_unpolled() {
    let mut counters = Backbone::new(2, 100).counters(0.01, None);
    counters.get_mut("*>B").unwrap().fill(f64::NAN);
    assert_eq!(from_counters(&counters).counters.unwrap().unpolled, ["*>B"]);
}

#[test]
fn traffic_that_stays_at_a_router_loads_no_link() {
    let backbone = Backbone::new(3, 600);
    let mut counters = backbone.counters(0.0, None);
    let local = Backbone::new(4, 600).counters(0.0, None).remove("*>A").unwrap();
    for edge in ["*>C", "C>*"] {
        counters.get_mut(edge).unwrap().iter_mut().zip(&local).for_each(|(sum, it)| *sum += it);
    }
    assert_close(&from_counters(&counters), &backbone.truth(Failures::Links), [0.005, 0.1]);
}

#[test]
fn the_demands_that_are_named_narrow_the_ranges_about_as_promised() {
    let backbone = Backbone::new(5, 400);
    let counters = backbone.counters(0.0, None);
    let alone = from_counters(&counters);
    let named = &alone.counters.as_ref().unwrap().to_measure;
    let mut demands = backbone.demands();
    let all = with_demands(&counters, input("flows", &demands, START, STEP));
    assert_close(&all, &backbone.truth(Failures::Links), [0.005, 0.005]);

    demands
        .retain(|name, _| named.iter().any(|it| *name == format!("{}>{}", it.source, it.target)));
    let some = with_demands(&counters, input("flows", &demands, START, STEP));
    let promised: f64 = named.iter().map(|demand| demand.narrows).sum();
    assert!(promised > 0.3);
    assert_near(1.0 - width(&some) / width(&alone), promised, 0.25);
    assert_eq!(some.counters.unwrap().known_demands, named.len());
}

#[test]
fn hourly_flow_records_narrow_the_ranges_and_flatten_no_peak() {
    let backbone = Backbone::new(6, 480);
    let counters = backbone.counters(0.0, None);
    let mut hourly = backbone.demands();
    for rates in hourly.values_mut() {
        *rates = rates.chunks(12).map(|hour| hour.iter().sum::<f64>() / 12.0).collect();
    }
    let found = with_demands(&counters, input("flows", &hourly, START, 12 * STEP));
    assert_close(&found, &backbone.truth(Failures::Links), [0.005, 0.04]);
    assert!(width(&found) < width(&from_counters(&counters)) / 2.0);
}

#[test]
fn counters_that_are_polled_out_of_step_are_brought_into_it() {
    let fine = Backbone::new(7, 1803);
    let counters = fine.counters(0.0, None);
    let polled = |rates: &[f64], late: usize| -> Vec<f64> {
        rates[late..][..1800].chunks(3).map(|poll| poll.iter().sum::<f64>() / 3.0).collect()
    };
    let pollers = |lateness: [usize; 3]| {
        let poller = |number: usize| {
            let own = counters.iter().skip(number).step_by(3);
            let table =
                own.map(|(name, it)| (name.clone(), polled(it, lateness[number]))).collect();
            input(&format!("poller{number}"), &table, START + lateness[number] * STEP, 3 * STEP)
        };
        from_inputs((0..3).map(poller).collect()).unwrap()
    };
    let found = pollers([0, 1, 2]);
    assert_close(&found, &pollers([1, 1, 1]), [0.04, 0.04]);
    assert!(warned(&found, WarningCode::Unbalanced).is_null());
}

#[test]
fn parallel_links_are_counted_together_or_by_their_numbers() {
    let sized = |counters: &str| {
        let mut request = request(Failures::Links, 0.1);
        request.counters.push(Input::bytes("counters", counters));
        run("source,target\nA,B\nA,B\n", &[], &request)
    };
    for counters in ["time,A>B,B>A\n0,8,2\n1,2,4\n", "time,A>B #1,A>B #2,B>A\n0,4,4,2\n1,1,1,4\n"] {
        let link = &sized(counters).unwrap().links[0];
        assert_near(link.replay, 4.0, 0.01);
        assert_near(link.worst.replay, 8.0, 0.01);
    }
    assert!(sized("time,A>B,A>B #2\n0,8,2\n1,2,4\n").unwrap_err().to_string().contains("A>B #2"));
}

#[test]
fn counters_and_demands_are_not_taken_for_each_other() {
    let backbone = Backbone::new(8, 20);
    let error = from_inputs(vec![input("demands", &backbone.demands(), START, STEP)]).unwrap_err();
    assert!(error.to_string().contains("A>C (bit/s) is on no link"), "{error}");

    let mut counters = backbone.counters(0.0, None);
    let as_demands = |counters: &Table| {
        let mut request = asking(Failures::Links);
        request.files.inputs.push(input("counters", counters, START, STEP));
        network(&request)
    };
    assert!(as_demands(&counters).unwrap_err().to_string().contains("counter of an edge port"));
    counters.retain(|name, _| !name.contains('*'));
    let found = as_demands(&counters).unwrap();
    assert_eq!(warned(&found, WarningCode::AssumedAmounts)["reason"], "demands_like_counters");
}

#[test]
fn a_network_past_the_limit_is_refused_before_its_counters_are_read() {
    let rows: String = (0..251).map(|node| format!("n{node},n{}\n", node + 1)).collect();
    let mut request = request(Failures::Links, 0.1);
    request.counters.push(Input::file("no such file"));
    let error = run(&format!("source,target\n{rows}"), &[], &request).unwrap_err();
    assert!(error.to_string().contains("250 nodes with counters"), "{error}");
}

#[test]
fn threads_change_nothing() {
    let counters = Backbone::new(9, 100).counters(0.02, None);
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| from_counters(&counters))
    };
    assert_eq!(on(1), on(3));
}

proptest! {
    #![proptest_config(cases(12))]

    #[test]
    fn the_needs_scale_with_the_counters(seed in 0..1000u64, power in 1..30i32) {
        let mut counters = Backbone::new(seed, 40).counters(0.01, None);
        let mut found = from_counters(&counters);
        let factor = 2f64.powi(power);
        counters.values_mut().flatten().for_each(|rate| *rate *= factor);
        for link in &mut found.links {
            link.replay *= factor;
            link.worst.replay *= factor;
        }
        prop_assert!(errors(&from_counters(&counters), &found).iter().all(|&error| error < 1e-3));
    }

    #[test]
    fn any_readings_give_finite_ranges_or_an_error(
        cells in prop::collection::vec(prop_oneof![Just(f64::NAN), Just(0.0), 0.0..1.0, 0.0..1e12], 30 * 20),
        kept in prop::collection::vec(prop::bool::weighted(0.8), 30), slots in 2..=20usize,
    ) {
        let names = Backbone::new(0, 1).counters(0.0, None).into_keys();
        let all = names.zip(cells.chunks(20)).zip(kept).filter(|(_, is_kept)| *is_kept);
        let table = all.map(|((name, rates), _)| (name, rates[..slots].to_vec())).collect();
        for link in from_inputs(vec![input("counters", &table, START, STEP)]).map_or(vec![], |it| it.links) {
            let figures = [0.0, link.worst.low.unwrap(), link.worst.replay, link.worst.high.unwrap(), f64::MAX];
            prop_assert!(figures.is_sorted(), "{link:?}");
        }
    }
}
