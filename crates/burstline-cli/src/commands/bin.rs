//! `burstline bin`: the amount in each slot.

use std::path::{Path, PathBuf};

use burstline::{Error, Origin, Result, Trace, Warning};
use clap::Args;
use serde::Serialize;

use super::Common;
use crate::answer::Answer;
use crate::reading::{self, SourceArgs};
use crate::terminal;

#[derive(Args)]
pub struct Bin {
    /// Write the CSV to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    source: SourceArgs,
}

#[derive(Serialize)]
struct Binned {
    source: Origin,
    start: f64,
    slot: f64,
    /// Left out for a program, which is handed the trace itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    amounts: Option<Vec<f64>>,
    warnings: Vec<Warning>,
}

impl Bin {
    pub fn run(self, common: &Common) -> Result<Answer> {
        let output = self.output.as_deref().filter(|path| *path != Path::new("-"));
        if let Some(path) = output {
            reading::check_output(&self.source.inputs(common), path)?;
            require_text(path)?;
        }
        let trace = self.source.open_trace(&self.source.options()?, common)?;
        match output {
            Some(path) => trace.save_csv(path)?,
            None if common.prints_text() => return print_csv(&trace),
            None => {}
        }
        let (source, warnings) = (trace.origin().clone(), trace.warnings().to_vec());
        let (amounts, kept) = match common.host {
            Some(_) => (None, Some(trace)),
            None => (Some(trace.into_amounts()), None),
        };
        let result = Binned { start: source.start, slot: source.slot, source, amounts, warnings };
        let mut answer = Answer::new(result.warnings.clone(), result, |page, result| {
            reading::describe(page, &result.source);
            output.into_iter().for_each(|path| page.field("Wrote", path.display().to_string()));
        });
        answer.trace = kept;
        Ok(answer)
    }
}

/// Refuses a name that promises another format than the CSV that the file would hold.
fn require_text(path: &Path) -> Result<()> {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    match &*ending {
        "npy" | "pcap" | "pcapng" | "json" | "xlsx" | "gz" | "zst" | "xz" => {
            Err(Error::input("bin writes CSV; end the name in .csv, or use --json")
                .at(path.display()))
        }
        _ => Ok(()),
    }
}

/// Standard output holds nothing but the table, so that it can be piped.
fn print_csv(trace: &Trace) -> Result<Answer> {
    terminal::write(|out| trace.write_csv(out))?;
    for (label, text) in reading::description(trace.origin()) {
        terminal::complain(&label.to_lowercase(), &text);
    }
    Ok(Answer::printed(trace.warnings().to_vec()))
}
