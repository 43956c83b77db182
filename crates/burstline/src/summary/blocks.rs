//! Labelled lines and tables, as plain text and as HTML.

use crate::text::{escape, show_text};

/// A longer table would push the rest of a notebook out of sight.
const MOST_HTML_ROWS: usize = 60;
/// The longest label fits in this many characters, with one to spare.
const LABEL_WIDTH: usize = 13;
const COLUMN_GAP: usize = 2;
/// No cell holds this, since control characters are spelled out.
const JOINT: &str = "\t";
/// Notebooks align cells to the right unless they are told otherwise.
const LEFT: &str = r#" style="text-align:left;vertical-align:top""#;

/// A part of a summary. Users' text is made harmless as it is added.
#[derive(Debug, Clone, Default)]
pub(super) struct Blocks(Vec<Block>);

#[derive(Debug, Clone)]
enum Block {
    /// Labels and their texts.
    Fields(Vec<[String; 2]>),
    Table(Table),
}

/// A fleet has thousands of rows, so each is kept as one text.
#[derive(Debug, Clone)]
struct Table {
    /// The header, and then the rows, with [`JOINT`] between their cells.
    rows: Vec<String>,
    /// The columns that have entries.
    is_shown: Vec<bool>,
}

impl Table {
    fn cells<'a>(&'a self, row: &'a str) -> impl Iterator<Item = &'a str> {
        row.split(JOINT).zip(&self.is_shown).filter_map(|(cell, shown)| shown.then_some(cell))
    }

    fn aligned(&self) -> impl Iterator<Item = String> {
        let mut widths = vec![0; self.cells(&self.rows[0]).count()];
        for row in &self.rows {
            for (width, cell) in widths.iter_mut().zip(self.cells(row)) {
                *width = cell.chars().count().max(*width);
            }
        }
        let padded = |(cell, width): (&str, &usize)| {
            cell.to_owned() + &" ".repeat(width + COLUMN_GAP - cell.chars().count())
        };
        self.rows.iter().map(move |row| self.cells(row).zip(&widths).map(padded).collect())
    }
}

impl Blocks {
    /// Adds a line with a label in the margin.
    pub(super) fn field(&mut self, label: &str, text: impl AsRef<str>) {
        let field = [label, text.as_ref()].map(show_text);
        match self.0.last_mut() {
            Some(Block::Fields(fields)) => fields.push(field),
            _ => self.0.push(Block::Fields(vec![field])),
        }
    }

    /// Adds a table. Columns with no entries are left out, and so is a table with no rows.
    pub(super) fn table<const N: usize>(
        &mut self,
        header: [&str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) {
        let mut table =
            Table { rows: vec![header.map(show_text).join(JOINT)], is_shown: vec![false; N] };
        for row in rows {
            table.is_shown.iter_mut().zip(&row).for_each(|(it, cell)| *it |= !cell.is_empty());
            table.rows.push(row.map(|cell| show_text(&cell)).join(JOINT));
        }
        if table.rows.len() > 1 {
            self.0.push(Block::Table(table));
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each block, after a blank line.
    pub(super) fn text(&self) -> String {
        let field = |[label, text]: &[String; 2]| format!("{label:<LABEL_WIDTH$} {text}");
        let lines = self.0.iter().flat_map(|block| {
            let lines: Box<dyn Iterator<Item = String>> = match block {
                Block::Fields(fields) => Box::new(fields.iter().map(field)),
                Block::Table(table) => Box::new(table.aligned()),
            };
            std::iter::once(String::new()).chain(lines)
        });
        lines.map(|line| line.trim_end().to_owned() + "\n").collect()
    }

    pub(super) fn html(&self) -> String {
        let field = |[label, text]: &[String; 2]| cell("th", label) + &cell("td", text);
        let blocks = self.0.iter().map(|block| match block {
            Block::Fields(fields) => table(fields.iter().map(field)),
            Block::Table(all @ Table { rows, .. }) => {
                let row = |(index, row): (usize, &String)| {
                    let tag = if index == 0 { "th" } else { "td" };
                    all.cells(row).map(|text| cell(tag, text)).collect()
                };
                let shown = table(rows.iter().take(MOST_HTML_ROWS + 1).enumerate().map(row));
                match rows.len().saturating_sub(MOST_HTML_ROWS + 1) {
                    0 => shown,
                    more => format!("{shown}<p>and {more} more rows</p>\n"),
                }
            }
        });
        blocks.collect()
    }
}

fn cell(tag: &str, text: &str) -> String {
    format!("<{tag}{LEFT}>{}</{tag}>", escape(text))
}

fn table(rows: impl Iterator<Item = String>) -> String {
    format!("<table><tr>{}</tr></table>\n", rows.collect::<Vec<_>>().join("</tr>\n<tr>"))
}
