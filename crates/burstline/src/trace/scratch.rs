//! Blocks of bytes in a nameless temporary file, which several passes may read at once.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use crate::error::{Error, Result};

#[derive(Default)]
pub(crate) struct Blocks {
    /// It is made for the first block. The lock keeps a seek together with its read.
    file: Option<Mutex<File>>,
    /// Where each block ends.
    ends: Vec<u64>,
}

impl Blocks {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Adds these bytes as a block, and empties them.
    #[cold]
    pub fn take(&mut self, bytes: &mut Vec<u8>) -> Result<()> {
        if self.file.is_none() {
            self.file = Some(Mutex::new(tempfile::tempfile().map_err(in_scratch)?));
        }
        let start = self.start_of(self.len());
        self.at(start, |file| file.write_all(bytes))?;
        self.ends.push(start + bytes.len() as u64);
        bytes.clear();
        Ok(())
    }

    /// Replaces what `room` holds with a block, or with its first `most` bytes.
    pub fn read(&self, index: usize, most: usize, room: &mut Vec<u8>) -> Result<()> {
        let start = self.start_of(index);
        room.resize(most.min((self.ends[index] - start) as usize), 0);
        self.at(start, |file| file.read_exact(room))
    }

    fn start_of(&self, index: usize) -> u64 {
        index.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    fn at(&self, place: u64, work: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(place)).and_then(|_| work(&mut file)).map_err(in_scratch)
    }
}

pub(crate) fn in_scratch(error: std::io::Error) -> Error {
    let folder = std::env::temp_dir();
    let message = format!(
        "cannot keep a temporary file in {} ({error}); make room there, or set TMPDIR",
        folder.display()
    );
    std::io::Error::other(message).into()
}
