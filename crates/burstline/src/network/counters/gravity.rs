//! The first guess: each node sends to the others in proportion to what they receive.

use super::gauges::Gauges;
use super::places::Place;
use super::scaling::NEXT_TO_NOTHING;
use crate::network::topology::Topology;

/// At a node whose edge is not polled, this share of the links' traffic is taken to be its own,
const OWN_SHARE: f64 = 0.3;
/// or this share, if its links balance within so many times the noise, as those of a core router do.
const TRANSIT_SHARE: f64 = 0.01;
const BALANCED: f64 = 1.2;
/// Traffic from one edge port of a node to another starts at this share of what gravity gives it.
const LOCAL_SHARE: f64 = 0.1;

/// The mean traffic between each of these pairs of nodes. `means` are those of the gauges.
pub(super) fn guess(
    topology: &Topology,
    gauges: &Gauges,
    means: &[f64],
    pairs: &[[usize; 2]],
    noise: Option<f64>,
) -> Vec<f64> {
    let mean_at = |place| Some(means[gauges.at(&place)?]).filter(|mean| !mean.is_nan());
    let totals = |node: usize| match [Place::Entry(node), Place::Exit(node)].map(mean_at) {
        [Some(entering), Some(leaving)] => [entering, leaving],
        [entering, leaving] => {
            let implied = from_links(topology, gauges, means, node, noise);
            [entering.unwrap_or(implied[0]), leaving.unwrap_or(implied[1])]
        }
    };
    let totals: Vec<[f64; 2]> = (0..topology.nodes.names.len()).map(totals).collect();
    let all: f64 = totals.iter().map(|[_, leaving]| leaving).sum();
    let between = |&[source, target]: &[usize; 2]| {
        let share = if source == target { LOCAL_SHARE } else { 1.0 };
        (share * totals[source][0] * totals[target][1] / all).max(NEXT_TO_NOTHING * gauges.unit)
    };
    pairs.iter().map(between).collect()
}

/// What may enter the network at a node and leave it there, by its links alone.
fn from_links(
    topology: &Topology,
    gauges: &Gauges,
    means: &[f64],
    node: usize,
    noise: Option<f64>,
) -> [f64; 2] {
    let mut own = Vec::new();
    let mut counted_arcs = 0;
    for (gauge, &mean) in gauges.all.iter().zip(means).filter(|(_, mean)| !mean.is_nan()) {
        let Place::Arcs(arcs) = &gauge.place else { continue };
        let arc = &topology.arcs[arcs[0]];
        if arc.source == node || arc.target == node {
            own.push((gauge, mean, if arc.target == node { 1.0 } else { -1.0 }));
            counted_arcs += arcs.len();
        }
    }
    let total = |side: f64| own.iter().filter(|it| it.2 == side).map(|it| it.1).sum::<f64>();
    let arriving = total(1.0);
    let departing = total(-1.0);
    if counted_arcs < 2 * topology.arcs.iter().filter(|arc| arc.source == node).count() {
        return [OWN_SHARE * arriving.max(departing).max(gauges.unit); 2];
    }

    let mut excess = 0.0;
    let mut traffic = 0.0;
    for slot in 0..gauges.levels.len() {
        let readings = own.iter().map(|(gauge, _, side)| side * gauge.in_slot(slot));
        let net: f64 = readings.clone().sum();
        if !net.is_nan() {
            excess += net * net;
            traffic += readings.map(|reading| reading * reading).sum::<f64>();
        }
    }
    let is_transit = excess < (BALANCED * noise.unwrap_or(super::LEAST_NOISE)).powi(2) * traffic;
    let both_ways = arriving.min(departing) * if is_transit { TRANSIT_SHARE } else { OWN_SHARE };
    [both_ways + (departing - arriving).max(0.0), both_ways + (arriving - departing).max(0.0)]
}
