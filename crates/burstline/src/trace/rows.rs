//! The rows of a file, kept until its end tells where slots start and how long they are.
//!
//! A pipe cannot be read twice, and the earliest packet may be the last. So rows are packed, a
//! packet into eight bytes, and all but the newest megabyte lie in a nameless temporary file.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::clock::Nanos;
use super::headers::labels::Labels;
use super::scratch::Blocks;
use crate::error::Result;

const BLOCK_BYTES: usize = if cfg!(test) { 1 << 10 } else { 1 << 20 };

// The low two bits of a row's first word say how it is packed.
const SMALL: i64 = 0;
const STEP_AND_VALUE: i64 = 1;
const FULL: i64 = 2;
/// The words of a full row.
const LONGEST_ROW: usize = 6;

/// A packet, a flow or a reading.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Row {
    pub time: Nanos,
    /// NaN where the file has no value.
    pub value: f64,
    /// How long the row lasts, where the file says.
    pub span: Nanos,
    /// What `value` lost in rounding, which matters to a counter beyond 2^53.
    pub remainder: i32,
}

impl Row {
    pub fn new(time: Nanos, value: f64) -> Self {
        Self { time, value, span: 0, remainder: 0 }
    }
}

/// Rows in the order in which they came.
pub(crate) struct Rows {
    newest: Vec<u8>,
    older: Blocks,
    last: Nanos,
    pub count: u64,
    pub earliest: Nanos,
    pub latest: Nanos,
    /// The latest time at which a row with a span ends.
    pub latest_end: Nanos,
    /// Whether no row is earlier than the one before it.
    pub are_in_order: bool,
    /// No two rows in a row lie further apart than this.
    pub step_bound: Nanos,
    /// Whether the times from the earliest to the latest are those of the rows here alone.
    pub span_only_themselves: bool,
    /// What the headers say of each packet, where these are the rows that keep that.
    pub labels: Labels,
}

impl Default for Rows {
    fn default() -> Self {
        Self {
            newest: Vec::new(),
            older: Blocks::default(),
            last: 0,
            count: 0,
            earliest: Nanos::MAX,
            latest: Nanos::MIN,
            latest_end: Nanos::MIN,
            are_in_order: true,
            step_bound: 0,
            span_only_themselves: true,
            labels: Labels::default(),
        }
    }
}

impl Rows {
    #[inline(always)]
    pub fn push(&mut self, row: Row) -> Result<()> {
        let step = row.time - self.last;
        let size = row.value as i64;
        let plain = row.span == 0 && row.remainder == 0;
        if plain && step.abs() < 1 << 39 && (0..1 << 22).contains(&size) && size as f64 == row.value
        {
            // The step takes the top 40 bits, and the size the 22 below them.
            self.put((step as i64) << 24 | size << 2 | SMALL);
        } else if plain && step.abs() < 1 << 61 {
            self.put((step as i64) << 2 | STEP_AND_VALUE);
            self.put(row.value.to_bits() as i64);
        } else {
            self.put(i64::from(row.remainder) << 2 | FULL);
            self.put(row.value.to_bits() as i64);
            self.newest.extend(step.to_le_bytes());
            self.newest.extend(row.span.to_le_bytes());
            if row.span > 0 {
                self.latest_end = self.latest_end.max(row.time + row.span);
            }
        }
        if self.count > 0 {
            self.are_in_order &= step >= 0;
            self.step_bound = self.step_bound.max(step.abs());
        }
        self.last = row.time;
        self.count += 1;
        self.earliest = self.earliest.min(row.time);
        self.latest = self.latest.max(row.time);
        if self.newest.len() >= BLOCK_BYTES { self.older.take(&mut self.newest) } else { Ok(()) }
    }

    /// Takes times and values, as [`Self::push`] would one by one, but several times as fast.
    pub fn push_many(&mut self, rows: &[(i64, impl Into<f64> + Copy)]) -> Result<()> {
        let Some((&(first, value), rest)) = rows.split_first() else { return Ok(()) };
        self.push(Row::new(first.into(), value.into()))?;
        let mut last = first;
        let mut earliest = first;
        let mut latest = first;
        let mut are_small = true;
        let mut are_in_order = true;
        let before = self.newest.len();
        self.newest.resize(before + 8 * rest.len(), 0);
        for (word, &(time, value)) in self.newest[before..].as_chunks_mut().0.iter_mut().zip(rest) {
            // Adding 2^52 leaves a small whole number in the lowest bits.
            let size = (value.into() + 2f64.powi(52)).to_bits() as i32 & ((1 << 22) - 1);
            *word = (time.wrapping_sub(last) << 24 | i64::from(size) << 2 | SMALL).to_le_bytes();
            are_in_order &= time >= last;
            last = time;
            earliest = earliest.min(time);
            latest = latest.max(time);
            are_small &= f64::from(size) == value.into();
        }
        // Every row was packed as a small one. If some were not, all are packed again.
        if latest.abs_diff(earliest) >= 1 << 39 || !are_small {
            self.newest.truncate(before);
            let mut rows = rest.iter().map(|&(time, value)| Row::new(time.into(), value.into()));
            return rows.try_for_each(|row| self.push(row));
        }
        self.are_in_order &= are_in_order;
        self.step_bound = self.step_bound.max((latest - earliest).into());
        self.last = last.into();
        self.count += rest.len() as u64;
        self.earliest = self.earliest.min(earliest.into());
        self.latest = self.latest.max(latest.into());
        Ok(())
    }

    #[inline(always)]
    fn put(&mut self, word: i64) {
        self.newest.extend_from_slice(&word.to_le_bytes());
    }

    /// Shows every row to `visit`, in order.
    #[inline(always)]
    pub fn each(&self, mut visit: impl FnMut(Row)) -> Result<()> {
        self.each_while(|row| {
            visit(row);
            true
        })
    }

    /// The times of so many of the first rows.
    pub fn first_times(&self, most: usize) -> Result<Vec<Nanos>> {
        let mut times = Vec::with_capacity(most.min(self.count as usize));
        self.each_while(|row| {
            if times.len() < most {
                times.push(row.time);
            }
            times.len() < most
        })?;
        Ok(times)
    }

    /// The first rows of each full block, with times that are right but for a shift of each run.
    pub fn runs_throughout(&self) -> Result<Vec<Vec<Row>>> {
        let mut bytes = Vec::new();
        let mut runs = Vec::new();
        for index in (0..self.older.len()).step_by(self.older.len().div_ceil(256).max(1)) {
            self.older.read(index, 1 << 10, &mut bytes)?;
            let mut words = bytes.as_chunks().0.iter().map(|word| i64::from_le_bytes(*word));
            let mut run: Vec<Row> = Vec::new();
            while words.len() >= LONGEST_ROW
                && let Some(first) = words.next()
            {
                run.push(unpack(first, &mut words, run.last().map_or(0, |row| row.time)));
            }
            runs.push(run);
        }
        Ok(runs)
    }

    /// Like [`Self::each`], up to the first failure.
    #[inline]
    pub fn try_each(&self, mut visit: impl FnMut(Row) -> Result<()>) -> Result<()> {
        let mut outcome = Ok(());
        self.each_while(|row| {
            outcome = visit(row);
            outcome.is_ok()
        })?;
        outcome
    }

    /// Shows blocks to `visit` for as long as it returns true. Only where this is inlined can a pass
    /// keep its sums in registers.
    #[inline(always)]
    fn each_block(&self, mut visit: impl FnMut(&[[u8; 8]]) -> bool) -> Result<()> {
        let mut block = Vec::new();
        for index in 0..=self.older.len() {
            crate::interrupt::check();
            let bytes = if index < self.older.len() {
                self.older.read(index, usize::MAX, &mut block)?;
                &block
            } else {
                &self.newest
            };
            if !visit(bytes.as_chunks().0) {
                break;
            }
        }
        Ok(())
    }

    /// Like [`Self::each`], for as long as `visit` returns true.
    #[inline(always)]
    pub fn each_while(&self, mut visit: impl FnMut(Row) -> bool) -> Result<()> {
        let mut time = 0;
        self.each_block(|block| {
            let mut words = block.iter().map(|word| i64::from_le_bytes(*word));
            while let Some(first) = words.next() {
                let row = unpack(first, &mut words, time);
                time = row.time;
                if !visit(row) {
                    return false;
                }
            }
            true
        })
    }

    /// Like [`Self::each`], but `visit` returns a stretch of time, and the packets that follow
    /// within it are only added up. Their number and their sum come with the next row, or last.
    pub fn each_run(
        &self,
        mut visit: impl FnMut((u64, u64), Row) -> Range<Nanos>,
    ) -> Result<(u64, u64)> {
        let mut time = 0;
        let mut stretch = 0..0;
        let mut run = (0, 0);
        self.each_block(|block| {
            let mut words = block.iter().map(|word| i64::from_le_bytes(*word));
            loop {
                // Counted from the last time, the stretch fits in 64 bits, which keeps the search quick.
                let room = |edge: Nanos| (edge - time).clamp(-1 << 60, 1 << 60) as i64;
                let within = room(stretch.start)..room(stretch.end);
                let mut moved = 0;
                let (mut count, mut sum) = run;
                let other = words.find(|&word| {
                    let is_other = word & 3 != SMALL || !within.contains(&(moved + (word >> 24)));
                    if !is_other {
                        moved += word >> 24;
                        count += 1;
                        sum += small_size(word);
                    }
                    is_other
                });
                time += Nanos::from(moved);
                run = (count, sum);
                let Some(first) = other else { return true };
                let row = unpack(first, &mut words, time);
                time = row.time;
                stretch = visit(std::mem::take(&mut run), row);
            }
        })?;
        Ok(run)
    }

    /// The time of the newest row, from which a further file of gaps goes on.
    pub fn latest_so_far(&self) -> Nanos {
        self.last
    }

    /// Starts to measure the extent of a further file. Give the result to [`Self::end_file`].
    pub fn start_file(&mut self) -> Extent {
        let before = Extent { earliest: self.earliest, latest: self.latest, count: self.count };
        self.earliest = Nanos::MAX;
        self.latest = Nanos::MIN;
        before
    }

    /// The extent of the rows since [`Self::start_file`].
    pub fn end_file(&mut self, before: Extent) -> Extent {
        let count = self.count - before.count;
        let file = Extent { earliest: self.earliest, latest: self.latest, count };
        self.earliest = self.earliest.min(before.earliest);
        self.latest = self.latest.max(before.latest);
        file
    }

    /// Takes in the extent of rows that are kept on another machine.
    pub fn stand_for(&mut self, file: Extent) {
        self.span_only_themselves = false;
        self.count += file.count;
        self.earliest = self.earliest.min(file.earliest);
        self.latest = self.latest.max(file.latest);
    }

    /// The rows that `is_kept` passes.
    pub fn filtered(&self, mut is_kept: impl FnMut(Row) -> bool) -> Result<Self> {
        let mut kept = Self::default();
        self.try_each(|row| if is_kept(row) { kept.push(row) } else { Ok(()) })?;
        Ok(kept)
    }

    /// The same rows, with no word of how long each lasts.
    pub fn without_spans(&self) -> Result<Self> {
        let mut bare = Self::default();
        self.try_each(|row| bare.push(Row { span: 0, ..row }))?;
        Ok(bare)
    }

    /// The same rows in order of time. This holds them all in memory.
    pub fn sorted(&self) -> Result<Self> {
        let mut all = Vec::with_capacity(self.count as usize);
        self.each(|row| all.push(row))?;
        all.sort_by_key(|row| row.time);
        let mut sorted = Self::default();
        for row in all {
            sorted.push(row)?;
        }
        Ok(sorted)
    }
}

/// The times and the number of the rows of one file.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Extent {
    pub earliest: Nanos,
    pub latest: Nanos,
    pub count: u64,
}

#[inline(always)]
fn small_size(word: i64) -> u64 {
    (word >> 2 & ((1 << 22) - 1)) as u64
}

#[inline(always)]
fn unpack(first: i64, words: &mut impl Iterator<Item = i64>, last: Nanos) -> Row {
    if first & 3 == SMALL {
        return Row::new(last + Nanos::from(first >> 24), small_size(first) as f64);
    }
    let mut next = || words.next().unwrap_or(0);
    let value = f64::from_bits(next() as u64);
    if first & 3 == STEP_AND_VALUE {
        return Row::new(last + Nanos::from(first >> 2), value);
    }
    let mut wide = || Nanos::from(next() as u64) | Nanos::from(next()) << 64;
    Row { time: last + wide(), span: wide(), value, remainder: (first >> 2) as i32 }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn rows_come_back_as_they_went_in(
            made in prop::collection::vec((any::<i64>(), 0..64u32, -9..9_000_000i32, 0..6i32), 0..400)
        ) {
            let made = made.into_iter().map(|(time, shift, value, form)| Row {
                time: Nanos::from(time >> shift) * 1000,
                value: f64::from(value) / if form == 0 { 7.0 } else { 1.0 },
                span: if form == 1 { Nanos::from(time).abs() * 9 } else { 0 },
                remainder: if form == 2 { -value } else { 0 },
            });
            let made = made.collect::<Vec<_>>();
            let mut rows = Rows::default();
            let mut back = Vec::new();
            for &row in &made {
                rows.push(row).unwrap();
            }
            rows.each(|row| back.push(row)).unwrap();
            prop_assert_eq!(back, made);
        }
    }
}
