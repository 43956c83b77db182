//! Bad input ends with status 2 and its cause.

use crate::desk::{BURSTS, Desk};

#[test]
fn a_bad_file_is_named() {
    let desk = Desk::new();
    desk.write("empty.txt", "");
    desk.write("noise.bin", [0u8, 159, 146, 150, 0, 1, 2, 3].repeat(20));
    desk.write("cut.json", &BURSTS[..90]);
    for name in ["missing.pcap", "empty.txt", "noise.bin", "cut.json"] {
        desk.assert_refused(&format!("size {name} --buffer 1"), name);
    }
}

#[test]
fn a_bad_model_names_its_key() {
    let desk = Desk::new();
    for (good, bad, cause) in [
        ("\"shape\": 1.5", "\"shape\": 2", "shape"),
        ("\"shape\": 1.5", "\"shape\": \"NaN\"", "shape"),
        ("\"shape\": 1.5", "\"shape\": 1.5, \"shape\": 1.6", "twice"),
        ("\"shape\": 1.5", "\"shape\": 1.5, \"colour\": 1", "colour"),
        ("\"arrival_rate\": 10", "\"arrival_rate\": -1", "arrival_rate"),
        ("\"burst_rate\": 1", "\"burst_rate\": 1e300", "burst_rate"),
        ("\"slot\": 1", "\"slot\": 0", "slot"),
        ("\"format\": 1", "\"format\": 3", "newer"),
        ("ppbp", "poisson", "poisson"),
    ] {
        desk.write("bad.json", BURSTS.replace(good, bad));
        desk.assert_refused("inspect bad.json", cause);
    }
}

#[test]
fn a_bad_option_is_named() {
    let desk = Desk::new();
    for (arguments, cause) in [
        ("size bursts.json --delay 1s --buffer 5", "--delay"),
        ("size bursts.json --delay -1s", "delay"),
        ("size bursts.json --delay 5kB", "delay"),
        ("size bursts.json --buffer NaN", "buffer"),
        ("size bursts.json --buffer 5ms", "buffer"),
        ("size bursts.json --buffer 1 --target 0", "target"),
        ("size bursts.json --buffer 1 --target 1.5", "target"),
        ("size bursts.json --buffer 1 --horizon 1ms", "horizon"),
        ("size bursts.json --capacity 20/s", "overloaded"),
        ("overflow bursts.json --capacity inf --buffer 1", "capacity"),
        ("overflow bursts.json --capacity 40/s --buffer 1 --precision 0", "precision"),
        ("overflow bursts.json --capacity 40/s --buffer 1 --method replay", "simulate"),
        ("generate bursts.json --slots 0", "slots"),
        ("fit bursts.json", "model"),
    ] {
        desk.assert_refused(arguments, cause);
    }
}

#[test]
fn an_input_is_never_written_over() {
    let desk = Desk::new();
    desk.assert_refused("generate bursts.json --slots 5 -o ./bursts.json", "bursts.json");
    assert_eq!(desk.read("bursts.json"), BURSTS);
}
