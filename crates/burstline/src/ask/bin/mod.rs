//! The amount in each slot.

pub(crate) mod document;

use std::path::{Path, PathBuf};

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::files::check_outputs;
use crate::effort::Effort;
use crate::error::{Result, input_error};
use crate::read::ReadOptions;
use crate::read::{Input, bin_directly};
use crate::trace::Trace;

/// Endings that promise another format than CSV.
const OTHER_FORMATS: [&str; 8] = ["npy", "pcap", "pcapng", "json", "xlsx", "gz", "zst", "xz"];

/// How [`bin`] reads, and where it writes.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct BinOptions {
    /// How the inputs are read.
    pub reading: ReadOptions,
    /// A file to write the slots to, as CSV.
    pub output: Option<PathBuf>,
    /// Who hears of the progress, and the cluster that bins several captures.
    pub effort: Effort,
}

/// What [`bin`] found. Its JSON has `source`, `start`, `slot`, `amounts` and `warnings`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Binned {
    /// The slots.
    pub trace: Trace,
}

/// Reads captures, logs or exports as one trace, and writes its slots if a file is named.
///
/// ```
/// use burstline::{BinOptions, Input, bin};
///
/// let mut options = BinOptions::default();
/// options.reading.slot = Some(1.0);
/// let binned = bin(&[Input::bytes("packets", "0.0 100\n0.4 50\n1.5 200\n")], &options)?;
/// assert_eq!(binned.trace.amounts(), [150.0, 200.0]);
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn bin(inputs: &[Input], options: &BinOptions) -> Result<Binned> {
    if let Some(path) = &options.output {
        check_outputs(inputs, [path])?;
        require_csv(path)?;
    }
    let trace = match bin_directly(inputs, &options.reading, &options.effort) {
        Some(trace) => trace,
        None => Trace::from_inputs(inputs, &options.reading, &options.effort)?.without_events(),
    };
    if let Some(path) = &options.output {
        options.effort.report("writing", 0.0);
        trace.save_csv(path)?;
    }
    Ok(Binned { trace })
}

fn require_csv(path: &Path) -> Result<()> {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if OTHER_FORMATS.contains(&&*ending) {
        let error = input_error!(Unwritable, "the slots are written as CSV; end the name in .csv");
        return Err(error.in_file(path.display()));
    }
    Ok(())
}

impl Serialize for Binned {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let origin = self.trace.origin();
        let mut fields = serializer.serialize_struct("Binned", 5)?;
        fields.serialize_field("source", origin)?;
        fields.serialize_field("start", &origin.start)?;
        fields.serialize_field("slot", &origin.slot)?;
        fields.serialize_field("amounts", self.trace.amounts())?;
        fields.serialize_field("warnings", self.trace.warnings())?;
        fields.end()
    }
}
