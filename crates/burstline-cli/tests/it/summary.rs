//! What people read: the answer first, and the rest on request.

use burstline::Unit;

use crate::desk::{Desk, number};

const REPLAY: &str = "--unit bytes --as amounts --method replay --target 1%";

fn with_trace() -> Desk {
    let desk = Desk::new();
    desk.text("generate bursts.json --slots 2000 -o trace.csv");
    desk
}

fn first_line(desk: &Desk, arguments: &str) -> String {
    desk.text(arguments).lines().next().unwrap().to_owned()
}

#[test]
fn size_opens_with_the_size_to_buy_the_goal_and_the_confidence() {
    let desk = with_trace();
    let ask = format!("size trace.csv {REPLAY} --delay 2s");
    let size = Unit::bytes().show_rate(number(&desk.json(&ask)["recommended"]));
    let advice = format!(
        "recommended capacity is {size}, so that the queueing delay exceeds 2 s at most 1 % of the \
         time, with 90 % confidence."
    );
    for (offers, start) in [
        ("", "The"),
        ("--link-rates 8bps,1kbps,1Mbps", "Buy the 1 kbit/s link: the"),
        ("--link-rates 8bps", "No link on offer is enough: the"),
    ] {
        assert_eq!(first_line(&desk, &format!("{ask} {offers}")), format!("{start} {advice}"));
    }
}

#[test]
fn every_command_opens_with_one_sentence() {
    let desk = with_trace();
    for (arguments, start, end) in [
        (
            "size bursts.json --capacity 40/s --measure loss --method one-window",
            "The traffic needs a buffer of",
            "drops at most 0.1 % of the traffic.",
        ),
        (
            "overflow trace.csv --capacity 40B/s --buffer 0",
            "A link of 320 bit/s with no buffer drops traffic about",
            "in the trace itself.",
        ),
        (
            "overflow bursts.json --capacity 20/s --delay 1",
            "A link of 160 bit/s with a buffer of 20 B (1 s)",
            "overflows 100 % of the time.",
        ),
        (
            "plan bursts.json --buffer 0 --growth 30% --years 1 --capacity 31/s --method gaussian",
            "A link of 248 bit/s is already too small",
            "of the time.",
        ),
        (
            "plan bursts.json --buffer 0 --copies 4 --no-gaussian-rule --method gaussian",
            "For 4 copies",
            "of the time.",
        ),
        (
            "backtest trace.csv --buffer 0 --method replay --target 1%",
            "The recommended capacity held in",
            "with 90 % confidence.",
        ),
        ("inspect bursts.json", "The model has a mean rate of", "240 bit/s."),
        ("fit trace.csv", "The fitted model misses", "at worst."),
        (
            "generate bursts.json --slots 5 -o five.csv",
            "The file five.csv has 5 s",
            "5 slots of 1 s.",
        ),
        ("bin trace.csv -o slots.csv", "The trace has 2,000 slots", "in all."),
        (
            "size --each bursts.json lost.csv --buffer 0 --method gaussian",
            "Sized 1 of 2 links",
            "at most 0.1 % of the time.",
        ),
    ] {
        let line = first_line(&desk, arguments);
        assert!(line.starts_with(start) && line.ends_with(end), "{arguments}: {line}");
    }
}

#[test]
fn the_details_follow_the_brief_form_and_the_default_goal_is_named() {
    let desk = with_trace();
    let [brief, full] =
        ["", "--details"].map(|flag| desk.text(&format!("size trace.csv {REPLAY} {flag}")));
    let (shared, hint) = brief.trim_end().rsplit_once('\n').unwrap();
    assert!(full.starts_with(shared) && hint.contains("--details"), "{brief}");
    assert!(brief.contains("default: no buffer") && brief.contains("2,000 slots"), "{brief}");
    assert!(brief.lines().count() < 10 && brief.contains("(measurement)"), "{brief}");
    assert!(!brief.contains("95th percentile") && full.contains("95th percentile"), "{full}");
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let desk = Desk::new();
    desk.write("odd.csv", "time,\u{1b}[2Jin,out\n0,4,70\n1,2,80\n2,3,50\n3,1,60\n");
    for arguments in ["size --each odd.csv --method replay --target 0.25", "inspect odd.csv"] {
        let output = desk.run(&format!("{arguments} --details"));
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(said.contains(r"\u{1b}[2Jin") && !said.contains('\u{1b}'), "{said}");
    }
}
