//! The nodes and the links of a network, checked and numbered.

use std::collections::HashMap;

use petgraph::unionfind::UnionFind;

use super::limits::{MOST_LINKS, MOST_NODES, require_at_most};
use super::nodes::Nodes;
use super::ports::{self, Port};
use super::read::{self, Entry, Listing};
use super::risks::{Group, groups};
use crate::error::{Result, input_error, refuse, require_positive};
use crate::read::{DecimalMark, Input};
use crate::units::Unit;

/// Within this range no sum of weights overflows.
const LEAST_WEIGHT: f64 = 1e-100;
const MOST_WEIGHT: f64 = 1e100;
/// A weight that is smaller than another by more than this factor would be lost in rounding.
const WIDEST_WEIGHTS: f64 = 1e9;
pub(super) const SPLIT_IT: &str = "size its areas one at a time";
/// What stands for all that lies beyond the edge ports.
pub(super) const OUTSIDE: &str = "*";

/// A network without its traffic.
pub(crate) struct Topology {
    file: String,
    pub(super) nodes: Nodes,
    /// Other names for the same nodes, if the file gives any a label.
    labels: Option<Nodes>,
    prefers_labels: bool,
    /// In the order of the file. A reverse that is not listed follows its link.
    pub(super) arcs: Vec<Arc>,
    /// The two arcs of each link, the first listed first.
    pub(super) links: Vec<[usize; 2]>,
    pub(super) groups: Vec<Group>,
    pub(crate) ports: Vec<Port>,
    /// The titles of the columns that nothing reads.
    pub(super) unused_columns: Vec<String>,
}

/// One direction of a link.
#[derive(Clone)]
pub(super) struct Arc {
    pub source: usize,
    pub target: usize,
    pub weight: Option<f64>,
    /// Its number from 1, where several links join the same nodes.
    pub parallel: Option<usize>,
    entry: Entry,
    /// It has a row of its own, and is not just the reverse of one.
    is_listed: bool,
}

impl Topology {
    pub(crate) fn read(input: &Input, decimal: Option<DecimalMark>) -> Result<Self> {
        let found = read::read(input, decimal).and_then(|it| Self::new(input.name().into(), it));
        found.map_err(|error| error.in_file(input.name()))
    }

    fn new(file: String, listing: Listing) -> Result<Self> {
        let is_edge = |entry: &Entry| entry.ends.iter().any(|end| end == OUTSIDE);
        let (edges, links): (Vec<_>, Vec<_>) = listing.links.into_iter().partition(is_edge);
        if links.is_empty() {
            refuse!(Empty, "no link is listed; check the export");
        }
        let mut topology = Self {
            file,
            nodes: Nodes::default(),
            labels: None,
            prefers_labels: listing.prefers_labels,
            arcs: Vec::new(),
            links: Vec::new(),
            groups: Vec::new(),
            ports: Vec::new(),
            unused_columns: listing.unused_columns,
        };
        let mut nodes = listing.nodes.clone().unwrap_or_default();
        nodes.retain(|(id, _)| id != OUTSIDE);
        for (id, _) in &nodes {
            topology.add_node(id)?;
        }
        let has_labels = nodes.iter().any(|(_, label)| label.is_some());
        topology.labels = has_labels.then(|| Nodes::by_labels(&nodes));
        let mut listed = Vec::new();
        for entry in links {
            let arc = topology.arc_of(&entry, listing.nodes.is_some());
            listed.push(arc.map_err(|error| entry.blame(error))?);
        }
        topology.pair_up(listed)?;
        require_at_most(topology.links.len(), MOST_LINKS, "links", SPLIT_IT)?;
        topology.number_parallels();
        topology.check_weights()?;
        topology.groups = groups(&topology.arcs, &topology.links)?;
        topology.ports = ports::listed(&topology, &edges)?;
        Ok(topology)
    }

    fn add_node(&mut self, name: &str) -> Result<usize> {
        if self.nodes.has_exactly(name) {
            refuse!(Unreadable, "the node '{name}' is listed twice; list it once");
        }
        require_at_most(self.nodes.names.len() + 1, MOST_NODES, "nodes", SPLIT_IT)?;
        Ok(self.nodes.add(name))
    }

    fn arc_of(&mut self, entry: &Entry, are_nodes_listed: bool) -> Result<Arc> {
        let mut number = |name: &str| match self.nodes.number_of(name) {
            _ if name.is_empty() => refuse!(Unreadable, "it lacks a node; give both of its ends"),
            Some(number) => Ok(number),
            None if are_nodes_listed => {
                refuse!(Unreadable, "'{name}' is not among the nodes; add it, or correct the name")
            }
            None => self.add_node(name),
        };
        let source = number(&entry.ends[0])?;
        let target = number(&entry.ends[1])?;
        if source == target {
            refuse!(Unreadable, "it joins a node to itself; correct it, or take it out");
        }
        let weight = entry.weight.as_deref().map(parse_weight).transpose()?;
        Ok(Arc { source, target, weight, parallel: None, entry: entry.clone(), is_listed: true })
    }

    /// The nth entry from A to B and the nth from B to A are one link.
    fn pair_up(&mut self, listed: Vec<Arc>) -> Result<()> {
        let mut counts = HashMap::<_, usize>::new();
        for arc in listed.iter().filter(|arc| arc.entry.may_be_one_way) {
            *counts.entry((arc.source, arc.target)).or_default() += 1;
        }
        let mut unpaired = HashMap::<_, Vec<usize>>::new();
        for arc in listed {
            let there = (arc.source, arc.target);
            let back = (arc.target, arc.source);
            let place = self.arcs.len();
            match counts.get(&back).filter(|_| arc.entry.may_be_one_way) {
                None => {
                    let reverse = Arc {
                        source: arc.target,
                        target: arc.source,
                        is_listed: false,
                        ..arc.clone()
                    };
                    self.arcs.extend([arc, reverse]);
                    self.links.push([place, place + 1]);
                    continue;
                }
                Some(&count) if count != counts[&there] => {
                    return Err(arc.entry.blame(input_error!(
                        Unreadable,
                        "the entries this way number {}, and those the other way {count}; list \
                         each parallel link both ways, or all of them one way",
                        counts[&there]
                    )));
                }
                Some(_) => self.arcs.push(arc),
            }
            match unpaired.get_mut(&back).filter(|waiting| !waiting.is_empty()) {
                Some(waiting) => self.links.push([waiting.remove(0), place]),
                None => unpaired.entry(there).or_default().push(place),
            }
        }
        self.links.sort_unstable();
        Ok(())
    }

    fn number_parallels(&mut self) {
        let mut between = HashMap::<_, Vec<[usize; 2]>>::new();
        for &link in &self.links {
            let Arc { source, target, .. } = self.arcs[link[0]];
            between.entry((source.min(target), source.max(target))).or_default().push(link);
        }
        for links in between.into_values().filter(|links| links.len() > 1) {
            for (number, link) in (1..).zip(links) {
                for arc in link {
                    self.arcs[arc].parallel = Some(number);
                }
            }
        }
    }

    fn check_weights(&self) -> Result<()> {
        // A weight of 1 among the routers' metrics would draw all the traffic.
        if let Some(arc) = self.arcs.iter().find(|arc| arc.weight.is_none())
            && self.arcs.iter().any(|arc| arc.weight.is_some())
        {
            return Err(arc.entry.blame(input_error!(
                Unreadable,
                "it has no weight, though other links have; give its metric, or take out all the \
                 weights to route by hops"
            )));
        }
        let largest = self.arcs.iter().map(Arc::cost).fold(0.0, f64::max);
        match self.arcs.iter().find(|arc| arc.cost() * WIDEST_WEIGHTS < largest) {
            None => Ok(()),
            Some(arc) => Err(arc.entry.blame(input_error!(
                OutOfRange { value: arc.cost(), low: largest / WIDEST_WEIGHTS, high: largest },
                "its weight is less than a billionth of the largest; give the routers' metrics"
            ))),
        }
    }

    /// Calls the nodes by their labels, if the demands do. `demands_between` counts those whose ends
    /// are among some names.
    pub(super) fn name_as_demands_do(&mut self, demands_between: impl Fn(&Nodes) -> usize) {
        let Some(labels) = self.labels.take() else { return };
        let by_ids = demands_between(&self.nodes);
        let by_labels = demands_between(&labels);
        // Where neither fits, the error lists the labels, which say more.
        let wins_ties = self.prefers_labels || by_ids == 0;
        if by_labels > by_ids || (by_labels == by_ids && wins_ties) {
            self.nodes = labels;
        }
    }

    /// What messages call the list of links.
    pub(super) fn file(&self) -> &str {
        &self.file
    }

    /// The name of a demand or an arc, such as `A>B`.
    pub(super) fn name(&self, source: usize, target: usize) -> String {
        format!("{}>{}", self.nodes.names[source], self.nodes.names[target])
    }

    /// Such as `A-B`, or `A-B #2` for the second of parallel links.
    pub(super) fn link_name(&self, link: usize) -> String {
        let Arc { source, target, parallel, .. } = self.arcs[self.links[link][0]];
        let names = &self.nodes.names;
        format!("{}-{}{}", names[source], names[target], show_parallel(parallel))
    }

    /// A port's name with its node's in front, unless it was listed with a device.
    pub(super) fn full_name(&self, port: &Port) -> String {
        if port.name.contains(' ') {
            return port.name.clone();
        }
        format!("{} {}", self.nodes.names[port.node], port.name)
    }

    /// What a monitoring system may call a port, the most particular first.
    pub(crate) fn names_of(&self, port: &Port) -> [String; 4] {
        let node = &self.nodes.names[port.node];
        let name = &port.name;
        [
            format!("{node} {name}"),
            format!("{node}: {name}"),
            format!("{node}/{name}"),
            name.clone(),
        ]
    }

    /// The arcs from one node to another, or only the one with this number from 1.
    pub(super) fn arcs_between(
        &self,
        source: usize,
        target: usize,
        number: Option<usize>,
    ) -> Vec<usize> {
        let fits = |arc: &Arc| {
            [arc.source, arc.target] == [source, target]
                && number.is_none_or(|number| number == arc.parallel.unwrap_or(1))
        };
        (0..self.arcs.len()).filter(|&arc| fits(&self.arcs[arc])).collect()
    }

    /// Every source and target that a path joins, in the order of the targets.
    pub(super) fn joined_pairs(&self) -> Vec<[usize; 2]> {
        let nodes = self.nodes.names.len();
        let mut pieces = UnionFind::new(nodes);
        for arc in &self.arcs {
            pieces.union(arc.source, arc.target);
        }
        let all = (0..nodes).flat_map(|target| (0..nodes).map(move |source| [source, target]));
        all.filter(|&[source, target]| source != target && pieces.equiv(source, target)).collect()
    }

    /// Both directions of each of these links.
    pub(super) fn arcs_of(&self, links: &[usize]) -> Vec<usize> {
        links.iter().flat_map(|&link| self.links[link]).collect()
    }

    /// The capacity of each arc, in `unit` per second.
    pub(super) fn capacities(&self, unit: &Unit) -> Result<Vec<Option<f64>>> {
        let parse = |text: &str| require_positive("the capacity", unit.parse_link_rate(text)?);
        let capacity = |Arc { entry, .. }: &Arc| {
            let parsed = entry.capacity.as_deref().map(parse).transpose();
            parsed.map_err(|error| entry.blame(error).in_file(&self.file))
        };
        self.arcs.iter().map(capacity).collect()
    }
}

impl Arc {
    /// Whether its capacity has no unit, either of its own or from its column's title.
    pub fn has_bare_capacity(&self) -> bool {
        self.entry.capacity.as_deref().is_some_and(|text| text.parse::<f64>().is_ok())
    }

    pub fn own_row(&self) -> Option<&Entry> {
        self.is_listed.then_some(&self.entry)
    }

    /// The names of the groups that it fails with.
    pub fn risks(&self) -> &[String] {
        &self.entry.risks
    }

    /// What it adds to the length of a path.
    pub fn cost(&self) -> f64 {
        self.weight.unwrap_or(1.0)
    }
}

/// What follows the name of one of several parallel links.
pub(super) fn show_parallel(number: Option<usize>) -> String {
    number.map(|number| format!(" #{number}")).unwrap_or_default()
}

fn parse_weight(text: &str) -> Result<f64> {
    let Ok(weight) = text.parse() else {
        refuse!(Unreadable, "the weight '{text}' is not a number; give the link's metric");
    };
    let weight = require_positive("the weight", weight)?;
    if !(LEAST_WEIGHT..=MOST_WEIGHT).contains(&weight) {
        refuse!(
            OutOfRange { value: weight, low: LEAST_WEIGHT, high: MOST_WEIGHT },
            "the weight {weight:e} is out of range; give the link's metric"
        );
    }
    Ok(weight)
}
