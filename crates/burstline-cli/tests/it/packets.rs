//! Questions about the packets of a capture, and the slot that follows the buffer.

use crate::desk::{Desk, assert_near, number, warns};

const PORT: &str = "--capacity 100Mbps --buffer 128kB";

/// A desk with the sample capture as `port.gz`.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("port.gz", include_bytes!("../../../../samples/synthetic-port.pcap.gz"));
    desk
}

/// Twenty bursts of 150 kB in a minute. Each lasts a millisecond, and starts a default slot.
fn write_trains(desk: &Desk) {
    let row = |n: u32| format!("{}.{:06},1500\n", n / 100 * 3, n % 100 * 10);
    desk.write("trains.csv", "time,bytes\n".to_owned() + &(0..2000).map(row).collect::<String>());
}

#[test]
fn the_default_slot_follows_the_buffer_whatever_is_sought() {
    let desk = Desk::new();
    write_trains(&desk);
    for (question, answer) in [
        ("size --buffer 50kB --target 10%", "/capacity"),
        ("size --capacity 600Mbps --target 10%", "/buffer"),
        ("overflow --capacity 600Mbps --buffer 30kB", "/results/0/probability"),
    ] {
        let ask =
            |how| desk.json(&format!("{question} trains.csv --as events --measure loss {how}"));
        let exact = ask("--method packets");
        let default = ask("--method replay");
        let coarse = ask("--method replay --slot 2ms");
        assert_near(default.pointer(answer).unwrap(), number(exact.pointer(answer).unwrap()), 0.05);
        assert!(!warns(&default, "below_resolution") && warns(&coarse, "below_resolution"));
    }
}

#[test]
fn each_cure_drops_nothing_as_it_is_printed() {
    let desk = desk();
    let figure = |text: &str, after: &str| {
        let cure = text.split_once("Cure").unwrap().1.split_once(after).unwrap().1;
        cure.split([' ', ',']).take(2).collect::<String>()
    };
    let count = |port: String| desk.json(&format!("microbursts port.gz {port}"))["count"].clone();
    assert!(number(&count(PORT.into())) > 0.0);
    let text = desk.text(&format!("microbursts port.gz {PORT}"));
    assert_eq!(count(format!("--capacity 100Mbps --buffer {}", figure(&text, "a buffer of "))), 0);
    assert_eq!(count(format!("--capacity {} --buffer 128kB", figure(&text, "a capacity of "))), 0);
    let text = desk.text("microbursts port.gz --capacity 100Mbps --delay 10.24ms");
    let capacity = figure(&text, "a capacity of ");
    let buffer = figure(&text, "with a buffer of ");
    assert_eq!(count(format!("--capacity {capacity} --buffer {buffer}")), 0);
}

#[test]
fn a_class_gets_the_answer_of_its_filter() {
    let desk = desk();
    let goal = "--delay 5ms --measure loss --target 0 --method packets";
    let rows = &desk.json(&format!("size --each port.gz --by dscp {goal}"))["rows"];
    for (row, class) in ["0", "cs1", "46"].into_iter().enumerate() {
        let alone = desk.json(&format!("size port.gz --dscp {class} {goal}"));
        assert_eq!(rows[row]["recommended"], alone["recommended"]);
        assert_eq!(alone["packets"]["dropped_packets"], 0);
    }
}

#[test]
fn what_has_no_packets_is_refused() {
    let desk = desk();
    desk.write("polls.csv", "time,In (kbit/s)\n0,8\n60,24\n120,16\n");
    for source in ["polls.csv", "bursts.json"] {
        desk.assert_refused(&format!("microbursts {source} {PORT}"), "capture");
        desk.assert_refused(&format!("overflow {source} {PORT} --method packets"), "capture");
        desk.assert_refused(&format!("size {source} --method packets"), "capture");
    }
    desk.assert_refused("size --each polls.csv --by vlan", "capture");
    desk.assert_refused("size port.gz --target 0", "--method packets");
    desk.assert_refused("size port.gz --method packets --measure congestion", "--measure loss");
    desk.assert_refused("inspect port.gz --dscp 64", "0 to 63");
    desk.assert_refused(&format!("microbursts port.gz {PORT} --top 0"), "--top");
}

#[test]
fn a_class_lasts_as_long_as_its_capture() {
    // In this second the backup sends a few short bursts, and the calls go on throughout.
    let desk = desk();
    let stretch = "port.gz --from 3s --to 4s --measure overflow --method packets";
    let share = |filter| {
        let found = desk.json(&format!("overflow {stretch} {PORT} {filter}"));
        assert_near(&found["source"]["duration"], 1.0, 1e-6);
        number(&found["results"][0]["probability"])
    };
    assert!((1e-3..=share("")).contains(&share("--dscp CS1")));
    let all = desk.json("inspect port.gz")["source"].clone();
    let rows = desk.json("size --each port.gz --by port --method packets")["rows"].clone();
    let backup = desk.json("inspect port.gz --dscp CS1");
    for class in rows.as_array().unwrap().iter().chain([&backup]).map(|it| &it["source"]) {
        assert_eq!([&class["start"], &class["duration"]], [&all["start"], &all["duration"]]);
    }
}

#[test]
fn a_buffer_that_holds_the_whole_capture_still_needs_the_mean_rate() {
    let found = desk().json("size port.gz --buffer 1GB --target 0 --method packets");
    assert_eq!(found["capacity"], found["mean_rate"]);
}

#[test]
fn a_need_drops_nothing_as_it_is_printed() {
    let desk = desk();
    let how = "port.gz --slot 10ms --measure loss --method packets";
    for buffer in ["40kB", "64kB", "90kB", "150kB"] {
        let text = desk.text(&format!("size {how} --buffer {buffer} --target 0"));
        let need = text.split_once("Trace needed").unwrap().1.split_whitespace().take(2);
        let port = format!("--capacity {} --buffer {buffer}", need.collect::<String>());
        assert_eq!(desk.json(&format!("overflow {how} {port}"))["results"][0]["probability"], 0.0);
    }
}
