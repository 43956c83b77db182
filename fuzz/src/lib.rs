//! Reads a fuzzer's bytes as a file, and checks what must hold of any trace.
//!
//! The targets `captures`, `tables`, `round_robin` and `formats` read traces. `transfers`, `lists` and
//! `words` run whole commands. Each has synthetic seeds. Run one from the repository's root:
//!
//! ```text
//! mkdir -p fuzz/corpus/tables
//! cargo +nightly fuzz run tables fuzz/corpus/tables fuzz/seeds/tables -- -max_total_time=600 -max_len=700
//! ```

use std::os::unix::fs::FileExt;

use burstline::{
    Argument, Cause, Error, ErrorKind, Input, ReadOptions, Spelling, Summarize, Trace,
};
use tempfile::NamedTempFile;

thread_local! {
    static FILE: NamedTempFile = NamedTempFile::new().unwrap();
}

/// The last two bytes are not part of the file: each picks one of the `choices` of options.
pub fn read(data: &[u8], choices: &[fn(&mut ReadOptions)]) {
    let Some((bytes, picks)) = data.split_last_chunk::<2>() else { return };
    let mut options = ReadOptions::default();
    for pick in picks {
        if let Some(choose) = choices.get(usize::from(pick % 32)) {
            choose(&mut options);
        }
    }
    let outcome = FILE.with(|file| {
        file.as_file().write_all_at(bytes, 0).unwrap();
        file.as_file().set_len(bytes.len() as u64).unwrap();
        Trace::read(&[file.path()], &options)
    });
    match outcome {
        Ok(trace) => check(&trace),
        Err(error) => {
            check_refusal(&error);
            assert!(error.cause() != Cause::Ambiguous || error.option().is_some(), "{error}");
        }
    }
}

/// Runs a command, which must give an answer that can be shown, or a proper refusal.
pub fn ask(command: &str, inputs: Vec<Input>, arguments: &[Argument]) {
    let mut request = burstline::request(command).unwrap();
    request.files().inputs = inputs;
    let given = arguments.iter().try_for_each(|argument| request.set(argument));
    match given.and_then(|()| request.run()) {
        Ok(answer) => assert!(!answer.summary(Spelling::Command).answer().is_empty()),
        Err(error) => check_refusal(&error),
    }
}

fn check_refusal(error: &Error) {
    assert_eq!(error.kind(), ErrorKind::Input, "{error}");
    assert_ne!(error.cause(), Cause::Other, "{error}");
}

fn check(trace: &Trace) {
    let origin = trace.origin();
    assert!(origin.slot > 0.0 && origin.duration >= 0.0 && origin.total.is_finite());
    assert!(origin.events > 0 && origin.missing_slots < origin.slots);
    assert!(trace.amounts().iter().all(|amount| !amount.is_infinite()));
    if matches!(&*origin.read_as, "events" | "gaps" | "flows") {
        let sum: f64 = trace.amounts().iter().filter(|amount| !amount.is_nan()).sum();
        assert!((sum - origin.total).abs() <= 1e-6 * origin.total + 1e-200, "{sum} {origin:?}");
    }
}
