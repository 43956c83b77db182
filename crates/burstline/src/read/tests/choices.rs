//! A program can settle an ambiguous file from its error alone.

use super::*;

/// The amounts of each series that the error for this file offers.
fn each_choice(file: &str, given: &str) -> Vec<Vec<f64>> {
    let folder = tempfile::tempdir().unwrap();
    let paths = [folder.path().join("polls")];
    std::fs::write(&paths[0], file).unwrap();
    let error = Trace::read(&paths, &options(given)).unwrap_err();
    assert_eq!((error.cause(), error.option()), (Cause::Ambiguous, Some(Setting::Column)));
    let read = |choice: &String| {
        let options = ReadOptions { column: Some(choice.clone()), ..options(given) };
        Trace::read(&paths, &options).unwrap().into_amounts()
    };
    error.choices().iter().map(read).collect()
}

#[test]
fn each_choice_reads_one_series() {
    let both = [[5.0, 4.0, 6.0], [9.0, 8.0, 7.0]];
    let series = |device: &str, [a, b, c]: [f64; 3]| {
        format!(r#"{{"metric":{{"device":"{device}"}},"values":[[1,"{a}"],[2,"{b}"],[3,"{c}"]]}}"#)
    };
    let prometheus = format!(
        r#"{{"status":"success","data":{{"resultType":"matrix","result":[{},{}]}}}}"#,
        series("eth0", both[0]),
        series("eth1", both[1])
    );
    for file in [
        "time,in,out\n0,5,9\n1,4,8\n2,6,7\n",
        "time,bytes,bytes\n0,5,9\n1,4,8\n2,6,7\n",
        "port,time,bytes\neth0,0,5\neth1,0,9\neth0,1,4\neth1,1,8\neth0,2,6\neth1,2,7\n",
        &prometheus,
    ] {
        assert_eq!(each_choice(file, "as=amounts"), both, "{file}");
    }
}

#[test]
fn a_header_that_looks_like_a_flag_keeps_its_name() {
    let error = refusal("time,--slot,--unit\n0,5,6\n1,4,3\n", "");
    assert_eq!(error.choices(), ["--slot", "--unit"]);
    let message = error.message_in(Spelling::Python);
    assert!(message.ends_with("`column=`: 2 '--slot', 3 '--unit'"), "{message}");
}

#[test]
fn a_wrong_name_lists_the_right_ones() {
    let error = assert_refused("time,in\n0,5\n1,4\n", "time=when", Cause::BadOption, &["'when'"]);
    assert!(error.option() == Some(Setting::TimeColumn) && error.choices() == ["time", "in"]);
}

#[test]
fn a_missing_file_is_told_from_an_empty_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("absent.csv");
    let error = Trace::read(&[&path], &ReadOptions::default()).unwrap_err();
    assert_eq!((error.cause(), error.place().file.as_deref()), (Cause::Missing, path.to_str()));
    assert_refused("\n", "", Cause::Empty, &[]);
}
