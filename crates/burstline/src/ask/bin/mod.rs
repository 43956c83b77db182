//! The amount in each slot.

mod document;
mod request;

use serde::ser::{Serialize, SerializeStruct, Serializer};

pub use self::request::BinRequest;
use crate::error::Result;
use crate::read::bin_directly;
use crate::trace::Trace;

/// What [`bin`] found. Its JSON has `source`, `start`, `slot`, `amounts` and `warnings`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Binned {
    /// The slots.
    pub trace: Trace,
}

/// Reads captures, logs or exports as one trace, and keeps only its slots.
///
/// ```
/// use burstline::{BinRequest, Input, bin};
///
/// let mut request = BinRequest::default();
/// request.files.inputs = vec![Input::bytes("packets", "0.0 100\n0.4 50\n1.5 200\n")];
/// request.files.reading.slot = Some(1.0);
/// assert_eq!(bin(&request)?.trace.amounts(), [150.0, 200.0]);
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn bin(request: &BinRequest) -> Result<Binned> {
    let BinRequest { files, effort } = request;
    let reading = &files.reading_as_whole();
    let trace = match bin_directly(&files.inputs, reading, effort) {
        Some(trace) => trace,
        None => Trace::from_inputs(&files.inputs, reading, effort)?.without_events(),
    };
    Ok(Binned { trace })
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
