//! Tells the formats in text apart, and takes text line by line.

use super::{access_log, delimited, json, line_protocol, nested, nfdump, rrdtool, sysstat};
use crate::error::{Error, Position, Result, input_error, refuse};
use crate::read::bytes::encoding;
use crate::read::bytes::stream::Stream;
use crate::read::{Found, Sink};

/// The longest line, in bytes.
pub const MAX_LINE: usize = 1 << 20;

/// The most that may pass without a row, since a small packed file can hold blanks without end.
/// A spreadsheet may save all of its million rows, however few are filled.
pub const MAX_ROWLESS_BYTES: u64 = 64 << 20;
const MAX_ROWLESS_LINES: u64 = 1 << 21;

/// Files that people bring and that another tool must open: how each starts, and what to do.
const FOREIGN: [(&[u8], &str); 8] = [
    (b"BZh", "packed with bzip2; pipe it through `bzip2 -dc`"),
    (b"\x04\x22\x4d\x18", "packed with lz4; pipe it through `lz4 -dc`"),
    (b"7z\xbc\xaf", "a 7-Zip archive; unpack it"),
    (b"\xd0\xcf\x11\xe0", "an old or a locked Excel workbook; save it as .xlsx or CSV"),
    (b"\x0c\xa5", "nfdump's own store of flows; pipe in `nfdump -r FILE -o csv`"),
    (b"SQLite format 3\0", "an SQLite database; export a table as CSV"),
    (b"snoop\0", "a snoop capture; convert it with `editcap -F pcapng`"),
    (b"GMBU", "a Network Monitor capture; convert it with `editcap -F pcapng`"),
];

pub fn read(mut stream: Stream, sink: &mut Sink) -> Result<Found> {
    let head = stream.head(16)?;
    if let Some((_, what)) = FOREIGN.iter().find(|foreign| head.starts_with(foreign.0)) {
        refuse!(Unreadable, "this is {what}");
    }
    let stream = &mut encoding::to_utf8(stream);
    let head = stream.head(MAX_LINE)?;
    if head.trim_ascii().is_empty() && head.len() < MAX_LINE {
        refuse!(Empty, "the file is empty; check the export");
    }
    if let Some(byte) = head.iter().take(1 << 12).position(|&byte| byte == 0) {
        refuse!(
            Unreadable,
            "this is neither a capture nor text, which has no NUL such as byte {byte}; save \
             text that is in UTF-16 or UTF-32 as UTF-8, or see the formats on the manual's page on \
             inputs"
        );
    }
    if json::recognise(head) {
        return json::read(stream, sink);
    }
    if nested::xml::recognise(head) {
        return nested::xml::read(stream, sink).map(Found::Rows);
    }
    if let Some(separator) = sysstat::recognise(head) {
        return sysstat::read(stream, separator, sink).map(Found::Rows);
    }
    let lines = first_lines(stream, 200)?;
    let facts = if access_log::recognise(&lines) {
        access_log::read(stream, sink)
    } else if line_protocol::recognise(&lines) {
        line_protocol::read(stream, sink)
    } else if rrdtool::recognise(&lines) {
        rrdtool::read(stream, sink)
    } else if nfdump::recognise(&lines) {
        nfdump::read(stream, sink)
    } else {
        delimited::read(stream, &lines, sink)
    };
    facts.map(Found::Rows)
}

/// One line, without its end.
pub struct Line<'a> {
    /// Counted from 1.
    pub number: u64,
    pub text: &'a [u8],
    /// False for a last line with no line end, which may have been cut.
    pub is_ended: bool,
}

#[cold]
pub fn too_long_without_a_row(limit: u64, what: &str, line: u64) -> Error {
    input_error!(
        TooLarge { limit: limit },
        at = Position::Line(line),
        "more than {limit} {what} have passed without a row of data; take them out, or check the \
         export"
    )
}

/// The same as [`each_row`], for a format in which every line that is not blank is a row.
pub fn each_line(
    stream: &mut Stream,
    mut visit: impl FnMut(Line) -> Result<()>,
) -> Result<Option<u64>> {
    each_row(stream, |line| {
        let is_row = !line.text.trim_ascii().is_empty();
        visit(line).map(|()| is_row)
    })
}

/// Shows each line to `visit`, which returns whether it was a row. A line ends with LF, CR LF or
/// CR. Returns the number of the line at which a packed file is cut short.
pub fn each_row(
    stream: &mut Stream,
    mut visit: impl FnMut(Line) -> Result<bool>,
) -> Result<Option<u64>> {
    each_line_left(stream, &mut (), |_, _| Ok(0), |_, line| visit(line))
}

/// The same, but `take_many` may first take whole lines, and returns their number.
#[inline]
pub fn each_line_left<T>(
    stream: &mut Stream,
    reader: &mut T,
    take_many: impl Fn(&mut T, &mut Stream) -> Result<u64>,
    mut visit: impl FnMut(&mut T, Line) -> Result<bool>,
) -> Result<Option<u64>> {
    let mut number = 0;
    let mut rowless_lines = 0;
    let mut rowless_bytes = 0;
    loop {
        let taken = take_many(reader, stream)?;
        number += taken + 1;
        let size = line_length(stream)?;
        if size > MAX_LINE {
            refuse!(
                TooLarge { limit: MAX_LINE },
                at = Position::Line(number),
                "this line is longer than the limit of {MAX_LINE} bytes; put one row on each line"
            );
        }
        let (text, rest) = stream.peek(size + 2)?.split_at(size);
        if rest.is_empty() {
            // What a cut stream ends with is half a line, and its last number may lack digits.
            if stream.is_cut {
                return Ok(Some(number));
            } else if size > 0 {
                visit(reader, Line { number, text: stream.peek(0)?, is_ended: false })?;
            }
            return Ok(None);
        }
        if visit(reader, Line { number, text, is_ended: true })? || taken > 0 {
            rowless_lines = 0;
            rowless_bytes = 0;
        } else if rowless_lines == MAX_ROWLESS_LINES {
            return Err(too_long_without_a_row(MAX_ROWLESS_LINES, "lines", number));
        } else if rowless_bytes > MAX_ROWLESS_BYTES {
            return Err(too_long_without_a_row(MAX_ROWLESS_BYTES, "bytes", number));
        } else {
            rowless_lines += 1;
            rowless_bytes += size as u64;
        }
        let end = if rest.starts_with(b"\r\n") { 2 } else { 1 };
        stream.advance(size + end);
    }
}

/// The bytes before the next line end. It looks little further than the longest line.
#[inline]
fn line_length(stream: &mut Stream) -> Result<usize> {
    let mut searched = 0;
    loop {
        let fresh = &stream.peek(searched + 1)?[searched..];
        match memchr::memchr2(b'\n', b'\r', fresh) {
            Some(end) => return Ok(searched + end),
            None if fresh.is_empty() || searched > MAX_LINE => return Ok(searched),
            None => searched += fresh.len(),
        }
    }
}

/// The first whole lines that are not blank, for telling one format from another.
fn first_lines(stream: &mut Stream, most: usize) -> Result<Vec<String>> {
    let head = stream.head(MAX_LINE)?;
    let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let whole = head.iter().rposition(is_end).filter(|_| head.len() == MAX_LINE);
    let lines = head[..whole.unwrap_or(head.len())].split(is_end);
    let filled = lines.filter(|line| !line.trim_ascii().is_empty());
    Ok(filled.take(most).map(|line| String::from_utf8_lossy(line).into_owned()).collect())
}
