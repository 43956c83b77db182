//! A document as a fragment of HTML, for a notebook.

use super::blocks::{Block, Blocks, Line};
use super::listing::Listing;
use super::summary::Summary;
use crate::text::escape;

/// A longer table would push the rest of a notebook out of sight.
const MOST_ROWS: usize = 60;
/// Notebooks align cells to the right unless they are told otherwise.
const LEFT: &str = r#" style="text-align:left;vertical-align:top""#;

pub(super) fn fragment(summary: &Summary) -> String {
    let [first_doubts, other_doubts] = summary.doubts.blocks();
    let mut html = format!("<p><strong>{}</strong></p>\n", escape(summary.answer()));
    html += &blocks(&summary.brief);
    html += &blocks(&first_doubts);
    if summary.has_details() {
        let more = summary.doubts.more().map(|more| format!(", and {more}")).unwrap_or_default();
        let folded = blocks(&summary.details) + &blocks(&other_doubts);
        html += &format!("<details><summary>Details{more}</summary>\n{folded}</details>\n");
    }
    // The classes keep a notebook from typesetting what lies between dollar signs.
    format!("<div class=\"tex2jax_ignore mathjax_ignore\">\n{html}</div>")
}

fn blocks(blocks: &Blocks) -> String {
    let row = |line: &Line| cell("th", &line.label) + &cell("td", &line.text);
    let tables = blocks.0.iter().map(|block| match block {
        Block::Lines(lines) => table(lines.iter().map(row)),
        Block::Listing(rows) => listing(rows),
    });
    tables.collect()
}

fn listing(listing: &Listing) -> String {
    let (_, mut lines) = listing.as_text();
    let row = |(index, texts): (usize, Vec<String>)| {
        let tag = if index == 0 { "th" } else { "td" };
        texts.iter().map(|text| cell(tag, text)).collect()
    };
    let shown = table(lines.by_ref().take(MOST_ROWS + 1).enumerate().map(row));
    match lines.count() {
        0 => shown,
        more => format!("{shown}<p>and {more} more rows</p>\n"),
    }
}

fn cell(tag: &str, text: &str) -> String {
    format!("<{tag}{LEFT}>{}</{tag}>", escape(text))
}

fn table(rows: impl Iterator<Item = String>) -> String {
    format!("<table><tr>{}</tr></table>\n", rows.collect::<Vec<_>>().join("</tr>\n<tr>"))
}
