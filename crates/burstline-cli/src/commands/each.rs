//! `burstline size --each`, and the table that `forecast --each` gives too.

use std::io::Write;
use std::path::{Path, PathBuf};

use burstline::{
    EachOptions, Links, Result, SizeRequest, Spelling, Summarize, check_output, size_each,
};
use clap::Args;
use serde::Serialize;

use crate::options::{self, Common, SourceArgs};
use crate::reply::Reply;

pub const HEADING: &str = "Many links";

#[derive(Args)]
pub struct EachArgs {
    /// Size each file, also in a folder, and each column or series, as a link of its own
    #[arg(long, conflicts_with = "report", help_heading = HEADING)]
    pub each: bool,
    /// Give a row to each class of a capture: dscp, vlan, interface, src, dst or port
    #[arg(long, value_name = "FIELD", requires = "each", help_heading = HEADING)]
    by: Option<burstline::By>,
    #[command(flatten)]
    table: TableArgs,
}

#[derive(Args)]
pub struct TableArgs {
    /// Print the table as CSV, in seconds and each source's own unit
    #[arg(long, requires = "each", conflicts_with = "json", help_heading = HEADING)]
    csv: bool,
    /// Write that CSV to this file
    #[arg(short, long, value_name = "FILE", requires = "each", help_heading = HEADING)]
    output: Option<PathBuf>,
}

impl EachArgs {
    pub fn run(self, source: &SourceArgs, request: SizeRequest, common: &Common) -> Result<Reply> {
        let (inputs, output) = (source.inputs(), self.table.file());
        output.iter().try_for_each(|path| check_output(&inputs, path))?;
        let mut options = EachOptions::default();
        (options.size, options.reading) = (request, source.options(None)?);
        options.by = self.by;
        let links = size_each(&inputs, &options)?;
        output.iter().try_for_each(|path| links.save_csv(path, Spelling::Command))?;
        let is_failure = links.failed == links.rows().len();
        let write = |it: &Links, out: &mut dyn Write| it.write_csv(out, Spelling::Command);
        Ok(self.table.reply(links, write, is_failure, common))
    }
}

impl TableArgs {
    /// The file for the CSV, if it is to be written to one.
    pub fn file(&self) -> Option<&Path> {
        options::file(self.output.as_deref())
    }

    /// The links in words, as JSON, or as the CSV that `write` makes.
    pub fn reply<T: Summarize + Serialize + 'static>(
        &self,
        links: T,
        write: fn(&T, &mut dyn Write) -> Result<()>,
        is_failure: bool,
        common: &Common,
    ) -> Reply {
        let wants_csv = self.csv || self.output.is_some();
        let mut reply = match wants_csv && self.file().is_none() && !common.json {
            true => Reply::table(links, write, |it| it.answer().into()),
            false => Reply::new(links).wrote(self.file()),
        };
        reply.is_failure = is_failure;
        reply
    }
}
