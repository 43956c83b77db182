//! Checks on the sizes that a Parquet file claims, which its library would allocate on trust.

use std::cell::Cell;
use std::fs::File;
use std::io::Read;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use ::parquet::column::page::{Page, PageMetadata, PageReader};
use ::parquet::errors::{ParquetError, Result};
use ::parquet::file::reader::{ChunkReader, Length};

use crate::error::input_error;

/// The most bytes in a page once it is unpacked. Writers aim at one megabyte.
const MAX_PAGE: u64 = 128 << 20;
/// The most values in a dictionary. Writers give up on a dictionary well before this.
const MAX_DICTIONARY: u32 = 1 << 22;

thread_local! {
    /// A panic on this thread will become an error.
    static IS_ATTEMPTING: Cell<bool> = const { Cell::new(false) };
}

/// Keeps a panic that becomes an error from being printed. All others go to the program's own hook.
fn hush_expected_panics() {
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |fault| {
            if !IS_ATTEMPTING.get() {
                usual(fault);
            }
        }));
    });
}

/// Calls the library, which reports most faults of a file as errors and a few by a panic.
pub fn attempt<T>(work: impl FnOnce() -> Result<T>) -> crate::Result<T> {
    hush_expected_panics();
    IS_ATTEMPTING.set(cfg!(panic = "unwind"));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_ATTEMPTING.set(false);
    let fault = match outcome {
        Ok(Ok(found)) => return Ok(found),
        Ok(Err(ParquetError::General(words))) => words,
        Ok(Err(error)) => error.to_string(),
        Err(_) => "its parts contradict each other".into(),
    };
    Err(input_error!(
        Unreadable,
        "the Parquet file is cut short or corrupt ({fault:.200}); copy it again, or export it as CSV"
    ))
}

/// A file that refuses to be read from the header of a page that is too large.
pub struct CheckedFile(pub File);

impl Length for CheckedFile {
    fn len(&self) -> u64 {
        Length::len(&self.0)
    }
}

impl ChunkReader for CheckedFile {
    type T = <File as ChunkReader>::T;

    fn get_read(&self, start: u64) -> Result<Self::T> {
        /// In Thrift's compact form, this byte announces the next field as a whole number.
        const NUMBER: u8 = 0x15;
        let mut head = Vec::new();
        self.0.get_read(start)?.take(8).read_to_end(&mut head)?;
        // A header starts with the page's type and its size, doubled, in groups of seven bits.
        if let [NUMBER, _, NUMBER, size @ ..] = &head[..] {
            let length = size.iter().position(|&byte| byte < 0x80).map_or(size.len(), |at| at + 1);
            let append = |number: u64, byte: &u8| number << 7 | u64::from(byte & 0x7f);
            if size[..length].iter().rev().fold(0, append) / 2 > MAX_PAGE {
                return Err(ParquetError::General(format!("a page has over {MAX_PAGE} bytes")));
            }
        }
        self.0.get_read(start)
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<bytes::Bytes> {
        if start.saturating_add(length as u64) > self.len() {
            return Err(ParquetError::General("a part lies beyond its end".into()));
        }
        self.0.get_bytes(start, length)
    }
}

/// Pages, of which none is a dictionary that is too large.
pub struct CheckedPages(pub Box<dyn PageReader>);

impl Iterator for CheckedPages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        match self.0.get_next_page()? {
            Some(Page::DictionaryPage { num_values, .. }) if num_values > MAX_DICTIONARY => {
                Err(ParquetError::General(format!("a dictionary has over {MAX_DICTIONARY} values")))
            }
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.0.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.0.skip_next_page()
    }
}
