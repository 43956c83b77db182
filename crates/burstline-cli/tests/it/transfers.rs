//! Questions about TCP, beside what the Linux kernel did with the sample's workload.

use serde_json::Value;

use crate::desk::{Desk, assert_near, number, warns};

/// The bytes a second at which the kernel kept nine transfers in ten within each slowdown.
const KERNEL_NEEDS: [(f64, f64); 2] = [(1.5, 37.9e6 / 8.0), (2.0, 27.4e6 / 8.0)];

/// A desk with the sample capture as `tcp.xz`.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("tcp.xz", include_bytes!("../../../../samples/synthetic-downloads.pcap.xz"));
    desk
}

#[test]
fn with_no_options_a_capture_of_tcp_gets_the_kernels_need() {
    let desk = desk();
    let found = desk.json("size tcp.xz");
    assert_eq!((&found["method"], &found["kind"]), (&"transfers".into(), &"simulation".into()));
    assert_eq!((&found["goal"]["slowdown"], &found["target"]), (&1.5.into(), &0.1.into()));
    assert_eq!(found["transfers"]["count"], 267);
    assert!(number(&found["transfers"]["p90_slowdown"]) <= 1.5 && !warns(&found, "saturated"));
    assert!((1.0..2.0).contains(&(number(&found["recommended"]) / KERNEL_NEEDS[0].1)));
    for (slowdown, need) in KERNEL_NEEDS {
        assert_near(&desk.json(&format!("size tcp.xz --slowdown {slowdown}"))["replay"], need, 0.1);
    }
    assert_eq!(desk.json("size tcp.xz --threads 1 --seed 7"), found);
    assert_near(
        &desk.json("size tcp.xz --dst 192.0.2.10")["replay"],
        number(&found["replay"]),
        1e-3,
    );
    assert!(desk.text("size tcp.xz").contains("nine transfers in ten take at most 1.5 times"));
}

#[test]
fn overflow_meets_each_goal_at_the_size_that_was_found_for_it() {
    let desk = desk();
    for (goal, target) in
        [("--slowdown 2", 0.1), ("--delay 20ms", 0.02), ("--measure loss --buffer 100kB", 0.02)]
    {
        let need = number(&desk.json(&format!("size tcp.xz {goal} --target {target}"))["replay"]);
        let share = |times: f64| {
            let found = desk.json(&format!("overflow tcp.xz {goal} --capacity {}/s", times * need));
            assert_eq!(found["results"][0]["method"], "transfers");
            number(&found["results"][0]["probability"])
        };
        assert!(share(1.3) <= target && share(0.7) > target, "{goal}");
    }
}

#[test]
fn a_named_method_or_a_slot_keeps_the_captured_packets() {
    let desk = desk();
    for (how, method) in [
        ("--method packets", "packets"),
        ("--method simulate", "simulate"),
        ("--slot 5ms --method replay", "replay"),
    ] {
        let found = desk.json(&format!("size tcp.xz --delay 20ms {how}"));
        assert_eq!((&found["method"], &found["transfers"]), (&method.into(), &Value::Null));
    }
}

#[test]
fn a_limit_on_the_delay_names_the_shorter_buffer() {
    let found = desk().json("size tcp.xz --delay 10ms");
    assert!(2.0 * number(&found["capacity_with_short_buffer"]) < number(&found["replay"]));
}

#[test]
fn more_users_share_a_link_better() {
    let found = desk().json("plan tcp.xz --copies 1,2,10");
    let need = |row: usize| number(&found["rows"][row]["capacity"]);
    assert!(need(0) < need(1) && need(1) < 2.0 * need(0) && need(2) < 5.0 * need(0));
    assert!(need(2) > number(&found["rows"][2]["mean_rate"]));
    let link = format!("--capacity {}/s", found["rows"][1]["recommended"]);
    let doubling = desk().json(&format!("plan tcp.xz --growth 100% --years 1 {link}"));
    assert_near(&doubling["years_left"], 1.0, 0.25);
}

#[test]
fn backtest_classes_and_the_page_follow() {
    let desk = desk();
    let fold = &desk.json("backtest tcp.xz --folds 1")["folds"][0];
    let second_half = desk.json(&format!("size tcp.xz --from {}", fold["split"]));
    assert_near(&fold["needed"], number(&second_half["replay"]), 0.05);
    let by_server = desk.json("size --each tcp.xz --by port");
    let counts =
        by_server["rows"].as_array().unwrap().iter().map(|row| number(&row["transfers"]["count"]));
    assert_eq!(counts.sum::<f64>(), 267.0);
    desk.text("size tcp.xz --report page.html");
    assert!(desk.read("page.html").contains("How long transfers take"));
}

#[test]
fn a_cure_for_microbursts_holds_when_the_senders_speed_up() {
    let desk = desk();
    let cure = &desk.json("microbursts tcp.xz --capacity 100Mbps --buffer 64kB")["cure"];
    assert!(number(&cure["as_captured"]["loss_with_capacity"]) > 0.0);
    for port in [
        format!("--capacity {}/s --buffer 64kB", cure["capacity"]),
        format!("--capacity 100Mbps --buffer {}", cure["buffer"]),
    ] {
        let found = desk.json(&format!("overflow tcp.xz --measure loss {port}"));
        assert_eq!(found["results"][0]["probability"], 0.0, "{port}");
    }
}

#[test]
fn what_transfers_cannot_answer_is_refused() {
    let desk = desk();
    for (question, cause) in [
        ("size bursts.json --slowdown 2", "TCP or QUIC"),
        ("size tcp.xz --slowdown 0.5", "from 1.01"),
        ("size tcp.xz --slowdown 2 --method packets", "only transfers"),
        ("size tcp.xz --slowdown 2 --measure loss", "two goals"),
        ("size tcp.xz --slowdown 2 --buffer 0", "need a buffer"),
        ("size tcp.xz --slowdown 2 --capacity 1Gbps", "leave out --capacity"),
        ("overflow tcp.xz --capacity 1Gbps --slowdown 2 --method all", "only transfers"),
    ] {
        desk.assert_refused(question, cause);
    }
}
