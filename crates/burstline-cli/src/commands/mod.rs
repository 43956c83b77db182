//! One file for each command.

mod backtest;
mod bin;
mod fit;
mod generate;
mod inspect;
mod methods;
mod options;
mod overflow;
mod plan;
mod size;

use burstline::{Effort, Error, Result};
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

impl Common {
    /// The seed, and a progress bar that lasts until the result is dropped.
    fn effort(&self) -> Effort {
        let mut effort = Effort::default();
        effort.seed = self.seed;
        crate::progress::follow(&mut effort);
        effort
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the capacity for a delay or a buffer, or the buffer for a capacity
    Size(size::Size),
    /// Find how often a given link overflows, is congested or loses work
    Overflow(overflow::Overflow),
    /// Size a link as its sources multiply, or year by year as they grow
    Plan(plan::Plan),
    /// Size each period of a trace from the one before, and see how the advice held
    Backtest(backtest::Backtest),
    /// Describe a trace or a model: its mean, its variance and its Hurst parameter
    Inspect(inspect::Inspect),
    /// Fit a model to a trace
    Fit(fit::Fit),
    /// Write synthetic traffic from a model
    Generate(generate::Generate),
    /// Turn a capture, a log or an export into the amount in each slot
    Bin(bin::Bin),
}

impl Command {
    pub fn run(self, common: &Common) -> Result<()> {
        if let Some(threads) = common.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
            pool.build_global().map_err(|error| Error::input(error.to_string()).at("--threads"))?;
        }
        match self {
            Self::Size(command) => command.run(common),
            Self::Overflow(command) => command.run(common),
            Self::Plan(command) => command.run(common),
            Self::Backtest(command) => command.run(common),
            Self::Inspect(command) => command.run(common),
            Self::Fit(command) => command.run(common),
            Self::Generate(command) => command.run(common),
            Self::Bin(command) => command.run(common),
        }
    }
}
