//! One file for each command.

mod backtest;
mod bin;
mod completions;
mod each;
mod fit;
mod generate;
mod goal;
mod inspect;
mod link;
mod man;
mod methods;
mod options;
mod overflow;
mod plan;
mod size;

use std::ffi::OsString;

use burstline::internal::{Cluster, share_replications};
use burstline::{Effort, Result};
use clap::{Args, Subcommand};

pub use self::link::Link;
use crate::answer::Answer;
use crate::host::Host;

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
    pub threads: Option<u16>,
    /// The whole command line.
    #[arg(skip)]
    pub words: Vec<OsString>,
    /// The program that runs the command, if it is not run at a terminal.
    #[arg(skip)]
    pub host: Option<Host>,
}

impl Common {
    /// The seed, and a progress bar that lasts until the result is dropped.
    fn effort(&self) -> Effort {
        let mut effort = Effort::default();
        effort.seed = self.seed;
        self.bar().into_iter().for_each(|bar| effort.on_progress(bar));
        share_replications(&mut effort, self.cluster());
        effort
    }

    fn bar(&self) -> Option<impl Fn(&str, f64) + Send + Sync + 'static> {
        self.host.is_none().then(crate::progress::bar)?
    }

    pub fn cluster(&self) -> Option<Cluster> {
        self.host.as_ref()?.library_cluster()
    }

    /// Whether standard output is free for a table of the command's own.
    fn prints_text(&self) -> bool {
        self.host.is_none() && !self.json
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
    /// Print a script that completes commands and options in a shell
    Completions(completions::Completions),
    /// Print the manual page, in roff
    Man,
}

impl Command {
    pub fn run(self, common: &Common) -> Result<Answer> {
        match self {
            Self::Size(command) => command.run(common),
            Self::Overflow(command) => command.run(common),
            Self::Plan(command) => command.run(common),
            Self::Backtest(command) => command.run(common),
            Self::Inspect(command) => command.run(common),
            Self::Fit(command) => command.run(common),
            Self::Generate(command) => command.run(common),
            Self::Bin(command) => command.run(common),
            Self::Completions(command) => command.run(),
            Self::Man => man::run(),
        }
    }
}
