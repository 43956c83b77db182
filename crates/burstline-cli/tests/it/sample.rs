//! Polls with a sample.

use crate::desk::{Desk, assert_near, number, warns};

/// The first poll's time, in 2024.
const START: u32 = 1_709_251_200;

/// A folder with steady polls of 8 kbit/s, and a sample of their second minute.
fn desk() -> Desk {
    let desk = Desk::new();
    let polls: String = (0..60).map(|poll| format!("{},8\n", START + 60 * poll)).collect();
    desk.write("polls.csv", format!("time,In (kbit/s)\n{polls}"));
    desk.write("fine.csv", sample(100));
    desk
}

/// So many bytes in every tenth slot of 10 ms.
fn sample(bytes: u32) -> String {
    let row = |slot: u32| {
        let amount = if slot.is_multiple_of(10) { bytes } else { 0 };
        format!("{}.{:02},{amount}\n", START + 60 + slot / 100, slot % 100)
    };
    format!("time,bytes\n{}", (0..6000).map(row).collect::<String>())
}

#[test]
fn polls_in_bits_and_a_sample_in_bytes_answer_for_milliseconds() {
    // The 800 bits of a burst must fit into one slot's service and 10 ms of queue.
    let desk = desk();
    let goal = "polls.csv --sample fine.csv --delay 10ms --target 5%";
    let found = desk.json(&format!("size {goal}"));
    assert_near(&found["capacity"], 40_000.0, 0.002);
    assert_near(&found["replay"], 8000.0, 0.002);
    assert_near(&found["safe_utilization"], 0.2, 0.005);
    assert_eq!([&found["unit"], &found["sample"]["unit"]], ["bits", "bytes"]);
    assert!(!warns(&found, "below_resolution") && !warns(&found, "sample_mismatch"));
    assert!(desk.text(&format!("size {goal}")).contains("Alert at"));

    let slow = desk.json(&format!("overflow {goal} --capacity 39kbps"));
    let fast = desk.json(&format!("overflow {goal} --capacity 41kbps"));
    assert_near(&slow["results"][0]["probability"], 0.1, 1e-9);
    assert_eq!(fast["results"][0]["probability"], 0.0);
    assert!(number(&slow["safe_utilization"]) < 0.2 && number(&fast["safe_utilization"]) > 0.2);
}

#[test]
fn several_samples_add_up_and_one_of_other_traffic_is_named() {
    let desk = desk();
    desk.write("both-ways.csv", sample(200));
    let found = desk.json("size polls.csv --sample fine.csv --sample both-ways.csv");
    assert_near(&found["sample"]["duration"], 120.0, 1e-9);
    assert_eq!(found["delay"], 0.02);
    let warnings = found["warnings"].as_array().unwrap().iter();
    let mismatches = warnings.filter(|it| it["code"] == "sample_mismatch");
    assert_eq!(mismatches.map(|it| &it["data"]["file"]).collect::<Vec<_>>(), ["both-ways.csv"]);
}

#[test]
fn packet_options_go_to_the_sample() {
    let desk = desk();
    desk.text("generate bursts.json --slots 300 --packet-size 100 -o busy.pcap");
    let total = |options| {
        let found = desk.json(&format!("size polls.csv --sample busy.pcap --delay 1 {options}"));
        (number(&found["sample"]["total"]), number(&found["sample"]["events"]))
    };
    let (bytes, packets) = total("");
    assert_eq!(total("--overhead 24").0, bytes + 24.0 * packets);
    desk.assert_refused("size polls.csv --sample busy.pcap --port 9999", "busy.pcap");
    desk.assert_refused("size busy.pcap --sample polls.csv", "polls as the source");
}

#[test]
fn a_capture_is_cut_finely_enough_for_a_small_buffer() {
    let desk = desk();
    // Events of 100 bytes over 10 s, at times that follow no clock's tick.
    let event = |count: u32| format!("{:.6},100\n", f64::from(count).sqrt());
    desk.write("events.csv", format!("time,bytes\n{}", (0..100).map(event).collect::<String>()));
    for question in ["size", "overflow --capacity 400kbps"] {
        let ask = |slot| {
            desk.json(&format!("{question} polls.csv --sample events.csv --buffer 80B {slot}"))
        };
        let free = ask("");
        let chosen = ask("--sample-slot 100ms");
        assert!(number(&free["sample"]["slot"]) < 0.0002 && chosen["sample"]["slot"] == 0.1);
        assert!(!warns(&free, "below_resolution") && warns(&chosen, "below_resolution"));
    }
}

#[test]
fn a_forecast_with_a_sample_has_the_default_goal_of_size() {
    let desk = desk();
    let polls: String = (0..336).map(|hour| format!("{},8\n", START + 3600 * hour)).collect();
    desk.write("weeks.csv", format!("time,In (kbit/s)\n{polls}"));
    let found = desk.json("forecast weeks.csv --sample fine.csv --capacity 1Mbps");
    assert_eq!(number(&found["goal"]["delay"]), 0.02);
    assert_eq!(found["goal"]["is_default"], true);
    // The 800 bits of a burst must fit into one slot's service and 20 ms of queue.
    assert_near(&found["history"][0]["need"], 800.0 / 0.03, 0.002);
}

#[test]
fn the_level_to_alert_at_is_for_the_link_to_buy() {
    let desk = desk();
    let goal = "polls.csv --sample fine.csv --delay 10ms";
    let size = format!("size {goal} --link-rates 10kbps,1Mbps");
    let found = desk.json(&size);
    let on_link = desk.json(&format!("overflow {goal} --capacity 1Mbps"));
    assert_near(&found["safe_utilization"], 0.2, 0.005);
    assert_near(&found["alert"]["safe_utilization"], number(&on_link["safe_utilization"]), 1e-9);
    assert!(desk.text(&size).contains("% of 1 Mbit/s, or"));
    let found = desk.json(&format!("size {goal}"));
    assert_eq!(found["alert"]["capacity"], found["recommended"]);
}

#[test]
fn polls_alone_say_how_to_take_a_sample() {
    for goal in ["--delay 20ms", "--buffer 100B"] {
        let found = desk().json(&format!("size polls.csv {goal} --target 5% --method replay"));
        let text = found["warnings"].to_string();
        assert!(text.contains("tcpdump") && text.contains("--sample"), "{text}");
    }
}

#[test]
fn misuse_is_refused_with_a_remedy() {
    let desk = desk();
    for (arguments, cause) in [
        ("size fine.csv --sample polls.csv", "give the polls as the source"),
        ("size bursts.json --sample fine.csv", "is a model"),
        ("size polls.csv --sample lost.csv", "lost.csv"),
        ("size polls.csv --sample fine.csv --each", "--each"),
        ("size polls.csv --sample fine.csv --method gaussian", "--method gaussian"),
        ("size polls.csv --sample fine.csv --slot 10ms", "--sample-slot"),
        ("size polls.csv --sample fine.csv --report fine.csv", "this is an input"),
        ("forecast polls.csv --sample fine.csv --each", "--each"),
        ("overflow polls.csv --capacity 1Mbps --delay 1 --target 1%", "--sample"),
    ] {
        desk.assert_refused(arguments, cause);
    }
}
