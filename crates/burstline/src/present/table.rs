//! The rows of a result, for a spreadsheet.

use std::io::Write;
use std::path::Path;

use crate::error::Result;
use crate::output::write_whole;

type Writer<'a> = Box<dyn Fn(&mut dyn Write) -> Result<()> + 'a>;

/// The rows of a result, in seconds and the source's own unit.
pub struct Table<'a>(Writer<'a>);

impl<'a> Table<'a> {
    pub(crate) fn written_by(write: impl Fn(&mut dyn Write) -> Result<()> + 'a) -> Self {
        Self(Box::new(write))
    }

    /// Writes the rows as CSV.
    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        self.0(out)
    }

    /// Writes the same CSV to a file, whole or not at all.
    pub fn save_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path.as_ref(), |out| self.write_csv(out))
    }
}
