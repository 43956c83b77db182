//! What enters a node must leave it. That checks the counters with no knowledge of the routing.
//!
//! Each counter is a wire between two junctions. A link that is counted at both ends has a junction
//! in its middle. Where a wire has no reading, its two junctions are checked as one, and nothing
//! is checked of a junction that is one with the outside.

use petgraph::unionfind::UnionFind;

use super::places::{Counter, Place};
use crate::network::topology::Topology;
use crate::statistics::moments;

/// Traffic below this share of the usual reading is too little to judge by, as rounding shows in it.
const LITTLE: f64 = 0.01;
/// Half of a normal law's values are within so many deviations of its mean.
const NORMAL_QUARTILE: f64 = 0.674_49;

/// The junctions of a network, and the wires between them.
pub(super) struct Wiring {
    junctions: usize,
    /// The junction that stands for all that is not the network. Those before it are the nodes.
    pub outside: usize,
    /// Where each counter's traffic comes from and goes to, if it can be checked.
    pub wires: Vec<Option<[usize; 2]>>,
    /// The same for the traffic that nothing counts.
    uncounted: Vec<[usize; 2]>,
    /// The least that the square of a junction's traffic is taken for.
    floor: f64,
}

/// The junctions in one slot.
pub(super) struct Balances<'a> {
    wiring: &'a Wiring,
    /// The junction that each is checked as.
    roots: Vec<usize>,
    /// What enters each, less what leaves it.
    excess: Vec<f64>,
    /// The sum of the squares of its readings, which its noise is in proportion to.
    squares: Vec<f64>,
}

/// What would balance a counter's two junctions best, if that counter alone were wrong.
#[derive(Clone, Copy)]
pub(super) struct Misfit {
    /// By how much it reads too high.
    pub error: f64,
    /// One over the square of the traffic that this is judged among.
    pub weight: f64,
    /// Its two junctions as they are checked, the lower first.
    pub between: [usize; 2],
}

impl Wiring {
    /// The counters come in the order of their places.
    pub fn new(topology: &Topology, counters: &[Counter]) -> Self {
        let outside = topology.nodes.names.len();
        let mut junctions = outside + 1;
        let mut wires = Vec::new();
        let mut is_counted = vec![false; topology.arcs.len()];
        let mut edges = vec![0; outside];
        for own in counters.chunk_by(|a, b| a.place == b.place) {
            match own[0].place {
                Place::Demand(_) => wires.extend(own.iter().map(|_| None)),
                Place::Entry(node) => wires.extend(own.iter().map(|_| Some([outside, node]))),
                Place::Exit(node) => wires.extend(own.iter().map(|_| Some([node, outside]))),
                Place::Arcs(ref arcs) => {
                    let arc = &topology.arcs[arcs[0]];
                    let middle = junctions..junctions + own.len() - 1;
                    junctions = middle.end;
                    let stops = [vec![arc.source], middle.collect(), vec![arc.target]].concat();
                    wires.extend(stops.windows(2).map(|ends| Some([ends[0], ends[1]])));
                    arcs.iter().for_each(|&arc| is_counted[arc] = true);
                }
            }
            if let Place::Entry(node) | Place::Exit(node) = own[0].place {
                edges[node] += 1;
            }
        }
        let arcs = topology.arcs.iter().zip(is_counted).filter(|&(_, is_counted)| !is_counted);
        let open = (0..outside).filter(|&node| edges[node] < 2).map(|node| [node, outside]);
        let uncounted = arcs.map(|(arc, _)| [arc.source, arc.target]).chain(open).collect();

        let wired = counters.iter().zip(&wires).filter(|(_, wire)| wire.is_some());
        let means = wired.filter_map(|(counter, _)| moments::mean(&counter.amounts));
        let usual = moments::median(means.filter(|&mean| mean > 0.0).collect()).unwrap_or(1.0);
        Self { junctions, outside, wires, uncounted, floor: (LITTLE * usual).powi(2) }
    }

    pub fn balances(&self, readings: &[f64]) -> Balances<'_> {
        let wired = || self.wires.iter().zip(readings).filter_map(|(it, &own)| Some(((*it)?, own)));
        let mut merged = UnionFind::new(self.junctions);
        let unread = wired().filter(|(_, reading)| reading.is_nan()).map(|(wire, _)| wire);
        for [from, to] in unread.chain(self.uncounted.iter().copied()) {
            merged.union(from, to);
        }
        let roots = merged.into_labeling();
        let mut excess = vec![0.0; self.junctions];
        let mut squares = vec![0.0; self.junctions];
        for (wire, reading) in wired() {
            let [from, to] = wire.map(|junction| roots[junction]);
            if from != to {
                excess[from] -= reading;
                excess[to] += reading;
                squares[from] += reading * reading;
                squares[to] += reading * reading;
            }
        }
        Balances { wiring: self, roots, excess, squares }
    }
}

impl Balances<'_> {
    /// It is `None` for a counter that nothing checks in this slot.
    pub fn misfit(&self, counter: usize) -> Option<Misfit> {
        let [from, to] = self.wiring.wires[counter]?.map(|junction| self.roots[junction]);
        if from == to {
            return None;
        }
        let weight = self.weight(from) + self.weight(to);
        let pull = self.excess[to] * self.weight(to) - self.excess[from] * self.weight(from);
        Some(Misfit { error: pull / weight, weight, between: [from.min(to), from.max(to)] })
    }

    /// Each junction's excess as a share of its traffic, or NaN where that is not checked.
    pub fn shares(&self) -> Vec<f64> {
        let share = |junction: usize| {
            let is_checked =
                self.weight(junction) > 0.0 && self.squares[junction] > self.wiring.floor;
            if is_checked {
                self.excess[junction] / self.squares[junction].sqrt()
            } else {
                f64::NAN
            }
        };
        (0..self.excess.len()).map(share).collect()
    }

    fn weight(&self, root: usize) -> f64 {
        if root == self.roots[self.wiring.outside] {
            return 0.0;
        }
        1.0 / (self.squares[root] + self.wiring.floor)
    }
}

impl Misfit {
    /// The error as a share of that traffic. For sound counters it is about as large as their noise.
    pub fn share(self) -> f64 {
        self.error * self.weight.sqrt()
    }
}

/// What the counters show in a slot. A coarse one shows nothing of it.
pub(super) fn readings(counters: &[Counter], slot: usize) -> Vec<f64> {
    counters.iter().map(|it| if it.is_coarse { f64::NAN } else { it.amounts[slot] }).collect()
}

/// The deviation of the known ones among these values about zero, which a few wild ones do not move.
pub(super) fn robust_deviation(values: impl Iterator<Item = f64>) -> Option<f64> {
    let sizes = values.filter(|value| !value.is_nan()).map(f64::abs);
    Some(moments::median(sizes.collect())? / NORMAL_QUARTILE)
}
