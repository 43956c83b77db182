//! Puts events in order of time, in little memory however many they are.
//!
//! Runs that fit in memory are sorted and written to temporary files, and these are merged.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

use crate::error::Result;
use crate::trace::clock::Nanos;
use crate::trace::rows::{Row, Rows};
use crate::trace::scratch::in_scratch;

/// The events of one run. They take 64 MB, and sorting them half as much again.
const RUN: usize = if cfg!(test) { 100 } else { 1 << 21 };
/// The merge looks whether it was stopped after each so many events.
const BETWEEN_CHECKS: u64 = 1 << 16;

type Event = (Nanos, f64);

pub(crate) fn is_sorted(rows: &Rows) -> Result<bool> {
    let mut last = Nanos::MIN;
    let mut is_sorted = true;
    rows.each(|row| {
        is_sorted &= row.time >= last;
        last = row.time;
    })?;
    Ok(is_sorted)
}

/// The times and the values of the rows, in order. Those that share a time keep their order.
pub(crate) fn sorted(rows: &Rows) -> Result<Rows> {
    let mut run = Vec::new();
    let mut files = Vec::new();
    rows.try_each(|row| {
        run.push((row.time, row.value));
        if run.len() == RUN {
            files.push(set_aside(&mut run).map_err(in_scratch)?);
        }
        Ok(())
    })?;
    let mut sorted = Rows::default();
    if files.is_empty() {
        run.sort_by_key(|event| event.0);
        for (time, value) in run {
            sorted.push(Row::new(time, value))?;
        }
        return Ok(sorted);
    }
    files.push(set_aside(&mut run).map_err(in_scratch)?);
    let mut first_of = |index: usize| -> Result<_> {
        let event = next(&mut files[index]).map_err(in_scratch)?;
        Ok(event.map(|(time, value)| Reverse((time, index, value.to_bits()))))
    };
    let mut firsts = BinaryHeap::new();
    for index in 0..=rows.count as usize / RUN {
        firsts.extend(first_of(index)?);
    }
    while let Some(Reverse((time, index, value))) = firsts.pop() {
        if sorted.count.is_multiple_of(BETWEEN_CHECKS) {
            crate::interrupt::check();
        }
        sorted.push(Row::new(time, f64::from_bits(value)))?;
        firsts.extend(first_of(index)?);
    }
    Ok(sorted)
}

/// Sorts a run, and moves it to a file.
fn set_aside(run: &mut Vec<Event>) -> io::Result<BufReader<File>> {
    run.sort_by_key(|event| event.0);
    let mut out = BufWriter::new(tempfile::tempfile()?);
    for (time, value) in run.drain(..) {
        out.write_all(&time.to_le_bytes())?;
        out.write_all(&value.to_le_bytes())?;
    }
    let mut file = out.into_inner()?;
    file.rewind()?;
    Ok(BufReader::new(file))
}

fn next(run: &mut BufReader<File>) -> io::Result<Option<Event>> {
    if run.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let mut time = [0; 16];
    let mut value = [0; 8];
    run.read_exact(&mut time)?;
    run.read_exact(&mut value)?;
    Ok(Some((Nanos::from_le_bytes(time), f64::from_le_bytes(value))))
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
                rows.push(row).unwrap();
            }
            prop_assert_eq!(is_sorted(&rows).unwrap(), all.is_sorted_by_key(|row| row.time));
            sorted(&rows).unwrap().each(|row| back.push(row)).unwrap();
            all.sort_by_key(|row| row.time);
            prop_assert_eq!(back, all);
        }
    }
}
