//! What there is to read: a file, or data that a program already holds.

use std::ffi::OsString;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::clock::Nanos;
use super::{Origin, Trace};
use crate::error::{Error, Result, refuse};
use crate::warning::Warning;

/// The version of a trace's description that this release writes, and the newest that it reads.
const FORMAT: u64 = 1;

/// Something to read.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Input {
    /// What messages call it.
    pub name: String,
    /// What it holds.
    pub data: Data,
}

/// What an [`Input`] holds.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Data {
    /// The path of a file, or `-` for standard input.
    File(OsString),
    /// What a file might hold.
    Bytes(Vec<u8>),
    /// A series with this name, its times in nanoseconds, and its values.
    Timed(String, Vec<i64>, Vec<f64>),
    /// A trace that was read before: what [`describe_trace`] gave, and its amounts.
    Binned(String, Vec<f64>),
}

impl Input {
    /// A file, or standard input for `-`.
    pub fn file(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let name = if path == Path::new("-") {
            "standard input".into()
        } else {
            path.display().to_string()
        };
        Self { name, data: Data::File(path.into()) }
    }

    /// The path, if this is a file.
    pub fn path(&self) -> Option<&Path> {
        match &self.data {
            Data::File(path) => Some(Path::new(path)),
            _ => None,
        }
    }

    /// The same for a program that runs in another folder.
    pub fn portable(&self) -> Self {
        match self.path().and_then(|path| std::path::absolute(path).ok()) {
            Some(path) => Self { name: self.name.clone(), data: Data::File(path.into()) },
            None => self.clone(),
        }
    }

    /// Whether this is a pipe, which can be read only once, and only here.
    pub fn is_pipe(&self) -> bool {
        let is_special =
            |path: &Path| path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir());
        self.path().is_some_and(|path| path == Path::new("-") || is_special(path))
    }
}

/// All of a trace but its amounts. Python's pickles hold it, so every version must stay readable.
#[derive(Serialize, Deserialize)]
struct Description {
    format: u64,
    origin: Origin,
    warnings: Vec<Warning>,
    last_is_partial: bool,
    start: Nanos,
    tick: Option<f64>,
}

/// All of a trace but its amounts, as JSON.
pub fn describe_trace(trace: &Trace) -> String {
    let Trace { last_is_partial, start, tick, .. } = *trace;
    let (origin, warnings) = (trace.origin.clone(), trace.warnings.clone());
    let description =
        Description { format: FORMAT, origin, warnings, last_is_partial, start, tick };
    serde_json::to_string(&description).expect("it holds only numbers and text")
}

pub(super) fn restore(description: &str, amounts: &[f64]) -> Result<Trace> {
    let unreadable = |_| Error::input("it was stored by a newer burstline; install that one");
    let Description { format, origin, warnings, last_is_partial, start, tick } =
        serde_json::from_str(description).map_err(unreadable)?;
    if format > FORMAT {
        refuse!("it was stored by a newer burstline; install that one");
    } else if amounts.len() != origin.slots || amounts.iter().any(|amount| amount.is_infinite()) {
        refuse!("its amounts were changed; pass them as an array, with their slot");
    }
    Ok(Trace { amounts: amounts.to_vec(), last_is_partial, origin, warnings, start, tick })
}
