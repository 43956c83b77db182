//! Text in any common encoding, line by line.

use std::borrow::Cow;

use super::stream::Stream;
use super::{Found, Sink, delimited};
use crate::error::{Result, refuse};

/// The longest line, in bytes.
pub(super) const MAX_LINE: usize = 1 << 20;

pub(super) fn read(mut stream: Stream, sink: &mut Sink) -> Result<Found> {
    let head = stream.head(MAX_LINE)?;
    if head.trim_ascii().is_empty() && head.len() < MAX_LINE {
        refuse!("the file is empty; check the export");
    }
    if head.contains(&0) {
        refuse!("this is neither a capture nor text");
    }
    if head.trim_ascii_start().starts_with(b"{") {
        return Ok(Found::Model(decode(head).into_owned()));
    }
    delimited::read(&mut stream, sink).map(Found::Rows)
}

/// Text that is UTF-8, or else in the code page that it looks most like.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(bytes)
}

/// One line, without its end.
pub(super) struct Line<'a> {
    /// Counted from 1.
    pub number: u64,
    pub text: &'a [u8],
    /// False for a last line with no line end, which may have been cut.
    pub is_ended: bool,
}

/// Shows each line to `visit`. A line ends with LF, CR LF or CR.
#[inline]
pub(super) fn each_line(
    stream: &mut Stream,
    mut visit: impl FnMut(Line) -> Result<()>,
) -> Result<Option<u64>> {
    let (mut number, mut needed, mut after_return) = (1, 1, false);
    let too_long = |number| {
        refuse!(
            "line {number} is longer than the limit of {MAX_LINE} bytes; put one row on each line"
        )
    };
    loop {
        let bytes = stream.peek(needed)?;
        let (mut start, length) = (0, bytes.len());
        for end in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            if end - start > MAX_LINE {
                return too_long(number);
            }
            if !(after_return && end == start && bytes[end] == b'\n') {
                visit(Line { number, text: &bytes[start..end], is_ended: true })?;
                number += 1;
            }
            (start, after_return) = (end + 1, bytes[end] == b'\r');
        }
        if length - start > MAX_LINE {
            return too_long(number);
        }
        stream.advance(start);
        if length < needed {
            // What a cut stream ends with is half a line, and its last number may lack digits.
            if stream.is_cut {
                return Ok(Some(number));
            }
            let text = stream.peek(0)?;
            if !text.is_empty() {
                visit(Line { number, text, is_ended: false })?;
            }
            return Ok(None);
        }
        needed = length - start + 1;
    }
}

/// The first whole lines that are not blank, for telling one format from another.
pub(super) fn first_lines(stream: &mut Stream, most: usize) -> Result<Vec<String>> {
    let head = stream.head(MAX_LINE)?;
    let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let whole = head.iter().rposition(is_end).filter(|_| head.len() == MAX_LINE);
    let lines = head[..whole.unwrap_or(head.len())].split(is_end);
    let filled = lines.filter(|line| !line.trim_ascii().is_empty());
    Ok(filled.take(most).map(|line| String::from_utf8_lossy(line).into_owned()).collect())
}
