//! From a model to a trace, and from either to a size.

use crate::desk::{Desk, assert_near, number, warns};

#[test]
fn a_model_file_of_format_1_opens_whole() {
    let desk = Desk::new();
    let text = include_str!("../fixtures/model-format-1.json");
    desk.write("old.json", text);
    let found = desk.json("size old.json --buffer 0 --method one-window");
    let stored: serde_json::Value = serde_json::from_str(text).unwrap();
    assert_eq!(found["model"], stored);
    // Forty bursts at a time, of 25 each, less 100.
    assert_near(&found["mean_rate"], 900.0, 1e-12);
}

#[test]
fn a_model_file_of_format_2_opens_whole() {
    let desk = Desk::new();
    let text = include_str!("../fixtures/model-format-2.json");
    desk.write("old.json", text);
    let found = desk.json("inspect old.json");
    assert_eq!(found["model"], serde_json::from_str::<serde_json::Value>(text).unwrap());
    // Six bursts at a time of 25 each, half a pulse at a time of 400, and 10.
    assert_near(&found["mean_rate"], 360.0, 1e-12);
}

#[test]
fn the_sample_trace_is_what_its_model_generates() {
    let desk = Desk::new();
    desk.write("office.json", include_str!("../../../../samples/synthetic-office.json"));
    desk.text("generate office.json --duration 2min -o again.csv");
    let rows = |text: &str| -> Vec<f64> {
        text.lines().skip(1).map(|row| row.split(',').nth(1).unwrap().parse().unwrap()).collect()
    };
    let kept = rows(include_str!("../../../../samples/synthetic-office.csv"));
    let again = rows(&desk.read("again.csv"));
    assert_eq!(kept.len(), again.len());
    assert!(kept.iter().zip(again).all(|(kept, again)| (kept - again).abs() <= 1e-6 * kept));
}

#[test]
fn a_generated_trace_is_sized_near_its_source() {
    let desk = Desk::new();
    desk.text("generate bursts.json --slots 50000 -o trace.csv");
    let truth = desk.json("size bursts.json --buffer 50 --target 1e-6 --horizon 50000");
    let found = desk.json("size trace.csv --buffer 50 --target 1e-6");
    assert_near(&found["capacity"], number(&truth["capacity"]), 0.1);
    assert!(found["replay"].is_null() && warns(&found, "beyond_data"));
    assert_eq!(found["kind"], "simulation");
}

#[test]
fn a_saved_fit_gives_the_answer_of_its_trace() {
    let desk = Desk::new();
    desk.text("generate bursts.json --slots 5000 -o trace.csv");
    desk.text("fit trace.csv -o fitted.json");
    let direct = desk.json("size trace.csv --buffer 20 --target 1e-2");
    let saved = desk.json("size fitted.json --buffer 20 --target 1e-2 --horizon 5000");
    assert_near(&saved["capacity"], number(&direct["capacity"]), 1e-9);
    assert_near(&direct["replay"], number(&direct["capacity"]), 0.05);
}

#[test]
fn a_trace_has_one_model_and_its_sizes_differ_by_less_than_their_error() {
    let desk = Desk::new();
    desk.text("generate bursts.json --slots 2000 --seed 7 -o trace.csv");
    let [one, other] = [1, 2]
        .map(|seed| desk.json(&format!("size trace.csv --delay 3 --target 1e-5 --seed {seed}")));
    assert_eq!(one["model"], other["model"]);
    let error = number(&one["relative_error"]);
    assert!(error > number(&one["fit"]["median_error"]) / 2.0 && error < 0.05, "{error}");
    assert_near(&one["capacity"], number(&other["capacity"]), 2.0 * error);
}

#[test]
fn the_buffer_for_a_capacity_inverts_the_capacity_for_a_buffer() {
    let desk = Desk::new();
    let capacity = &desk.json("size bursts.json --buffer 100 --target 1e-7")["capacity"];
    let found = desk.json(&format!("size bursts.json --capacity {capacity}/s --target 1e-7"));
    assert_near(&found["buffer"], 100.0, 0.05);
}

#[test]
fn neither_threads_nor_vector_instructions_change_an_answer() {
    let desk = Desk::new();
    desk.text("generate bursts.json --slots 3000 -o trace.csv");
    let ask = "size trace.csv --delay 5s --target 1e-6 --json --threads";
    assert_eq!(desk.text(&format!("{ask} 3")), desk.text(&format!("{ask} 1")));
    let ask = "overflow bursts.json --capacity 45/s --buffer 100 --precision 0.1 --json";
    let portable = desk.command(ask).env("BURSTLINE_PORTABLE", "1").output().unwrap();
    assert_eq!(String::from_utf8(portable.stdout).unwrap(), desk.text(ask));
    assert_ne!(desk.text(&format!("{ask} --seed 1")), desk.text(ask));
}

#[test]
fn a_spent_budget_is_reported_and_no_progress_bar_reaches_a_pipe() {
    let desk = Desk::new();
    let ask = "overflow bursts.json --capacity 45/s --buffer 100";
    let found = desk.json(&format!("{ask} --precision 0.001 --budget 1e7"));
    assert!(warns(&found, "imprecise") && number(&found["results"][0]["relative_error"]) > 0.001);
    assert!(desk.run(&format!("{ask} --precision 0.01")).stderr.is_empty());
}

#[test]
fn an_overloaded_link_overflows_for_certain() {
    let found = Desk::new().json("overflow bursts.json --capacity 29/s --buffer 1e6");
    assert_eq!(number(&found["results"][0]["probability"]), 1.0);
    assert!(found["results"][0]["kind"] == "exact" && warns(&found, "overloaded"));
}
