//! Bytes from a file or a pipe, with a look ahead.

use std::fs::File;
use std::io::{self, BufRead, ErrorKind, Read, Seek, Write};

use crate::error::Result;
use crate::trace::in_scratch;

/// Small enough to stay in the processor's cache between the read and the parse.
const CHUNK: usize = 1 << 17;

/// A buffered reader that can show any number of bytes before they are taken.
pub struct Stream<'a> {
    source: Box<dyn Read + Send + 'a>,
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
    pub fn new(source: impl Read + Send + 'a) -> Self {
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
        Ok(self.look(least)?)
    }

    /// The same, for a decoder.
    #[inline]
    pub fn look(&mut self, least: usize) -> io::Result<&[u8]> {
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

    /// Takes bytes into `room` with no copy between, and returns how many. They fill half of it at
    /// the least, but for the end of the source.
    pub fn take_into(&mut self, room: &mut [u8]) -> Result<usize> {
        let mut filled = room.len().min(self.end - self.start);
        room[..filled].copy_from_slice(&self.buffer[self.start..][..filled]);
        self.start += filled;
        while filled < room.len() / 2 && !self.ended {
            filled += self.read_source(&mut room[filled..])?;
        }
        self.offset += filled as u64;
        Ok(filled)
    }

    /// Returns the bytes that were taken last, so that they come again.
    pub fn put_back(&mut self, bytes: &[u8]) {
        let lacking = bytes.len().saturating_sub(self.start);
        if lacking > 0 {
            self.buffer.resize(self.buffer.len().max(self.end + lacking), 0);
            self.buffer.copy_within(self.start..self.end, self.start + lacking);
            self.start += lacking;
            self.end += lacking;
        }
        self.start -= bytes.len();
        self.buffer[self.start..][..bytes.len()].copy_from_slice(bytes);
        self.offset -= bytes.len() as u64;
    }

    /// Copies the rest to a nameless temporary file, for a format that must be read out of order.
    pub fn spool(&mut self) -> Result<File> {
        let mut file = tempfile::tempfile().map_err(in_scratch)?;
        loop {
            let bytes = self.peek(1)?;
            let length = bytes.len();
            if length == 0 {
                return file.rewind().map(|()| file).map_err(in_scratch);
            }
            file.write_all(bytes).map_err(in_scratch)?;
            self.advance(length);
        }
    }

    #[cold]
    fn refill(&mut self, least: usize) -> io::Result<()> {
        crate::interrupt::check();
        self.buffer.copy_within(self.start..self.end, 0);
        self.end -= self.start;
        self.start = 0;
        while self.end < least && !self.ended {
            let mut buffer = std::mem::take(&mut self.buffer);
            buffer.resize(buffer.len().max(self.end + CHUNK), 0);
            let outcome = self.read_source(&mut buffer[self.end..self.end + CHUNK]);
            self.buffer = buffer;
            self.end += outcome?;
        }
        Ok(())
    }

    /// Reads once, perhaps nothing, and notes the end of the source.
    fn read_source(&mut self, room: &mut [u8]) -> io::Result<usize> {
        match self.source.read(room) {
            Ok(0) => self.ended = true,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                self.ended = true;
                self.is_cut = true;
            }
            outcome => return outcome,
        }
        Ok(0)
    }
}

impl BufRead for Stream<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.look(1)?.is_empty() && self.is_cut {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        self.look(0)
    }

    fn consume(&mut self, length: usize) {
        self.advance(length);
    }
}

impl Read for Stream<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        // A large read goes round an empty buffer, which saves a copy of every byte.
        if self.start == self.end && out.len() >= CHUNK / 2 && !self.ended {
            let length = self.read_source(out)?;
            self.offset += length as u64;
            if length > 0 {
                return Ok(length);
            }
        }
        let length = self.fill_buf()?.read(out)?;
        self.advance(length);
        Ok(length)
    }
}
