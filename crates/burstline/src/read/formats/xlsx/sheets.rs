//! Which sheets of a workbook are read, and what their series are called.

use calamine::{Reader, SheetType, SheetVisible};

use super::{Workbook, corrupt, spell};
use crate::error::{Error, Result, Setting, input_error, refuse};
use crate::read::Sink;
use crate::read::each::Part;
use crate::read::table::{Kind, quote};

/// A message that lists more sheets than this is too long to read.
const MOST_LISTED: usize = 40;
/// A sheet is searched for a number in so many of its first cells.
const PROBED_CELLS: usize = 20_000;

/// The sheet that the user names, or else all that are shown and hold numbers.
pub fn choose(workbook: &mut Workbook, wanted: Option<&str>) -> Result<Vec<String>> {
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if let Some(wanted) = wanted {
        let all: Vec<String> = sheets.into_iter().map(|sheet| sheet.name).collect();
        return named(&all, wanted).map(|name| vec![name]);
    }
    let mut filled = Vec::new();
    for sheet in sheets.into_iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(corrupt)?;
        let first = std::iter::from_fn(|| cells.next_cell().ok().flatten()).take(PROBED_CELLS);
        if first.map(|cell| Kind::of(&spell(cell.get_value()))).any(Kind::is_typed) {
            filled.push(sheet.name);
        }
    }
    if filled.is_empty() {
        refuse!(
            Empty,
            "no sheet of the workbook holds numbers; check the export, or give {}",
            Setting::Sheet
        );
    }
    Ok(filled)
}

fn named(all: &[String], wanted: &str) -> Result<String> {
    let by_name = all.iter().find(|name| name.to_lowercase() == wanted.to_lowercase());
    let by_number = || all.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    by_name.or_else(by_number).cloned().ok_or_else(|| {
        let list = list(all);
        input_error!(
            BadOption,
            "there is no sheet '{wanted}'; give {} one of {list}",
            Setting::Sheet
        )
        .with_choices(Setting::Sheet, all)
    })
}

/// The refusal of a workbook with these sheets of numbers, where one series is wanted.
pub fn ambiguous(sheets: &[String]) -> Error {
    let list = list(sheets);
    input_error!(
        Ambiguous,
        "several sheets hold numbers; choose one with {}: {list}",
        Setting::Sheet
    )
    .with_choices(Setting::Sheet, sheets)
}

fn list(sheets: &[String]) -> String {
    let shown = sheets.iter().take(MOST_LISTED).map(|name| quote(name.as_bytes()));
    shown.collect::<Vec<_>>().join(", ")
}

/// The series of one of several sheets, under its name. A sheet that has none is a series that
/// fails, so that it is not passed over in silence.
pub fn named_parts(sheet: &str, found: Result<Vec<Part>>) -> Vec<Part> {
    let mut parts = match found {
        Ok(parts) if parts.is_empty() => vec![failing(input_error!(
            Unreadable,
            "this sheet has no column of traffic; read it alone with {}",
            Setting::Sheet
        ))],
        Ok(parts) => parts,
        Err(error) => vec![failing(error)],
    };
    let is_alone = parts.len() == 1;
    for part in &mut parts {
        part.name = if is_alone { sheet.into() } else { format!("{sheet}: {}", part.name) };
        part.labels.insert(0, ("sheet".into(), sheet.into()));
    }
    parts
}

fn failing(error: Error) -> Part {
    let replay = Box::new(move |_: &mut Sink| Err(error.clone()));
    Part {
        name: String::new(),
        column: String::new(),
        labels: Vec::new(),
        title: String::new(),
        about: Vec::new(),
        replay,
    }
}
