//! The options that say how a source is read.

use std::path::{Path, PathBuf};

use burstline::{Error, Origin, ReadOptions, Result, units};

use crate::terminal::Page;

#[derive(clap::Args)]
pub struct SourceArgs {
    paths: Vec<PathBuf>,
    #[arg(long, value_parser = units::parse_time)]
    slot: Option<f64>,
}

impl SourceArgs {
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    pub fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::default();
        options.slot = self.slot;
        Ok(options)
    }

    pub fn protect(&self, output: &Path) -> Result<()> {
        protect(&self.paths, output)
    }
}

pub fn protect(inputs: &[PathBuf], output: &Path) -> Result<()> {
    if inputs.iter().any(|input| input == output) {
        return Err(Error::input("the output is also an input; choose another name"));
    }
    Ok(())
}

pub fn describe(_page: &mut Page, _origin: &Origin) {}
