//! The `burstline` command.

mod commands;
mod describe;
mod progress;
mod reading;
mod report;
mod terminal;

use std::process::ExitCode;

use burstline::{Error, ErrorKind};
use clap::Parser;

/// How big must this link, or its buffer, be for this traffic?
#[derive(Parser)]
#[command(name = "burstline", version, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    common: commands::Common,
}

fn main() -> ExitCode {
    let Arguments { command, common } = Arguments::parse();
    command.run(&common).map_or_else(fail, |()| ExitCode::SUCCESS)
}

fn fail(error: Error) -> ExitCode {
    if error.kind() == ErrorKind::ClosedPipe {
        return ExitCode::SUCCESS;
    }
    terminal::complain("error", &error.to_string());
    ExitCode::from(if error.kind() == ErrorKind::Input { 2 } else { 1 })
}
