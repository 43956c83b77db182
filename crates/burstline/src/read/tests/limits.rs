//! Inputs past a limit.

use std::io::Read;

use super::writers::gzip;
use super::*;

#[test]
fn an_endless_input_is_refused_at_its_limit() {
    for (start, byte, words) in [
        ("", b'7', "line 1: this line is longer"),
        ("1\n2\n\"", b'\n', "never closed"),
        ("[{\"a\":", b'[', "nested more than 128"),
        ("[{\"a\":\"", b'x', "longer than"),
        ("{\"components\":", b' ', "model is longer"),
        ("", b'\n', "without a row"),
        ("time,bytes\n0,5\n", b'\r', "without a row"),
        ("[[0,5],", b' ', "without a row"),
        ("<?xml version='1.0'?><a>", b' ', "longer than"),
        ("", 0, "neither a capture nor text"),
    ] {
        let stream = Stream::new(start.as_bytes().chain(std::io::repeat(byte)));
        let outcome = read_one(stream, &mut Sink::new(&options("")).unwrap());
        assert!(outcome.is_err_and(|error| error.to_string().contains(words)), "{words}");
    }
}

#[test]
fn packed_bytes_that_unpack_to_nothing_are_refused() {
    let skippable = b"\x50\x2a\x4d\x18\xff\xff\xff\xff".chain(std::io::repeat(0));
    let outcome = read_one(Stream::new(skippable), &mut Sink::new(&options("")).unwrap());
    assert!(outcome.is_err_and(|error| error.to_string().contains("hold nothing")));
}

#[test]
fn too_many_slots_columns_or_layers_are_refused() {
    assert_refused(
        "0,1\n1e9,1\n",
        "as=events slot=1",
        Cause::TooLarge { limit: 5e7 },
        &["limit", "--slot"],
    );
    assert_refused("1,".repeat(17_000), "", Cause::TooLarge { limit: 16_384.0 }, &["16384"]);
    assert_refused(
        (0..4).fold(b"5\n".to_vec(), |file, _| gzip(&file)),
        "",
        Cause::TooLarge { limit: 3.0 },
        &["packed more"],
    );
    assert_refused(b"BZh91AY", "", Cause::Unreadable, &["bzip2 -dc"]);
}

#[test]
fn a_nested_document_of_forty_megabytes_is_read() {
    const ROWS: usize = 1_100_000;
    let row = |slot: usize| format!(r#"{{"timestamp":{},"value":{}}}"#, START + slot, slot % 10);
    let rows = (0..ROWS).map(row).collect::<Vec<_>>().join(",");
    let file = format!(r#"{{"answer":{{"ports":[{{"name":"eth0","points":[{rows}]}}]}}}}"#);
    assert_eq!(read(file, "as=amounts").origin().total, 4.5 * ROWS as f64);
}
