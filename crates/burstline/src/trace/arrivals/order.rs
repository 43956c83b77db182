//! Puts events in order of time, in little memory however many they are.
//!
//! Runs that fit in memory are sorted and written to temporary files, and these are merged.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::mem::take;

use crate::error::Result;
use crate::trace::clock::Nanos;
use crate::trace::headers::labels;
use crate::trace::rows::{Row, Rows};
use crate::trace::scratch::in_scratch;

/// The events of one run. With their labels they take some 90 MB.
const RUN: usize = if cfg!(test) { 100 } else { 1 << 20 };
/// The merge looks whether it was stopped after each so many events.
const BETWEEN_CHECKS: u64 = 1 << 16;

/// Events that are sorted in memory.
#[derive(Default)]
struct Run {
    /// Each one's time, its value, and the place and the length of its label.
    events: Vec<(Nanos, f64, u32, u8)>,
    labels: Vec<u8>,
}

/// A sorted run in a file, and its next event.
struct Stored {
    file: BufReader<File>,
    value: f64,
    label: Vec<u8>,
}

/// The times, the values and the labels of the rows, in order. Those that share a time keep their
/// order.
pub(crate) fn sorted(rows: &Rows) -> Result<Rows> {
    let mut run = Run::default();
    let mut stored = Vec::new();
    labels::each(rows, |row, label| {
        run.events.push((row.time, row.value, run.labels.len() as u32, label.len() as u8));
        run.labels.extend_from_slice(label);
        if run.events.len() == RUN {
            stored.push(take(&mut run).set_aside().map_err(in_scratch)?);
        }
        Ok(true)
    })?;
    let mut sorted = Rows::default();
    if stored.is_empty() {
        for (time, value, label) in run.in_order() {
            push(&mut sorted, time, value, label)?;
        }
        return Ok(sorted);
    }
    stored.push(run.set_aside().map_err(in_scratch)?);
    let mut firsts = BinaryHeap::new();
    for (index, run) in stored.iter_mut().enumerate() {
        firsts.extend(run.advance().map_err(in_scratch)?.map(|time| Reverse((time, index))));
    }
    while let Some(Reverse((time, index))) = firsts.pop() {
        if sorted.count.is_multiple_of(BETWEEN_CHECKS) {
            crate::interrupt::check();
        }
        let run = &mut stored[index];
        push(&mut sorted, time, run.value, &run.label)?;
        firsts.extend(run.advance().map_err(in_scratch)?.map(|time| Reverse((time, index))));
    }
    Ok(sorted)
}

fn push(rows: &mut Rows, time: Nanos, value: f64, label: &[u8]) -> Result<()> {
    if !label.is_empty() {
        rows.labels.push(|out| out.extend_from_slice(label))?;
    }
    rows.push(Row::new(time, value))
}

impl Run {
    fn in_order(&mut self) -> impl Iterator<Item = (Nanos, f64, &[u8])> {
        self.events.sort_by_key(|event| event.0);
        self.events.iter().map(|&(time, value, place, length)| {
            (time, value, &self.labels[place as usize..][..length.into()])
        })
    }

    /// Sorts the run, and moves it to a file.
    fn set_aside(mut self) -> io::Result<Stored> {
        let mut out = BufWriter::new(tempfile::tempfile()?);
        for (time, value, label) in self.in_order() {
            out.write_all(&time.to_le_bytes())?;
            out.write_all(&value.to_le_bytes())?;
            out.write_all(&[label.len() as u8])?;
            out.write_all(label)?;
        }
        let mut file = out.into_inner()?;
        file.rewind()?;
        Ok(Stored { file: BufReader::new(file), value: 0.0, label: Vec::new() })
    }
}

impl Stored {
    /// Reads the next event, and gives its time.
    fn advance(&mut self) -> io::Result<Option<Nanos>> {
        if self.file.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let mut time = [0; 16];
        let mut value = [0; 8];
        let mut length = [0];
        self.file.read_exact(&mut time)?;
        self.file.read_exact(&mut value)?;
        self.file.read_exact(&mut length)?;
        self.value = f64::from_le_bytes(value);
        self.label.resize(length[0].into(), 0);
        self.file.read_exact(&mut self.label)?;
        Ok(Some(Nanos::from_le_bytes(time)))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::cases(48))]

        #[test]
        fn merged_runs_equal_a_stable_sort(
            times in prop::collection::vec(-50..50i64, 0..450),
            length in prop::sample::select(vec![RUN, 2 * RUN, usize::MAX]),
        ) {
            let row = |(place, &time): (usize, &i64)| Row::new(time.into(), place as f64);
            let mut all: Vec<Row> = times.iter().take(length).enumerate().map(row).collect();
            let mut rows = Rows::default();
            let mut back = Vec::new();
            for &row in &all {
                push(&mut rows, row.time, row.value, row.value.to_string().as_bytes()).unwrap();
            }
            prop_assert_eq!(rows.are_in_order, all.is_sorted_by_key(|row| row.time));
            let keep = |row: Row, label: &[u8]| {
                back.push(row);
                Ok(label == row.value.to_string().as_bytes())
            };
            labels::each(&sorted(&rows).unwrap(), keep).unwrap();
            all.sort_by_key(|row| row.time);
            prop_assert_eq!(back, all);
        }
    }
}
