//! The inverse Fourier transform to a real series, in two passes of short transforms (Bailey, 1990).
//!
//! Frequency k1 + rows × k2 stands in row k1 and column k2. Each row is transformed and twisted,
//! and then each column. The short transforms stay in the cache, run on all threads and take no
//! time to plan. A real series needs only the rows up to the middle one.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use realfft::num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner};
use rustfft::{Fft, FftPlanner};

use crate::interrupt;

/// Up to this length one transform fits in the cache.
const LONGEST_WHOLE: usize = 1 << 14;
/// Rows or columns that are moved together, so that each cache line is fetched once.
const BLOCK: usize = 16;
const STRIPS: usize = 16;
/// Twists come in runs of this many, each from one sine and cosine.
const RUN: usize = 32;

pub(crate) struct LongTransform {
    rows: usize,
    columns: usize,
    across: Arc<dyn Fft<f64>>,
    down: Arc<dyn ComplexToReal<f64>>,
}

/// Working memory, which is worth keeping: fresh pages cost more than the transform does.
#[derive(Default)]
pub(crate) struct Room(Vec<Vec<Complex64>>);

impl LongTransform {
    /// For a length of at least 2 that is a power of two times a small number.
    pub(crate) fn new(length: usize) -> Self {
        // About the square root of the length, but leaving an even number of rows for the
        // real pass.
        let bits = (length.ilog2() / 2).min(length.trailing_zeros() - 1);
        let columns = if length > LONGEST_WHOLE { 1 << bits } else { 1 };
        Self {
            rows: length / columns,
            columns,
            across: FftPlanner::new().plan_fft_inverse(columns),
            down: RealFftPlanner::new().plan_fft_inverse(length / columns),
        }
    }

    /// The number of blocks that a spectrum is given in.
    pub(crate) fn blocks(&self) -> usize {
        (self.rows / 2 + 1).div_ceil(self.rows_in_a_block())
    }

    fn rows_in_a_block(&self) -> usize {
        BLOCK.max(LONGEST_WHOLE / self.columns)
    }

    /// Whether a row is its own mirror image. Only the real part of what it gives is used.
    fn is_mirrored(&self, row: usize) -> bool {
        row == 0 || row == self.rows / 2
    }

    /// The first pass. The spectrum is `half`, mirrored, times what `fill` writes in each block,
    /// and times `on_mirrors` in the rows that are their own mirror images.
    pub(crate) fn load(
        &self,
        room: &mut Room,
        (half, on_mirrors): (&[f64], f64),
        fill: &(dyn Fn(usize, &mut [Complex64]) + Sync),
    ) {
        let Self { rows, columns, .. } = self;
        let height = self.rows_in_a_block();
        room.0.resize(self.blocks(), Vec::new());
        room.0.par_iter_mut().enumerate().for_each(|(index, block)| {
            interrupt::check();
            let own = index * height..((index + 1) * height).min(rows / 2 + 1);
            block.resize(own.len() * columns, Complex64::ZERO);
            fill(index, block);
            // A tile of columns at a time, so that both sides are read a cache line at a time.
            for first in (0..*columns).step_by(BLOCK) {
                for (row, values) in own.clone().zip(block.chunks_exact_mut(*columns)) {
                    let gain = if self.is_mirrored(row) { on_mirrors } else { 1.0 };
                    for (column, value) in (first..).zip(values[first..].iter_mut().take(BLOCK)) {
                        let frequency = row + rows * column;
                        // `half` stops at the middle frequency, and the higher ones mirror it.
                        *value *= gain * half[frequency.min(rows * columns - frequency)];
                    }
                }
            }
            if *columns > 1 {
                self.across.process(block);
                self.twist(own, block);
            }
        });
    }

    fn twist(&self, rows: Range<usize>, block: &mut [Complex64]) {
        let turn = |steps: usize| Complex64::cis(TAU * steps as f64 / self.length() as f64);
        for (row, values) in rows.zip(block.chunks_exact_mut(self.columns)) {
            let within: [Complex64; RUN] = std::array::from_fn(|column| turn(row * column));
            for (run, values) in values.chunks_mut(RUN).enumerate() {
                let start = turn(row * run * RUN);
                for (value, turn) in values.iter_mut().zip(within) {
                    *value *= start * turn;
                }
            }
        }
    }

    fn length(&self) -> usize {
        self.rows * self.columns
    }

    /// The second pass, which writes as much of the series as fits.
    pub(crate) fn unload(&self, room: &Room, series: &mut [f64]) {
        let width = (self.columns / STRIPS).max(BLOCK);
        let mut strips: Vec<Vec<&mut [f64]>> = Vec::new();
        strips.resize_with(self.columns.div_ceil(width), Vec::new);
        if self.columns == 1 {
            let mut whole = self.down.make_output_vec();
            self.finish(&mut room.0.concat(), &mut whole, &mut self.down.make_scratch_vec());
            return series.copy_from_slice(&whole[..series.len()]);
        }
        // Each strip of columns owns its pieces of the series, so that threads can write
        // side by side.
        for line in series.chunks_mut(self.columns) {
            for (all, piece) in strips.iter_mut().zip(line.chunks_mut(width)) {
                all.push(piece);
            }
        }
        strips.into_par_iter().enumerate().for_each(|(strip, mut pieces)| {
            let mut spectra = vec![self.down.make_input_vec(); BLOCK];
            let mut outputs = vec![self.down.make_output_vec(); BLOCK];
            let mut scratch = self.down.make_scratch_vec();
            for offset in (0..width).step_by(BLOCK) {
                interrupt::check();
                let lines = room.0.iter().flat_map(|block| block.chunks_exact(self.columns));
                for (row, line) in lines.enumerate() {
                    let values = &line[strip * width + offset..];
                    for (all, value) in spectra.iter_mut().zip(values) {
                        all[row] = *value;
                    }
                }
                for (spectrum, output) in spectra.iter_mut().zip(&mut outputs) {
                    self.finish(spectrum, output, &mut scratch);
                }
                for (row, piece) in pieces.iter_mut().enumerate() {
                    let values = piece.iter_mut().skip(offset);
                    for (value, output) in values.zip(&outputs) {
                        *value = output[row];
                    }
                }
            }
        });
    }

    fn finish(&self, spectrum: &mut [Complex64], output: &mut [f64], scratch: &mut [Complex64]) {
        spectrum[0].im = 0.0;
        spectrum[self.rows / 2].im = 0.0;
        let done = self.down.process_with_scratch(spectrum, output, scratch);
        done.expect("the spectrum fits, and its ends are real");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_passes_give_what_one_transform_does() {
        for length in [2, 54, 1 << 14, 1 << 15, 27 << 11, 5 << 15] {
            let half: Vec<f64> = (0..=length / 2).map(|k| (k as f64).powf(1.5).sin()).collect();
            let mut spectrum: Vec<_> = half.iter().map(Complex64::from).collect();
            let mut truth = vec![0.0; length];
            let whole = RealFftPlanner::new().plan_fft_inverse(length);
            whole.process(&mut spectrum, &mut truth).unwrap();

            let transform = LongTransform::new(length);
            let mut room = Room::default();
            let mut series = vec![f64::NAN; length / 2 + 1];
            transform.load(&mut room, (&half, 1.0), &|_, block| block.fill(Complex64::ONE));
            transform.unload(&room, &mut series);
            assert!(series.iter().zip(truth).all(|(a, b)| (a - b).abs() < 1e-10), "{length}");
        }
    }
}
