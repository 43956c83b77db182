//! The times of slots in words. Slots within a second share its digits, and the fractions recur.

use super::clock::{Nanos, SECOND, push_decimal};
use super::tick::common_divisor;

/// A sign and the digits of any second fit in so many bytes.
const ROOM: usize = 32;

/// A short text with room to spare, since a copy of a fixed length is several times as fast.
struct Padded {
    bytes: [u8; ROOM],
    length: usize,
}

impl Padded {
    fn new(text: &str) -> Self {
        let mut bytes = [0; ROOM];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        Self { bytes, length: text.len() }
    }

    #[inline]
    fn push_to(&self, text: &mut Vec<u8>) {
        let end = text.len() + self.length;
        text.extend_from_slice(&self.bytes);
        text.truncate(end);
    }
}

/// Writes one time after another, each as [`push_decimal`] would.
pub(super) struct Stamps {
    time: Nanos,
    step: Nanos,
    /// The digits of the last whole second, and the time at which they end.
    second: Padded,
    second_end: Nanos,
    /// The fractions of one whole cycle, and the place of the next among them.
    fractions: Vec<Padded>,
    place: usize,
}

impl Stamps {
    /// For at most `count` times, from `first` on.
    pub(super) fn new(first: Nanos, step: Nanos, count: usize) -> Self {
        let cycle = SECOND / common_divisor(step, SECOND);
        let fraction = |index: Nanos| {
            let within_second = decimal((first + index * step).rem_euclid(SECOND));
            Padded::new(within_second.trim_start_matches('0'))
        };
        let fractions = (0..cycle).take(count).map(fraction).collect();
        Self { time: first, step, second: Padded::new(""), second_end: 0, fractions, place: 0 }
    }

    #[inline]
    pub(super) fn push_next(&mut self, text: &mut Vec<u8>) {
        if self.time >= self.second_end {
            let second = self.time / SECOND;
            self.second = Padded::new(itoa::Buffer::new().format(second));
            self.second_end = (second + 1) * SECOND;
        }
        if self.time < 0 {
            text.extend_from_slice(decimal(self.time).as_bytes());
        } else {
            self.second.push_to(text);
            self.fractions[self.place].push_to(text);
        }
        self.time += self.step;
        self.place = if self.place + 1 == self.fractions.len() { 0 } else { self.place + 1 };
    }
}

fn decimal(time: Nanos) -> String {
    let mut text = String::new();
    push_decimal(&mut text, time);
    text
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn each_stamp_is_its_time_in_full(
            first in any::<i64>(), shift in 0..64u32, digits in 1..500i64, power in 0..12u32
        ) {
            let first = Nanos::from(first >> shift);
            let step = Nanos::from(digits) * Nanos::pow(10, power);
            let mut stamps = Stamps::new(first, step, 300);
            for index in 0..300 {
                let mut text = Vec::new();
                stamps.push_next(&mut text);
                prop_assert_eq!(text, decimal(first + index * step).into_bytes());
            }
        }
    }
}
