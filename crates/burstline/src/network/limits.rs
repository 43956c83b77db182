//! The most that one run takes. A national backbone has some 50 nodes, 100 links and 2,500 demands.

use super::topology::{SPLIT_IT, Topology};
use crate::error::{Result, Setting, refuse};

pub(super) const MOST_NODES: usize = 1000;
/// A link counts once for its two directions.
pub(super) const MOST_LINKS: usize = 3000;
pub(super) const MOST_GROUPS: usize = 3000;
pub(crate) const MOST_DEMANDS: usize = 100_000;
/// The slots of all demands and of all links' loads are held at once, and so many take 2 GB.
const MOST_VALUES: usize = 250_000_000;
/// The links on the paths of all demands together. So many take half a gigabyte.
pub(super) const MOST_CROSSINGS: usize = 10_000_000;

/// With counters there is a demand for every pair of nodes, and the work grows as the cube of the ports.
const MOST_COUNTED_NODES: usize = 250;
const MOST_COUNTED_LINKS: usize = 500;

/// Refuses a network that is too large for its demands to be estimated.
pub(crate) fn require_room_to_estimate(topology: &Topology) -> Result<()> {
    let nodes = topology.nodes.names.len();
    require_at_most(nodes, MOST_COUNTED_NODES, "nodes with counters", SPLIT_IT)?;
    require_at_most(topology.links.len(), MOST_COUNTED_LINKS, "links with counters", SPLIT_IT)
}

/// Refuses more than `limit` of something.
pub(crate) fn require_at_most(count: usize, limit: usize, what: &str, remedy: &str) -> Result<()> {
    if count > limit {
        refuse!(TooLarge { limit: limit }, "a network may have {limit} {what} at most; {remedy}");
    }
    Ok(())
}

/// Refuses more than [`MOST_VALUES`].
pub(crate) fn require_room(values: usize) -> Result<()> {
    if values > MOST_VALUES {
        refuse!(
            TooLarge { limit: MOST_VALUES },
            "the demands and the links may have {MOST_VALUES} slots between them at most; keep a \
             shorter stretch with {} and {}, or give a longer {}",
            Setting::From,
            Setting::To,
            Setting::Slot
        );
    }
    Ok(())
}
