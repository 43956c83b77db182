//! Tests that go from the bytes of a file to a trace. All samples are synthetic.

mod captures;
mod formats;
mod forms;
mod limits;
mod listing;
mod series;
mod tables;
mod threads;
mod writers;

use super::stream::Stream;
use super::{Content, Sink, read_all, read_one};
use crate::error::{ErrorKind, Result};
use crate::trace::{ReadOptions, Trace};
use crate::warning::WarningCode;

const NAN: f64 = f64::NAN;

/// Options written like `as=rates slot=60`.
fn options(text: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for (name, value) in text.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        let (text, number) = (Some(value.to_owned()), value.parse().ok());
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
            "overhead" => options.overhead = number,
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
        Content::Model(_) => Err(crate::Error::input("a model")),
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
fn assert_refused(file: impl AsRef<[u8]>, options: &str, words: &[&str]) {
    let error = match read_several(&[file.as_ref()], options) {
        Ok(trace) => panic!("read as {:?}", trace.origin()),
        Err(error) => error,
    };
    assert_eq!(error.kind(), ErrorKind::Input, "{error}");
    assert!(words.iter().all(|word| error.to_string().contains(word)), "{error}");
}

fn codes(trace: &Trace) -> Vec<WarningCode> {
    trace.warnings().iter().map(|warning| warning.code).collect()
}
