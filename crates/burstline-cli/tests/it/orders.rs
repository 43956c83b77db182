//! `backtest --ahead`, as a command.

use crate::desk::{Desk, assert_near};

/// Thirty weeks of daily polls from a Monday. One link stays at 100 bit/s, and the other goes from
/// there to 500 bit/s after twenty weeks.
fn desk() -> Desk {
    let row = |day: u64| {
        let stepped = if day < 140 { 100 } else { 500 };
        format!("{},100,{stepped}\n", 1_704_067_200 + day * 86_400)
    };
    let rows: String = (0..210).map(row).collect();
    let desk = Desk::new();
    desk.write("polls.csv", format!("time,steady (bit/s),stepped (bit/s)\n{rows}"));
    desk
}

#[test]
fn the_first_line_says_whether_the_orders_would_have_lasted() {
    let text = desk().text("backtest polls.csv --column 2 --ahead 13w");
    let finding = "3 of 3 past orders (100 %) would have lasted 13 weeks, against 3 (100 %) by";
    assert!(text.starts_with(finding) && text.contains("2024-03-04"), "{text}");
}

#[test]
fn each_link_has_a_row_and_the_fleet_has_totals() {
    let found = desk().json("backtest --each polls.csv lost.csv --ahead 13w");
    assert_near(&found["rows"][0]["totals"]["rule_median_excess"], 1.0, 1e-3);
    assert_near(&found["rows"][1]["totals"]["rule_median_excess"], -0.6, 1e-3);
    assert!(found["rows"][2]["error"].is_string() && found["rows"][2]["totals"].is_null());
    assert_eq!(found["totals"]["trials"], 6);
    assert_eq!(found["totals"]["rule_share_held"], 0.5);
}

#[test]
fn a_fleet_on_which_nothing_could_be_tried_fails() {
    let output = desk().run("backtest --each polls.csv");
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(!output.status.success() && text.contains("52 after"), "{text}");
}

#[test]
fn what_makes_no_sense_for_orders_is_refused_with_its_remedy() {
    let desk = desk();
    for (options, remedy) in [
        ("--ahead 13w --folds 3", "leave out --folds"),
        ("--each --folds 2", "leave out --folds"),
        ("--ahead 13w --capacity 1Gbps", "leave out --capacity"),
        ("--ahead 13w --method packets", "takes no --method"),
        ("--each --horizon 1h", "takes no --horizon"),
        ("--ahead 26", "such as --ahead 26w"),
        ("--ahead 26w", "or --ahead 21w"),
    ] {
        desk.assert_refused(&format!("backtest polls.csv --column 2 {options}"), remedy);
    }
}
