//! Text in any common encoding, line by line.

use super::stream::Stream;
use super::{Found, Sink, access_log, delimited, encoding, json, nfdump, rrdtool};
use crate::error::{Result, refuse};

/// The longest line, in bytes.
pub(super) const MAX_LINE: usize = 1 << 20;

/// Files that people bring and that another tool must open: how each starts, and what to do.
const FOREIGN: [(&[u8], &str); 10] = [
    (b"BZh", "packed with bzip2; pipe it through `bzip2 -dc`"),
    (b"\x04\x22\x4d\x18", "packed with lz4; pipe it through `lz4 -dc`"),
    (b"7z\xbc\xaf", "a 7-Zip archive; unpack it"),
    (b"\xd0\xcf\x11\xe0", "an old or a locked Excel workbook; save it as .xlsx or CSV"),
    (b"RRD\0", "a round-robin database; pipe in `rrdtool fetch FILE AVERAGE`"),
    (b"\x0c\xa5", "nfdump's own store of flows; pipe in `nfdump -r FILE -o csv`"),
    (b"PAR1\x15", "a Parquet file; export it as CSV"),
    (b"SQLite format 3\0", "an SQLite database; export a table as CSV"),
    (b"snoop\0", "a snoop capture; convert it with `editcap -F pcapng`"),
    (b"GMBU", "a Network Monitor capture; convert it with `editcap -F pcapng`"),
];

pub(super) fn read(mut stream: Stream, sink: &mut Sink) -> Result<Found> {
    let head = stream.head(16)?;
    if let Some((_, what)) = FOREIGN.iter().find(|foreign| head.starts_with(foreign.0)) {
        refuse!("this is {what}");
    }
    let stream = &mut encoding::to_utf8(stream)?;
    let head = stream.head(MAX_LINE)?;
    if head.trim_ascii().is_empty() && head.len() < MAX_LINE {
        refuse!("the file is empty; check the export");
    }
    if let Some(byte) = head.iter().take(1 << 12).position(|&byte| byte == 0) {
        refuse!(
            "this is neither a capture nor text, which has no NUL such as byte {byte}; \
             `burstline bin --help` lists the formats"
        );
    }
    if json::recognise(head) {
        return json::read(stream, sink);
    }
    let lines = first_lines(stream, 200)?;
    let facts = if access_log::recognise(&lines) {
        access_log::read(stream, sink)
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
pub(super) struct Line<'a> {
    /// Counted from 1.
    pub number: u64,
    pub text: &'a [u8],
    /// False for a last line with no line end, which may have been cut.
    pub is_ended: bool,
}

/// Shows each line to `visit`. A line ends with LF, CR LF or CR. Returns the number of the line
/// at which a packed file is cut short.
pub(super) fn each_line(
    stream: &mut Stream,
    mut visit: impl FnMut(Line) -> Result<()>,
) -> Result<Option<u64>> {
    each_line_left(stream, &mut (), |_, _| Ok((0, 0)), |_, line| visit(line))
}

/// The same, but `take_many` may first take whole lines, and returns their bytes and number.
#[inline]
pub(super) fn each_line_left<T>(
    stream: &mut Stream,
    reader: &mut T,
    take_many: impl Fn(&mut T, &[u8]) -> Result<(usize, u64)>,
    mut visit: impl FnMut(&mut T, Line) -> Result<()>,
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
        loop {
            if after_return && start < length {
                (start, after_return) = (start + usize::from(bytes[start] == b'\n'), false);
            }
            let (taken, lines) = take_many(reader, &bytes[start..])?;
            (start, number) = (start + taken, number + lines);
            let Some(size) = memchr::memchr2(b'\n', b'\r', &bytes[start..]) else { break };
            if size > MAX_LINE {
                return too_long(number);
            }
            visit(reader, Line { number, text: &bytes[start..start + size], is_ended: true })?;
            after_return = bytes[start + size] == b'\r';
            (start, number) = (start + size + 1, number + 1);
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
                visit(reader, Line { number, text, is_ended: false })?;
            }
            return Ok(None);
        }
        needed = length - start + 1;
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
