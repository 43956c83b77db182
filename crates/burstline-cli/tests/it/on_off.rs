//! On/off sources in every command, and the exponential server.

use crate::desk::{Desk, assert_near, number, warns};

const ONE: &str = r#"{"type": "onoff", "peak_rate": 2, "on_to_off": 0.21, "off_to_on": 0.09}"#;
const SIXTY: &str =
    r#"{"type": "onoff-series", "peak_rate": 2, "mean_rate": 0.6, "decay": 0.5, "sources": 60}"#;
const NOISE: &str = r#"{"type": "fgn", "hurst": 0.7, "variance": 0.1}"#;
/// The one source keeps more than n jobs at a server of rate 1 with chance 0.6 / POLE^n.
const POLE: f64 = 1.094_745_868_4;

/// Slots of a quarter of a second, which no answer for an exponential server may depend on.
fn desk() -> Desk {
    let desk = Desk::new();
    for (name, parts) in [("one", vec![ONE]), ("sixty", vec![SIXTY]), ("sum", vec![ONE, NOISE])] {
        let head = r#""format": 1, "slot": 0.25, "unit": "jobs""#;
        let parts = parts.join(", ");
        desk.write(&format!("{name}.json"), format!(r#"{{{head}, "components": [{parts}]}}"#));
    }
    desk
}

#[test]
fn all_methods_are_those_of_the_queue_that_was_asked_for() {
    let ask = "overflow one.json --service exponential --capacity 1 --buffer 30.5 --method all";
    let found = desk().json(ask);
    let results = found["results"].as_array().unwrap();
    let names: Vec<_> = results.iter().map(|result| result["method"].as_str().unwrap()).collect();
    assert_eq!(names, ["simulate", "monte-carlo", "exact", "multi-server"]);
    for (result, share) in results.iter().zip([0.15, 0.15, 1e-8, 1e-8]) {
        assert_near(&result["probability"], 0.6 / POLE.powi(30), share);
    }
}

#[test]
fn a_buffer_is_sized_in_whole_jobs() {
    let desk = desk();
    let least = ((0.6f64 / 1e-9).ln() / POLE.ln()).ceil();
    let ask = "size one.json --service exponential --capacity 1 --target 1e-9";
    assert_eq!(number(&desk.json(&format!("{ask} --method exact"))["buffer"]), least);
    let simulated = number(&desk.json(ask)["buffer"]);
    assert!(simulated.fract() == 0.0 && (simulated - least).abs() <= 2.0, "{simulated}");
}

#[test]
fn a_simulated_capacity_is_the_exact_one_for_any_copies() {
    let desk = desk();
    let ask = "plan one.json --service exponential --buffer 20 --target 1e-6 --copies 1,12";
    let exact = desk.json(&format!("{ask} --method exact"));
    let simulated = desk.json(ask);
    for row in 0..2 {
        let capacity = number(&exact["rows"][row]["capacity"]);
        assert_near(&simulated["rows"][row]["capacity"], capacity, 0.01);
    }
    assert_near(&exact["rows"][1]["mean_rate"], 7.2, 1e-12);
}

#[test]
fn a_series_has_the_same_power_laws_in_any_slot() {
    let desk = desk();
    let at = &desk.json("inspect sixty.json --at 100")["at"][0];
    assert_near(&at["covariance"], 0.139_193, 1e-5);
    assert_near(&at["covariance_asymptote"], 0.152_154, 1e-5);
    let ask = "overflow sixty.json --service exponential --capacity 1 --method polynomial-tail";
    let near = desk.json(&format!("{ask} --buffer 999"));
    let far = desk.json(&format!("{ask} --buffer 1e5"));
    assert_near(&near["results"][0]["probability"], 0.024_058, 1e-4);
    assert!(!warns(&near, "out_of_range") && warns(&far, "out_of_range"));
}

#[test]
fn a_sum_is_generated_and_sized_as_its_own_replay_says() {
    let desk = desk();
    desk.text("generate sum.json --slots 400000 -o sum.npy");
    let goal = "--buffer 10 --target 1e-2";
    let replayed = desk.json(&format!("size sum.npy --slot 0.25 --method replay {goal}"));
    let simulated = desk.json(&format!("size sum.json {goal}"));
    assert_near(&simulated["capacity"], number(&replayed["capacity"]), 0.04);
}

#[test]
fn what_does_not_apply_is_refused_with_the_reason() {
    let desk = desk();
    desk.write("trace.csv", "time,bytes\n0,1\n1,2\n2,1\n");
    let server = "--service exponential --buffer 5 --capacity";
    for (ask, cause) in [
        (format!("overflow sum.json {server} 1"), "every component must be onoff"),
        (format!("overflow trace.csv {server} 1/s"), "this is a trace"),
        (format!("overflow sixty.json {server} 1 --method exact"), "up to 8"),
        (format!("overflow one.json {server} 1 --method gaussian"), "simulate, monte-carlo, exact"),
        (format!("overflow one.json {server} 1 --method exact --horizon 9"), "steady state"),
        (format!("overflow sixty.json {server} 3 --method polynomial-tail"), "outruns the server"),
        ("size one.json --buffer 5 --method exact".into(), "--service exponential"),
        ("size one.json --buffer 5 --service poisson".into(), "slotted or exponential"),
        ("plan one.json --buffer 5 --copies 1.5".into(), "whole numbers"),
    ] {
        desk.assert_refused(&ask, cause);
    }
}
