//! The rows of a list, from its text or its sheet.

use crate::error::{Position, Result, input_error};
use crate::read::formats::separator::Separator;
use crate::read::table::{Cells, is_rule};

/// The most lines that one quoted cell may run over.
const MOST_QUOTED_LINES: usize = 100;
/// This stands around a table that was copied from a wiki or a chat.
const CODE_FENCE: &str = "```";

/// A row that holds something.
#[derive(Clone)]
pub(super) struct Row {
    pub at: Position,
    /// They end with the last that is filled.
    pub cells: Vec<String>,
    /// It starts with `#`, as a note does, and also some headers and names.
    pub is_marked: bool,
    pub follows_blank: bool,
}

/// The rows of a text whose cells this separator sets apart.
pub(super) fn of_text(text: &str, separator: Separator) -> impl Iterator<Item = Result<Row>> {
    let mut lines = (1u64..).zip(text.lines());
    let mut ranges = Vec::new();
    std::iter::from_fn(move || {
        let mut follows_blank = false;
        loop {
            let (number, line) = lines.next()?;
            let at = Position::Line(number);
            let is_marked = line.trim_start().starts_with('#');
            let mut whole = line.to_owned();
            let mut following = lines.by_ref().take(MOST_QUOTED_LINES);
            while !separator.split(whole.as_bytes(), &mut ranges) && !is_marked {
                let Some((_, next)) = following.next() else {
                    let fault =
                        input_error!(Unreadable, "a quotation mark is never closed; close it");
                    return Some(Err(fault.at_position(at)));
                };
                whole.extend([" ", next]);
            }
            let mut cells = Cells::new(whole.as_bytes(), &ranges).to_strings();
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            if cells.is_empty() || is_rule(cells.iter()) || line.starts_with(CODE_FENCE) {
                follows_blank = true;
            } else {
                return Some(Ok(Row { at, cells, is_marked, follows_blank }));
            }
        }
    })
}

/// The same from the numbers and the cells of a sheet's filled rows.
pub(super) fn of_sheet(rows: Vec<(u64, Vec<String>)>) -> impl Iterator<Item = Row> {
    let mut last = 0;
    rows.into_iter().map(move |(number, cells)| {
        let follows_blank = number > last + 1;
        last = number;
        let is_marked = cells.first().is_some_and(|cell| cell.starts_with('#'));
        Row { at: Position::Row(number), cells, is_marked, follows_blank }
    })
}
