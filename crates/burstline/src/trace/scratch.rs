//! Blocks of bytes in a nameless temporary file, which several passes may read at once.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use crate::error::{Error, Result};

/// The lock keeps a seek together with its read.
type Shared = Arc<Mutex<File>>;

#[derive(Default)]
pub(crate) struct Blocks {
    /// It is made for the first block.
    file: Option<Shared>,
    /// Where each block ends.
    ends: Vec<u64>,
    /// The newest block is written while the next is filled. Its room then serves again.
    writing: Mutex<Option<JoinHandle<Result<Vec<u8>>>>>,
}

impl Blocks {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Adds these bytes as a block, and empties them.
    #[cold]
    pub fn take(&mut self, bytes: &mut Vec<u8>) -> Result<()> {
        let file = match &self.file {
            Some(file) => file.clone(),
            None => Arc::new(Mutex::new(tempfile::tempfile().map_err(in_scratch)?)),
        };
        self.file = Some(file.clone());
        let start = self.start_of(self.len());
        self.ends.push(start + bytes.len() as u64);
        let mut block = std::mem::replace(bytes, self.finish_writing()?);
        let write = move || {
            at(&file, start, |file| file.write_all(&block))?;
            block.clear();
            Ok(block)
        };
        self.writing = Mutex::new(Some(thread::Builder::new().spawn(write)?));
        Ok(())
    }

    /// Replaces what `room` holds with a block, or with its first `most` bytes.
    pub fn read(&self, index: usize, most: usize, room: &mut Vec<u8>) -> Result<()> {
        self.finish_writing()?;
        let start = self.start_of(index);
        room.resize(most.min((self.ends[index] - start) as usize), 0);
        let file = self.file.as_ref().expect("a block was taken");
        at(file, start, |file| file.read_exact(room))
    }

    /// Waits for the newest block, and gives its room. The lock makes other passes wait too.
    fn finish_writing(&self) -> Result<Vec<u8>> {
        let mut writing = self.writing.lock().unwrap_or_else(PoisonError::into_inner);
        writing.take().map_or(Ok(Vec::new()), |it| it.join().expect("writing does not panic"))
    }

    fn start_of(&self, index: usize) -> u64 {
        index.checked_sub(1).map_or(0, |before| self.ends[before])
    }
}

fn at(file: &Shared, place: u64, work: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
    let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
    file.seek(SeekFrom::Start(place)).and_then(|_| work(&mut file)).map_err(in_scratch)
}

pub(crate) fn in_scratch(error: std::io::Error) -> Error {
    let folder = std::env::temp_dir();
    let message = format!(
        "cannot keep a temporary file in {} ({error}); make room there, or set TMPDIR",
        folder.display()
    );
    std::io::Error::other(message).into()
}
