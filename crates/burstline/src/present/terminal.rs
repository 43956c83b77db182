//! A document as plain text.

use super::blocks::{Block, Blocks};
use super::listing::Listing;
use crate::text::show_text;

/// The longest label fits in this many characters, with one to spare.
const LABEL_WIDTH: usize = 13;
const COLUMN_GAP: usize = 2;

/// Adds each block to the text, after a blank line.
pub(super) fn add_blocks(text: &mut String, blocks: &Blocks) {
    for block in &blocks.0 {
        text.push('\n');
        match block {
            Block::Lines(lines) => {
                for line in lines {
                    let label = show_text(&line.label);
                    add_line(text, &format!("{label:<LABEL_WIDTH$} {}", show_text(&line.text)));
                }
            }
            Block::Listing(listing) => add_listing(text, listing),
        }
    }
}

fn add_listing(text: &mut String, listing: &Listing) {
    let (widths, lines) = listing.as_text();
    let padded = |(cell, width): (&String, &usize)| {
        // A row that the disk lost since the widths were taken has an error's length.
        let room = width.saturating_sub(cell.chars().count());
        cell.clone() + &" ".repeat(room + COLUMN_GAP)
    };
    for cells in lines {
        let line: String = cells.iter().zip(&widths).map(padded).collect();
        add_line(text, &line);
    }
}

fn add_line(text: &mut String, line: &str) {
    text.extend([line.trim_end(), "\n"]);
}
