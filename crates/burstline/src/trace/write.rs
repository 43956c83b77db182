//! A trace as CSV, in a form that reads back as the same amounts.

use std::io::Write;
use std::path::Path;

use rayon::prelude::*;

use super::Trace;
use super::clock::{Nanos, to_nanos, to_seconds};
use super::stamps::Stamps;
use crate::error::Result;
use crate::output::write_whole;
use crate::units::Unit;

/// Threads put so many rows into words at a time, and so many such pieces wait to be written.
const ROWS_IN_PIECE: usize = 8192;
const PIECES_AT_ONCE: usize = 8;

impl Trace {
    /// Writes `time,amount` and a row for each slot. A missing slot has an empty amount.
    ///
    /// ```
    /// # use burstline::{Trace, Unit};
    /// let mut csv = Vec::new();
    /// Trace::from_amounts(vec![7.0, f64::NAN], 0.1, Unit::bytes())?.write_csv(&mut csv)?;
    /// assert_eq!(csv, b"time,amount (bytes)\n0,7\n0.1,\n");
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        out.write_all(Self::csv_header(self.unit()).as_bytes())?;
        let firsts: Vec<usize> = (0..self.amounts.len()).step_by(ROWS_IN_PIECE).collect();
        let mut write = |pieces: &[Vec<u8>]| pieces.iter().try_for_each(|it| out.write_all(it));
        let mut ready = Vec::new();
        for firsts in firsts.chunks(PIECES_AT_ONCE) {
            crate::interrupt::check();
            let mut next = Vec::new();
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| next = firsts.par_iter().map(|&it| self.csv_rows(it)).collect());
                write(&ready)
            })?;
            ready = next;
        }
        Ok(write(&ready)?)
    }

    /// One piece of the rows, from that of the slot `first`.
    fn csv_rows(&self, first: usize) -> Vec<u8> {
        const USUAL_ROW: usize = 24;
        let slot = to_nanos(self.slot());
        let is_whole = to_seconds(slot) == self.slot();
        let mut stamps = Stamps::new(self.start + first as Nanos * slot, slot, ROWS_IN_PIECE);
        let mut text = Vec::with_capacity(USUAL_ROW * ROWS_IN_PIECE);
        for (index, amount) in (first..first + ROWS_IN_PIECE).zip(&self.amounts[first..]) {
            if is_whole {
                stamps.push_next(&mut text);
            } else {
                text.extend(
                    (self.origin.start + index as f64 * self.slot()).to_string().as_bytes(),
                );
            }
            text.push(b',');
            match *amount as i64 {
                _ if amount.is_nan() => {}
                // The same digits, several times as fast.
                whole
                    if whole as f64 == *amount
                        && whole.unsigned_abs() < 1 << f64::MANTISSA_DIGITS =>
                {
                    text.extend(itoa::Buffer::new().format(whole).as_bytes());
                }
                _ => text.extend(amount.to_string().as_bytes()),
            }
            text.push(b'\n');
        }
        text
    }

    /// The first line of a table of amounts. It names their unit, if that can be read back.
    pub(crate) fn csv_header(unit: &Unit) -> String {
        let is_plain = unit.name().chars().all(|c| c.is_alphanumeric() || " -_".contains(c));
        if *unit != Unit::default() && is_plain {
            format!("time,amount ({unit})\n")
        } else {
            "time,amount\n".into()
        }
    }

    /// Writes the same CSV to a file, whole or not at all.
    ///
    /// ```
    /// # use burstline::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("trace.csv");
    /// Trace::from_amounts(vec![7.0], 1.0, Unit::bits())?.save_csv(&path)?;
    /// assert_eq!(std::fs::read_to_string(path)?, "time,amount (bits)\n0,7\n");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn save_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path.as_ref(), |out| self.write_csv(out))
    }
}
