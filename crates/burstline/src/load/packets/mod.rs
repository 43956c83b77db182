//! A capture's packets, one by one, through a first-in, first-out link.
//!
//! The backlog counts the rest of the packet that is being sent. A limited queue drops a packet
//! whole if it would take the backlog past the buffer. A token-bucket policer is the same queue,
//! with the bucket for its buffer.
//!
//! Everything here is a pass over packets that lie in a temporary file, so the memory that it takes
//! has a bound, however long the capture.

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
use crate::queue::{Aim, Kind, LinkSize, Measure, Need, Unknown, replay};
use crate::statistics::moments;
use crate::trace::Trace;

/// A search starts from this share of what the slots need, which is found to the next share.
const LIKELY_SHORT: f64 = 0.85;
const ROUGH: f64 = 0.05;
/// With more slots than so many for each packet, that would cost more than it saves.
const MOST_SLOTS_FOR_PACKET: u64 = 8;

/// A capture's packets.
#[derive(Clone, Copy)]
pub(crate) struct PacketLoad<'a> {
    queue: PacketQueue<'a>,
    /// The seconds in a slot of the links that it is given.
    slot: f64,
}

impl<'a> PacketLoad<'a> {
    pub(crate) fn new(queue: PacketQueue<'a>) -> Self {
        Self { queue, slot: queue.trace.slot() }
    }

    /// The packets that stand for a trace's own slots, where they can answer this. With no buffer,
    /// and for congestion, the question is one about slots.
    pub(crate) fn in_place_of_slots(
        trace: &'a Trace,
        measure: Measure,
        has_buffer: bool,
    ) -> Option<Self> {
        let applies = trace.goes_by_packets() && has_buffer && measure != Measure::Congestion;
        PacketQueue::of(Some(trace).filter(|_| applies)).ok().map(Self::new)
    }

    /// A size somewhat below what the slots need, with time in seconds. Packets seldom need less.
    fn likely_short(&self, aim: Aim) -> Option<f64> {
        let trace = self.queue.trace;
        let slots = trace.whole_slots();
        if slots.len() as u64 > MOST_SLOTS_FOR_PACKET * trace.origin().events {
            return None;
        }
        let need = replay::least_for_each(slots, aim.measure, aim.unknown, &[aim.target], ROUGH)[0];
        let per =
            if matches!(aim.unknown, Unknown::BufferForCapacity(_)) { 1.0 } else { self.slot };
        Some(LIKELY_SHORT * need / per).filter(|&size| size > 0.0)
    }

    pub(crate) fn port(&self, link: LinkSize) -> Port {
        Port { capacity: link.capacity / self.slot, buffer: link.buffer }
    }
}

impl Load for PacketLoad<'_> {
    /// The details are the fields of a [`PacketReplay`].
    fn failure(&self, measure: Measure, link: LinkSize) -> Result<Failing> {
        let port = self.port(link);
        let (share, met) = self.queue.replay(measure, port)?;
        let mut failing = Failing::counted(Kind::Measurement, share).with_details(&met);
        failing.estimate.warnings = self.queue.doubts(port)?;
        Ok(failing)
    }

    fn least(&self, aim: Aim) -> Result<Need> {
        let in_seconds = match aim.unknown {
            Unknown::CapacityForDelay(slots) => Unknown::CapacityForDelay(slots * self.slot),
            Unknown::BufferForCapacity(each) => Unknown::BufferForCapacity(each / self.slot),
            for_buffer => for_buffer,
        };
        let port = self.queue.least(aim.measure, in_seconds, aim.target, self.likely_short(aim))?;
        if let Unknown::BufferForCapacity(_) = aim.unknown {
            return Ok(Need::new(port.buffer, Kind::Measurement));
        }
        // A slower link gets by only because the capture ends before its buffer is full.
        let must_send = if aim.measure == Measure::Loss { 1.0 - aim.target } else { 1.0 };
        let mean = moments::mean(self.queue.trace.whole_slots()).unwrap_or(0.0);
        Ok(Need::new((port.capacity * self.slot).max(must_send * mean), Kind::Measurement))
    }
}
