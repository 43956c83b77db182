//! Answers that must be right with no options: a capture's directions, its packets, and no buffer.

use crate::desk::{Desk, assert_near, number, warns};

/// Ten seconds of a router's port. In each tenth, 20 packets come in at once and 30 go out.
fn desk() -> Desk {
    let mut file = [0xa1b2_c3d4u32, 0x4_0002, 0, 0, 96, 113].map(u32::to_le_bytes).concat();
    for tenth in 0..100 {
        for packet in 0..50 {
            let record = [tenth / 10, tenth % 10 * 100_000 + packet, 16, 1002];
            file.extend(record.map(u32::to_le_bytes).concat());
            let kind = if packet < 20 { 0 } else { 4 };
            file.extend([&[0, kind, 0, 1][..], &[0; 12]].concat());
        }
    }
    let desk = Desk::new();
    desk.write("port.pcap", file);
    desk
}

#[test]
fn every_command_answers_for_the_direction_that_needs_more() {
    let desk = desk();
    for question in [
        "size port.pcap --delay 10ms",
        "overflow port.pcap --capacity 10Mbps --buffer 15kB --measure loss",
        "microbursts port.pcap --capacity 10Mbps --buffer 15kB",
        "plan port.pcap --delay 10ms --copies 1 --no-gaussian-rule",
        "backtest port.pcap --delay 10ms --folds 1 --target 1% --method packets",
    ] {
        let found = desk.json(question);
        assert_eq!(found["direction"], "out", "{question}");
        assert_eq!(found["directions"][0]["direction"], "in", "{question}");
        let totals = [0, 1].map(|side| number(&found["directions"][side]["source"]["total"]));
        assert_eq!(totals, [2e6, 3e6], "{question}");
    }
    assert_eq!(desk.json("inspect port.pcap")["source"]["total"], 5e6);
}

#[test]
fn a_captures_own_loss_and_need_are_those_of_its_packets() {
    let desk = desk();
    // The buffer takes 15 of each 30 packets, and hardly drains while they come.
    let found = desk.json("overflow port.pcap --capacity 10Mbps --buffer 15kB --measure loss");
    assert_eq!(found["results"][0]["probability"], 0.5);
    // To lose nothing, 30 kB must fit in what is sent in the delay and the 29 µs of the burst.
    let found = desk.json("size port.pcap --delay 10ms --measure loss");
    assert_near(&found["replay"], 30_000.0 / 0.010_029, 1e-3);
    assert!(number(&found["recommended"]) > number(&found["replay"]));
}

#[test]
fn with_no_buffer_a_need_is_a_percentile_whatever_the_spikes() {
    let desk = Desk::new();
    let row = |at: u32| {
        format!("{},{}\n", at * 300, if at % 200 == 7 { 1_000_000 } else { 1 + at % 100 })
    };
    desk.write("spiky.csv", "time,bit/s\n".to_owned() + &(0..2000).map(row).collect::<String>());
    for goal in ["", "--buffer 0", "--delay 0 --measure overflow"] {
        let found = desk.json(&format!("size spiky.csv --target 5% {goal}"));
        assert_near(&found["replay"], 96.0, 1e-6);
        assert!(!warns(&found, "overloaded"));
    }
    for buffers in ["0", "0,1e9"] {
        let found = desk
            .json(&format!("overflow spiky.csv --capacity 101 --buffer {buffers} --method replay"));
        assert_eq!(found["results"][0]["probability"], 0.005);
    }
}

#[test]
fn a_rate_of_bytes_needs_its_unit() {
    let desk = desk();
    for option in ["--capacity", "--link-rates", "--speed"] {
        desk.assert_refused(&format!("size port.pcap {option} 100000000"), "give its unit");
    }
}
