//! A list as a table, whatever file it came in. Its cells are split as those of polls are.

use std::cmp::Reverse;

use super::heading::{HEAD_ROWS, Heading, ListKind};
use super::rows::{self, Row};
use super::small::{Content, SmallFile};
use super::titles::names_figures;
use crate::error::{Position, Result, refuse};
use crate::read::formats::separator::Separator;
use crate::read::formats::xlsx::list::ListBook;
use crate::read::table::{Custom, is_total, names_a_time};

/// Of separators that fit equally well, the first is taken. A comma may be a decimal mark, and a
/// name may have spaces.
const SEPARATORS: [Separator; 6] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b'|'),
    Separator::Byte(b','),
    Separator::Tabs,
    Separator::Spaces,
];
/// Each row is as wide as the header, so this bounds the memory that a list takes.
const MOST_CELLS: usize = 20_000_000;

/// A table whose columns are known by their titles.
pub(crate) struct SmallTable {
    pub titles: Vec<String>,
    /// As many cells for each row as there are titles.
    pub rows: Vec<Vec<String>>,
    /// Where each row is, if the table is a file's own.
    pub positions: Vec<Position>,
    /// What the separator suggests of the decimal mark. It is `None` if a program spelt the numbers.
    pub(super) custom: Option<Custom>,
    pub(super) stated_unit: Option<String>,
}

impl SmallTable {
    /// The list of this kind in a file, if it holds one.
    pub fn find(file: SmallFile, kind: &ListKind) -> Result<Option<Self>> {
        match file.0 {
            Content::Text(text) => Self::in_text(&text, kind),
            Content::Workbook(mut book) => Self::in_workbook(&mut book, kind),
        }
    }

    /// A row for each record, and a column for each name that any of them has a value for.
    pub fn of_records(records: &[Vec<(String, String)>]) -> Result<Self> {
        let mut columns = std::collections::BTreeMap::<&str, Vec<String>>::new();
        for (row, record) in records.iter().enumerate() {
            for (name, value) in record {
                require_room(columns.len() * records.len())?;
                let column =
                    columns.entry(name).or_insert_with(|| vec![String::new(); records.len()]);
                column[row].clone_from(value);
            }
        }
        let row = |row: usize| columns.values().map(|column| column[row].clone()).collect();
        Ok(Self {
            titles: columns.keys().map(|&name| name.into()).collect(),
            rows: (0..records.len()).map(row).collect(),
            positions: Vec::new(),
            custom: None,
            stated_unit: None,
        })
    }

    fn in_text(text: &str, kind: &ListKind) -> Result<Option<Self>> {
        let reading = |separator| {
            let rows = rows::of_text(text, separator).take(HEAD_ROWS).map_while(Result::ok);
            let heading = Heading::find(&Vec::from_iter(rows), kind)?;
            // Any sentence splits at spaces, so only rows that fit make it a header.
            (heading.fitting > 0 || separator != Separator::Spaces).then_some((separator, heading))
        };
        let readings = SEPARATORS.into_iter().filter_map(reading);
        let Some((separator, heading)) = readings.min_by_key(|(_, it)| Reverse(it.merit())) else {
            return Ok(None);
        };
        let custom = match separator {
            Separator::Byte(b',') => Custom::Point,
            Separator::Byte(b';') => Custom::Continental,
            _ => Custom::Unknown,
        };
        let table = Self::below(heading, rows::of_text(text, separator), kind)?;
        Ok(Some(Self { custom: Some(custom), ..table }))
    }

    fn in_workbook(book: &mut ListBook, kind: &ListKind) -> Result<Option<Self>> {
        let mut found = Vec::new();
        for sheet in book.sheets() {
            let head = Vec::from_iter(rows::of_sheet(book.rows(&sheet, HEAD_ROWS as u64)?));
            found.extend(Heading::find(&head, kind).map(|heading| (sheet, heading)));
        }
        // The traffic may be on another sheet, under some of the same titles.
        let rank = |heading: &Heading| {
            let has_times = heading.titles.iter().any(|title| names_a_time(title));
            (heading.fitting > 0, heading.is_titled, !has_times)
        };
        let best = found.iter().map(|(_, heading)| rank(heading)).max();
        found.retain(|(_, heading)| Some(rank(heading)) == best);
        if let [(first, _), (second, _), ..] = &found[..] {
            refuse!(
                Ambiguous,
                "the sheets '{first}' and '{second}' could both be the list; hide one, or save the \
                 other by itself"
            );
        }
        let Some((sheet, heading)) = found.pop() else { return Ok(None) };
        let rows = rows::of_sheet(book.rows(&sheet, u64::MAX)?);
        Self::below(heading, rows.map(Ok), kind).map(Some)
    }

    /// The rows under a heading, without notes, repeated headers and totals.
    fn below(
        heading: Heading,
        rows: impl Iterator<Item = Result<Row>>,
        kind: &ListKind,
    ) -> Result<Self> {
        let Heading { titles, length, stated_unit, .. } = heading;
        let mut kept = Vec::new();
        let mut header = Vec::new();
        for (index, row) in rows.enumerate() {
            let row = row?;
            let is_whole = || row.cells.len() == titles.len() && (kind.is_row)(&titles, &row.cells);
            if index < length {
                header.push(row.cells);
            } else if !header.contains(&row.cells) && (!row.is_marked || is_whole()) {
                require_room((kept.len() + 1) * titles.len())?;
                if kept.len() == kind.most_rows {
                    refuse!(
                        TooLarge { limit: kind.most_rows },
                        at = row.at,
                        "the table may have {} rows at most; split it",
                        kind.most_rows
                    );
                }
                kept.push(row);
            }
        }
        kept.truncate(start_of_footer(&kept, &titles, kind));
        for row in &mut kept {
            check_row(row, &titles, kind)?;
            row.cells.resize(titles.len(), String::new());
        }
        let (positions, rows) = kept.into_iter().map(|row| (row.at, row.cells)).unzip();
        Ok(Self { titles, rows, positions, custom: None, stated_unit })
    }
}

/// Where totals or notes begin, below the last row of the list. A short row that directly follows
/// the list is a fault in it.
fn start_of_footer(rows: &[Row], titles: &[String], kind: &ListKind) -> usize {
    let last = rows.iter().rposition(|row| (kind.is_row)(titles, &row.cells));
    let starts_footer = |&at: &usize| {
        let first = rows[at].cells.iter().find(|cell| !cell.is_empty());
        rows[at].follows_blank || first.is_some_and(|cell| is_total(cell.as_bytes()))
    };
    last.and_then(|last| (last + 1..rows.len()).find(starts_footer)).unwrap_or(rows.len())
}

fn check_row(row: &Row, titles: &[String], kind: &ListKind) -> Result<()> {
    // A separator within a figure would otherwise cut it short without a word.
    if row.cells.len() > titles.len() {
        refuse!(
            Unreadable,
            at = row.at,
            "the row has more cells than the header; put quotation marks around a cell that has the \
             separator in it"
        );
    } else if (kind.is_header)(&row.cells) && names_figures(&row.cells) {
        refuse!(
            Unreadable,
            at = row.at,
            "another table starts here, under other titles; put all the rows under one header"
        );
    }
    Ok(())
}

fn require_room(cells: usize) -> Result<()> {
    if cells > MOST_CELLS {
        refuse!(
            TooLarge { limit: MOST_CELLS },
            "the list has over {MOST_CELLS} cells; keep only the columns that are needed"
        );
    }
    Ok(())
}
