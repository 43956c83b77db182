//! Bytes from a file or a pipe, with a look ahead.

use std::io::{self, ErrorKind, Read};

use crate::error::Result;

/// Small enough to stay in the processor's cache between the read and the parse.
const CHUNK: usize = 1 << 17;

/// A buffered reader that can show any number of bytes before they are taken.
pub(super) struct Stream<'a> {
    source: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    ended: bool,
    /// The number of bytes taken so far.
    pub offset: u64,
    /// Whether a compressed source stopped before its proper end.
    pub is_cut: bool,
}

impl<'a> Stream<'a> {
    pub fn new(source: impl Read + 'a) -> Self {
        let source = Box::new(source);
        Self {
            source,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            ended: false,
            offset: 0,
            is_cut: false,
        }
    }

    /// All that is buffered, which is less than `least` only at the end of the source.
    #[inline]
    pub fn peek(&mut self, least: usize) -> Result<&[u8]> {
        if self.end - self.start < least {
            self.refill(least)?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    /// The next `length` bytes, or all that are left.
    pub fn head(&mut self, length: usize) -> Result<&[u8]> {
        self.peek(length).map(|bytes| &bytes[..bytes.len().min(length)])
    }

    /// Takes bytes that [`Self::peek`] has shown.
    #[inline]
    pub fn advance(&mut self, length: usize) {
        self.start += length;
        self.offset += length as u64;
    }

    #[cold]
    fn refill(&mut self, least: usize) -> io::Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        while self.end < least && !self.ended {
            if self.buffer.len() < self.end + CHUNK {
                self.buffer.resize(self.end + CHUNK, 0);
            }
            match self.source.read(&mut self.buffer[self.end..self.end + CHUNK]) {
                Ok(0) => self.ended = true,
                Ok(length) => self.end += length,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                    (self.ended, self.is_cut) = (true, true);
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl Read for Stream<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.start == self.end {
            self.refill(1)?;
        }
        if self.start == self.end && self.is_cut {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        let length = out.len().min(self.end - self.start);
        out[..length].copy_from_slice(&self.buffer[self.start..self.start + length]);
        self.advance(length);
        Ok(length)
    }
}
