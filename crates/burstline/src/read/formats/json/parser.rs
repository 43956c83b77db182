//! JSON, taken piece by piece from a stream.
//!
//! jiter parses each piece. It keeps the digits of a number as they are written and takes the `NaN`
//! that Python writes, but it wants its text in memory, so it is shown a window that moves on.

use jiter::JiterErrorType::JsonError;
use jiter::JsonErrorType::{EofWhileParsingString, TrailingComma};
use jiter::{Jiter, JiterError, JiterResult, Peek};

use crate::error::{Error, Position, Result, input_error, refuse};
use crate::read::bytes::encoding::decode;
use crate::read::bytes::stream::Stream;
use crate::read::formats::text::{MAX_LINE, MAX_ROWLESS_BYTES, too_long_without_a_row};
use crate::read::table::quote;

pub const MAX_DEPTH: usize = 128;

pub struct Json<'s, 'a> {
    stream: &'s mut Stream<'a>,
    depth: usize,
    /// The key, the string or the number that was taken last.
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
        let last_row = stream.offset;
        Self { stream, depth: 0, text: vec![], keys: vec![], last_row, line: 1, is_cut: false }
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
            self.require_row_within(0)?;
            match self.stream.peek(1)?.first().copied() {
                Some(b' ' | b'\t' | b'\r' | b'\n' | 0x1a) => self.advance(1)?,
                // People put a comment above the JSON, and paste it from Markdown.
                Some(b'#' | b'/' | b'`') => {
                    let head = self.stream.head(1000)?;
                    let length = memchr::memchr2(b'\n', b'\r', head).unwrap_or(head.len());
                    self.stream.advance(length);
                }
                other => return Ok(other),
            }
        }
    }

    /// The first byte of the value or the mark that must come next.
    #[inline]
    pub fn peek(&mut self) -> Result<u8> {
        self.next_byte()?.ok_or_else(|| self.cut())
    }

    /// Takes an array. `item` must take each value.
    pub fn array(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.descend()?;
        let mut has_item = self.step(|jiter, _| Ok(jiter.next_array()?.is_some()))?;
        while has_item {
            item(self)?;
            has_item = self.step(|jiter, _| Ok(jiter.array_step()?.is_some()))?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// Takes an object. `field` is given each key, and must take its value.
    pub fn object(&mut self, mut field: impl FnMut(&mut Self, &[u8]) -> Result<()>) -> Result<()> {
        self.descend()?;
        let mut key = self.keys.pop().unwrap_or_default();
        let mut has_field = self.step(|jiter, text| Ok(keep(jiter.next_object_bytes()?, text)))?;
        while has_field {
            std::mem::swap(&mut key, &mut self.text);
            field(self, &key)?;
            has_field = self.step(|jiter, text| Ok(keep(jiter.next_key_bytes()?, text)))?;
        }
        self.keys.push(key);
        self.depth -= 1;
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
        self.step(|jiter, text| {
            let written = match jiter.peek()? {
                Peek::String => jiter.known_bytes()?,
                word @ (Peek::Null | Peek::True | Peek::False) => {
                    jiter.known_skip(word)?;
                    jiter.slice_to_current(0)
                }
                other => jiter.known_number_bytes(other)?,
            };
            Ok(keep(Some(written), text))
        })?;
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

    /// Has `parse` take one piece, and widens the window until all of the piece is in it. `parse`
    /// returns false if the piece ends an array or an object.
    #[inline(always)]
    fn step(
        &mut self,
        parse: impl Fn(&mut Jiter, &mut Vec<u8>) -> JiterResult<bool>,
    ) -> Result<bool> {
        let first = self.peek()?;
        let mut least = 1;
        loop {
            let window = self.stream.peek(least)?;
            let length = window.len();
            let mut jiter = Jiter::new(window).with_allow_inf_nan();
            match parse(&mut jiter, &mut self.text) {
                // A number that ends the window may have more digits.
                Ok(_) if jiter.current_index() == length && window[length - 1].is_ascii_digit() => {
                }
                Ok(_) if self.text.len() > MAX_LINE => return Err(self.too_long()),
                Ok(goes_on) => {
                    let taken = jiter.current_index();
                    return self.advance(taken).map(|()| goes_on);
                }
                Err(error) if error.error_type == JsonError(EofWhileParsingString) => {}
                Err(error) if error.index < length => return self.recover(&error),
                Err(_) => {}
            }
            if length < least {
                self.advance(length)?;
                return Err(self.cut());
            } else if first == b'"' && length > MAX_LINE {
                return Err(self.too_long());
            }
            self.require_row_within(length)?;
            least = length + 1 + length / 2;
        }
    }

    /// Goes on after a fault that leaves no doubt of what was meant, and words any other.
    #[cold]
    fn recover(&mut self, error: &JiterError) -> Result<bool> {
        let window = self.stream.head(MAX_LINE)?;
        if error.error_type == JsonError(TrailingComma)
            && let Some(end) = memchr::memchr2(b']', b'}', window)
        {
            return self.advance(end + 1).map(|()| false);
        }
        // Logs hold escapes that JSON lacks, such as nginx's \x22, which are kept as they are.
        if let Some(text) = window.strip_prefix(b"\"").and_then(up_to_quotation_mark) {
            keep(Some(text), &mut self.text);
            let length = text.len() + 2;
            return self.advance(length).map(|()| true);
        }
        if window.starts_with(b"\"") && window.len() < MAX_LINE && !window.contains(&b'\n') {
            return Err(self.cut());
        }
        let line = window.trim_ascii_start().split(|&byte| byte == b'\n').next();
        let found = quote(line.unwrap_or_default());
        self.advance(error.index)?;
        refuse!(
            Unreadable,
            at = Position::Line(self.line),
            "the JSON is malformed at {found}: {}; correct it",
            error.error_type.to_string()
        )
    }

    #[inline(always)]
    fn advance(&mut self, length: usize) -> Result<()> {
        let taken = &self.stream.peek(0)?[..length];
        self.line += taken.iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.stream.advance(length);
        Ok(())
    }

    fn descend(&mut self) -> Result<()> {
        if self.depth == MAX_DEPTH {
            refuse!(
                TooLarge { limit: MAX_DEPTH },
                at = Position::Line(self.line),
                "the JSON is nested more than {MAX_DEPTH} deep; flatten it"
            );
        }
        self.depth += 1;
        Ok(())
    }

    /// Refuses to go so many bytes further, if that is too far from the last row.
    #[inline(always)]
    fn require_row_within(&self, ahead: usize) -> Result<()> {
        if self.stream.offset + ahead as u64 - self.last_row > MAX_ROWLESS_BYTES {
            return Err(too_long_without_a_row(MAX_ROWLESS_BYTES, "bytes", self.line));
        }
        Ok(())
    }

    fn cut(&mut self) -> Error {
        self.is_cut = true;
        let at = Position::Line(self.line);
        input_error!(Unreadable, at = at, "the JSON is cut short; copy the file again")
    }

    #[cold]
    fn too_long(&self) -> Error {
        input_error!(
            TooLarge { limit: MAX_LINE },
            at = Position::Line(self.line),
            "a value is longer than {MAX_LINE} bytes; take it out"
        )
    }
}

/// Copies a key or a value out of the window, and tells whether there was one.
#[inline(always)]
fn keep(found: Option<&[u8]>, text: &mut Vec<u8>) -> bool {
    let written = found.unwrap_or_default();
    text.clear();
    if written.contains(&b'\\')
        && let Ok(plain) = Jiter::new(format!("\"{}\"", decode(written)).as_bytes()).next_str()
    {
        text.extend_from_slice(plain.as_bytes());
    } else {
        text.extend_from_slice(written);
    }
    found.is_some()
}

/// What comes before the mark that closes a string on this line.
fn up_to_quotation_mark(text: &[u8]) -> Option<&[u8]> {
    let mut end = 0;
    loop {
        match text.get(end)? {
            b'"' => return Some(&text[..end]),
            b'\n' => return None,
            b'\\' => end += 2,
            _ => end += 1,
        }
    }
}
