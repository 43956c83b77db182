//! Generated traffic as a NumPy array: one 64-bit float for each slot, in format 1.0.

use std::io::Write;

use crate::error::Result;

const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
/// The format asks that the values start at a multiple of this.
const ALIGNMENT: usize = 64;

pub(super) fn header(slots: u64) -> Vec<u8> {
    let text = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({slots},), }}");
    let before = MAGIC.len() + 2;
    let length = (before + text.len() + 1).next_multiple_of(ALIGNMENT) - before;
    let padded = format!("{text:width$}\n", width = length - 1);
    [MAGIC, &(length as u16).to_le_bytes(), padded.as_bytes()].concat()
}

pub(super) fn write(out: &mut dyn Write, amounts: &[f64]) -> Result<()> {
    let bytes: Vec<[u8; 8]> = amounts.iter().map(|amount| amount.to_le_bytes()).collect();
    Ok(out.write_all(bytes.as_flattened())?)
}
