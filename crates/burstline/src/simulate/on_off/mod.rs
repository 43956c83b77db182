//! Simulation of on/off sources: their paths in the engine, and the queue at an exponential server.

#[cfg(test)]
mod chain;
pub(super) mod exponential;
pub(super) mod lumps;
pub(super) mod paths;
mod pushes;
pub(super) mod record;
#[cfg(test)]
mod tests;
pub(super) mod twists;
mod walk;
