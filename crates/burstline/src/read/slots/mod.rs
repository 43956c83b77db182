//! From the rows that a reader found to the slots of a trace.

pub(super) mod assemble;
mod counter;
pub(super) mod gather;
mod port_speed;
mod series;
mod steps;
mod stretches;
