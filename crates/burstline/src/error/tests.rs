use serde_json::json;

use super::*;
use crate::cluster::{decode, encode};

fn spellings(text: &Text) -> [String; 3] {
    [Spelling::Rust, Spelling::Command, Spelling::Python].map(|spelling| text.spelt(spelling))
}

fn crowded_file() -> Error {
    input_error!(TooLarge { limit: 8 }, "too many; choose with {}", Setting::TimeColumn)
        .with_choices(Setting::TimeColumn, ["sent", "seen"])
        .at_position(Position::Line(3))
        .in_file("polls.csv")
}

#[test]
fn each_front_end_spells_options_values_and_jobs_in_its_own_way() {
    let replay = Setting::Method.set_to("replay");
    let first = Setting::Column.set_to(1);
    assert_eq!(
        spellings(&text!("{}, {}, {}", Setting::ReadAs, replay, first)),
        [
            "`read_as`, `method = replay`, `column = 1`",
            "--as, --method replay, --column 1",
            "`as_=`, `method=\"replay\"`, `column=1`",
        ]
    );
    assert_eq!(
        spellings(&text!("{} or {}", Job::Size, Job::Plan.with(Setting::Growth))),
        [
            "`size` or `plan` with `growth`",
            "`size` or `plan --growth`",
            "`size()` or `plan(growth=...)`"
        ]
    );
}

#[test]
fn a_users_own_words_are_never_taken_for_an_option() {
    let header = "--slot {} `slot` slot=";
    let error = input_error!(Unreadable, "'{header}' and '{:.6}'", header).in_file("--as");
    for message in spellings(error.text()) {
        assert_eq!(message, "--as: '--slot {} `slot` slot=' and '--slot'");
    }
    assert_eq!(error.option(), None);
}

#[test]
fn json_holds_the_cause_the_place_and_the_choices() {
    let json = json!(Spelling::Command.apply(crowded_file()));
    let place = json!({
        "file": "polls.csv", "line": 3, "row": null, "byte": null, "column": null, "component": null
    });
    let expected = json!({
        "kind": "Input", "message": "polls.csv: line 3: too many; choose with --time-column",
        "cause": "too_large", "data": {"limit": 8.0}, "place": place,
        "option": "time_column", "choices": ["sent", "seen"],
    });
    assert_eq!(json, expected);
    assert_eq!(json!(crowded_file())["message"], crowded_file().to_string());
}

#[test]
fn an_error_from_another_machine_can_still_be_spelt() {
    let back: Error = decode(&encode(&crowded_file())).unwrap();
    let in_python = |error| json!(Spelling::Python.apply(error));
    assert_eq!(in_python(back), in_python(crowded_file()));
}
