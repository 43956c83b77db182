//! From the rows that a reader found to the slots of a trace.

pub(super) mod assemble;
mod bunches;
mod cadence;
mod counter;
pub(super) mod gather;
mod order;
mod periods;
mod port_speed;
mod refusals;
mod series;
mod steps;
pub(super) mod strays;
mod stretches;
