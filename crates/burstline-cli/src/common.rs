//! The options of every command.

use burstline::Effort;
use clap::Args;

use crate::progress::Progress;

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Common {
    /// Print all that was found, and every warning
    #[arg(long, global = true)]
    pub details: bool,
    /// Print the result as JSON, in seconds and the source's own unit
    #[arg(long, global = true)]
    pub json: bool,
    /// Seed of the random numbers; the same seed gives the same answer
    #[arg(long, global = true, default_value_t = 0, value_name = "N", hide_short_help = true)]
    seed: u64,
    /// Threads to use, which never changes the answer [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), hide_short_help = true)]
    pub threads: Option<u16>,
}

impl Common {
    /// The seed, and a line of progress that lasts until this effort and its clones are dropped.
    pub fn effort(&self) -> Effort {
        let mut effort = Effort::default();
        effort.seed = self.seed;
        if let Some(progress) = Progress::start() {
            effort.on_progress(move |task, done| progress.show(task, done));
        }
        effort
    }
}
