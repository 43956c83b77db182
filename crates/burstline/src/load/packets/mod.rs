//! A capture's packets, one by one, through a first-in, first-out link.
//!
//! The backlog counts the rest of the packet that is being sent. A limited queue drops a packet
//! whole if it would take the backlog past the buffer. A token-bucket policer is the same queue,
//! with the bucket for its buffer.
//!
//! Everything here is a pass over packets that lie in a temporary file, so the memory that it takes
//! does not grow with the capture.

mod delays;
mod doubts;
pub(crate) mod queue;
mod search;
#[cfg(test)]
mod tests;

pub use self::delays::PacketReplay;
pub(crate) use self::queue::{PacketQueue, Port};
use super::{Failing, Load};
use crate::error::Result;
use crate::queue::{Aim, Kind, LinkSize, Measure, Need, Unknown};

/// A capture's packets. They have no slots, so links are given as if a slot were a second long.
#[derive(Clone, Copy)]
pub(crate) struct PacketLoad<'a> {
    pub queue: PacketQueue<'a>,
    pub mean_rate: f64,
}

impl Load for PacketLoad<'_> {
    /// The details are the fields of a [`PacketReplay`].
    fn failure(&self, measure: Measure, link: LinkSize) -> Result<Failing> {
        let port = Port { capacity: link.capacity, buffer: link.buffer };
        let (share, met) = self.queue.replay(measure, port)?;
        let mut failing = Failing::counted(Kind::Measurement, share);
        if let serde_json::Value::Object(details) = serde_json::json!(met) {
            failing.estimate.details = details;
        }
        failing.estimate.warnings = self.queue.doubts(port)?;
        Ok(failing)
    }

    fn least(&self, aim: Aim) -> Result<Need> {
        let port = self.queue.least(aim.measure, aim.unknown, aim.target)?;
        if let Unknown::BufferForCapacity(_) = aim.unknown {
            return Ok(Need::new(port.buffer, Kind::Measurement));
        }
        // A slower link gets by only because the capture ends before its buffer is full.
        let must_send = if aim.measure == Measure::Loss { 1.0 - aim.target } else { 1.0 };
        Ok(Need::new(port.capacity.max(must_send * self.mean_rate), Kind::Measurement))
    }
}
