//! Reasons to doubt the counters, or the routing that they were taken under.

use std::collections::BTreeMap;

use super::clock::Clock;
use super::down::Spell;
use super::faults::Fault;
use super::gauges::Gauges;
use super::places::{Counter, Place};
use super::unexplained::Miss;
use crate::network::topology::Topology;
use crate::warning::{CounterWarning, Warning};

pub(super) fn unbalanced(
    topology: &Topology,
    counters: &[Counter],
    faults: &[Fault],
) -> Option<Warning> {
    let (first, others) = faults.split_first()?;
    let counter = &counters[first.counter];
    let nodes = match counter.place {
        Place::Arcs(ref arcs) => vec![topology.arcs[arcs[0]].source, topology.arcs[arcs[0]].target],
        Place::Entry(node) | Place::Exit(node) => vec![node],
        Place::Demand(ends) => ends.into(),
    };
    let warning = CounterWarning::Unbalanced {
        counter: counter.name.clone(),
        nodes: nodes.into_iter().map(|node| topology.nodes.names[node].clone()).collect(),
        ratio: first.ratio,
        treatment: first.treatment,
        slots: first.slots,
        other_counters: others.iter().map(|fault| counters[fault.counter].name.clone()).collect(),
    };
    Some(warning.into())
}

/// It speaks of the port that is missed by most traffic.
pub(super) fn unexplained(
    topology: &Topology,
    gauges: &Gauges,
    misses: &[Miss],
    clock: &Clock,
) -> Option<Warning> {
    let mut grave: Vec<_> = gauges.all.iter().zip(misses).collect();
    grave.retain(|(gauge, miss)| gauge.is_port() && miss.is_grave(gauges.unit));
    grave.sort_by(|a, b| b.1.size().total_cmp(&a.1.size()));
    let (_, first) = grave.first()?;
    let warning = CounterWarning::Unexplained {
        counters: grave.iter().map(|(gauge, _)| gauge.place.name(topology)).collect(),
        counted: first.counted / clock.first.slot(),
        routed: first.routed / clock.first.slot(),
        unit: clock.first.unit().clone(),
    };
    Some(warning.into())
}

/// It speaks of the link that was down longest.
pub(super) fn links_down(topology: &Topology, spells: &[Spell], clock: &Clock) -> Option<Warning> {
    let mut outages = BTreeMap::<usize, Vec<usize>>::new();
    for spell in spells {
        for &link in &spell.down {
            outages.entry(link).or_default().extend(&spell.slots);
        }
    }
    let mut outages: Vec<_> = outages.into_iter().collect();
    outages.sort_by_key(|(_, slots)| std::cmp::Reverse(slots.len()));
    let (_, slots) = outages.first()?;
    let warning = CounterWarning::LinksDown {
        links: outages.iter().map(|&(link, _)| topology.link_name(link)).collect(),
        first_at: clock.time_of(*slots.iter().min()?),
        duration: slots.len() as f64 * clock.first.slot(),
    };
    Some(warning.into())
}

pub(super) fn slots_left_out(missing: usize, slots: usize) -> Option<Warning> {
    (missing > 0).then(|| CounterWarning::FewCounters { missing, slots }.into())
}
