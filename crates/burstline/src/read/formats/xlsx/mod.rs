//! A sheet of an Excel workbook, cell by cell.

mod formulas;
pub mod list;
mod parts;
mod sheets;

use std::fmt::Display;
use std::fs::File;
use std::io::BufReader;

use calamine::{DataRef, Reader, Xlsx};

use self::formulas::{Results, is_total};
use super::text::MAX_LINE;
use crate::error::{Error, Position, Result, input_error, refuse};
use crate::read::bytes::stream::Stream;
use crate::read::table::{Layout, MAX_COLUMNS, Record, Table};
use crate::read::{Facts, Sink};

const FORMAT: &str = "xlsx";

/// Old workbooks from the Mac count their days from 1904, which is so many later than usual.
const DAYS_TO_1904: i64 = 1462;

type Workbook = Xlsx<BufReader<File>>;

pub fn recognise(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04")
}

pub fn read(stream: &mut Stream, sink: &mut Sink) -> Result<Facts> {
    let parts::Checked { file, awaits_calculation } = parts::check(stream)?;
    let mut workbook = Workbook::new(BufReader::new(file)).map_err(corrupt)?;
    let chosen = sheets::choose(&mut workbook, sink.options.sheet.as_deref())?;
    let mut read =
        |sheet: &str, sink: &mut Sink| read_sheet(&mut workbook, sheet, awaits_calculation, sink);
    match &chosen[..] {
        [only] => read(only, sink),
        several if sink.split.is_some() => {
            for sheet in several {
                let found = sink.parts_of(|sink| read(sheet, sink));
                sink.leave_parts(sheets::named_parts(sheet, found));
            }
            Ok(Facts::new(FORMAT))
        }
        several => Err(sheets::ambiguous(several)),
    }
}

fn read_sheet(
    workbook: &mut Workbook,
    sheet: &str,
    awaits_calculation: bool,
    sink: &mut Sink,
) -> Result<Facts> {
    let serial_shift = if workbook.has_1904_epoch() { DAYS_TO_1904 } else { 0 };
    let layout = Layout {
        position: Position::Row,
        is_typed: true,
        is_workbook: true,
        serial_shift,
        ..Layout::new(FORMAT)
    };
    let mut table = Table::new(sink, layout);
    let mut record = Record::default();
    let mut row = 0;
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(corrupt)?;
    let mut width = 0;
    let mut results = Results::new(awaits_calculation);
    let mut has_total = false;
    loop {
        let cell = cells.next_cell_with_formula().map_err(corrupt)?;
        let place = cell.as_ref().map(|cell| cell.pos);
        if place.is_none_or(|place| place.0 != row) {
            crate::interrupt::check();
            // An empty cell is not stored, so a row that ends in one looks short.
            width = width.max(record.cells().width());
            record.pad(width);
            if std::mem::take(&mut has_total) {
                table.leave_out_row()
            } else {
                table.row(u64::from(row) + 1, record.cells(), true)?
            }
            if place.is_some_and(|place| place.0 > row.saturating_add(1)) {
                table.row(u64::from(row) + 2, Record::default().cells(), true)?;
            }
            record.clear();
        }
        let Some((cell, (at, column))) = cell.zip(place) else {
            table.check_columns(move |columns| results.require(columns));
            return table.finish();
        };
        let mut text = spell(&cell.value);
        row = at;
        match cell.formula.as_deref().filter(|_| (column as usize) < MAX_COLUMNS) {
            Some(formula) if is_total(formula, cell.pos) => has_total = true,
            Some(_) => {
                results.note(cell.pos, &cell.value);
                // An empty column would be passed over for another, with no word of the cause.
                if cell.value == DataRef::Empty {
                    text.push('0');
                }
            }
            None => {}
        }
        if text.is_empty() {
            continue;
        }
        if column as usize >= MAX_COLUMNS || record.cells().text.len() + text.len() > MAX_LINE {
            refuse!(
                TooLarge { limit: MAX_COLUMNS },
                at = Position::Row(u64::from(row) + 1),
                "there are more than {MAX_COLUMNS} cells or {MAX_LINE} bytes; put the series in a \
                 column, not a row"
            );
        }
        record.set(column as usize, text.as_bytes());
    }
}

fn corrupt(error: impl Display) -> Error {
    input_error!(Unreadable, "the workbook cannot be read ({error}); save it again, or as CSV")
}

/// A cell as a program would write it.
fn spell(cell: &DataRef) -> String {
    match cell {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
        DataRef::DateTime(time) if time.is_duration() || !(0.0..3e6).contains(&time.as_f64()) => {
            format!("{:.3} s", time.as_f64() * 86_400.0)
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            let date = format!("{year}-{month:02}-{day:02}");
            let clock = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
            match time.as_f64() {
                ..1.0 => clock,
                days if days.fract() == 0.0 => date,
                _ => format!("{date} {clock}"),
            }
        }
    }
}
