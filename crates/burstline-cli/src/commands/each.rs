//! `burstline size --each`

use std::io::Write;

use burstline::{EachOptions, Links, Result, SizeRequest, Spelling, check_outputs, size_each};
use clap::{Arg, Args};

use crate::options::{Common, SourceArgs, TableArgs};
use crate::reply::Reply;

pub const HEADING: &str = "Many links";

#[derive(Args)]
#[command(mut_args(only_with_each))]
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

/// Only many links make a table.
pub fn only_with_each(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "csv" | "output" => arg.requires("each").help_heading(HEADING),
        _ => arg,
    }
}

impl EachArgs {
    pub fn run(self, source: &SourceArgs, request: SizeRequest, common: &Common) -> Result<Reply> {
        let (inputs, output) = (source.inputs(), self.table.file());
        check_outputs(&inputs, output.as_ref())?;
        let mut options = EachOptions::default();
        (options.size, options.reading) = (request, source.options(None)?);
        options.by = self.by;
        let links = size_each(&inputs, &options)?;
        output.iter().try_for_each(|path| links.save_csv(path, Spelling::Command))?;
        let is_failure = links.failed == links.rows().len();
        let write = |it: &Links, out: &mut dyn Write| it.write_csv(out, Spelling::Command);
        Ok(self.table.reply(links, write, common).failed_if(is_failure))
    }
}
