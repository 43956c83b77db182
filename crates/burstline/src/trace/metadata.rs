//! All of a trace but its amounts, as text that can be stored.

use serde::{Deserialize, Serialize};

use super::clock::Nanos;
use super::{Origin, Trace};
use crate::cluster::{decode, encode};
use crate::error::{Result, refuse};
use crate::warning::Warning;

/// The version of the metadata that this release writes, and the newest that it reads.
const FORMAT: u64 = 1;

/// Python's pickles hold this, so every version must stay readable.
#[derive(Serialize, Deserialize)]
struct Metadata {
    format: u64,
    origin: Origin,
    warnings: Vec<Warning>,
    last_is_partial: bool,
    start: Nanos,
    tick: Option<f64>,
}

impl Trace {
    /// All of the trace but its amounts, as JSON, for a program that stores the amounts in its own
    /// way. Every later release reads it.
    ///
    /// ```
    /// let trace = burstline::Trace::from_amounts(vec![7.0], 0.5, burstline::Unit::bits())?;
    /// assert!(trace.metadata().contains(r#""unit":"bits""#));
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn metadata(&self) -> String {
        serde_json::to_string(&self.description()).expect("it holds only numbers and text")
    }

    fn description(&self) -> Metadata {
        let Self { last_is_partial, start, tick, .. } = *self;
        let origin = self.origin.clone();
        let warnings = self.warnings.clone();
        Metadata { format: FORMAT, origin, warnings, last_is_partial, start, tick }
    }

    /// The slots of each of its directions, for another machine of a cluster.
    pub(crate) fn into_bytes(self) -> Vec<u8> {
        let parts = |it: Self| (it.direction().map(String::from), it.description(), it.amounts);
        encode(&Vec::from_iter(self.into_directions().into_iter().map(parts)))
    }

    /// The reverse of [`Self::into_bytes`].
    pub(crate) fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let queue = |(direction, description, amounts): (Option<String>, Metadata, Vec<f64>)| {
            let Metadata { origin, warnings, last_is_partial, start, tick, .. } = description;
            let behind = Default::default();
            let trace = Self { amounts, last_is_partial, origin, warnings, start, tick, behind };
            match direction {
                Some(direction) => trace.in_direction(&direction),
                None => trace,
            }
        };
        Self::of_directions(decode::<Vec<_>>(bytes)?.into_iter().map(queue).collect())
    }

    /// The trace that had this [`metadata`](Self::metadata) and these amounts.
    ///
    /// ```
    /// use burstline::{Trace, Unit};
    ///
    /// let trace = Trace::from_amounts(vec![7.0], 0.5, Unit::bits())?;
    /// assert_eq!(Trace::from_metadata(&trace.metadata(), vec![7.0])?, trace);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn from_metadata(metadata: &str, amounts: Vec<f64>) -> Result<Self> {
        let Ok(Metadata { format: ..=FORMAT, origin, warnings, last_is_partial, start, tick }) =
            serde_json::from_str(metadata)
        else {
            refuse!(
                Unreadable,
                "the trace is damaged, or was stored by a newer burstline; install that one"
            );
        };
        let is_whole = amounts.len() == origin.slots && !amounts.is_empty();
        if !is_whole || amounts.iter().any(|amount| amount.is_infinite()) {
            refuse!(
                Unreadable,
                "the trace's amounts were changed; pass them as an array, with their slot"
            );
        }
        let behind = Default::default();
        Ok(Self { amounts, last_is_partial, origin, warnings, start, tick, behind })
    }
}
