//! The published burst methods, `--method all`, `plan` and the moments fit.

use serde_json::Value;

use crate::desk::{BURSTS, Desk, assert_near, number, warns};

fn by<'a>(found: &'a Value, method: &str) -> &'a Value {
    let mut results = found["results"].as_array().unwrap().iter();
    results.find(|result| result["method"] == method).unwrap_or(&Value::Null)
}

#[test]
fn all_runs_what_applies_and_flags_each_formula_out_of_its_range() {
    let desk = Desk::new();
    let ask = "--capacity 46/s --buffer 150 --method all --budget 2e8";
    let found = desk.json(&format!("overflow bursts.json {ask}"));
    let truth = by(&found, "simulate");
    let sum = by(&found, "quasi-stationary");
    assert_near(&sum["ratio"], number(&sum["probability"]) / number(&truth["probability"]), 1e-9);
    assert!(sum["doubts"][0].is_null() && by(&found, "weibull").is_null());
    for method in ["gaussian", "zero-buffer-poisson", "large-buffer", "heavy-traffic"] {
        assert_eq!(by(&found, method)["doubts"][0], "out_of_range", "{method}");
    }

    let second = r#", {"type": "fgn", "hurst": 0.7, "variance": 1}]}"#;
    desk.write("sum.json", BURSTS.replace("]}", second));
    let found = desk.json(&format!("overflow sum.json {ask}"));
    assert!(by(&found, "quasi-stationary").is_null() && by(&found, "many-sources").is_object());
    desk.assert_refused("size sum.json --buffer 1 --method large-buffer", "many-sources");
    desk.assert_refused("inspect sum.json --capacity 46/s", "one ppbp component");
}

#[test]
fn each_size_of_all_meets_the_target_by_its_own_method() {
    let desk = Desk::new();
    let found = desk.json("size bursts.json --buffer 20 --target 1e-6 --method all --budget 2e8");
    assert_eq!(by(&found, "simulate")["capacity"], found["capacity"]);
    for method in ["quasi-stationary", "quasi-stationary-max", "gaussian", "many-sources"] {
        let capacity = &by(&found, method)["capacity"];
        let ask =
            format!("overflow bursts.json --capacity {capacity}/s --buffer 20 --method {method}");
        assert_near(&desk.json(&ask)["results"][0]["probability"], 1e-6, 1e-3);
    }
}

#[test]
fn plain_simulations_warn_of_a_run_below_the_minimum() {
    let desk = Desk::new();
    let needed = number(&desk.json("inspect bursts.json --capacity 42/s")["minimum_run"]);
    for method in ["monte-carlo", "long-burst-weighted"] {
        let is_short = |horizon: f64| {
            let ask = format!("--buffer 0 --precision 0.2 --method {method} --horizon {horizon}");
            warns(&desk.json(&format!("overflow bursts.json --capacity 42/s {ask}")), "too_short")
        };
        assert!(is_short(0.9 * needed) && !is_short(1.1 * needed), "{method}");
    }
}

#[test]
fn a_plan_sizes_what_size_does_for_so_many_sources() {
    let desk = Desk::new();
    desk.write("four.json", BURSTS.replace("\"arrival_rate\": 10", "\"arrival_rate\": 40"));
    let four = &desk.json("size four.json --delay 2")["capacity"];
    assert_eq!(&desk.json("plan bursts.json --delay 2 --copies 4")["rows"][0]["capacity"], four);
    let grown = desk.json(&format!("plan bursts.json --delay 2 --growth 100% --capacity {four}/s"));
    assert_near(&grown["years_left"], 2.0, 0.01);
    assert_eq!(&grown["rows"][2]["capacity"], four);
    let no_goal = desk.json("plan bursts.json --capacity 50/s --growth 30% --method gaussian");
    assert!(no_goal["goal"]["is_default"] == true && no_goal["link"] == 50.0);
    for (options, cause) in [
        ("--delay 2 --copies 0", "copies is 0"),
        ("--delay 2 --copies 1e300", "arrival_rate"),
        ("--delay 2 --copies 2 --growth 5%", "only one of"),
        ("--delay 2 --growth 30", "write 30%"),
        ("--delay 2 --method all", "one method"),
    ] {
        desk.assert_refused(&format!("plan bursts.json {options}"), cause);
    }
}

#[test]
fn the_moments_fit_keeps_the_variance_and_needs_its_own_options() {
    let desk = Desk::new();
    desk.text("generate bursts.json --slots 20000 -o trace.csv");
    let found = desk.json("fit trace.csv --method moments --capacity 40B/s -o fitted.json");
    assert_eq!(found["moments"]["capacity"], 40.0);
    let variance = number(&desk.json("inspect trace.csv")["variance"]);
    assert_near(&desk.json("inspect fitted.json")["variance"], variance, 1e-9);
    desk.assert_refused("fit trace.csv --capacity 40B/s", "--method moments");
}
