//! The starts and ends of bursts, gathered slot by slot.

use crate::memory::written_zeros;
use crate::numeric::vector::{self, dispatch, least};

/// For each slot, the work of the bursts that start or end in it, and the change in their number.
pub(super) struct Changes(pub Vec<[f64; 2]>);

impl Changes {
    pub(super) fn new(slots: usize) -> Self {
        Self(written_zeros(slots))
    }

    #[inline]
    pub(super) fn add(&mut self, time: f64, change: f64) {
        // By way of `i64`, as the processor converts a float to a signed number faster.
        let slot = (time as i64 as usize).min(self.0.len() - 1);
        let cell = &mut self.0[slot];
        *cell = [cell[0] + change * ((slot as i64 + 1) as f64 - time), cell[1] + change];
    }
}

/// The same in one whole number a slot, which is twice as fast to add to: the change in the top
/// 16 bits, and below them the sum of the times within the slot, each to 32 bits.
pub(super) struct Packed {
    /// One more slot takes the ends that lie beyond.
    slots: Vec<i64>,
    starts: Vec<u64>,
    ends: Vec<u64>,
}

/// A change of one burst, in a packed number.
const ONE: i64 = 1 << 48;
/// Added to a time, this leaves its slot in the high half of the float and the rest in the low.
const ORIGIN: f64 = (1 << 20) as f64;

impl Packed {
    pub(super) const MOST_SLOTS: usize = 1 << 19;
    /// The most arrivals that a slot may expect between two moves. It can hold 32 times as many.
    pub(super) const MOST_ARRIVALS: f64 = 1024.0;

    pub(super) fn new(slots: usize) -> Self {
        Self { slots: written_zeros(slots + 1), starts: Vec::new(), ends: Vec::new() }
    }

    /// Adds bursts that start at these `places`, from 0 to 1, of the `width` after `first`.
    /// `is_later` gets the time by which an end lies beyond the last slot.
    pub(super) fn add(
        &mut self,
        (first, width): (f64, f64),
        places: &[f64],
        durations: &[f64],
        mut is_later: impl FnMut(f64),
    ) {
        let length = self.slots.len() - 1;
        let beyond = ORIGIN + length as f64;
        let block = Block { first: ORIGIN + first, width, beyond };
        self.starts.resize(places.len(), 0);
        self.ends.resize(places.len(), 0);
        let starts = &mut self.starts;
        let ends = &mut self.ends;
        dispatch!(vector::level(), _simd => block.fix(places, durations, starts, ends));
        scatter(&mut self.slots, starts, ends);
        // An end seldom lies beyond the last slot, so these are sought only if the spare
        // one has any.
        if std::mem::take(&mut self.slots[length]) != 0 {
            let ends = places.iter().zip(durations).map(|(&p, d)| block.start(p) + d - beyond);
            for end in ends.filter(|&end| end >= 0.0) {
                is_later(end);
            }
        }
    }

    pub(super) fn move_into(&mut self, changes: &mut Changes) {
        for (sum, [work, change]) in self.slots.iter_mut().zip(&mut changes.0) {
            // The sum of the times may be negative and borrow from the top bits, hence the
            // rounding.
            let net = (*sum + ONE / 2).div_euclid(ONE);
            let times = (*sum - net * ONE) as f64 / (1u64 << 32) as f64;
            *work += net as f64 - times;
            *change += net as f64;
            *sum = 0;
        }
    }
}

/// Where some bursts start, and where the last slot ends, each with the origin added.
#[derive(Clone, Copy)]
struct Block {
    first: f64,
    width: f64,
    beyond: f64,
}

impl Block {
    #[inline(always)]
    fn start(self, place: f64) -> f64 {
        // Rounding must not put a start beyond the last slot.
        least(self.first + place * self.width, self.beyond - ORIGIN * f64::EPSILON)
    }

    #[inline(always)]
    fn fix(self, places: &[f64], durations: &[f64], starts: &mut [u64], ends: &mut [u64]) {
        for (((&place, duration), from), to) in places.iter().zip(durations).zip(starts).zip(ends) {
            let start = self.start(place);
            *from = start.to_bits() - ORIGIN.to_bits();
            *to = least(start + duration, self.beyond).to_bits() - ORIGIN.to_bits();
        }
    }
}

/// By itself, this loop keeps all that it needs in registers.
#[inline(never)]
fn scatter(slots: &mut [i64], starts: &[u64], ends: &[u64]) {
    for (&start, &end) in starts.iter().zip(ends) {
        slots[(start >> 32) as usize] += ONE + i64::from(start as u32);
        slots[(end >> 32) as usize] -= ONE + i64::from(end as u32);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn packed_sums_equal_plain_ones_in_sparse_and_in_full_slots() {
        for (slots, count, longest) in [(200_000, 3000, 1e5), (7, 500, 4.0), (1, 4000, 1e9)] {
            let mut random = Random::new(1, "test", 0);
            let length = slots as f64;
            let mut places: Vec<f64> = (0..count).map(|_| random.uniform()).collect();
            let durations: Vec<f64> = (0..count).map(|_| longest * random.uniform()).collect();
            places[0] = 1f64.next_down();
            let mut plain = Changes::new(slots);
            let mut found = Changes::new(slots);
            let mut packed = Packed::new(slots);
            let mut overhang = 0.0;
            for (place, duration) in places.iter().zip(&durations) {
                plain.add(place * length, 1.0);
                match place * length + duration {
                    end if end < length => plain.add(end, -1.0),
                    end => overhang += end - length,
                }
            }
            let mut later = 0.0;
            packed.add((0.0, length), &places, &durations, |time| later += time);
            packed.move_into(&mut found);
            crate::testing::assert_near(later, overhang, 1e-9);
            for (found, plain) in found.0.iter().zip(&plain.0) {
                assert!((found[0] - plain[0]).abs() < 1e-7 && found[1] == plain[1]);
            }
        }
    }
}
