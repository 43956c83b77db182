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
