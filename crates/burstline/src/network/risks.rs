//! Links that fail together, since they share a duct, a card or a supply.

use std::collections::HashMap;

use super::limits::{MOST_GROUPS, require_at_most};
use super::topology::Arc;
use crate::error::Result;
use crate::text::folded;

/// A shared risk.
pub(super) struct Group {
    pub name: String,
    /// The numbers of its links, in rising order.
    pub links: Vec<usize>,
}

/// The groups in the order in which they are first named. A link is in those of both its
/// directions, and letter case does not matter.
pub(super) fn groups(arcs: &[Arc], links: &[[usize; 2]]) -> Result<Vec<Group>> {
    let mut groups = Vec::<Group>::new();
    let mut numbers = HashMap::new();
    for (link, own) in links.iter().enumerate() {
        for name in own.iter().flat_map(|&arc| arcs[arc].risks()) {
            let number = *numbers.entry(folded(name)).or_insert(groups.len());
            if number == groups.len() {
                let remedy = "leave out those that have only one link";
                require_at_most(number + 1, MOST_GROUPS, "shared risks", remedy)?;
                groups.push(Group { name: name.clone(), links: Vec::new() });
            }
            if groups[number].links.last() != Some(&link) {
                groups[number].links.push(link);
            }
        }
    }
    Ok(groups)
}
