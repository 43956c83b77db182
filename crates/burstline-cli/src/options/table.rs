//! The options that give a command's table as CSV.

use std::io::Write;
use std::path::{Path, PathBuf};

use burstline::{Result, Summarize};
use clap::Args;
use serde::Serialize;

use super::Common;
use crate::reply::Reply;

#[derive(Args)]
pub struct TableArgs {
    /// Print the table as CSV, in seconds and the source's own unit
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Write that CSV to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl TableArgs {
    /// The file for the CSV, if it is to be written to one.
    pub fn file(&self) -> Option<&Path> {
        super::file(self.output.as_deref())
    }

    /// The result in words, as JSON, or as the CSV that `write` makes.
    pub fn reply<T: Summarize + Serialize + 'static>(
        &self,
        found: T,
        write: fn(&T, &mut dyn Write) -> Result<()>,
        common: &Common,
    ) -> Reply {
        let wants_csv = self.csv || self.output.is_some();
        match wants_csv && self.file().is_none() && !common.json {
            true => Reply::table(found, write, |it| it.answer().into()),
            false => Reply::new(found).wrote(self.file()),
        }
    }
}
