//! What was taken from a server that was asked for its ports, and what was left.

use serde::Serialize;

use crate::trace::LeftOut;

/// What a server was found to have.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Survey {
    /// The metrics of the traffic.
    pub metrics: Vec<String>,
    /// The number of ports that were taken. A bundle is one.
    pub taken: usize,
    /// The other ports.
    pub left_out: Vec<LeftOutPort>,
}

/// A port that has no row.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LeftOutPort {
    /// The name that its row would have.
    pub name: String,
    /// Why it has none.
    pub reason: LeftOut,
}
