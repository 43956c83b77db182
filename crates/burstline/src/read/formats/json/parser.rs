//! JSON, taken piece by piece.
//!
//! A general parser would round a time in nanoseconds through a float, refuse the `NaN` that
//! Python writes, and lose all of a file that is cut short.

use crate::error::{Error, Position, Result, input_error, refuse};
use crate::read::bytes::encoding::decode;
use crate::read::bytes::stream::Stream;
use crate::read::formats::text::{MAX_LINE, MAX_ROWLESS_BYTES, too_long_without_a_row};
use crate::read::table::quote;

pub const MAX_DEPTH: usize = 128;

pub struct Json<'s, 'a> {
    stream: &'s mut Stream<'a>,
    depth: usize,
    text: Vec<u8>,
    /// A buffer for the key at each depth.
    keys: Vec<Vec<u8>>,
    /// The offset in the stream at which a row was last found.
    last_row: u64,
    pub line: u64,
    /// The file ended within a value.
    pub is_cut: bool,
}

impl<'s, 'a> Json<'s, 'a> {
    pub fn new(stream: &'s mut Stream<'a>) -> Self {
        let (text, keys, last_row) = (Vec::new(), Vec::new(), stream.offset);
        Self { stream, depth: 0, text, keys, last_row, line: 1, is_cut: false }
    }

    /// The number of bytes taken so far.
    pub fn offset(&self) -> u64 {
        self.stream.offset
    }

    /// A reader calls this for each row, since only so much may be taken without one.
    #[inline]
    pub fn note_row(&mut self) {
        self.last_row = self.stream.offset;
    }

    /// The next byte that is not white space, if there is one.
    #[inline]
    pub fn next_byte(&mut self) -> Result<Option<u8>> {
        loop {
            if self.stream.offset - self.last_row > MAX_ROWLESS_BYTES {
                return Err(too_long_without_a_row(MAX_ROWLESS_BYTES, "bytes", self.line));
            }
            match self.stream.peek(1)?.first().copied() {
                Some(byte @ (b' ' | b'\t' | b'\r' | b'\n' | 0x1a)) => {
                    self.line += u64::from(byte == b'\n');
                    self.stream.advance(1);
                }
                // People add comments, and paste from Markdown.
                Some(b'#' | b'/' | b'`') => self.skip_line()?,
                other => return Ok(other),
            }
        }
    }

    #[cold]
    fn skip_line(&mut self) -> Result<()> {
        let head = self.stream.head(1000)?;
        let length = memchr::memchr2(b'\n', b'\r', head).unwrap_or(head.len());
        self.stream.advance(length);
        Ok(())
    }

    /// The first byte of the value or the mark that must come next.
    #[inline]
    pub fn peek(&mut self) -> Result<u8> {
        self.next_byte()?.ok_or_else(|| self.cut())
    }

    fn cut(&mut self) -> Error {
        self.is_cut = true;
        input_error!(
            Unreadable,
            at = Position::Line(self.line),
            "the JSON is cut short; copy the file again"
        )
    }

    #[cold]
    fn unexpected(&mut self, wanted: &str) -> Error {
        let found = self.stream.head(20).unwrap_or_default();
        let found = quote(found.split(|&byte| byte == b'\n').next().unwrap_or_default());
        let line = self.line;
        input_error!(
            Unreadable,
            at = Position::Line(line),
            "the JSON has {found} in place of {wanted}; correct it"
        )
    }

    /// Takes this mark if it is next.
    #[inline]
    fn take(&mut self, mark: u8) -> Result<bool> {
        let found = self.peek()? == mark;
        self.stream.advance(found.into());
        Ok(found)
    }

    fn nested(
        &mut self,
        [open, close]: [u8; 2],
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if !self.take(open)? {
            return Err(self.unexpected(&format!("'{}'", char::from(open))));
        }
        if self.depth == MAX_DEPTH {
            let line = self.line;
            refuse!(
                TooLarge { limit: MAX_DEPTH },
                at = Position::Line(line),
                "the JSON is nested more than {MAX_DEPTH} deep; flatten it"
            );
        }
        self.depth += 1;
        while !self.take(close)? {
            item(self)?;
            if !self.take(b',')? && self.peek()? != close {
                return Err(self.unexpected(&format!("',' or '{}'", char::from(close))));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    /// Takes an array. `item` must take each value.
    pub fn array(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.nested(*b"[]", item)
    }

    /// Takes an object. `field` is given each key, and must take its value.
    pub fn object(&mut self, mut field: impl FnMut(&mut Self, &[u8]) -> Result<()>) -> Result<()> {
        let mut key = self.keys.pop().unwrap_or_default();
        self.nested(*b"{}", |json| {
            if json.peek()? != b'"' {
                return Err(json.unexpected("a key in quotation marks"));
            }
            json.scalar()?;
            std::mem::swap(&mut key, &mut json.text);
            if !json.take(b':')? {
                return Err(json.unexpected("':'"));
            }
            field(json, &key)
        })?;
        self.keys.push(key);
        Ok(())
    }

    /// Takes a value of any kind.
    pub fn skip(&mut self) -> Result<()> {
        match self.peek()? {
            b'{' => self.object(|json, _| json.skip()),
            b'[' => self.array(Self::skip),
            _ => self.scalar().map(drop),
        }
    }

    /// Takes a string, or a number or a word as it is written.
    pub fn scalar(&mut self) -> Result<&[u8]> {
        let is_string = self.peek()? == b'"';
        let (mut end, mut is_escaped) = (usize::from(is_string), false);
        loop {
            let bytes = self.stream.peek(end + 1)?;
            let Some(rest) = bytes.get(end..).filter(|rest| !rest.is_empty()) else {
                return Err(self.cut());
            };
            let found = match is_string {
                true => memchr::memchr3(b'"', b'\\', b'\n', rest),
                false => {
                    rest.iter().position(|b| !(b.is_ascii_alphanumeric() || b"+-.".contains(b)))
                }
            };
            end += found.unwrap_or(rest.len());
            if end > MAX_LINE {
                let line = self.line;
                refuse!(
                    TooLarge { limit: MAX_LINE },
                    at = Position::Line(line),
                    "a value is longer than {MAX_LINE} bytes; take it out"
                );
            }
            match bytes.get(end) {
                None => {}
                Some(b'\\') if is_string => (end, is_escaped) = (end + 2, true),
                Some(b'\n') if is_string => return Err(self.unexpected("text that is closed")),
                Some(_) if end == 0 => return Err(self.unexpected("a number or text")),
                Some(_) => break,
            }
        }
        let quotes = usize::from(is_string);
        let written = &self.stream.peek(0)?[..end + quotes];
        let plain = is_escaped.then(|| serde_json::from_str::<String>(&decode(written)).ok());
        self.text.clear();
        // Logs hold escapes that JSON lacks, such as nginx's \x22, which are kept as they are.
        match plain.flatten() {
            Some(plain) => self.text.extend_from_slice(plain.as_bytes()),
            None => self.text.extend_from_slice(&written[quotes..end]),
        }
        self.stream.advance(end + quotes);
        Ok(&self.text)
    }

    pub fn string(&mut self) -> Result<String> {
        Ok(decode(self.scalar()?).into_owned())
    }

    /// Takes the values of a file, one after another. Returns the line at which it is cut short.
    pub fn each_value(
        &mut self,
        mut value: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<Option<u64>> {
        while self.next_byte()?.is_some() {
            match value(self) {
                Err(_) if self.is_cut => break,
                outcome => outcome?,
            }
            if self.next_byte()? == Some(b',') {
                self.stream.advance(1);
            }
        }
        Ok((self.is_cut || self.stream.is_cut).then_some(self.line))
    }
}
