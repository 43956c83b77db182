//! The command `bin`, from its inputs to its outputs.

use std::path::Path;

use super::bin;
use crate::ask::request::{Answer, Argument, Files, Request};
use crate::effort::Effort;
use crate::error::{Result, input_error};

/// Endings that promise another format than CSV.
const OTHER_FORMATS: [&str; 8] = ["npy", "pcap", "pcapng", "json", "xlsx", "gz", "zst", "xz"];

/// All that `bin` is given.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct BinRequest {
    /// What is read, and where the table goes.
    pub files: Files,
    /// Who hears of the progress, and the cluster that bins several captures.
    pub effort: Effort,
}

impl Request for BinRequest {
    fn files(&mut self) -> &mut Files {
        &mut self.files
    }

    fn effort(&mut self) -> &mut Effort {
        &mut self.effort
    }

    fn set(&mut self, argument: &Argument) -> Result<()> {
        argument.give_to(&mut [&mut self.effort, &mut self.files])
    }

    fn run(&self) -> Result<Answer> {
        self.files.check(&[], &[])?;
        if let Some(path) = &self.files.output {
            require_csv(path)?;
        }
        let binned = bin(self)?;
        self.effort.report("writing", 0.0);
        self.files.finish(binned, &[])
    }
}

fn require_csv(path: &Path) -> Result<()> {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if OTHER_FORMATS.contains(&&*ending) {
        let error = input_error!(Unwritable, "the slots are written as CSV; end the name in .csv");
        return Err(error.in_file(path.display()));
    }
    Ok(())
}
