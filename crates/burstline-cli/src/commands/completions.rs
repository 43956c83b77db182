//! `burstline completions`

use burstline::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::answer::Answer;
use crate::{Arguments, terminal};

#[derive(Args)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<Answer> {
        // Written to memory first, since the generator panics at a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "burstline", &mut script);
        terminal::write(|out| Ok(out.write_all(&script)?)).map(|()| Answer::default())
    }
}
