//! Labelled lines and tables, as plain text and as HTML.

use std::fmt;
use std::sync::Arc;

use crate::text::{escape, show_text};

/// A longer table would push the rest of a notebook out of sight.
const MOST_HTML_ROWS: usize = 60;
/// The longest label fits in this many characters, with one to spare.
const LABEL_WIDTH: usize = 13;
const COLUMN_GAP: usize = 2;
/// Notebooks align cells to the right unless they are told otherwise.
const LEFT: &str = r#" style="text-align:left;vertical-align:top""#;

/// A part of a summary. Users' text is made harmless before it is shown.
#[derive(Debug, Clone, Default)]
pub(crate) struct Blocks(Vec<Block>);

#[derive(Debug, Clone)]
enum Block {
    /// Labels and their texts.
    Fields(Vec<[String; 2]>),
    Table(Table),
}

/// A fleet has thousands of rows, so they are made again each time that they are shown.
type Rows = Arc<dyn Fn() -> Box<dyn Iterator<Item = Vec<String>>> + Send + Sync>;

#[derive(Clone)]
struct Table {
    header: Vec<String>,
    rows: Rows,
}

impl Table {
    /// The header, and then the rows.
    fn lines(&self) -> impl Iterator<Item = Vec<String>> {
        let lines = std::iter::once(self.header.clone()).chain((self.rows)());
        lines.map(|cells| cells.iter().map(|cell| show_text(cell)).collect())
    }

    /// The width of each column that has entries.
    fn widths(&self) -> Vec<Option<usize>> {
        let mut widths = vec![0; self.header.len()];
        for cells in self.lines().skip(1) {
            for (width, cell) in widths.iter_mut().zip(cells) {
                *width = cell.chars().count().max(*width);
            }
        }
        let with_title = |(width, title): (usize, &String)| {
            (width > 0).then(|| title.chars().count().max(width))
        };
        widths.into_iter().zip(&self.header).map(with_title).collect()
    }

    fn add_text(&self, text: &mut String) {
        let widths = self.widths();
        for cells in self.lines() {
            let padded = |(cell, width): (&String, &Option<usize>)| {
                // A row that the disk lost since the widths were taken has an error's length.
                let room = (*width)?.saturating_sub(cell.chars().count());
                Some(cell.clone() + &" ".repeat(room + COLUMN_GAP))
            };
            let line: String = cells.iter().zip(&widths).filter_map(padded).collect();
            add_line(text, &line);
        }
    }

    fn html(&self) -> String {
        let (widths, mut lines) = (self.widths(), self.lines());
        let row = |(index, cells): (usize, Vec<String>)| {
            let tag = if index == 0 { "th" } else { "td" };
            let shown = cells.iter().zip(&widths).filter(|(_, width)| width.is_some());
            shown.map(|(text, _)| cell(tag, text)).collect()
        };
        let shown = table(lines.by_ref().take(MOST_HTML_ROWS + 1).enumerate().map(row));
        match lines.count() {
            0 => shown,
            more => format!("{shown}<p>and {more} more rows</p>\n"),
        }
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.lines()).finish()
    }
}

impl Blocks {
    /// Adds a line with a label in the margin.
    pub(crate) fn field(&mut self, label: &str, text: impl AsRef<str>) {
        let field = [label, text.as_ref()].map(show_text);
        match self.0.last_mut() {
            Some(Block::Fields(fields)) => fields.push(field),
            _ => self.0.push(Block::Fields(vec![field])),
        }
    }

    /// Adds a table. Columns with no entries are left out, and so is a table with no rows.
    pub(crate) fn table<const N: usize>(
        &mut self,
        header: [&str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) {
        self.kept_table(&header, rows.into_iter().map(Vec::from).collect());
    }

    /// The same for rows that are too many to keep.
    pub(crate) fn long_table<const N: usize, R: Iterator<Item = [String; N]> + 'static>(
        &mut self,
        header: [&str; N],
        rows: impl Fn() -> R + Send + Sync + 'static,
    ) {
        self.add_table(&header, Arc::new(move || Box::new(rows().map(Vec::from))));
    }

    fn kept_table(&mut self, header: &[&str], rows: Vec<Vec<String>>) {
        self.add_table(header, Arc::new(move || Box::new(rows.clone().into_iter())));
    }

    fn add_table(&mut self, header: &[&str], rows: Rows) {
        if rows().next().is_some() {
            let header = header.iter().map(|&title| title.into()).collect();
            self.0.push(Block::Table(Table { header, rows }));
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds each block to the text, after a blank line.
    pub(crate) fn add_text(&self, text: &mut String) {
        for block in &self.0 {
            text.push('\n');
            match block {
                Block::Fields(fields) => fields.iter().for_each(|[label, field]| {
                    add_line(text, &format!("{label:<LABEL_WIDTH$} {field}"));
                }),
                Block::Table(table) => table.add_text(text),
            }
        }
    }

    pub(crate) fn html(&self) -> String {
        let field = |[label, text]: &[String; 2]| cell("th", label) + &cell("td", text);
        let blocks = self.0.iter().map(|block| match block {
            Block::Fields(fields) => table(fields.iter().map(field)),
            Block::Table(table) => table.html(),
        });
        blocks.collect()
    }
}

fn add_line(text: &mut String, line: &str) {
    text.extend([line.trim_end(), "\n"]);
}

fn cell(tag: &str, text: &str) -> String {
    format!("<{tag}{LEFT}>{}</{tag}>", escape(text))
}

fn table(rows: impl Iterator<Item = String>) -> String {
    format!("<table><tr>{}</tr></table>\n", rows.collect::<Vec<_>>().join("</tr>\n<tr>"))
}
