//! The column of values, brought to one unit.

use super::cells::{means_missing, quote};
use super::number::{Notation, POWERS_OF_TEN, simple, split};
use crate::error::{Result, Setting, refuse};
use crate::read::ReadOptions;
use crate::read::bytes::encoding::decode;
use crate::read::quantity::Scale;

/// Floats hold every whole number up to here.
const EXACT: u64 = 1 << 53;

pub struct Values {
    notation: Notation,
    /// The scale of a number with no unit beside it, the option `unit` included.
    pub scale: Scale,
    /// What the option `unit` alone multiplies by.
    option_factor: f64,
    /// The unit that the file gives, in the column's name or its first cells.
    own: Scale,
    /// The units met in cells, each with its factor.
    known: Vec<(String, f64)>,
}

impl Values {
    /// `named` is what the format or the column's name says of the unit.
    pub fn new(
        named: Scale,
        sample: &[&str],
        notation: Notation,
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut in_cells = sample.iter().filter_map(|cell| Scale::parse(split(cell).1));
        let own = match in_cells.find(|scale| scale.unit.is_some() || scale.is_rate) {
            Some(scale) if scale.unit == named.unit => Scale { is_rate: scale.is_rate, ..named },
            Some(scale) => Scale { factor: 1.0, ..scale },
            None => named,
        };
        let scale = own.clone().with_option(options)?;
        Ok(Self {
            notation,
            option_factor: scale.factor / own.factor,
            scale,
            own,
            known: Vec::new(),
        })
    }

    /// A cell's value, NaN if it is missing, and what the value lost in rounding.
    #[inline(always)]
    pub fn read(&mut self, cell: &[u8]) -> Result<Option<(f64, i32)>> {
        let found = simple(cell, self.notation.byte());
        let value = found.and_then(|(digits, decimals)| self.of_digits(digits, decimals));
        match value.or_else(|| self.of_float(cell)) {
            Some(value) => Ok(Some((value, 0))),
            None => self.read_slowly(cell),
        }
    }

    #[inline(always)]
    pub fn mark(&self, separator: u8) -> u8 {
        self.notation.byte_before(separator)
    }

    #[inline(always)]
    pub fn of_digits(&self, digits: u64, decimals: usize) -> Option<f64> {
        if digits >= EXACT {
            return None;
        }
        // A signed number becomes a float in one instruction.
        let whole = digits as i64 as f64;
        // Both are exact, so the quotient is rounded as a parser would round it.
        let value = if decimals == 0 { whole } else { whole / POWERS_OF_TEN[decimals] as f64 };
        Some(value * self.scale.factor)
    }

    /// A number as a program writes it, where the decimal mark is a point or there is none.
    #[inline(always)]
    pub fn of_float(&self, cell: &[u8]) -> Option<f64> {
        let value = fast_float2::parse::<f64, _>(cell).ok()?;
        let has_right_mark = self.notation.byte() == b'.' || !cell.contains(&b'.');
        (has_right_mark && value.abs() < EXACT as f64).then_some(value * self.scale.factor)
    }

    fn read_slowly(&mut self, cell: &[u8]) -> Result<Option<(f64, i32)>> {
        if means_missing(cell) {
            return Ok(Some((f64::NAN, 0)));
        }
        // PRTG writes "< 0.01 Mbit/s" for a trickle.
        let text = decode(cell.strip_prefix(b"<").unwrap_or(cell).trim_ascii());
        let Some((plain, unit)) = self.notation.read(&text)? else { return Ok(None) };
        let value = plain.parse::<f64>().ok().filter(|value| value.is_finite());
        let (Some(value), Some(factor)) = (value, self.factor_of(unit, cell)?) else {
            return Ok(None);
        };
        let whole = plain.parse::<u64>().ok().filter(|_| factor == 1.0);
        Ok(Some((
            value * factor,
            whole.map_or(0, |whole| (i128::from(whole) - value as i128) as i32),
        )))
    }

    fn factor_of(&mut self, unit: &str, cell: &[u8]) -> Result<Option<f64>> {
        if unit.is_empty() {
            return Ok(Some(self.scale.factor));
        }
        if let Some(known) = self.known.iter().find(|known| known.0 == unit) {
            return Ok(Some(known.1));
        }
        if unit == "%" {
            refuse!(
                Unreadable,
                "{} is a share, not traffic; choose another {}",
                quote(cell),
                Setting::Column
            );
        }
        let Some(scale) = Scale::parse(unit) else { return Ok(None) };
        let ratio = match (&scale.unit, &self.own.unit) {
            (None, _) if !scale.is_rate => Some(self.own.factor),
            _ if scale.is_rate != self.own.is_rate => None,
            (Some(from), Some(to)) => from.measured_in(to),
            (from, to) => (from == to).then_some(1.0),
        };
        let Some(ratio) = ratio else {
            refuse!(
                Unreadable,
                "the unit of {} does not fit the rest of its column; correct it",
                quote(cell)
            );
        };
        let factor = scale.factor * ratio * self.option_factor;
        if self.known.len() < 32 {
            self.known.push((unit.to_owned(), factor));
        }
        Ok(Some(factor))
    }
}
