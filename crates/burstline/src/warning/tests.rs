use serde_json::json;

use super::*;
use crate::cluster::{decode, encode};
use crate::error::{Setting, input_error};
use crate::units::Unit;

fn repeats() -> Warning {
    let figures = ReadingWarning::RepeatsAveraged { rows: 2, first_at: 1_709_251_200.0 };
    Warning::from(figures).in_file("--slot.csv").for_links("eth0", 3)
}

#[test]
fn json_has_the_figures_and_the_front_ends_spelling() {
    let message = "eth0 (and 3 more, each with its own figures): --slot.csv: 2 of the rows repeat \
        the time of another, first at 2024-03-01 00:00:00, as after a clock change or where exports \
        overlap; each such slot has the mean of its rows. If they are amounts that add up, give \
        their step as `slot=` and use `as_=\"events\"`";
    let data = json!({
        "reason": "repeats_averaged", "rows": 2, "first_at": 1_709_251_200.0,
        "file": "--slot.csv", "link": "eth0", "more_links": 3,
    });
    assert_eq!(
        json!(Spelling::Python.apply([[repeats()]])),
        json!([[{"code": "repeated_times", "message": message, "data": data}]])
    );
    assert_eq!(json!(repeats())["message"], repeats().message());
}

#[test]
fn a_stored_warning_can_still_be_spelt() {
    let from_json: Warning = serde_json::from_value(json!(repeats())).unwrap();
    let from_bytes: Warning = decode(&encode(&repeats())).unwrap();
    for back in [from_json, from_bytes] {
        assert_eq!((&back, back.data()), (&repeats(), repeats().data()));
        assert!(back.message_in(Spelling::Command).ends_with("use --as events"));
    }
}

#[test]
fn words_that_are_not_ours_are_left_as_they_are() {
    let old: Warning = serde_json::from_str(r#"{"code": "gaps", "message": "use --to"}"#).unwrap();
    assert_eq!((old.message_in(Spelling::Python).as_str(), old.data().len()), ("use --to", 0));
}

#[test]
fn a_method_that_is_left_out_passes_on_its_remedy() {
    let error = input_error!(NotApplicable, "leave out {}", Setting::Horizon);
    let warning = Warning::from(SizingWarning::left_out("exact", &error));
    assert_eq!(warning.message_in(Spelling::Command), "exact is left out: leave out --horizon");
    assert_eq!(warning.data()["cause"], "not_applicable");
}

#[test]
fn a_flat_top_gives_its_level_and_its_share() {
    let figures = TrafficWarning::Saturated { level: 125e6, share: 0.25, unit: Unit::bytes() };
    let warning = Warning::from(figures);
    assert_eq!(warning.code, WarningCode::Saturated);
    assert!(warning.message().contains("1 Gbit/s for 25.0 % of the time"), "{}", warning.message());
    assert_eq!(
        json!(warning.data()),
        json!({"reason": "saturated", "level": 125e6, "share": 0.25, "unit": "bytes"})
    );
}
