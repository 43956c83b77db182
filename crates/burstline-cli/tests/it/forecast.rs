//! `forecast` for one link.

use crate::desk::{Desk, assert_near};

/// Twenty weeks of daily rates from Monday 6 January 2025, which grow by 1 % a week from 100 Mbit/s.
fn desk() -> Desk {
    let desk = Desk::new();
    let mut table = String::from("time,rate\n");
    for day in 0..140 {
        let rate = 1e8 * 1.01f64.powi(day / 7) * (1.0 - 0.1 * f64::from(day % 7));
        table += &format!("{},{rate}\n", 1_736_121_600 + 86_400 * day);
    }
    desk.write("polls.csv", table);
    desk
}

const POLLS: &str = "forecast polls.csv --as rates --unit bit/s";

#[test]
fn the_first_line_says_what_to_order_and_by_when() {
    let asked = format!("{POLLS} --capacity 150Mbps --lead-time 4w --link-rates 100Mbps,1Gbps");
    let desk = desk();
    let text = desk.text(&asked);
    let found = desk.json(&asked);
    assert!(text.starts_with("Order 1 Gbit/s by 2025-0"), "{text}");
    // The 42nd week after the first is the second to need 1.5 times as much.
    let week =
        |date: &str| (found["runs_out"][date].as_f64().unwrap() - 1_736_121_600.0) / 604_800.0;
    assert!(week("earliest") < 42.0 && (week("likely") - 42.0).abs() <= 1.0, "{text}");
    assert_near(&found["growth"]["estimate"], 1.01f64.powf(365.25 / 7.0) - 1.0, 0.02);
    assert_eq!(found["kind"], "forecast");
    assert_eq!(found["target"], 0.01);
}

#[test]
fn options_that_make_no_sense_are_refused_by_name() {
    let desk = desk();
    for (options, cause) in [
        ("--limit 80", "--limit"),
        ("--ahead 0w", "--ahead"),
        ("--ahead 1000y", "at most 20 years"),
        ("--lead-time -1d", "--lead-time"),
        ("--growth -100%", "--growth"),
        ("--growth 30", "write 30%"),
        ("--capacity 0", "--capacity"),
        ("--delay 1s --buffer 0", "not both"),
        ("--horizon 1h", "--horizon"),
        ("--to 2025-01-08", "two weeks"),
        ("--report both --metrics both", "two outputs"),
        ("--report polls.csv", "polls.csv"),
    ] {
        desk.assert_refused(&format!("{POLLS} {options}"), cause);
    }
    desk.assert_refused("forecast bursts.json", "model");
}

#[test]
fn one_wrong_time_is_left_out_and_many_are_refused_until_they_are_cut_off() {
    let desk = desk();
    let polls = desk.read("polls.csv");
    let right = desk.json(POLLS)["weeks"].clone();
    for (time, cut) in [(0, "--from 2025-01-06"), (17_361_216_000_u64, "--to 2025-05-26")] {
        desk.write("polls.csv", format!("{polls}{time},1e8\n"));
        assert_eq!(desk.json(POLLS)["weeks"], right, "{time}");
        let many: String = (0..400).map(|hour| format!("{},1e8\n", time + 3600 * hour)).collect();
        desk.write("polls.csv", format!("{polls}{many}"));
        desk.assert_refused(POLLS, "a time may be wrong");
        assert_eq!(desk.json(&format!("{POLLS} {cut}"))["weeks"], right, "{cut}");
    }
}
