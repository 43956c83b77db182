//! Shortest paths, with the traffic split equally at each hop, as OSPF and IS-IS split it.

use std::collections::BTreeMap;

use petgraph::Direction::Incoming;
use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::demands::Demand;
use super::limits::{MOST_CROSSINGS, require_at_most};
use super::options::Failures;
use super::topology::Topology;
use crate::error::{Result, refuse};

/// Paths whose lengths differ by less than this share are equal but for rounding. The limits on
/// nodes and weights keep it below the smallest weight.
const SAME_LENGTH: f64 = 1e-13;
/// A demand's share of an arc that moves by less than this has not changed.
const SAME_SHARE: f64 = 1e-12;

/// What has failed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Outage {
    Nothing,
    Link(usize),
    Node(usize),
    /// The links that share a risk.
    Group(usize),
}

impl Outage {
    /// Those that are to be tried, starting with `Nothing`.
    pub fn all(topology: &Topology, failures: Failures) -> Vec<Self> {
        let mut all = vec![Self::Nothing];
        if matches!(failures, Failures::Links | Failures::All) {
            all.extend((0..topology.links.len()).map(Self::Link));
        }
        if matches!(failures, Failures::Nodes | Failures::All) {
            all.extend((0..topology.nodes.names.len()).map(Self::Node));
        }
        if failures != Failures::None {
            all.extend((0..topology.groups.len()).map(Self::Group));
        }
        all
    }
}

/// The numbers of some arcs or demands, each with a share of traffic.
pub(super) type Shares = Vec<(usize, f64)>;

/// The share of a demand that crosses an arc, with nothing failed and after an outage.
#[derive(Debug, Clone, Copy)]
pub(super) struct Change {
    pub demand: usize,
    pub before: f64,
    pub after: f64,
}

/// What an outage changes.
#[derive(Default)]
pub(super) struct Detours {
    /// For each arc whose traffic changes.
    pub changes: BTreeMap<usize, Vec<Change>>,
    /// The demands that are left with no path.
    pub cut_off: Vec<usize>,
}

/// The paths of all demands with nothing failed.
pub(super) struct Routing<'a> {
    pub topology: &'a Topology,
    pub demands: &'a [Demand],
    /// Each arc is the edge of the same number, turned round, so that one search from a target
    /// finds every node's distance to it.
    turned: DiGraph<(), ()>,
    /// The arcs of each demand.
    paths: Vec<Shares>,
    /// The demands of each arc.
    pub carried: Vec<Shares>,
}

impl<'a> Routing<'a> {
    pub fn new(topology: &'a Topology, demands: &'a [Demand]) -> Result<Self> {
        let mut turned = DiGraph::new();
        let nodes: Vec<_> = topology.nodes.names.iter().map(|_| turned.add_node(())).collect();
        let edges = topology.arcs.iter().map(|arc| (nodes[arc.target], nodes[arc.source]));
        turned.extend_with_edges(edges);
        let empty = Self { topology, demands, turned, paths: Vec::new(), carried: Vec::new() };
        let mut paths = Vec::new();
        let mut carried = vec![Vec::new(); topology.arcs.len()];
        let all = (0..demands.len()).collect::<Vec<_>>();
        let mut crossings = 0;
        for (demand, path) in empty.route(&all, &empty.costs_without(&[])) {
            if path.is_empty() {
                let Demand { source, target, .. } = demands[demand];
                refuse!(
                    WrongSource,
                    "the network of {} is in pieces, and the demand {} has no path even with \
                     nothing failed; add the link that joins them",
                    topology.file(),
                    topology.name(source, target)
                );
            }
            crossings += path.len();
            let what = "crossings of a link by a demand";
            require_at_most(crossings, MOST_CROSSINGS, what, "add up demands at fewer nodes")?;
            for &(arc, share) in &path {
                carried[arc].push((demand, share));
            }
            paths.push(path);
        }
        Ok(Self { paths, carried, ..empty })
    }

    pub fn after(&self, outage: Outage) -> Detours {
        let arcs = &self.topology.arcs;
        let failed: Vec<usize> = match outage {
            Outage::Nothing => Vec::new(),
            Outage::Link(link) => self.topology.links[link].into(),
            Outage::Node(node) => (0..arcs.len())
                .filter(|&it| [arcs[it].source, arcs[it].target].contains(&node))
                .collect(),
            Outage::Group(group) => self.topology.arcs_of(&self.topology.groups[group].links),
        };
        self.without(&failed)
    }

    /// The demands of each arc while these links are down. One with no other path keeps its own.
    pub fn carried_without(&self, links: &[usize]) -> Vec<Shares> {
        let Detours { changes, cut_off } = self.without(&self.topology.arcs_of(links));
        let mut carried = self.carried.clone();
        for (arc, mut changes) in changes {
            changes.retain(|change| cut_off.binary_search(&change.demand).is_err());
            carried[arc] = self.carried_after(arc, &changes);
        }
        carried
    }

    /// Only demands that crossed a failed arc are routed again. The paths of the others are still
    /// there, and an outage makes no other path shorter.
    fn without(&self, failed: &[usize]) -> Detours {
        let mut moved: Vec<usize> =
            failed.iter().flat_map(|&arc| &self.carried[arc]).map(|&(demand, _)| demand).collect();
        moved.sort_unstable();
        moved.dedup();
        let mut detours = Detours::default();
        for (demand, path) in self.route(&moved, &self.costs_without(failed)) {
            if path.is_empty() {
                detours.cut_off.push(demand);
            }
            let mut shares: BTreeMap<usize, (f64, f64)> =
                self.paths[demand].iter().map(|&(arc, share)| (arc, (share, 0.0))).collect();
            for (arc, share) in path {
                let (_, after) = shares.entry(arc).or_default();
                *after = share;
            }
            for (arc, (before, after)) in shares {
                if (after - before).abs() > SAME_SHARE * before {
                    detours.changes.entry(arc).or_default().push(Change { demand, before, after });
                }
            }
        }
        detours
    }

    /// The demands of an arc after these changes to it. Both come in the order of the demands.
    pub fn carried_after(&self, arc: usize, changes: &[Change]) -> Shares {
        let is_changed = |demand| changes.binary_search_by_key(&demand, |it| it.demand).is_ok();
        let mut shares = self.carried[arc].clone();
        shares.retain(|&(demand, _)| !is_changed(demand));
        shares.extend(changes.iter().filter(|it| it.after > 0.0).map(|it| (it.demand, it.after)));
        shares.sort_by_key(|&(demand, _)| demand);
        shares
    }

    fn costs_without(&self, failed: &[usize]) -> Vec<f64> {
        let mut costs: Vec<f64> = self.topology.arcs.iter().map(|arc| arc.cost()).collect();
        for &arc in failed {
            costs[arc] = f64::INFINITY;
        }
        costs
    }

    /// The arcs of each of these demands, which come in order. One with no path has none.
    fn route(&self, wanted: &[usize], costs: &[f64]) -> impl Iterator<Item = (usize, Shares)> {
        let target = |demand: usize| self.demands[demand].target;
        wanted.chunk_by(move |&a, &b| target(a) == target(b)).flat_map(move |group| {
            crate::interrupt::check();
            let distances = self.distances_to(target(group[0]), costs);
            let path = move |demand: usize| match self.demands[demand].held_to {
                Some(arc) if costs[arc].is_finite() => vec![(arc, 1.0)],
                _ => self.path(self.demands[demand].source, &distances, costs),
            };
            group.iter().map(move |&demand| (demand, path(demand)))
        })
    }

    fn distances_to(&self, target: usize, costs: &[f64]) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; self.topology.nodes.names.len()];
        let found =
            dijkstra(&self.turned, NodeIndex::new(target), None, |it| costs[it.id().index()]);
        for (node, distance) in found {
            distances[node.index()] = distance;
        }
        distances
    }

    /// The furthest node hands on its traffic first, so that each has all of its own in its turn.
    fn path(&self, source: usize, distances: &[f64], costs: &[f64]) -> Shares {
        // Floats that are not negative have the order of their bits.
        let key = |node: usize| (distances[node].to_bits(), node);
        let mut waiting = BTreeMap::from([(key(source), 1.0)]);
        let mut path = Shares::new();
        while let Some(((_, node), share)) = waiting.pop_last() {
            let is_shortest = |&(arc, next): &(usize, usize)| {
                distances[next] + costs[arc] - distances[node] <= SAME_LENGTH * distances[node]
            };
            let leaving = self.turned.edges_directed(NodeIndex::new(node), Incoming);
            // With no path the difference is that of two infinities, which passes no test.
            let hops: Vec<_> = leaving
                .map(|it| (it.id().index(), it.source().index()))
                .filter(is_shortest)
                .collect();
            for &(arc, next) in &hops {
                path.push((arc, share / hops.len() as f64));
                *waiting.entry(key(next)).or_default() += share / hops.len() as f64;
            }
        }
        path
    }
}
