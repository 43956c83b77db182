//! `network`, as a command.

use crate::desk::{Desk, assert_near, warns};

const RUN: &str = "network links.csv demands.csv";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("links.csv", "source,target,capacity\nA,B,9.5Gbps\nB,C,\nA,C,\nC,D,\n");
    desk.write("demands.csv", "time,A>B (Gbit/s),A>D (Gbit/s)\n0,9,1\n300,2,7\n600,3,3\n");
    desk
}

#[test]
fn the_first_line_counts_the_links_that_are_too_small() {
    let desk = desk();
    let text = desk.text(RUN);
    let found = desk.json(RUN);
    assert!(text.starts_with("1 of the 2 link directions with a known capacity is too"), "{text}");
    assert_near(&found["links"][0]["worst"]["replay"], 1e10, 1e-12);
    assert_eq!(found["cut_off"][0]["failure"], serde_json::json!(["C", "D"]));
    assert!(warns(&found, "cut_off"));
}

#[test]
fn the_table_is_printed_or_written_as_csv() {
    let desk = desk();
    let csv = desk.text(&format!("{RUN} --csv"));
    assert_eq!(csv.lines().count(), 9);
    assert!(csv.lines().nth(1).unwrap().ends_with(",too_small,measurement"), "{csv}");
    desk.text(&format!("{RUN} -o sizes.csv"));
    assert_eq!(desk.read("sizes.csv"), csv);
}

#[test]
fn options_that_make_no_sense_are_refused_by_name() {
    let desk = desk();
    for (options, cause) in [
        ("--failures routers", "none, links, nodes or all"),
        ("--ahead 1y", "--ahead needs --growth"),
        ("--growth 30", "--growth"),
        ("--limit 80", "such as 0.8 or 80%"),
        ("--link-rates 10kB", "--link-rates"),
        ("--target 2", "--target"),
        ("--delay 1s --buffer 0", "not both"),
        ("--report links.csv", "this is an input"),
        ("-o demands.csv", "this is an input"),
        ("-o both --report ./both", "two outputs"),
        ("bursts.json", "bursts.json"),
    ] {
        desk.assert_refused(&format!("{RUN} {options}"), cause);
    }
    desk.assert_refused("network demands.csv links.csv", "demands.csv: this is no list of links");
}
