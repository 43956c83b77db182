//! A table for people to read. Text shows only the words of its cells, and a page all that they hold.

use std::fmt;
use std::sync::Arc;

use super::page::Html;
use crate::error::{Error, Spelling};
use crate::text::show_text;

/// A fleet has thousands of rows, so they are made again each time that they are shown.
type Rows = Arc<dyn Fn() -> Box<dyn Iterator<Item = Vec<Cell>>> + Send + Sync>;
type Drawing = Arc<dyn Fn(&mut Html) + Send + Sync>;

/// Titles and rows. The first cell of a row names it. Columns with no entries are left out.
#[derive(Clone)]
pub(crate) struct Listing {
    titles: Vec<String>,
    rows: Rows,
}

#[derive(Clone, Default)]
pub(crate) struct Cell {
    pub text: String,
    /// Small print under the text.
    pub note: String,
    /// That of a row's first cell holds for the whole row.
    pub tone: Tone,
    /// The share of the cell that a bar fills.
    pub bar: Option<f64>,
    /// The figure to sort by. A listing that has any can be sorted and searched.
    pub key: Option<f64>,
    /// What a page shows in place of the text. Nothing else runs it.
    pub drawing: Option<Drawing>,
    /// In a row's first cell, something to copy, which stands under the whole row.
    pub code: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Tone {
    #[default]
    Plain,
    Chosen,
    Good,
    Bad,
    Urgent,
    /// In a row's last cell, the reason why the others are empty.
    Error,
}

/// A column that has entries.
pub(super) struct Column<'a> {
    pub index: usize,
    pub title: &'a str,
    /// The characters in its longest text. It is 0 if it has only drawings.
    pub width: usize,
    pub has_keys: bool,
}

impl<Text: Into<String>> From<Text> for Cell {
    fn from(text: Text) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

impl Cell {
    pub fn drawn_by(self, draw: impl Fn(&mut Html) + Send + Sync + 'static) -> Self {
        Self { drawing: Some(Arc::new(draw)), ..self }
    }

    /// A link's name, and its error in the last column, where a long text displaces nothing.
    pub fn failed_row<const N: usize>(name: &str, error: &Error, spelling: Spelling) -> [Self; N] {
        let mut cells = std::array::from_fn(|_| Self::default());
        let message = format!("error: {}", error.message_in(spelling));
        cells[0] = name.into();
        cells[N - 1] = Self { tone: Tone::Error, ..message.into() };
        cells
    }
}

impl Listing {
    pub fn new<const N: usize>(
        titles: [&str; N],
        rows: impl IntoIterator<Item = [impl Into<Cell>; N]>,
    ) -> Self {
        let kept: Vec<[Cell; N]> = rows.into_iter().map(|row| row.map(Into::into)).collect();
        Self::streamed(titles, move || kept.clone().into_iter())
    }

    /// For rows that are too many to keep.
    pub fn streamed<const N: usize, Entry: Into<Cell>, All>(
        titles: [&str; N],
        rows: impl Fn() -> All + Send + Sync + 'static,
    ) -> Self
    where
        All: Iterator<Item = [Entry; N]> + 'static,
    {
        Self {
            titles: titles.map(String::from).into(),
            rows: Arc::new(move || Box::new(rows().map(|row| row.map(Into::into).into()))),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rows().next().is_none()
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Vec<Cell>> + use<> {
        (self.rows)()
    }

    /// The columns that have a text or a drawing in any row. This reads all the rows.
    pub(super) fn columns(&self) -> Vec<Column<'_>> {
        let empty = |(index, title)| Column { index, title, width: 0, has_keys: false };
        let mut columns: Vec<_> =
            self.titles.iter().map(String::as_str).enumerate().map(empty).collect();
        let mut is_drawn = vec![false; columns.len()];
        for row in self.rows() {
            for (column, cell) in columns.iter_mut().zip(row) {
                column.width = column.width.max(show_text(&cell.text).chars().count());
                column.has_keys |= cell.key.is_some();
                is_drawn[column.index] |= cell.drawing.is_some();
            }
        }
        columns.retain(|column| column.width > 0 || is_drawn[column.index]);
        columns
    }

    /// The width of each column that has text, and the lines of that text, with the titles first.
    pub(super) fn as_text(&self) -> (Vec<usize>, impl Iterator<Item = Vec<String>>) {
        let mut columns = self.columns();
        columns.retain(|column| column.width > 0);
        let titles: Vec<_> = columns.iter().map(|column| show_text(column.title)).collect();
        let width = |(column, title): (&Column, &String)| column.width.max(title.chars().count());
        let widths = columns.iter().zip(&titles).map(width).collect();
        let texts = move |row: Vec<Cell>| {
            columns.iter().map(|column| show_text(&row[column.index].text)).collect()
        };
        (widths, std::iter::once(titles).chain(self.rows().map(texts)))
    }
}

impl fmt::Debug for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.as_text().1).finish()
    }
}
