//! The fit's choice of form, the interval, the recommendation and the backtest.

use crate::desk::{Desk, assert_near, number, warns};

fn bursts(arrivals: f64, rate: f64, shortest: f64, shape: f64) -> String {
    format!(
        r#"{{"type": "ppbp", "arrival_rate": {arrivals}, "burst_rate": {rate},
            "min_duration": {shortest}, "shape": {shape}}}"#
    )
}

fn noise(hurst: f64, variance: f64) -> String {
    format!(
        r#"{{"type": "fgn", "hurst": {hurst}, "variance": {variance}}},
           {{"type": "constant", "rate": 10}}"#
    )
}

/// A desk that holds `model.json`.
fn desk_with(components: &str) -> Desk {
    let desk = Desk::new();
    let text = r#"{"format": 1, "slot": 1, "unit": "bytes", "components": [LIST]}"#;
    desk.write("model.json", text.replace("LIST", components));
    desk
}

#[test]
fn the_form_of_the_source_is_the_form_that_is_chosen() {
    for (components, form) in [(noise(0.7, 9.0), "fgn"), (bursts(0.2, 1.0, 2.0, 1.7), "ppbp")] {
        let desk = desk_with(&components);
        desk.text("generate model.json --slots 20000 -o trace.csv");
        assert_eq!(desk.json("fit trace.csv")["model"]["components"][0]["type"], form);
    }
}

#[test]
fn the_margin_is_small_for_steady_traffic_and_grows_beyond_the_data() {
    let desk = desk_with(&noise(0.5, 1.0));
    desk.text("generate model.json --slots 10000 -o trace.csv");
    let margin = |more: &str| {
        let found = desk.json(&format!("size trace.csv --buffer 1 {more}"));
        number(&found["recommended"]) / number(&found["capacity"])
    };
    let seen = margin("--target 1e-2");
    assert!((1.0..1.02).contains(&seen), "{seen}");
    let beyond = margin("--target 1e-9");
    assert!(seen < beyond && beyond < margin("--target 1e-9 --confidence 99%"));
}

#[test]
fn the_least_link_rate_that_is_enough_is_chosen() {
    let desk = Desk::new();
    let ask = "size bursts.json --buffer 0 --method zero-buffer-gaussian --link-rates";
    assert_near(&desk.json(&format!("{ask} 1000,40,100"))["link_rate"], 100.0, 0.0);
    assert!(desk.json(&format!("{ask} 40"))["link_rate"].is_null());
    desk.assert_refused(&format!("{ask} -5"), "rate");
}

#[test]
fn one_surge_is_named_and_fails_the_advice_that_came_before_it() {
    let desk = Desk::new();
    let amount =
        |slot: u32| if (3000..3060).contains(&slot) { 900 } else { 100 + slot * slot % 37 };
    desk.write(
        "trace.txt",
        (0..4000).map(|slot| format!("{}\n", amount(slot))).collect::<String>(),
    );
    let ask =
        "trace.txt --as amounts --buffer 0 --target 1e-2 --measure congestion --method replay";
    let found = desk.json(&format!("size {ask}"));
    assert!(warns(&found, "one_episode") && found.to_string().contains("50 min into the trace"));
    let folds = &desk.json(&format!("backtest {ask} --folds 3"))["folds"];
    assert_eq!([0, 1, 2].map(|fold| folds[fold]["held"] == true), [true, true, false]);
    assert_near(&folds[2]["needed"], 900.0, 1e-6);
    assert_near(&folds[2]["achieved"], 0.06, 1e-12);
}

#[test]
fn a_recommended_buffer_is_no_less_than_the_one_found() {
    let desk = Desk::new();
    desk.text("generate bursts.json --slots 5000 -o trace.csv");
    let found = desk.json("size trace.csv --capacity 40 --target 1e-2");
    assert!(number(&found["recommended"]) > number(&found["buffer"]).max(number(&found["replay"])));
}

#[test]
fn rare_huge_bursts_do_not_hide_the_noise() {
    let desk = desk_with(&format!("{}, {}", bursts(1e-5, 2500.0, 1e-3, 1.95), noise(0.57, 1.0)));
    let ask = "model.json --buffer 0 --horizon 4000";
    let found =
        desk.json(&format!("overflow {ask} --capacity 10.001 --method simulate,monte-carlo"));
    assert_near(
        &found["results"][0]["probability"],
        number(&found["results"][1]["probability"]),
        0.15,
    );
    // One slot alone overflows so often at 12.33, and longer windows add a little.
    let capacity = number(&desk.json(&format!("size {ask} --target 1e-2"))["capacity"]);
    assert!((12.3..12.5).contains(&capacity), "{capacity}");
}

#[test]
fn the_noise_is_seen_to_overflow_beside_far_rarer_bursts() {
    let desk = desk_with(&format!("{}, {}", bursts(1e-13, 30.0, 1.0, 1.9), noise(0.5, 1.0)));
    let found = desk.json("overflow model.json --capacity 15.612 --buffer 0 --horizon 100");
    // A normal variable passes 5.612 once in 1e8, and a burst comes once in 1e12 slots.
    assert_near(&found["results"][0]["probability"], 1e-8, 0.15);
}

#[test]
#[ignore = "takes minutes"]
fn the_interval_covers_the_true_capacity() {
    const SEEDS: std::ops::Range<u32> = 100..130;
    let mut covered_in_all = 0;
    for (name, components, buffer) in [
        ("dense bursts", bursts(10.0, 1.0, 1.0, 1.5), 30),
        ("few bursts", bursts(0.6, 1.0, 2.0, 1.4), 20),
        ("sparse bursts", bursts(0.05, 1.0, 3.0, 1.7), 3),
        ("FGN 0.6", noise(0.6, 9.0), 20),
        ("FGN 0.8", noise(0.8, 9.0), 20),
        ("sum", format!("{}, {}", bursts(0.02, 4.0, 5.0, 1.6), noise(0.7, 4.0)), 20),
    ] {
        let (desk, goal) = (desk_with(&components), format!("--buffer {buffer} --target 1e-6"));
        let truth =
            number(&desk.json(&format!("size model.json {goal} --horizon 20000"))["capacity"]);
        let trial = |seed| {
            desk.text(&format!("generate model.json --slots 20000 --seed {seed} -o trace.csv"));
            let found = desk.json(&format!("size trace.csv {goal}"));
            let ends = &found["capacity_interval"];
            [&ends["low"], &found["capacity"], &found["recommended"], &ends["high"]]
                .map(|c| number(c) / truth)
        };
        let trials: Vec<[f64; 4]> = SEEDS.map(trial).collect();
        let medians = [0, 1, 2, 3].map(|column| {
            let mut ratios: Vec<f64> = trials.iter().map(|trial| trial[column]).collect();
            ratios.sort_by(f64::total_cmp);
            ratios[ratios.len() / 2]
        });
        let covered = trials.iter().filter(|trial| trial[0] <= 1.0 && 1.0 <= trial[3]).count();
        let enough = trials.iter().filter(|trial| trial[2] >= 1.0).count();
        println!(
            "{name}: covered {covered}, enough {enough}; low, capacity, recommended, high {medians:.2?}"
        );
        covered_in_all += covered;
    }
    // Three standard errors below 95 % of 180.
    assert!(covered_in_all >= 162, "{covered_in_all} of 180");
}
