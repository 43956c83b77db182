//! Whatever can be sent through a queue.

pub(crate) mod packets;
pub(crate) mod sample;
