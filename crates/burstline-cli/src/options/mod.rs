//! The options that several commands share, and how their help is laid out.
//!
//! An option with no heading is a usual one, and is listed first. One with `hide_short_help` is
//! shown by `--help` and not by `-h`.

mod common;
mod goal;
mod method;
mod queue;
mod sample;
mod source;
mod table;

use std::path::Path;

use burstline::{Result, Setting, Unit};

pub use self::common::Common;
pub use self::goal::GoalArgs;
pub use self::method::Choice;
pub use self::queue::QueueArgs;
pub use self::sample::SampleArgs;
pub use self::source::{READING, SourceArgs};
pub use self::table::TableArgs;

/// The heading of the options that few users need.
pub const MORE: &str = "More options";

/// A command's help, with its example above the options, where it is seen without scrolling.
pub const HELP_LAYOUT: &str = "\
{about-with-newline}
{usage-heading} {usage}

{before-help}{all-args}

-h shows the usual options, and --help all of them.";

/// The file that `-o` names. `-` stands for standard output, which is no file.
pub fn file(output: Option<&Path>) -> Option<&Path> {
    output.filter(|path| *path != Path::new("-"))
}

/// The value of `--capacity` in a source's unit.
pub fn capacity(text: &str, unit: &Unit) -> Result<f64> {
    unit.parse_rate(text).map_err(|error| error.at_option(Setting::Capacity))
}
