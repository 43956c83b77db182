//! Gaussian models, and the files that `generate` writes.

use crate::desk::{Desk, assert_near, number, warns};

fn desk_with(unit: &str, components: &str) -> Desk {
    let desk = Desk::new();
    let model =
        format!(r#"{{"format": 1, "slot": 0.01, "unit": "{unit}", "components": [{components}]}}"#);
    desk.write("noise.json", model);
    desk
}

/// FGN that deviates by 1000 in a slot, about so much in each slot.
fn noise(mean: f64) -> String {
    let constant = format!(r#"{{"type": "constant", "rate": {}}}"#, 100.0 * mean);
    format!(r#"{{"type": "fgn", "hurst": 0.8, "variance": 1e6}}, {constant}"#)
}

fn csv_amounts(desk: &Desk, slots: usize) -> Vec<f64> {
    let text = desk.text(&format!("generate noise.json --slots {slots}"));
    text.lines().skip(1).map(|row| row.split_once(',').unwrap().1.parse().unwrap()).collect()
}

#[test]
fn an_array_holds_the_amounts_of_the_csv() {
    let desk = desk_with("bytes", &noise(0.0));
    assert_eq!(
        desk.json("generate noise.json --slots 70000 -o a.npy --threads 1")["format"],
        "npy"
    );
    let bytes = std::fs::read(desk.path("a.npy")).unwrap();
    let (header, values) = bytes.split_at(bytes.len() - 8 * 70_000);
    assert!(header.len() % 64 == 0 && header.starts_with(b"\x93NUMPY") && header.ends_with(b"\n"));
    let values: Vec<f64> = values.as_chunks().0.iter().map(|&v| f64::from_le_bytes(v)).collect();
    assert_eq!(values, csv_amounts(&desk, 70_000));
    assert_eq!(desk.json("inspect a.npy")["source"]["slots"], 70_000);
}

#[test]
fn a_capture_follows_the_clipped_amounts_to_within_a_packet() {
    let desk = desk_with("bytes", &noise(1500.0));
    let written = desk.json("generate noise.json --slots 2000 -o a.pcap --packet-size 100");
    let amounts = csv_amounts(&desk, 2000);
    assert!(warns(&written, "clipped") && amounts[0] > 100.0);
    assert_near(&written["clipped"], amounts.iter().map(|a| (-a).max(0.0)).sum(), 1e-9);

    let read = desk.json("bin a.pcap --slot 10ms");
    let mut behind = 0.0;
    for (sent, amount) in read["amounts"].as_array().unwrap().iter().zip(&amounts) {
        behind += amount.max(0.0) - number(sent);
        assert!((-1.0..100.0).contains(&behind), "{behind}");
    }
    let source = &desk.json("inspect a.pcap")["source"];
    assert_eq!(number(&source["total"]), number(&written["total"]));
    assert_eq!(source["events"], written["packets"]);
}

#[test]
fn bits_and_counted_things_become_packets() {
    let constant = r#"{"type": "constant", "rate": 800000}"#;
    for (unit, packets) in [("bytes", 80), ("bits", 10), ("requests", 80_000)] {
        let desk = desk_with(unit, constant);
        let run = "generate noise.json --slots 10 -o a.pcap --packet-size 1kB --snap-length 42";
        let written = desk.json(run);
        assert!(written["packets"] == packets && number(&written["total"]) == 80_000.0);
        assert_eq!(desk.path("a.pcap").metadata().unwrap().len(), 24 + packets * (16 + 42));
    }
}

#[test]
fn bad_models_and_options_are_refused_and_leave_no_file() {
    for (component, cause) in [
        (r#""type": "fgn", "hurst": 1, "variance": 1"#, "hurst is 1"),
        (r#""type": "fgn", "hurst": 0.7, "variance": -1"#, "variance is -1"),
        (r#""type": "farima", "d": 0.5, "variance": 1"#, "d is 0.5"),
        (r#""type": "farima", "d": 0.2, "variance": 1, "ar": [0.7, 0.4]"#, "not stationary"),
        (r#""type": "farima", "d": 0.2, "variance": 1, "ma": 0.4"#, "list of numbers"),
    ] {
        desk_with("bytes", &format!("{{{component}}}")).assert_refused("inspect noise.json", cause);
    }
    let desk = desk_with("bytes", &noise(1e9));
    for (options, cause) in [
        ("--slots 10 -o a.pcap --packet-size 20", "from 42 bytes"),
        ("--slots 10 -o a.npy --packet-size 100", "for captures"),
        ("--slots 1e6 -o a.pcap", "TB"),
        ("--slots 1e9 -o a.npy", "at most 67108864"),
        ("--slots 1e9", "at most 67108864"),
    ] {
        desk.assert_refused(&format!("generate noise.json {options}"), cause);
    }
    assert!(!desk.path("a.pcap").exists() && !desk.path("a.npy").exists());
    let ask = "overflow bursts.json --capacity 40/s --buffer 9 --method uniform-bias";
    desk.assert_refused(ask, "does not apply");
}

#[test]
fn a_list_of_horizons_gives_the_transient_and_details_are_in_seconds() {
    let desk = desk_with("bytes", &noise(0.0));
    let found = desk.json(
        "overflow noise.json --capacity 1e5/s --buffer 2e4 --horizon 0.2,0.5,2 --method uniform-bias",
    );
    let results = found["results"].as_array().unwrap();
    assert!(results.len() == 3 && results.is_sorted_by_key(|r| number(&r["probability"])));
    assert_near(&results[0]["details"]["bias"], 1e5 / 0.8 - 1e5, 1e-9);
    assert_near(&results[1]["horizon"], 0.5, 1e-12);
}
