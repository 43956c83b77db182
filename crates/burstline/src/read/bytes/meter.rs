//! Tells an effort how much of the files has been read.

use std::io::{self, Read};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::effort::Effort;
use crate::read::Input;

/// A report is due after each so many bytes, which take some milliseconds to read.
const BYTES_PER_REPORT: u64 = 4 << 20;

/// Counts bytes as they lie in the files, packed or not. The default tells nobody.
#[derive(Default)]
pub struct Meter {
    pub effort: Effort,
    /// The length of all the files, which is zero if that of some input is not known.
    total: u64,
    done: AtomicU64,
}

impl Meter {
    pub fn new(inputs: &[Input], effort: &Effort) -> Self {
        let length = |input: &Input| {
            input.path().filter(|_| !input.is_pipe())?.metadata().ok().map(|file| file.len())
        };
        let total = inputs.iter().map(length).sum::<Option<u64>>().unwrap_or(0);
        Self { effort: effort.clone(), total, done: AtomicU64::new(0) }
    }

    pub fn watch(&self, source: impl Read + Send) -> impl Read + Send {
        Watched { source, meter: self }
    }
}

struct Watched<'a, R> {
    source: R,
    meter: &'a Meter,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let length = self.source.read(room)?;
        let Meter { effort, total, done } = self.meter;
        let before = done.fetch_add(length as u64, Relaxed);
        let after = before + length as u64;
        if *total > 0 && before / BYTES_PER_REPORT < after / BYTES_PER_REPORT {
            effort.report("reading", after as f64 / *total as f64);
        }
        Ok(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_share_counts_the_bytes_of_all_the_files() {
        let files = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
        for file in &files {
            file.as_file().set_len(2 * BYTES_PER_REPORT).unwrap();
        }
        let (sender, shares) = std::sync::mpsc::channel();
        let mut effort = Effort::default();
        effort.on_progress(move |_, share| sender.send(share).unwrap());
        let meter = Meter::new(&files.each_ref().map(Input::file), &effort);
        for file in &files {
            io::copy(&mut meter.watch(file.as_file()), &mut io::sink()).unwrap();
        }
        let percents: Vec<f64> = shares.try_iter().map(|share| (100.0 * share).round()).collect();
        assert_eq!(percents, [25.0, 50.0, 75.0, 100.0]);
    }
}
