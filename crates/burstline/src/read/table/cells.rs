//! The cells of one row, and what each looks like.

use std::ops::Range;

use super::{date, number};
use crate::read::bytes::encoding::decode;

/// One row, as places in its text.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub text: &'a [u8],
    places: Places<'a>,
}

#[derive(Clone, Copy)]
enum Places<'a> {
    Ranges(&'a [Range<usize>]),
    /// Each cell starts where the one before it ends. This takes a quarter of the room.
    Ends(&'a [u32]),
}

impl<'a> Cells<'a> {
    #[inline(always)]
    pub fn new(text: &'a [u8], ranges: &'a [Range<usize>]) -> Self {
        Self { text, places: Places::Ranges(ranges) }
    }

    /// Cells with nothing between them.
    #[inline(always)]
    pub fn end_to_end(text: &'a [u8], ends: &'a [u32]) -> Self {
        Self { text, places: Places::Ends(ends) }
    }

    /// The number of cells.
    #[inline(always)]
    pub fn width(&self) -> usize {
        match self.places {
            Places::Ranges(ranges) => ranges.len(),
            Places::Ends(ends) => ends.len(),
        }
    }

    /// A cell as it is written. One that the row lacks is empty.
    #[inline(always)]
    pub fn raw(&self, column: usize) -> &'a [u8] {
        &self.text[self.range(column).unwrap_or(0..0)]
    }

    #[inline(always)]
    fn range(&self, column: usize) -> Option<Range<usize>> {
        match self.places {
            Places::Ranges(ranges) => ranges.get(column).cloned(),
            Places::Ends(ends) => {
                let end = *ends.get(column)? as usize;
                Some(column.checked_sub(1).map_or(0, |before| ends[before] as usize)..end)
            }
        }
    }

    /// A cell without its padding and quotation marks.
    #[inline(always)]
    pub fn get(&self, column: usize) -> &'a [u8] {
        match self.raw(column) {
            cell @ [b'0'..=b'9', .., b'0'..=b'9'] => cell,
            cell => unwrap(cell),
        }
    }

    /// Each cell as text, which is decoded only when it is reached.
    pub fn strings(self) -> impl Iterator<Item = String> + Clone {
        (0..self.width()).map(move |column| {
            decode(self.get(column)).trim_matches([' ', '\u{a0}', '\u{feff}']).replace("\"\"", "\"")
        })
    }

    pub fn to_strings(self) -> Vec<String> {
        self.strings().collect()
    }

    pub fn is_blank(&self) -> bool {
        (0..self.width()).all(|column| self.get(column).is_empty())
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
        Cells::new(&self.text, &self.ranges)
    }
}

impl From<Cells<'_>> for Record {
    fn from(cells: Cells) -> Self {
        let ranges = (0..cells.width()).filter_map(|column| cells.range(column)).collect();
        Self { text: cells.text.to_vec(), ranges }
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
