//! `burstline bin`: the amount in each slot.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use burstline::{Error, Origin, Result, Trace, Warning};
use clap::Args;
use serde::Serialize;

use super::Common;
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
struct Binned<'a> {
    source: &'a Origin,
    start: f64,
    slot: f64,
    amounts: &'a [f64],
    warnings: &'a [Warning],
}

impl Bin {
    pub fn run(self, common: &Common) -> Result<()> {
        let output = self.output.as_deref().filter(|path| *path != Path::new("-"));
        if let Some(path) = output {
            self.source.protect(path)?;
            require_text(path)?;
        }
        let trace = Trace::read(self.source.paths(), &self.source.options()?)?;
        let (source, warnings) = (trace.origin(), trace.warnings());
        match output {
            Some(path) => trace.save_csv(path)?,
            None if !common.json => return print_csv(&trace),
            None => {}
        }
        let result = Binned {
            source,
            start: source.start,
            slot: source.slot,
            amounts: trace.amounts(),
            warnings,
        };
        terminal::print(common.json, &result, warnings, |page| {
            reading::describe(page, source);
            output.into_iter().for_each(|path| page.field("Wrote", path.display().to_string()));
        })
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
fn print_csv(trace: &Trace) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = trace.write_csv(&mut out).and_then(|()| Ok(out.flush()?));
    written.map_err(|error| error.at("standard output"))?;
    for (label, text) in reading::description(trace.origin()) {
        terminal::complain(&label.to_lowercase(), &text);
    }
    terminal::warn(trace.warnings());
    Ok(())
}
