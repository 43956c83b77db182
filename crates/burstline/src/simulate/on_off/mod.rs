//! Simulation of on/off sources: their paths in the engine, and the queue at an exponential server.
//!
//! Tilting the jobs of a window turns each source into another two-state chain, which is drawn
//! exactly. Where a few rare on-periods decide the answer, that tilt misses much of it, so `lumps`
//! and `twists` add further laws. The scores are then skewed, and a short run of them tends to stop
//! when it is low. Such cases therefore get at least 8,192 paths.
//!
//! In the slotted queue, a very rare source whose peak is far above the capacity needs a fine grid,
//! and may use up the budget.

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
