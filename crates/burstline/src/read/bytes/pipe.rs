//! A pipe whose start is kept, so that it can be read again if the first reading stops early.

use std::fmt;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, PoisonError};

/// A table shows that it has several series long before this many bytes.
const MOST_KEPT: usize = 16 << 20;

/// Clones share the pipe, and each reads it from its start.
#[derive(Clone)]
pub(crate) struct Pipe {
    shared: Arc<Mutex<Shared>>,
    position: usize,
}

struct Shared {
    rest: Box<dyn Read + Send>,
    /// The number of bytes that were taken from the pipe.
    taken: usize,
    /// All of those, or none once they are too many.
    kept: Vec<u8>,
}

impl Pipe {
    pub fn new(source: impl Read + Send + 'static) -> Self {
        let shared = Shared { rest: Box::new(source), taken: 0, kept: Vec::new() };
        Self { shared: Arc::new(Mutex::new(shared)), position: 0 }
    }
}

impl Read for Pipe {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let mut shared = self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        let length = if self.position == shared.taken {
            shared.take_more(room)?
        } else if shared.kept.len() == shared.taken {
            (&shared.kept[self.position..]).read(room)?
        } else {
            let fault = "the pipe is too long to be read twice; save it as a file";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, fault));
        };
        self.position += length;
        Ok(length)
    }
}

impl Shared {
    fn take_more(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let length = self.rest.read(room)?;
        self.taken += length;
        if self.taken <= MOST_KEPT {
            self.kept.extend_from_slice(&room[..length]);
        } else {
            self.kept = Vec::new();
        }
        Ok(length)
    }
}

impl fmt::Debug for Pipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a pipe")
    }
}
