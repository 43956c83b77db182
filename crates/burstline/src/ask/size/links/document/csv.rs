//! Short ways to the table.

use std::io::Write;
use std::path::Path;

use crate::ask::size::links::Links;
use crate::error::{Result, Spelling};
use crate::output::write_whole;

impl Links {
    /// Writes the [`Table`](crate::Table) as CSV.
    pub fn write_csv(&self, out: &mut dyn Write, spelling: Spelling) -> Result<()> {
        let rows = || self.rows().map(|row| (row.name, row.sizing));
        super::columns().for_links(spelling).table(rows).write_csv(out)
    }

    /// Writes the same CSV to a file, whole or not at all.
    pub fn save_csv(&self, path: impl AsRef<Path>, spelling: Spelling) -> Result<()> {
        write_whole(path.as_ref(), |out| self.write_csv(out, spelling))
    }
}
