//! Tests that go from the bytes of a file to a trace. All samples are synthetic.

mod captures;
mod choices;
mod clocks;
mod connections;
mod encodings;
mod formats;
mod forms;
mod labels;
mod limits;
mod listing;
mod lists;
mod nested;
mod polls;
mod ports;
mod series;
mod strays;
mod tables;
mod telemetry;
mod threads;
mod tools;
mod transfers;
mod wire;
mod workbooks;
mod writers;

use std::ops::Range;

use super::bytes::stream::Stream;
use super::{Content, ReadOptions, Sink, read_all, read_one};
use crate::error::{Cause, Error, ErrorKind, Result, Setting, Spelling};
use crate::trace::Trace;
use crate::warning::WarningCode;

const NAN: f64 = f64::NAN;
/// A time that is a whole number of days after 1970.
const START: usize = 1_715_644_800;

/// So many whole amounts from 1000 up to 2000.
fn seeded(seed: u64, count: usize) -> Vec<f64> {
    let mut random = crate::numeric::random::Random::new(seed, "test", 0);
    (0..count).map(|_| (1000 + random.key() % 1000) as f64).collect()
}

/// Options written like `as=rates slot=60`.
fn options(text: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for (name, value) in text.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        let text = Some(value.to_owned());
        let number = value.parse().ok();
        match name {
            "as" => options.read_as = value.parse().ok(),
            "slot" => options.slot = number,
            "column" => options.column = text,
            "time" => options.time_column = text,
            "sheet" => options.sheet = text,
            "from" => options.from = number,
            "to" => options.to = number,
            "interface" => options.interface = text,
            "src" => options.src = text,
            "dst" => options.dst = text,
            "port" => options.port = value.parse().ok(),
            "vlan" => options.vlan = value.parse().ok(),
            "dscp" => options.dscp = value.parse().ok(),
            "overhead" => options.overhead = number,
            "speed" => options.speed = text,
            "count" => options.count = true,
            "unit" => options.unit = text,
            "time-unit" => options.time_unit = number,
            "order" => options.date_order = value.parse().ok(),
            "decimal" => options.decimal = value.parse().ok(),
            _ => panic!("{name}"),
        }
    }
    options
}

fn read_several(files: &[&[u8]], given: &str) -> Result<Trace> {
    let reader = |bytes| move |sink: &mut Sink| read_one(Stream::new(bytes), sink);
    let files = files.iter().map(|&bytes| ("file".to_owned(), reader(bytes)));
    match read_all(files, &options(given))? {
        Content::Trace(trace) => Ok(trace),
        Content::Model(_) => Err(Error::new(Cause::WrongSource, "a model").in_file("file")),
    }
}

#[track_caller]
fn read(file: impl AsRef<[u8]>, options: &str) -> Trace {
    match read_several(&[file.as_ref()], options) {
        Ok(trace) => trace,
        Err(error) => panic!("{error}\n{:.300}", String::from_utf8_lossy(file.as_ref())),
    }
}

#[track_caller]
fn assert_amounts(trace: &Trace, truth: &[f64]) {
    let same = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * b.abs() || (a.is_nan() && b.is_nan());
    let amounts = trace.amounts();
    assert!(
        amounts.len() == truth.len() && amounts.iter().zip(truth).all(same),
        "{:?} is not {truth:?}: {:?}",
        &amounts[..amounts.len().min(50)],
        trace.origin()
    );
}

#[track_caller]
fn refusal(file: impl AsRef<[u8]>, options: &str) -> Error {
    let error = match read_several(&[file.as_ref()], options) {
        Ok(trace) => panic!("read as {:?}", trace.origin()),
        Err(error) => error,
    };
    assert_eq!(error.kind(), ErrorKind::Input, "{error}");
    assert_eq!(error.place().file.as_deref(), Some("file"), "{error}");
    error
}

/// Checks the cause of a refusal, and some of the words that the command would print.
#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, options: &str, cause: Cause, words: &[&str]) -> Error {
    let error = refusal(file, options);
    let message = error.message_in(Spelling::Command);
    assert_eq!(error.cause(), cause, "{message}");
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
    error
}

#[track_caller]
fn assert_ambiguous(file: impl AsRef<[u8]>, options: &str, option: Setting, choices: &[&str]) {
    let error = assert_refused(file, options, Cause::Ambiguous, &[]);
    assert_eq!(error.option(), Some(option), "{error}");
    assert_eq!(error.choices(), choices, "{error}");
}

#[track_caller]
fn assert_bad_line(file: impl AsRef<[u8]>, options: &str, line: u64, words: &[&str]) -> Error {
    let error = assert_refused(file, options, Cause::Unreadable, words);
    assert_eq!(error.place().line, Some(line), "{error}");
    assert!(error.to_string().starts_with(&format!("file: line {line}: ")), "{error}");
    error
}

fn reasons(trace: &Trace) -> Vec<&str> {
    trace.warnings().iter().filter_map(|warning| warning.data()["reason"].as_str()).collect()
}

fn codes(trace: &Trace) -> Vec<WarningCode> {
    trace.warnings().iter().map(|warning| warning.code).collect()
}
