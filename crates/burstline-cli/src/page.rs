//! Lines and tables for people to read, at a terminal or in a notebook.

use burstline::Warning;
use burstline::internal::plot::escape;

use crate::terminal::{code, harmless};

/// A notebook shows only so many rows of a table.
const MOST_HTML_ROWS: usize = 60;
const LEFT: &str = r#" style="text-align:left;vertical-align:top""#;

/// Users' text is made harmless as it is added.
#[derive(Default)]
pub struct Page(Vec<Block>);

enum Block {
    Line(String),
    /// Labels and their texts.
    Fields(Vec<[String; 2]>),
    /// The header, and then the rows.
    Table(Vec<Vec<String>>),
}

impl Page {
    /// Adds a line of text.
    pub fn line(&mut self, text: impl AsRef<str>) {
        self.0.push(Block::Line(harmless(text.as_ref())));
    }

    /// Adds a line with a label in the margin.
    pub fn field(&mut self, label: &str, text: impl AsRef<str>) {
        let field = [label, text.as_ref()].map(harmless);
        match self.0.last_mut() {
            Some(Block::Fields(fields)) => fields.push(field),
            _ => self.0.push(Block::Fields(vec![field])),
        }
    }

    /// Adds a blank line and a table. Columns with no entries are left out.
    pub fn table(&mut self, header: &[&str], rows: &[Vec<String>]) {
        let is_filled = |column: &usize| rows.iter().any(|row| !row[*column].is_empty());
        let columns: Vec<usize> = (0..header.len()).filter(is_filled).collect();
        let header = header.iter().map(|&title| title.to_owned()).collect();
        let kept =
            |row: &Vec<String>| columns.iter().map(|&column| harmless(&row[column])).collect();
        self.line("");
        self.0.push(Block::Table(std::iter::once(&header).chain(rows).map(kept).collect()));
    }

    pub fn text(&self) -> String {
        let lines = self.0.iter().flat_map(|block| match block {
            Block::Line(text) => vec![text.clone()],
            Block::Fields(fields) => {
                fields.iter().map(|[label, text]| format!("{label:<12} {text}")).collect()
            }
            Block::Table(rows) => aligned(rows),
        });
        lines.map(|line| line.trim_end().to_owned() + "\n").collect()
    }

    pub fn html(&self, warnings: &[Warning]) -> String {
        let cell = |tag: &str, text: &String| format!("<{tag}{LEFT}>{}</{tag}>", escape(text));
        let table =
            |rows: Vec<String>| format!("<table><tr>{}</tr></table>\n", rows.join("</tr>\n<tr>"));
        let doubts =
            warnings.iter().map(|warning| [code(warning.code), harmless(&warning.message)]);
        let doubts =
            Block::Fields(doubts.map(|[code, text]| [format!("⚠ {code}"), text]).collect());
        let blocks = self.0.iter().chain((!warnings.is_empty()).then_some(&doubts));
        let blocks = blocks.map(|block| match block {
            Block::Line(text) if text.is_empty() => String::new(),
            Block::Line(text) => format!("<p>{}</p>\n", escape(text)),
            Block::Fields(fields) => table(
                fields.iter().map(|[label, text]| cell("th", label) + &cell("td", text)).collect(),
            ),
            Block::Table(rows) => {
                let row = |(index, row): (usize, &Vec<String>)| {
                    row.iter()
                        .map(|text| cell(if index == 0 { "th" } else { "td" }, text))
                        .collect()
                };
                let shown =
                    table(rows.iter().take(MOST_HTML_ROWS + 1).enumerate().map(row).collect());
                match rows.len().saturating_sub(MOST_HTML_ROWS + 1) {
                    0 => shown,
                    more => format!("{shown}<p>and {more} more rows</p>\n"),
                }
            }
        });
        // The classes keep a notebook from typesetting what lies between dollar signs.
        format!(
            "<div class=\"tex2jax_ignore mathjax_ignore\">\n{}</div>",
            blocks.collect::<String>()
        )
    }
}

fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows[0].len()).filter_map(width).collect();
    let padded = |(cell, width): (&String, &usize)| {
        cell.clone() + &" ".repeat(width + 2 - cell.chars().count())
    };
    rows.iter().map(|row| row.iter().zip(&widths).map(padded).collect()).collect()
}
