//! The sheets of a workbook as rows of text, for a list that is held whole.

use std::io::BufReader;

use calamine::{DataRef, Reader, SheetType, SheetVisible};

use super::formulas::is_total;
use super::{Workbook, corrupt, parts, spell};
use crate::error::{Position, Result, refuse};
use crate::read::bytes::stream::Stream;
use crate::read::table::{Cells, Record};

/// The most memory for the cells of a sheet.
const MOST_BYTES: usize = 512 << 20;

pub struct ListBook {
    workbook: Workbook,
    awaits_calculation: bool,
}

impl ListBook {
    pub fn open(stream: &mut Stream) -> Result<Self> {
        let parts::Checked { file, awaits_calculation } = parts::check(stream)?;
        let workbook = Workbook::new(BufReader::new(file)).map_err(corrupt)?;
        Ok(Self { workbook, awaits_calculation })
    }

    /// The names of the sheets that a spreadsheet shows.
    pub fn sheets(&self) -> Vec<String> {
        let all = self.workbook.sheets_metadata().iter();
        all.filter(|it| it.typ == SheetType::WorkSheet && it.visible == SheetVisible::Visible)
            .map(|sheet| sheet.name.clone())
            .collect()
    }

    /// The number and the cells of each filled row, as far as the row `last`.
    pub fn rows(&mut self, sheet: &str, last: u64) -> Result<Vec<(u64, Vec<String>)>> {
        let mut cells = self.workbook.worksheet_cells_reader(sheet).map_err(corrupt)?;
        let mut rows: Vec<(u64, Vec<String>)> = Vec::new();
        let mut bytes = 0;
        while let Some(cell) = cells.next_cell_with_formula().map_err(corrupt)? {
            let number = u64::from(cell.pos.0) + 1;
            let column = cell.pos.1 as usize;
            if number > last {
                break;
            }
            let is_placeholder = cell.value == DataRef::Empty
                || (self.awaits_calculation && spell(&cell.value) == "0");
            let text = match cell.formula.as_deref() {
                Some(formula) if is_total(formula, cell.pos) => continue,
                // This is no number, so it is refused if it is ever needed.
                Some(formula) if is_placeholder => format!("={formula}, never calculated"),
                _ => unpadded(&spell(&cell.value)),
            };
            if text.is_empty() {
                continue;
            }
            let mut row = rows.pop_if(|row| row.0 == number).map_or(Vec::new(), |row| row.1);
            bytes += text.len() + (column + 1).saturating_sub(row.len()) * size_of::<String>();
            if bytes > MOST_BYTES {
                refuse!(
                    TooLarge { limit: MOST_BYTES },
                    at = Position::Row(number),
                    "the sheet is too large for a list; keep only the columns that are needed"
                );
            }
            row.resize(row.len().max(column + 1), String::new());
            row[column] = text;
            rows.push((number, row));
        }
        Ok(rows)
    }
}

/// A cell as it would be read from CSV.
fn unpadded(text: &str) -> String {
    let mut record = Record::default();
    record.push(text);
    Cells::strings(record.cells()).collect()
}
