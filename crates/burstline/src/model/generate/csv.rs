//! Generated traffic as CSV, with the columns `time,amount`.

use std::io::Write;

use rayon::prelude::*;

use crate::error::Result;

/// Rows that one thread puts into words at a time.
const PIECE: usize = 4096;

/// Writes the rows of the slots from `first` on.
pub(super) fn write(out: &mut dyn Write, slot: f64, first: u64, amounts: &[f64]) -> Result<()> {
    // Times get the slot's own decimals, so that slot 3 of 0.1 s is not 0.30000000000000004.
    let decimals = slot.to_string().split_once('.').map_or(0, |(_, digits)| digits.len());
    let rows = |(piece, amounts): (usize, &[f64])| {
        let mut text = Vec::with_capacity(32 * amounts.len());
        for (index, amount) in (first + (piece * PIECE) as u64..).zip(amounts) {
            // Writing to memory cannot fail.
            let _ = writeln!(text, "{:.decimals$},{amount}", index as f64 * slot);
        }
        text
    };
    let pieces: Vec<_> = amounts.par_chunks(PIECE).enumerate().map(rows).collect();
    for text in &pieces {
        out.write_all(text)?;
    }
    Ok(())
}
