//! Labelled lines and tables, as plain text and as HTML.

use crate::text::{escape, show_text};

/// A longer table would push the rest of a notebook out of sight.
const MOST_HTML_ROWS: usize = 60;
/// The longest label fits in this many characters, with one to spare.
const LABEL_WIDTH: usize = 13;
const COLUMN_GAP: usize = 2;
/// Notebooks align cells to the right unless they are told otherwise.
const LEFT: &str = r#" style="text-align:left;vertical-align:top""#;

/// A part of a summary. Users' text is made harmless as it is added.
#[derive(Debug, Clone, Default)]
pub(super) struct Blocks(Vec<Block>);

#[derive(Debug, Clone)]
enum Block {
    /// Labels and their texts.
    Fields(Vec<[String; 2]>),
    /// The header, and then the rows.
    Table(Vec<Vec<String>>),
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
        let rows: Vec<_> = rows.into_iter().collect();
        let is_filled = |column: &usize| rows.iter().any(|row| !row[*column].is_empty());
        let columns: Vec<usize> = (0..N).filter(is_filled).collect();
        let kept =
            |row: &[String; N]| columns.iter().map(|&column| show_text(&row[column])).collect();
        if !rows.is_empty() {
            let header = [header.map(String::from)];
            self.0.push(Block::Table(header.iter().chain(&rows).map(kept).collect()));
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each block, after a blank line.
    pub(super) fn text(&self) -> String {
        let field = |[label, text]: &[String; 2]| format!("{label:<LABEL_WIDTH$} {text}");
        let lines = self.0.iter().flat_map(|block| {
            let lines = match block {
                Block::Fields(fields) => fields.iter().map(field).collect(),
                Block::Table(rows) => aligned(rows),
            };
            std::iter::once(String::new()).chain(lines)
        });
        lines.map(|line| line.trim_end().to_owned() + "\n").collect()
    }

    pub(super) fn html(&self) -> String {
        let field = |[label, text]: &[String; 2]| cell("th", label) + &cell("td", text);
        let row = |(index, row): (usize, &Vec<String>)| {
            row.iter().map(|text| cell(if index == 0 { "th" } else { "td" }, text)).collect()
        };
        let blocks = self.0.iter().map(|block| match block {
            Block::Fields(fields) => table(fields.iter().map(field)),
            Block::Table(rows) => {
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

fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows[0].len()).filter_map(width).collect();
    let padded = |(cell, width): (&String, &usize)| {
        cell.clone() + &" ".repeat(width + COLUMN_GAP - cell.chars().count())
    };
    rows.iter().map(|row| row.iter().zip(&widths).map(padded).collect()).collect()
}
