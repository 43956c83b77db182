//! One file for each command.

use burstline::{Error, Result};
use clap::{Args, Subcommand};

/// Options that every command takes.
#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Common {
    /// Print the result as JSON, in seconds and the source's own unit
    #[arg(long, global = true)]
    pub json: bool,
    /// Seed of the random numbers; the same seed gives the same answer
    #[arg(long, global = true, default_value_t = 0, value_name = "N")]
    seed: u64,
    /// Threads to use, which never changes the answer [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self, common: &Common) -> Result<()> {
        if let Some(threads) = common.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
            pool.build_global().map_err(|error| Error::input(error.to_string()).at("--threads"))?;
        }
        match self {}
    }
}
