//! `burstline completions`

use burstline::Result;
use clap::{Args, Command};
use clap_complete::Shell;

use crate::terminal;

#[derive(Args)]
#[command(
    after_help = "Example:\n  burstline completions bash > ~/.local/share/bash-completion/completions/burstline"
)]
pub struct CompletionsArgs {
    /// The shell
    shell: Shell,
}

impl CompletionsArgs {
    pub fn run(self, mut program: Command) -> Result<()> {
        // Written to memory first, since the generator panics at a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "burstline", &mut script);
        terminal::write(|out| Ok(out.write_all(&script)?))
    }
}
