//! `burstline size --each`

use std::path::PathBuf;

use burstline::{EachOptions, Links, Result, SizeRequest, Spelling, check_output, size_each};
use clap::Args;

use crate::options::{self, Common, SourceArgs};
use crate::reply::Reply;

const HEADING: &str = "Many links";

#[derive(Args)]
pub struct EachArgs {
    /// Size each file, also in a folder, and each column or series, as a link of its own
    #[arg(long, conflicts_with = "report", help_heading = HEADING)]
    pub each: bool,
    /// Print the table as CSV, in seconds and each source's own unit
    #[arg(long, requires = "each", conflicts_with = "json", help_heading = HEADING)]
    csv: bool,
    /// Write that CSV to this file
    #[arg(short, long, value_name = "FILE", requires = "each", help_heading = HEADING)]
    output: Option<PathBuf>,
}

impl EachArgs {
    pub fn run(self, source: &SourceArgs, request: SizeRequest, common: &Common) -> Result<Reply> {
        let (inputs, output) = (source.inputs(), options::file(self.output.as_deref()));
        output.iter().try_for_each(|path| check_output(&inputs, path))?;
        let mut options = EachOptions::default();
        (options.size, options.reading) = (request, source.options(None)?);
        let links = size_each(&inputs, &options)?;
        output.iter().try_for_each(|path| links.save_csv(path, Spelling::Command))?;
        let is_failure = links.failed == links.rows.len();
        let prints_csv = (self.csv || self.output.is_some()) && output.is_none() && !common.json;
        let mut reply = match prints_csv {
            true => Reply::table(
                links,
                |it: &Links, out| it.write_csv(out, Spelling::Command),
                |it| it.answer().into(),
            ),
            false => Reply::new(links).wrote(output),
        };
        reply.is_failure = is_failure;
        Ok(reply)
    }
}
