//! Counters that are wrong, and routings that are not the listed one.

use super::backbone::{
    Backbone, START, STEP, Table, assert_close, from_counters, from_inputs, input, warned,
};
use crate::testing::assert_near;
use crate::{Failures, Network, NetworkLink, WarningCode};

const SLOTS: usize = 300;

/// What the counters give with this fault, and without it.
fn spoilt(spoil: impl FnOnce(&mut Table)) -> (Network, Network) {
    let mut counters = Backbone::new(20, SLOTS).counters(0.01, None);
    let sound = from_counters(&counters);
    spoil(&mut counters);
    (from_counters(&counters), sound)
}

fn scale(counters: &mut Table, name: &str, factor: f64) {
    counters.get_mut(name).unwrap().iter_mut().for_each(|rate| *rate *= factor);
}

#[test]
fn a_counter_in_the_wrong_unit_is_named_and_rescaled() {
    for (name, factor) in [("C>D", 8.0), ("A>B", 0.125), ("*>E", 1e6), ("D>*", 0.5)] {
        let (found, sound) = spoilt(|counters| scale(counters, name, factor));
        let warning = warned(&found, WarningCode::Unbalanced);
        assert_eq!(warning["counter"], format!("{name} (bit/s)"));
        assert_eq!(warning["other_counters"], serde_json::json!([]));
        assert_near(warning["ratio"].as_f64().unwrap(), factor, 0.01);
        assert_close(&found, &sound, [0.01, 0.01]);
    }
}

#[test]
fn two_wrong_counters_at_one_node_are_both_found() {
    let (found, sound) = spoilt(|counters| {
        scale(counters, "C>D", 8.0);
        scale(counters, "D>E", 0.0);
    });
    let warning = warned(&found, WarningCode::Unbalanced).to_string();
    assert!(warning.contains("C>D") && warning.contains("D>E"), "{warning}");
    assert_close(&found, &sound, [0.05, 0.08]);
}

#[test]
fn directions_that_have_changed_places_are_put_back() {
    let (found, sound) = spoilt(|counters| {
        let entering = counters["*>A"].clone();
        let leaving = counters.insert("A>*".into(), entering).unwrap();
        counters.insert("*>A".into(), leaving);
    });
    assert_eq!(warned(&found, WarningCode::Unbalanced)["treatment"], "swapped");
    assert_close(&found, &sound, [1e-9, 1e-9]);
}

#[test]
fn the_counter_of_another_port_is_left_out() {
    let (found, sound) = spoilt(|counters| {
        let other = Backbone::new(21, SLOTS).demands().remove("A>B").unwrap();
        counters.insert("A>D".into(), other.into_iter().rev().collect());
    });
    assert_eq!(warned(&found, WarningCode::Unbalanced)["treatment"], "left_out");
    assert!(found.counters.as_ref().unwrap().unpolled.contains(&"A>D".into()));
    assert_close(&found, &sound, [0.2, 0.2]);
}

#[test]
fn a_counter_that_is_wrong_for_a_while_loses_only_those_polls() {
    for (name, factor) in [("E>F", 20.0), ("*>C", 0.0)] {
        let (found, sound) = spoilt(|counters| {
            counters.get_mut(name).unwrap()[60..80].iter_mut().for_each(|rate| *rate *= factor);
        });
        let warning = warned(&found, WarningCode::Unbalanced);
        assert_eq!(warning["counter"], format!("{name} (bit/s)"));
        assert_eq!(warning["slots"], 20);
        assert_close(&found, &sound, [0.03, 0.05]);
    }
}

#[test]
fn of_a_links_two_ends_the_wrong_one_is_named() {
    let backbone = Backbone::new(22, SLOTS);
    let near = backbone.counters(0.0, None);
    let mut far = backbone.counters(0.01, None);
    far.retain(|name, _| !name.contains('*'));
    scale(&mut far, "B>C", 8.0);
    let inputs = vec![input("near", &near, START, STEP), input("far", &far, START, STEP)];
    let found = from_inputs(inputs).unwrap();
    assert_eq!(warned(&found, WarningCode::Unbalanced)["counter"], "B>C (bit/s) in far");
    assert_close(&found, &from_counters(&near), [0.015, 0.03]);
}

#[test]
fn the_slots_in_which_a_link_was_down_are_estimated_without_it() {
    let backbone = Backbone::new(23, SLOTS);
    let truth = backbone.truth(Failures::Links);
    let detoured = backbone.counters(0.0, Some(2));
    for (slots, is_polled) in [(50..100, true), (50..100, false), (0..SLOTS, true)] {
        let mut counters = backbone.counters(0.0, None);
        for (name, rates) in &mut counters {
            rates[slots.clone()].copy_from_slice(&detoured[name][slots.clone()]);
            if !is_polled && ["C>D", "D>C"].contains(&&**name) {
                rates[slots.clone()].fill(f64::NAN);
            }
        }
        let found = from_counters(&counters);
        let warning = warned(&found, WarningCode::LinkDown);
        assert_eq!(warning["links"], serde_json::json!(["C-D"]), "{slots:?}");
        assert_eq!(warning["duration"], (slots.len() * STEP) as f64);
        let holds = |(own, real): &(&NetworkLink, &NetworkLink)| {
            (own.worst.low..=own.worst.high).contains(&Some(real.worst.replay))
        };
        assert!(found.links.iter().zip(&truth.links).filter(holds).count() >= 13, "{slots:?}");
        // A link that was never up has only an inferred load.
        if slots.len() < SLOTS {
            assert_close(&found, &truth, [0.15, 0.1]);
        }
    }
}

#[test]
fn a_link_whose_polls_were_lost_is_not_taken_for_down() {
    let (found, sound) = spoilt(|counters| {
        for name in ["C>D", "D>C"] {
            counters.get_mut(name).unwrap()[150..200].fill(f64::NAN);
        }
    });
    assert!(warned(&found, WarningCode::LinkDown).is_null());
    assert_close(&found, &sound, [0.03, 0.05]);
}

#[test]
fn traffic_off_the_shortest_paths_is_reported_and_stays_on_its_link() {
    let (found, _) = spoilt(|counters| {
        for name in ["*>B", "B>F", "F>*"] {
            counters.get_mut(name).unwrap().iter_mut().for_each(|rate| *rate += 250.0);
        }
    });
    let warning = warned(&found, WarningCode::Unexplained);
    assert_eq!(warning["counters"][0], "B>F");
    assert_eq!(warning["routed"], 0.0);
    assert_near(found.links[16].replay, 250.0, 1e-6);
    assert!(warned(&found, WarningCode::Unbalanced).is_null());
}
