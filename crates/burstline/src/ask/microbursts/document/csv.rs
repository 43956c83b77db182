//! Short ways to the table.

use std::io::Write;
use std::path::Path;

use crate::ask::microbursts::Microbursts;
use crate::error::Result;
use crate::output::write_whole;
use crate::present::Summarize;

impl Microbursts {
    /// Writes the [`Table`](crate::Table) as CSV.
    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        self.table().map_or(Ok(()), |table| table.write_csv(out))
    }

    /// Writes the same CSV to a file, whole or not at all.
    pub fn save_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path.as_ref(), |out| self.write_csv(out))
    }
}
