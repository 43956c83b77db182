//! The fit's choice of form, the interval, the recommendation and the backtest.

use burstline::{ReadOptions, SizeOptions, Source, Study, Trace};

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

/// Frames of uneven size every third slot, and a busier second half.
fn desk_with_frames() -> Desk {
    let desk = desk_with(&bursts(0.3, 1.0, 2.0, 1.5));
    desk.text("generate model.json --slots 6000 -o scenes.csv");
    let scenes = desk.json("bin scenes.csv");
    let frame = |(slot, scene): (usize, &serde_json::Value)| {
        let scale = if slot < 3000 { 100.0 } else { 130.0 };
        let amount = if slot % 3 == 0 { (5.0 + number(scene)) * scale } else { 0.0 };
        format!("{amount}\n")
    };
    let frames = scenes["amounts"].as_array().unwrap().iter().enumerate().map(frame);
    desk.write("trace.txt", frames.collect::<String>());
    desk
}

#[test]
fn steady_traffic_gets_little_more_than_the_floor_and_more_beyond_the_data() {
    let desk = desk_with(&noise(0.5, 1.0));
    desk.text("generate model.json --slots 10000 -o trace.csv");
    let margin = |more: &str| {
        let found = desk.json(&format!("size trace.csv --buffer 1 {more}"));
        number(&found["recommended"]) / number(&found["capacity"])
    };
    assert!((1.05..1.09).contains(&margin("--target 1e-2")));
    assert!((1.0..1.01).contains(&margin("--target 1e-2 --confidence 50%")));
    let beyond = margin("--target 1e-12");
    assert!(1.06 < beyond && beyond < margin("--target 1e-12 --confidence 99%"));
}

#[test]
fn a_stricter_goal_never_gets_a_smaller_size() {
    let desk = desk_with_frames();
    let trace = Trace::read(&[desk.path("trace.txt")], &ReadOptions::default()).unwrap();
    let study = Study::new(Source::Trace(trace));
    let size = |delay: f64, target: f64, confidence: f64| {
        let mut options = SizeOptions::default();
        options.delay = Some(delay);
        options.target = target;
        options.confidence = confidence;
        study.size(&options).unwrap().recommended.unwrap()
    };
    let by_target =
        [0.05, 1e-2, 2e-3, 8e-4, 5e-4, 3e-4, 1.7e-4, 1e-4, 1e-6].map(|p| size(2.0, p, 0.9));
    let by_delay = [300.0, 30.0, 10.0, 3.0, 1.0, 0.3, 0.0].map(|delay| size(delay, 4e-4, 0.9));
    let by_confidence = [0.5, 0.6, 0.8, 0.9, 0.95, 0.99].map(|sure| size(2.0, 4e-4, sure));
    for sizes in [&by_target[..], &by_delay, &by_confidence] {
        assert!(sizes.is_sorted() && sizes[0] < sizes[sizes.len() - 1], "{sizes:?}");
    }
}

#[test]
fn one_margin_serves_a_capacity_a_buffer_and_a_plan() {
    let desk = desk_with_frames();
    let found = desk.json("size trace.txt --buffer 2000 --target 1e-2");
    let recommended = number(&found["recommended"]);
    let margin = &found["margin"];
    assert_near(&found["replay"], recommended / (1.0 + number(&margin["total"])), 1e-9);
    let parts =
        ["floor", "drift", "longer_bursts", "rare_target"].map(|part| number(&margin[part]));
    assert_near(&margin["total"], parts.iter().sum(), 1e-9);

    let inverse = desk.json(&format!("size trace.txt --capacity {recommended} --target 1e-2"));
    assert_near(&inverse["recommended"], 2000.0, 0.002);

    let goal = "trace.txt --buffer 2000 --target 1e-2";
    let rows = &desk.json(&format!("plan {goal} --copies 1,4 --no-gaussian-rule"))["rows"];
    assert_near(&rows[0]["recommended"], recommended, 1e-12);
    let factor = recommended / number(&found["capacity"]);
    assert_near(&rows[1]["recommended"], factor * number(&rows[1]["capacity"]), 1e-9);
    let link = 0.99 * recommended;
    let plan = desk.json(&format!("plan {goal} --growth 10% --years 0 --capacity {link}"));
    assert_eq!(plan["years_left"], 0.0);
}

#[test]
fn a_fitted_model_generates_no_negative_traffic_and_needs_what_it_says() {
    let desk = desk_with_frames();
    let fitted = desk.json("fit trace.txt -o fitted.json");
    assert!(number(&fitted["fit"]["median_error"]) < 0.05, "{}", fitted["fit"]);
    desk.text("generate fitted.json --slots 200000 -o again.npy");
    let again = desk.json("bin again.npy --as amounts");
    assert!(again["amounts"].as_array().unwrap().iter().all(|amount| number(amount) >= 0.0));
    let goal = "--as amounts --delay 3s --target 1e-2";
    let by_model = number(&desk.json(&format!("size trace.txt {goal}"))["capacity"]);
    assert_near(
        &desk.json(&format!("size again.npy {goal} --method replay"))["capacity"],
        by_model,
        0.05,
    );
}

#[test]
fn the_model_of_a_sparse_trace_has_no_negative_constant() {
    let desk = desk_with_frames();
    let amounts = desk.read("trace.txt");
    for busy in [60, 70, 80, 90, 100, 110] {
        let kept =
            amounts.lines().enumerate().map(|(at, it)| if at % 1500 < busy { it } else { "0" });
        desk.write("sparse.txt", kept.collect::<Vec<_>>().join("\n"));
        let fitted = desk.json("fit sparse.txt");
        let constant = fitted["model"]["components"].as_array().unwrap().last().unwrap();
        assert!(number(&constant["rate"]) >= 0.0, "{constant}");
    }
}

#[test]
fn a_trace_has_one_model_in_any_unit() {
    let desk = desk_with_frames();
    let amounts: Vec<f64> = desk.read("trace.txt").lines().map(|it| it.parse().unwrap()).collect();
    let shape_for = |factor: f64| {
        let scaled: String = amounts.iter().map(|it| format!("{}\n", it * factor)).collect();
        desk.write("scaled.txt", scaled);
        number(&desk.json("fit scaled.txt")["model"]["components"][0]["shape"])
    };
    assert_eq!([1e-3, 1.37, 8e6].map(shape_for), [shape_for(1.0); 3]);
}

#[test]
fn the_papers_methods_still_answer_for_a_trace_whose_fit_has_pulses() {
    let desk = desk_with_frames();
    assert_eq!(desk.json("fit trace.txt")["model"]["format"], 2);
    let found = desk.json("size trace.txt --buffer 2000 --method quasi-stationary");
    assert_eq!(found["model"], desk.json("fit trace.txt --family ppbp")["model"]);
    assert!(warns(&found, "out_of_range"));
}

#[test]
fn a_full_link_is_named_with_its_level_and_its_share_of_the_time() {
    let desk = Desk::new();
    desk.text("generate bursts.json --slots 4000 -o demand.csv");
    let demand = desk.json("bin demand.csv");
    let demand: Vec<f64> = demand["amounts"].as_array().unwrap().iter().map(number).collect();
    desk.write("full.txt", demand.iter().map(|x| format!("{}\n", x.min(35.0))).collect::<String>());
    assert!(!warns(&desk.json("inspect demand.csv"), "saturated"));
    let found = desk.json("size full.txt --method replay");
    let mut warnings = found["warnings"].as_array().unwrap().iter();
    let data = &warnings.find(|warning| warning["code"] == "saturated").unwrap()["data"];
    let share = demand.iter().filter(|&&amount| amount >= 35.0).count() as f64 / 4000.0;
    assert_near(&data["level"], 35.0, 1e-9);
    assert_near(&data["share"], share, 0.1);
}

#[test]
fn the_least_link_rate_that_is_enough_is_chosen() {
    let desk = Desk::new();
    let ask = "size bursts.json --buffer 0 --method zero-buffer-gaussian --link-rates";
    assert_near(&desk.json(&format!("{ask} 1000/s,40/s,100/s"))["link_rate"], 100.0, 0.0);
    assert!(desk.json(&format!("{ask} 40/s"))["link_rate"].is_null());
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
    let found = desk.json("size trace.csv --capacity 40B/s --target 1e-2");
    assert!(number(&found["recommended"]) > number(&found["buffer"]).max(number(&found["replay"])));
}

#[test]
fn rare_huge_bursts_do_not_hide_the_noise() {
    let desk = desk_with(&format!("{}, {}", bursts(1e-5, 2500.0, 1e-3, 1.95), noise(0.57, 1.0)));
    let ask = "model.json --buffer 0 --horizon 4000";
    let found =
        desk.json(&format!("overflow {ask} --capacity 10.001/s --method simulate,monte-carlo"));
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
    let found = desk.json("overflow model.json --capacity 15.612/s --buffer 0 --horizon 100");
    // A normal variable passes 5.612 once in 1e8, and a burst comes once in 1e12 slots.
    assert_near(&found["results"][0]["probability"], 1e-8, 0.15);
}

/// What one generated trace was sized at, as multiples of the true capacity.
struct Trial {
    low: f64,
    capacity: f64,
    recommended: f64,
    high: f64,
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
        let desk = desk_with(&components);
        let goal = format!("--buffer {buffer} --target 1e-6");
        let truth =
            number(&desk.json(&format!("size model.json {goal} --horizon 20000"))["capacity"]);
        let trial = |seed| {
            desk.text(&format!("generate model.json --slots 20000 --seed {seed} -o trace.csv"));
            let found = desk.json(&format!("size trace.csv {goal}"));
            let ends = &found["capacity_interval"];
            Trial {
                low: number(&ends["low"]) / truth,
                capacity: number(&found["capacity"]) / truth,
                recommended: number(&found["recommended"]) / truth,
                high: number(&ends["high"]) / truth,
            }
        };
        let trials: Vec<Trial> = SEEDS.map(trial).collect();
        let median = |figure: fn(&Trial) -> f64| {
            let mut ratios: Vec<f64> = trials.iter().map(figure).collect();
            ratios.sort_by(f64::total_cmp);
            ratios[ratios.len() / 2]
        };
        let medians = [
            median(|trial| trial.low),
            median(|trial| trial.capacity),
            median(|trial| trial.recommended),
            median(|trial| trial.high),
        ];
        let covered = trials.iter().filter(|trial| trial.low <= 1.0 && 1.0 <= trial.high).count();
        let enough = trials.iter().filter(|trial| trial.recommended >= 1.0).count();
        println!(
            "{name}: covered {covered}, enough {enough}; low, capacity, recommended, high {medians:.2?}"
        );
        covered_in_all += covered;
    }
    // Three standard errors below 95 % of 180.
    assert!(covered_in_all >= 162, "{covered_in_all} of 180");
}

#[test]
fn a_plan_grows_from_what_the_trace_needed_where_its_model_needs_nothing() {
    let desk = Desk::new();
    // A trickle sets the percentile, and a few vast transfers leave the model no room for it.
    let amount = |slot: u32| if slot % 997 < 2 { 1e7 } else { f64::from(slot * 31 % 17) };
    let rows: String = (0..20_000).map(|slot| format!("{}\n", amount(slot))).collect();
    desk.write("host.txt", rows);
    let plan = desk.json("plan host.txt --as amounts --buffer 0 --target 1% --growth 30%");
    let rows = plan["rows"].as_array().unwrap();
    let today = number(&rows[0]["recommended"]);
    assert!(number(&rows[0]["capacity"]) < today / 10.0, "{}", rows[0]);
    for row in &rows[..3] {
        let copies = number(&row["copies"]);
        assert_near(&row["recommended"], today * copies, 1e-9);
        assert_near(&row["mean_rate"], number(&rows[0]["mean_rate"]) * copies, 1e-9);
    }
    desk.assert_refused("plan host.txt --target 0", "more sources than a trace holds");
}
