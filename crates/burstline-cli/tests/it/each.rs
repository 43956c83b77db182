//! Many links at once.

use std::io::Write;
use std::process::Stdio;

use crate::desk::{Desk, assert_near};

const GOAL: &str = "--buffer 0 --target 0.25 --method replay";
const EXPORT: &str = "time,=cmd|x!A1,\"b, (out)\",dead\n0,4,70,\n1,2,80,\n2,3,50,\n3,1,60,\n";

#[test]
fn each_file_and_column_is_sized_as_it_is_alone_and_a_bad_one_is_a_row() {
    let desk = Desk::new();
    desk.write("export.csv", EXPORT);
    desk.write("junk.csv", "no numbers");
    desk.text("generate bursts.json --slots 500 -o trace.csv");
    let found =
        desk.json("size --each trace.csv junk.csv export.csv lost.csv bursts.json --delay 3");
    let rows = found["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 7);
    assert_eq!(found["failed"], 5);
    assert_eq!(rows[3]["name"], "export.csv: b, (out)");
    assert!(rows[5]["error"].as_str().unwrap().contains("no such file"));
    assert_eq!(rows[5]["failure"]["cause"], "missing");
    for (row, file) in [(0, "trace.csv"), (6, "bursts.json")] {
        let mut alone = desk.json(&format!("size {file} --delay 3 --threads 1"));
        alone["name"] = file.into();
        alone["error"] = serde_json::Value::Null;
        alone["description"] = serde_json::Value::Null;
        alone["labels"] = serde_json::json!({});
        alone["members"] = serde_json::json!([]);
        assert_eq!(rows[row], alone);
    }
}

#[test]
fn a_trace_that_shows_its_target_well_gets_the_same_size_with_no_model() {
    let desk = Desk::new();
    desk.text("generate bursts.json --slots 3000 -o trace.csv");
    let alone = desk.json("size trace.csv --delay 3 --target 1%");
    let row = |more: &str| {
        desk.json(&format!("size --each trace.csv --delay 3 --target 1% {more}"))["rows"][0].take()
    };
    let quick = row("");
    assert!(quick["model"].is_null() && quick["method"] == "replay");
    assert_eq!(
        [&quick["capacity"], &quick["recommended"]],
        [&alone["replay"], &alone["recommended"]]
    );
    assert_eq!(row("--method simulate")["capacity"], alone["capacity"]);
}

#[test]
fn the_csv_has_a_cell_for_each_title_and_no_formula() {
    let desk = Desk::new();
    desk.write("export.csv", EXPORT);
    let csv = desk.text(&format!("size --each export.csv {GOAL} --csv"));
    let lines: Vec<_> = csv.lines().collect();
    assert!(lines[1].starts_with("'=cmd|x!A1,,2.5,3.0"), "{csv}");
    assert!(lines[2].starts_with("\"b, (out)\",,65.0,70.0"), "{csv}");
    let cells = |line: &str| line.split('"').step_by(2).collect::<String>().split(',').count();
    assert!(lines.len() == 4 && lines.iter().all(|line| cells(line) == cells(lines[0])), "{csv}");
    assert!(desk.text(&format!("size --each export.csv {GOAL} -o out.csv")).contains("2 of 3"));
    assert_eq!(desk.read("out.csv"), csv);
}

#[test]
fn the_columns_of_a_pipe_are_sized_too() {
    let desk = Desk::new();
    let mut command = desk.command(&format!("size --each - {GOAL} --json"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(EXPORT.as_bytes()).unwrap();
    let found: serde_json::Value =
        serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_near(&found["rows"][1]["capacity"], 70.0, 1e-6);
}

#[test]
fn a_fault_in_the_question_stops_all_and_nothing_sized_is_a_failure() {
    let desk = Desk::new();
    desk.assert_refused("size --each bursts.json --delay 1 --buffer 1", "give --delay");
    desk.assert_refused("size --each bursts.json --delay 1 --target 2", "target is 2");
    desk.assert_refused("size --each bursts.json --delay 1 -o bursts.json", "this is an input");
    let output = desk.run("size --each lost.csv --delay 1");
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stdout).contains("no such file"));
}

#[test]
fn a_table_of_too_many_series_names_the_limit() {
    let desk = Desk::new();
    let poll = |time: u32| (0..100_001).map(move |port| format!("{time},p{port},{}\n", port % 7));
    let rows: String = [300, 600, 900].into_iter().flat_map(poll).collect();
    desk.write("ports.csv", format!("time,interface,bytes\n{rows}"));
    let output = desk.run("size --each ports.csv --delay 10min");
    assert!(String::from_utf8_lossy(&output.stdout).contains("100000 series at most"));
}
