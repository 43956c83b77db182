//! Lengths of time in cells, read to the nanosecond.

use super::number::{Notation, POWERS_OF_TEN, simple};
use crate::error::Result;
use crate::read::bytes::encoding::decode;
use crate::read::quantity::words_of;
use crate::trace::clock::{Nanos, SECOND, to_nanos};
use crate::units::seconds_in;

pub const DAY: Nanos = 86_400 * SECOND;

/// Reads numbers of some unit of time, without rounding them through a float.
pub struct Durations {
    notation: Notation,
    unit: Nanos,
    /// For each count of decimals, the nanoseconds in the last digit, or 0 if not a whole number.
    last_digit: [u64; 20],
}

impl Durations {
    pub fn new(notation: Notation, unit: Nanos) -> Self {
        let whole = |power: u64| {
            u64::try_from(unit).ok().filter(|unit| unit % power == 0).map_or(0, |unit| unit / power)
        };
        Self { notation, unit, last_digit: POWERS_OF_TEN.map(whole) }
    }

    #[inline(always)]
    pub fn read(&mut self, cell: &[u8]) -> Result<Option<Nanos>> {
        match simple(cell, self.notation.byte()) {
            Some((digits, decimals)) => Ok(self.of_digits(digits, decimals)),
            None => self.read_slowly(cell),
        }
    }

    #[inline(always)]
    pub fn mark(&self, separator: u8) -> u8 {
        self.notation.byte_before(separator)
    }

    #[inline(always)]
    pub fn of_digits(&self, digits: u64, decimals: usize) -> Option<Nanos> {
        match self.last_digit[decimals] {
            0 => scaled(digits.into(), -(decimals as i32), self.unit),
            nanos => Some((u128::from(digits) * u128::from(nanos)) as Nanos)
                .filter(|&time| time >> 96 == 0),
        }
    }

    fn read_slowly(&mut self, cell: &[u8]) -> Result<Option<Nanos>> {
        let text = decode(cell);
        let Some((plain, unit)) = self.notation.read(&text)? else { return Ok(None) };
        let unit =
            if matches!(unit, "" | ":") { Some(self.unit) } else { seconds_in(unit).map(to_nanos) };
        Ok(unit.and_then(|unit| exactly(&plain, unit)))
    }
}

/// A well-formed number of `unit`s in nanoseconds.
pub fn exactly(plain: &str, unit: Nanos) -> Option<Nanos> {
    let (digits, exponent) = plain.split_once(['e', 'E']).unwrap_or((plain, "0"));
    let mut exponent = i32::from(exponent.parse::<i16>().ok()?);
    let mut value: Nanos = 0;
    let mut in_fraction = false;
    for byte in digits.trim_start_matches('-').bytes() {
        match byte {
            b'.' => in_fraction = true,
            b'0'..=b'9' if value < 10i128.pow(19) => {
                value = value * 10 + Nanos::from(byte - b'0');
                exponent -= i32::from(in_fraction);
            }
            // Digits beyond the twentieth are dropped, and only move the point.
            b'0'..=b'9' => exponent += i32::from(!in_fraction),
            _ => return None,
        }
    }
    scaled(value, exponent, unit).map(|size| if plain.starts_with('-') { -size } else { size })
}

fn scaled(digits: Nanos, exponent: i32, unit: Nanos) -> Option<Nanos> {
    let product = digits.checked_mul(unit)?;
    let power = Nanos::checked_pow(10, exponent.unsigned_abs());
    let time = match power {
        Some(power) if exponent < 0 => product.checked_add(power / 2)? / power,
        None if exponent < 0 => 0,
        _ => product.checked_mul(power?)?,
    };
    (time >> 96 == 0).then_some(time)
}

/// The unit of time that a column's name gives, as in `time_ms` or `Time (min)`.
pub fn unit_in_name(name: &str) -> Option<Nanos> {
    let words = words_of(name);
    let is_unit = |word: &&String| words.len() > 1 || word.len() > 1;
    words.last().filter(is_unit).and_then(|word| seconds_in(word)).map(to_nanos)
}

/// A duration written like a clock, as nfdump does: `00:01:02.500`, or `2d 00:01:02.500`.
pub fn clock_duration(cell: &[u8]) -> Option<Nanos> {
    let text = str::from_utf8(cell).ok()?;
    let (days, clock) = text.split_once('d').unwrap_or(("0", text));
    let parts: Vec<&str> = [days].into_iter().chain(clock.trim().split(':')).collect();
    let units = [DAY, 3600 * SECOND, 60 * SECOND, SECOND];
    if parts.len() != units.len() {
        return None;
    }
    parts.iter().zip(units).map(|(part, unit)| exactly(part, unit)).sum()
}
