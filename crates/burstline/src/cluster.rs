//! Work that is done on other machines.
//!
//! A unit of work is a pure function of its bytes, and its summary is merged just as one that was
//! made here would be. So it may be run twice, or in any order, and the answer is the same.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, input_error};

/// Runs units of work elsewhere, and gives their summaries in the same order.
pub(crate) type Cluster = Arc<dyn Fn(Vec<Vec<u8>>) -> Vec<Vec<u8>> + Send + Sync>;

/// The first part of a unit, which says who is to do it.
pub(crate) const FOR_CAPTURES: u8 = 1;
pub(crate) const FOR_REPLICATIONS: u8 = 2;
pub(crate) const FOR_LINKS: u8 = 3;
pub(crate) const FOR_FLEET: u8 = 4;
pub(crate) const FOR_ORDERS: u8 = 5;

type Fetch = dyn Fn(&[Range<u64>]) -> Vec<Vec<u8>> + Send + Sync;

/// Where the batches of one simulation are run.
#[derive(Clone, Default)]
pub(crate) enum Batches {
    #[default]
    Here,
    /// Gives the summaries of these runs of batches.
    Elsewhere(Arc<Fetch>),
    /// This is the machine that was asked for some, and they are all that it runs.
    Only(Range<u64>, Arc<OnceLock<Vec<u8>>>),
}

/// The bytes of a unit or a summary. They pass only between programs of one version.
///
/// They are MessagePack, since JSON has no infinity. It names each field, so the types that leave
/// some out of their JSON, or flatten them, read back whole.
pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    rmp_serde::to_vec_named(value).expect("units hold only numbers, text and lists")
}

/// The reverse of [`encode`].
pub(crate) fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T> {
    rmp_serde::from_slice(bytes).map_err(|_| garbled())
}

/// The error for bytes that do not hold what they should.
fn garbled() -> Error {
    input_error!(Other, "a unit of work is garbled; install the same burstline on every worker")
}
