//! The options that add a sample to polls.

use std::path::PathBuf;

use burstline::{Effort, Input, Result, Sample, Source, parse_time, read_with_sample};
use clap::Args;

use super::{READING, SourceArgs};

/// A short, fine measurement of the link whose polls are the source.
#[derive(Args)]
pub struct SampleArgs {
    /// A few busy minutes of the same link, such as a capture, with which polls answer for milliseconds
    ///
    /// Repeat the option, or name a folder, to give several. The options that choose and count
    /// packets then apply to the sample, and the other options for reading to the polls.
    #[arg(long, value_name = "FILE")]
    sample: Vec<PathBuf>,
    /// Length of a slot in the sample, such as 1ms
    #[arg(long, value_name = "TIME", value_parser = parse_time, requires = "sample", help_heading = READING, hide_short_help = true)]
    pub sample_slot: Option<f64>,
}

impl SampleArgs {
    pub fn inputs(&self) -> Vec<Input> {
        self.sample.iter().map(Input::file).collect()
    }

    /// Reads the source and its sample, if it has one. The finer of them is read for `delay`.
    pub fn open(
        &self,
        source: &SourceArgs,
        delay: Option<f64>,
        effort: &Effort,
    ) -> Result<(Source, Option<Sample>)> {
        let options = source.options(delay)?;
        read_with_sample(&source.inputs(), &self.inputs(), self.sample_slot, &options, effort)
    }
}
