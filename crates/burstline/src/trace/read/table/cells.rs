//! The cells of one row, and what each looks like.

use std::ops::Range;

use super::{date, number};
use crate::trace::read::encoding::decode;

/// One row, as places in its text.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub text: &'a [u8],
    pub ranges: &'a [Range<usize>],
}

impl<'a> Cells<'a> {
    /// A cell without its padding and quotation marks. One that the row lacks is empty.
    #[inline(always)]
    pub fn get(&self, column: usize) -> &'a [u8] {
        let cell = self.ranges.get(column).map_or(&[][..], |range| &self.text[range.clone()]);
        match cell {
            [b'0'..=b'9', .., b'0'..=b'9'] => cell,
            _ => unwrap(cell),
        }
    }

    pub fn to_strings(self) -> Vec<String> {
        let name = |column| {
            decode(self.get(column)).trim_matches([' ', '\u{a0}', '\u{feff}']).replace("\"\"", "\"")
        };
        (0..self.ranges.len()).map(name).collect()
    }

    pub fn is_blank(&self) -> bool {
        (0..self.ranges.len()).all(|column| self.get(column).is_empty())
    }
}

fn unwrap(cell: &[u8]) -> &[u8] {
    let mut cell = cell.trim_ascii();
    // A spreadsheet keeps a number as text with ="…" or a leading apostrophe.
    if let [b'"', inner @ .., b'"']
    | [b'=', b'"', inner @ .., b'"']
    | [b'\'', inner @ .., b'\'']
    | [b'\'', inner @ ..] = cell
    {
        cell = inner.trim_ascii();
    }
    for padding in ["\u{a0}".as_bytes(), "\u{feff}".as_bytes(), "\u{200b}".as_bytes(), b"\x1a"] {
        cell = cell.strip_prefix(padding).unwrap_or(cell);
        cell = cell.strip_suffix(padding).unwrap_or(cell);
    }
    cell
}

/// A row that owns its text.
#[derive(Clone, Default)]
pub struct Record {
    text: Vec<u8>,
    ranges: Vec<Range<usize>>,
}

impl Record {
    pub fn clear(&mut self) {
        self.text.clear();
        self.ranges.clear();
    }

    pub fn push(&mut self, cell: impl AsRef<[u8]>) {
        self.set(self.ranges.len(), cell.as_ref());
    }

    pub fn set(&mut self, column: usize, cell: &[u8]) {
        self.pad(column + 1);
        self.ranges[column] = self.text.len()..self.text.len() + cell.len();
        self.text.extend_from_slice(cell);
    }

    /// Adds empty cells up to this number.
    pub fn pad(&mut self, width: usize) {
        self.ranges.resize(self.ranges.len().max(width), 0..0);
    }

    pub fn cells(&self) -> Cells<'_> {
        Cells { text: &self.text, ranges: &self.ranges }
    }
}

impl From<Cells<'_>> for Record {
    fn from(cells: Cells) -> Self {
        Self { text: cells.text.to_vec(), ranges: cells.ranges.to_vec() }
    }
}

/// What a cell looks like.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Empty,
    Text,
    Number,
    Date,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        if means_missing(cell.as_bytes()) {
            Self::Empty
        } else if number::is_number(cell) {
            Self::Number
        } else if date::parse(cell.as_bytes()).is_some() {
            Self::Date
        } else {
            Self::Text
        }
    }

    /// Tells only dates from the rest, which is quicker.
    pub fn of_bytes(cell: &[u8]) -> Self {
        if date::parse(cell).is_some() { Self::Date } else { Self::Text }
    }

    pub fn is_typed(self) -> bool {
        matches!(self, Self::Number | Self::Date)
    }
}

/// Whether a cell is one of the ways to say that there is no value.
pub fn means_missing(cell: &[u8]) -> bool {
    const WORDS: [&str; 23] = [
        "",
        "-",
        "--",
        "–",
        "—",
        "?",
        "nan",
        "-nan",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "#nv",
        "null",
        "none",
        "nil",
        "u",
        "unknown",
        "undefined",
        "no data",
        "\\n",
        "<na>",
        "(empty)",
    ];
    WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
}

/// The item that occurs most often; of several, the greatest.
pub fn most_common<T: Ord + Copy>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map(|run| run[0])
}

/// A cell for a message, cut to a readable length.
pub fn quote(cell: &[u8]) -> String {
    let text = decode(&cell[..cell.len().min(200)]);
    let more = if text.chars().count() > 60 { "…" } else { "" };
    format!("'{}{more}'", text.chars().take(60).collect::<String>())
}
