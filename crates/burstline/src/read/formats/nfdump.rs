//! Flows as nfdump prints them for people. Its CSV and JSON are read as tables.

use super::text::each_row;
use crate::error::{Position, Result, refuse};
use crate::read::bytes::stream::Stream;
use crate::read::table::{Layout, Record, Table};
use crate::read::{Facts, Sink};
use crate::warning::ReadingWarning;

const NAMES: [&str; 4] = ["firstSeen", "duration", "packets", "bytes"];

/// The starts of the lines below the flows.
const NOTES: [&str; 6] =
    ["Summary:", "Time window:", "Total flows", "Total records", "Sys:", "No match"];

pub fn recognise(lines: &[String]) -> bool {
    lines.iter().take(5).any(|line| is_header(line.as_bytes()) && !line.contains([',', ';']))
}

fn is_header(line: &[u8]) -> bool {
    let start = line.trim_ascii_start().get(..15).unwrap_or_default();
    ["Date first seen", "Date flow start"].iter().any(|h| start.eq_ignore_ascii_case(h.as_bytes()))
}

pub fn read(stream: &mut Stream, sink: &mut Sink) -> Result<Facts> {
    let header = Some(NAMES.map(String::from).to_vec());
    let mut table = Table::new(sink, Layout { header, ..Layout::new("nfdump") });
    let mut places = None;
    let mut record = Record::default();
    let mut rounded = 0u64;
    let mut unended = None;
    let cut = each_row(stream, |line| {
        let mut words = words_of(line.text);
        if is_header(line.text) {
            places = Some(
                from_the_right(&words).map_err(|e| e.at_position(Position::Line(line.number)))?,
            );
            return Ok(false);
        }
        let is_note = words.is_empty() || NOTES.iter().any(|n| line.text.starts_with(n.as_bytes()));
        let Some([packets, bytes]) = places.filter(|_| !is_note) else { return Ok(false) };
        // A flow of more than a day lasts `2d 03:00:00.000`.
        if words.len() > 3 && words[2].ends_with(b"d") {
            let clock = words.remove(3);
            words[2].extend(clock);
        }
        // The columns on the right are told apart by their count alone, which a cut would change.
        if !line.is_ended {
            unended = Some(line.number);
        } else if words.len() < 3 + packets.max(bytes) {
            refuse!(
                Unreadable,
                at = Position::Line(line.number),
                "this flow lacks columns; export with `nfdump -o csv`"
            );
        } else {
            let [packets, bytes] = [packets, bytes].map(|place| &words[words.len() - place]);
            rounded += u64::from(bytes.last().is_some_and(u8::is_ascii_alphabetic));
            record.clear();
            record.push(words[..2].join(&b' '));
            for cell in [&words[2], packets, bytes] {
                record.push(cell);
            }
            table.row(line.number, record.cells(), true)?;
        }
        Ok(true)
    })?;
    let facts = table.finish()?;
    if let Some(line) = cut.or(unended) {
        sink.warn_cut(Position::Line(line));
    }
    if rounded > 0 {
        sink.warn(ReadingWarning::RoundedFlows { flows: rounded });
    }
    Ok(facts)
}

/// The words of a line, with `2.5 M` as one.
fn words_of(line: &[u8]) -> Vec<Vec<u8>> {
    let mut words: Vec<Vec<u8>> = Vec::new();
    for word in line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
        match (word, words.last_mut()) {
            (b"M" | b"G" | b"T", Some(number)) => number.extend(word),
            _ => words.push(word.to_vec()),
        }
    }
    words
}

/// The places of the packets and the bytes, counted from 1 at the end of a line.
fn from_the_right(header: &[Vec<u8>]) -> Result<[usize; 2]> {
    let is = |word: &Vec<u8>, name: &str| word.eq_ignore_ascii_case(name.as_bytes());
    let is_figure = |word: &&Vec<u8>| {
        ["Packets", "Bytes", "pps", "bps", "Bpp", "Flows"].iter().any(|name| is(word, name))
    };
    let place = |name| header.iter().rev().take_while(is_figure).position(|word| is(word, name));
    match (header.get(3), place("Packets"), place("Bytes")) {
        (Some(second), Some(packets), Some(bytes)) if is(second, "Duration") => {
            Ok([packets + 1, bytes + 1])
        }
        _ => refuse!(
            Unreadable,
            "this layout of nfdump's is not known; export with -o csv, -o json, -o line or -o long"
        ),
    }
}
