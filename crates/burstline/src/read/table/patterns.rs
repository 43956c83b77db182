//! The quickest way through rows, where many differ only in their digits.
//!
//! The first line of each pattern shows where its digits lie. In the others, one shuffle of a vector
//! puts them in place, and three multiplications add them up.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{u8x64, u16x32, u32x16, u64x8};

use crate::numeric::vector;
use crate::numeric::vector::dispatch;

const LONGEST_LINE: usize = 64;
/// Where the digits of the time and of the value go.
const TIME: Range<usize> = 0..24;
const VALUE: Range<usize> = 24..40;
/// The places in the table of patterns, and how many of them are tried for a line.
const PLACES: usize = 256;
const TRIES: usize = 4;
const BATCH: usize = 512;

type Line = [u8; LONGEST_LINE];

/// What the digits of a line mean.
#[derive(Default)]
pub(super) struct Reading {
    pub time: Range<usize>,
    /// The nanoseconds in the time's last digit.
    pub tick: u64,
    pub value: Range<usize>,
    pub decimals: usize,
}

#[repr(C, align(64))]
struct Pattern {
    line: Line,
    /// Where each digit comes from. The end of the line stands for zero.
    order: Line,
    /// A bit for each byte of the line that is no digit.
    others: u64,
    tick: u64,
    decimals: usize,
}

/// The patterns met so far.
pub(super) struct Patterns {
    known: Vec<Pattern>,
    /// Indices into those, by a hash of where the digits lie.
    places: [u16; PLACES],
}

impl Default for Patterns {
    fn default() -> Self {
        Self { known: Vec::new(), places: [u16::MAX; PLACES] }
    }
}

impl Patterns {
    /// Adds the times and values of such lines from the start of `text`, and returns their bytes.
    /// `study` reads a line of a new pattern, and `value` takes digits and how many are decimals.
    pub(super) fn read(
        &mut self,
        text: &[u8],
        study: impl Fn(&[u8]) -> Option<Reading>,
        value: impl Fn(u64, usize) -> Option<f64> + Copy,
        found: &mut Vec<(i64, f64)>,
    ) -> usize {
        if !vector::shuffles_quickly() {
            return 0;
        }
        let (mut rest, mut batch) = (text, [(0, 0.0); BATCH]);
        loop {
            let (count, left) =
                dispatch!(vector::level(), simd => self.read_known(simd, rest, value, &mut batch));
            found.extend_from_slice(&batch[..count]);
            rest = left;
            if count == 0 && rest.first_chunk().and_then(|line| self.learn(line, &study)).is_none()
            {
                return text.len() - rest.len();
            }
        }
    }

    /// This calls nothing, so that all it needs stays in registers.
    #[inline(always)]
    fn read_known<'a, S: Simd>(
        &self,
        simd: S,
        mut rest: &'a [u8],
        value: impl Fn(u64, usize) -> Option<f64>,
        batch: &mut [(i64, f64); BATCH],
    ) -> (usize, &'a [u8]) {
        for (count, row) in batch.iter_mut().enumerate() {
            let Some(line) = rest.first_chunk() else { return (count, rest) };
            let bytes = u8x64::load_array_ref(simd, line);
            let (others, length) = outline(bytes);
            let Ok(pattern) = self.find(bytes, others) else { return (count, rest) };
            let order = u8x64::load_array_ref(simd, &pattern.order);
            let eights = by_eights(bytes.swizzle_dyn(order).saturating_sub(b'0'));
            let join = |high: u64, low: u64| high * 100_000_000 + low;
            let time = join(join(eights[0], eights[1]), eights[2]).checked_mul(pattern.tick);
            let time = time.and_then(|time| i64::try_from(time).ok());
            let Some(read) = time.zip(value(join(eights[3], eights[4]), pattern.decimals)) else {
                return (count, rest);
            };
            (*row, rest) = (read, &rest[length.min(LONGEST_LINE)..]);
        }
        (BATCH, rest)
    }

    /// The pattern of a line, or else the place that is free for it.
    #[inline(always)]
    fn find<S: Simd>(&self, line: u8x64<S>, others: u64) -> Result<&Pattern, Option<usize>> {
        let first = (others.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize;
        for place in (first..first + TRIES).map(|place| place % PLACES) {
            let known = self.known.get(usize::from(self.places[place])).ok_or(Some(place))?;
            let same = line.simd_eq(u8x64::load_array_ref(line.token(), &known.line)).to_bitmask();
            if known.others == others && others & !same == 0 {
                return Ok(known);
            }
        }
        Err(None)
    }

    fn learn(&mut self, line: &Line, study: impl Fn(&[u8]) -> Option<Reading>) -> Option<()> {
        let (place, (others, length)) = dispatch!(vector::level(), simd => {
            let bytes = u8x64::load_array_ref(simd, line);
            (self.find(bytes, outline(bytes).0).err(), outline(bytes))
        });
        let (place, mut order) = (place??, [length as u8 - 1; LONGEST_LINE]);
        let Reading { time, tick, value, decimals } = study(line.get(..length)?)?;
        for (cell, room) in [(time, TIME), (value, VALUE)] {
            let mut room = order[room].iter_mut();
            for at in cell.rev().filter(|&at| line[at].is_ascii_digit()) {
                *room.next_back()? = at as u8;
            }
        }
        self.places[place] = self.known.len() as u16;
        self.known.push(Pattern { line: *line, order, others, tick, decimals });
        Some(())
    }
}

/// A bit for each byte of the first line that is no digit, and its length with its end.
#[inline(always)]
fn outline<S: Simd>(bytes: u8x64<S>) -> (u64, usize) {
    let ends = bytes.simd_eq(b'\n').to_bitmask();
    let others = (bytes - b'0').simd_gt(9).to_bitmask() & (ends ^ ends.wrapping_sub(1));
    (others, ends.trailing_zeros() as usize + 1)
}

/// The number that each eight digits make.
#[inline(always)]
fn by_eights<S: Simd>(digits: u8x64<S>) -> [u64; 8] {
    let pairs = (digits.bitcast::<u16x32<S>>() * (10 << 8 | 1)) >> 8;
    let fours = (pairs.bitcast::<u32x16<S>>() * (100 << 16 | 1)) >> 16;
    let scaled = (fours * 10_000).bitcast::<u64x8<S>>() & u64::from(u32::MAX);
    (scaled + (fours.bitcast::<u64x8<S>>() >> 32)).to_array()
}
