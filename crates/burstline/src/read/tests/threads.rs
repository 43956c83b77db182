//! Tables long enough to be shared among threads.

use std::io::Read;

use super::writers::gzip;
use super::*;
use crate::interrupt::Stop;

const ROWS: usize = 120_000;

fn size(row: usize) -> f64 {
    (row * row % 1499) as f64
}

/// Among plain rows lie quoted ones, a comment, and one that is longer than a piece.
fn table() -> String {
    let line = |row: usize| match row {
        30_000 | 30_001 | 90_000 => format!("{row},\"{}\",a\r\n", size(row)),
        50_000 => format!("# a remark\n{row},{},a\n", size(row)),
        70_000 => format!("{row},{},{}\n", size(row), "a".repeat(300_000)),
        _ => format!("{row},{},a\n", size(row)),
    };
    ["time,bytes,note\n".into()].into_iter().chain((0..ROWS).map(line)).collect()
}

/// Gives a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        let most = out.len().min(1 + self.0.len() % 4093);
        self.0.read(&mut out[..most])
    }
}

fn on_threads(threads: usize, source: impl Read + Send) -> Result<Trace> {
    Stop::default().pool(Some(threads))?.install(|| {
        let reader = |sink: &mut Sink| read_one(Stream::new(source), sink);
        match read_all([("file".into(), reader)].into_iter(), &options("as=events slot=1"))? {
            Content::Trace(trace) => Ok(trace),
            Content::Model(_) => panic!("a model"),
        }
    })
}

#[test]
fn every_source_gives_the_same_rows_on_any_number_of_threads() {
    let text = table();
    let truth = Vec::from_iter((0..ROWS).map(size));
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let packed = gzip(text.as_bytes());
    let bad = text.replace("\n110000,", "\n110000,x");
    for threads in [1, 2, 7] {
        for file in [text.as_bytes(), text.trim_end().as_bytes(), &utf16, &packed] {
            assert_eq!(on_threads(threads, file).unwrap().amounts(), truth);
        }
        assert_eq!(on_threads(threads, Trickle(text.as_bytes())).unwrap().amounts(), truth);
        let error = on_threads(threads, bad.as_bytes()).unwrap_err();
        assert_eq!(error.place().line, Some(110_003), "{error}");
    }
}

#[test]
fn a_packed_table_that_is_cut_keeps_its_whole_lines() {
    let packed = gzip(table().as_bytes());
    for threads in [1, 7] {
        let trace = on_threads(threads, &packed[..packed.len() * 9 / 10]).unwrap();
        let kept = trace.amounts().len();
        assert!(kept > 100_000 && trace.amounts() == Vec::from_iter((0..kept).map(size)));
        assert_eq!(trace.warnings()[0].data()["at"]["line"], kept + 3);
    }
}

#[test]
fn a_source_that_fails_in_a_thread_is_an_error() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::Error::other("the disk is gone"))
        }
    }
    let error = on_threads(7, table().as_bytes().chain(Broken)).unwrap_err();
    assert!(error.to_string().contains("the disk is gone"), "{error}");
}

#[test]
fn a_table_long_enough_for_all_threads_loses_no_row_and_no_line_number() {
    let size = |row: u32| if row % 30_011 == 7 { 0.5 } else { f64::from(row % 1500) };
    let line = |row: u32| match row % 70_001 {
        70_000 => format!("{row}.25,\"{}\"\r\n", size(row)),
        _ => format!("{row}.25,{}\n", size(row)),
    };
    let file: String = ["time,bytes\n".into()].into_iter().chain((0..250_000).map(line)).collect();
    assert_amounts(&read(&file, "as=events slot=1"), &Vec::from_iter((0..250_000).map(size)));
    assert_bad_line(file.replace("\n200000.25,", "\n200000.25,x"), "", 200002, &[]);
}
