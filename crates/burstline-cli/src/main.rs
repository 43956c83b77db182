//! The `burstline` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    burstline_cli::main(std::env::args_os().collect()).into()
}
