//! What a cell's formula tells: that it totals its column, or that it was never calculated.

use std::collections::BTreeMap;

use calamine::DataRef;

use crate::error::{Position, Result, input_error};

/// Whether a formula in this row and column, both from 0, sums up the cells above it.
pub fn is_total(formula: &str, (row, column): (u32, u32)) -> bool {
    let formula = formula.replace('$', "").to_ascii_uppercase();
    let Some((function, arguments)) = formula.split_once('(') else { return false };
    let rows_above = |range: &str| {
        let (first, last) = range.split_once(':')?;
        let first = place_of(first)?;
        let last = place_of(last)?;
        let is_above = first.1 == column && last.1 == column && first.0 < last.0 && last.0 < row;
        is_above.then(|| last.0 - first.0 + 1)
    };
    // Another sheet's range keeps that sheet's name, and so is no place on this one.
    let rows = arguments.split(['(', ')', ',', ';']).find_map(rows_above);
    match function {
        "SUBTOTAL" if arguments.contains('[') => true,
        "SUM" | "SUBTOTAL" => rows.is_some(),
        // A mean of a few neighbours may fill a gap.
        _ => rows.is_some_and(|rows| rows > row / 2),
    }
}

/// The row and the column of a name such as `AB12`.
fn place_of(name: &str) -> Option<(u32, u32)> {
    let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_uppercase())?);
    let column = letters.bytes().take(3).fold(0, |sum, b| sum * 26 + u32::from(b - b'A') + 1);
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

/// Libraries that write workbooks store nothing, or 0, for the result of a formula.
pub struct Results {
    awaits_calculation: bool,
    /// For each column with formulas, the first row with no result, unless another has one.
    columns: BTreeMap<usize, Option<u32>>,
}

impl Results {
    pub fn new(awaits_calculation: bool) -> Self {
        Self { awaits_calculation, columns: BTreeMap::new() }
    }

    /// Takes what is stored for a formula.
    pub fn note(&mut self, (row, column): (u32, u32), stored: &DataRef) {
        let is_zero = match stored {
            DataRef::DateTime(time) => time.as_f64() == 0.0,
            other => matches!(other, DataRef::Int(0) | DataRef::Float(0.0)),
        };
        let first = self.columns.entry(column as usize).or_insert(Some(row));
        if *stored != DataRef::Empty && !(is_zero && self.awaits_calculation) {
            *first = None;
        }
    }

    /// Refuses the sheet if one of these columns was never calculated.
    pub fn require(&self, columns: &[usize]) -> Result<()> {
        let lacking = |&column: &usize| Some((column, (*self.columns.get(&column)?)?));
        let Some((column, row)) = columns.iter().find_map(lacking) else { return Ok(()) };
        let error = input_error!(
            Unreadable,
            at = Position::Row(u64::from(row) + 1),
            "the formulas in column {} were never calculated; open the workbook in a spreadsheet \
             and save it again",
            column + 1
        );
        Err(error.in_column(column))
    }
}
