//! The `burstline` command, which the Python package runs too, so that the two cannot differ.
//!
//! None of this is public API. Rust programs use the `burstline` crate.

mod answer;
mod commands;
mod describe;
mod host;
mod page;
mod progress;
mod reading;
mod report;
mod spreadsheet;
mod terminal;

use std::ffi::OsString;

use burstline::{Error, ErrorKind, Result};
use clap::Parser;

pub use self::answer::Answer;
pub use self::host::{Host, work};

/// How big must this link, or its buffer, be for this traffic?
#[derive(Parser)]
#[command(name = "burstline", bin_name = "burstline", version, max_term_width = 100)]
pub struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    common: commands::Common,
}

impl Arguments {
    /// Reads a command line, of which the first word is the program.
    pub fn read(words: Vec<OsString>) -> Result<Self> {
        let mut arguments = Self::try_parse_from(&words).map_err(|error| {
            // What follows the first paragraph is advice for a terminal.
            let text = error.to_string();
            let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
            Error::input(cause.trim_end().replace("\n  ", " "))
        })?;
        arguments.common.words = words;
        Ok(arguments)
    }

    /// The number of threads that was asked for.
    pub fn threads(&self) -> Option<usize> {
        self.common.threads.map(usize::from)
    }

    /// Runs the command for another program, on the current rayon pool, and prints nothing.
    pub fn run_for(mut self, host: Host) -> Result<Answer> {
        self.common.host = Some(host);
        self.command.run(&self.common)
    }

    fn run_at_a_terminal(self) -> Result<u8> {
        if let Some(threads) = self.threads() {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
            pool.build_global().map_err(|error| Error::input(error.to_string()).at("--threads"))?;
        }
        let answer = self.command.run(&self.common)?;
        terminal::print(&answer, self.common.json)?;
        Ok(if answer.is_failure { 2 } else { 0 })
    }
}

/// Runs a command line, and gives its exit status.
pub fn main(words: Vec<OsString>) -> u8 {
    let mut arguments = Arguments::parse_from(&words);
    arguments.common.words = words;
    arguments.run_at_a_terminal().unwrap_or_else(|error| {
        if error.kind() == ErrorKind::ClosedPipe {
            return 0;
        }
        terminal::complain("error", &error.to_string());
        if error.kind() == ErrorKind::Input { 2 } else { 1 }
    })
}
