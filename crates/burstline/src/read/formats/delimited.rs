//! Tables in text: CSV, TSV and columns set apart by white space.

use super::separator::{Separator, find_separator};
use super::text::{MAX_LINE, each_line_left};
use crate::error::{Position, Result, refuse};
use crate::read::bytes::stream::Stream;
use crate::read::table::{Cells, Layout, Table};
use crate::read::{Facts, Sink};

/// The most lines that one quoted cell may run over.
const MAX_QUOTED_LINES: u64 = 100;

const W3C_FIELDS: &str = "#Fields: ";

pub fn read(stream: &mut Stream, lines: &[String], sink: &mut Sink) -> Result<Facts> {
    // A W3C log sets single spaces between its fields, of which the date and the time are two.
    let is_w3c =
        lines.iter().any(|line| line.starts_with(W3C_FIELDS) && !line.contains([',', ';']));
    let separator = match find_separator(lines, sink.options.decimal) {
        Separator::Spaces if is_w3c => Separator::Byte(b' '),
        found => found,
    };
    let format = match separator {
        Separator::Byte(b'\t') => "tsv",
        Separator::Byte(byte) if byte != b'\n' => "csv",
        _ => "text",
    };
    let byte = if let Separator::Byte(byte) = separator { Some(byte) } else { None };
    let table = Table::new(sink, Layout { separator: byte, ..Layout::new(format) });
    // Beside the table lies a row with a quoted cell that goes on in the next line.
    let mut reader = (table, Vec::new());
    let mut ranges = Vec::new();
    let mut opened_at = 0;
    let plain_rows = |(table, open): &mut (Table, Vec<u8>), stream: &mut Stream| match separator {
        Separator::Byte(byte) if open.is_empty() => table.plain_rows(stream, byte),
        Separator::Spaces => table.plain_rows(stream, b' '),
        _ => Ok(0),
    };
    let cut = each_line_left(stream, &mut reader, plain_rows, |(table, open), line| {
        let mut text = line.text;
        if !open.is_empty() {
            open.push(b' ');
            open.extend_from_slice(text);
            text = open;
        } else {
            opened_at = line.number;
            if text.first().is_some_and(|&first| matches!(first, b'#' | b'%')) && !is_data(text) {
                let comment = text[1..].trim_ascii_start();
                // CloudFront has spaces between the names, and tabs between the cells.
                let has_spaces = is_w3c && text.starts_with(W3C_FIELDS.as_bytes());
                if has_spaces {
                    Separator::Byte(b' ').split(comment.trim_ascii_end(), &mut ranges)
                } else {
                    separator.split(comment, &mut ranges)
                };
                table.comment(line.number, Cells::new(comment, &ranges))?;
                return Ok(false);
            }
        }
        if separator.split(text, &mut ranges) {
            let before = table.passed_over();
            table.row(opened_at, Cells::new(text, &ranges), line.is_ended)?;
            open.clear();
            return Ok(table.passed_over() == before);
        } else if open.is_empty() {
            open.extend_from_slice(line.text);
        } else if line.number - opened_at > MAX_QUOTED_LINES || open.len() > MAX_LINE {
            refuse!(
                Unreadable,
                at = Position::Line(opened_at),
                "a quotation mark is never closed; close it, or take it out"
            );
        }
        Ok(false)
    })?;
    let (table, open) = reader;
    let facts = table.finish()?;
    if let Some(line) = cut.or((!open.is_empty()).then_some(opened_at)) {
        sink.warn_cut(Position::Line(line));
    }
    Ok(facts)
}

/// Whether a line that starts like a comment starts with a spreadsheet's error, such as `#N/A`.
fn is_data(line: &[u8]) -> bool {
    [&b"#N/A"[..], b"#NV", b"#DIV/0!", b"#VALUE!", b"#REF!", b"#NUM!"]
        .iter()
        .any(|error| line.starts_with(error))
}
