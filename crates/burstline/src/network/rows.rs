//! The needs as the rows of a result.

use super::counters::{Uncertainty, WorstLoad};
use super::loads::Loads;
use super::needs::{Lost, Need};
use super::routing::{Outage, Routing};
use super::{
    CutOff, DemandShare, DemandToMeasure, Failure, LinkVerdict, NetworkLink, NetworkTotals,
    WorstCase,
};
use crate::advice::{SizeOptions, reaches};
use crate::forecast::RunsOut;
use crate::statistics::moments;

/// What it takes to turn numbers into names, and amounts for each slot into rates.
pub(super) struct Rows<'a> {
    pub loads: &'a Loads<'a>,
    pub outages: &'a [Outage],
    pub slot: f64,
    /// They say what is on offer.
    pub options: &'a SizeOptions,
    /// The share of a link that counts as full.
    pub limit: f64,
    pub uncertainty: Option<&'a Uncertainty>,
}

impl Rows<'_> {
    pub fn link(&self, need: &Need, capacity: Option<f64>) -> NetworkLink {
        let Routing { topology, demands, .. } = self.loads.routing;
        let arc = &topology.arcs[need.normal.arc];
        let name = |node: usize| topology.nodes.names[node].clone();
        let replay = need.normal.need / self.slot;
        let worst = need.worst.need / self.slot;
        let sum_of_peaks = need.sum_of_peaks / self.slot;
        let recommended = need.recommended.map(|size| size / self.slot / self.limit);
        let hidden_need = need.hidden().map(|trial| trial.need_with_gaps / self.slot);
        let least = hidden_need.unwrap_or(worst) / self.limit;
        let wanted = recommended.unwrap_or(least.max(need.range[1] / self.slot / self.limit));
        let on_offer = |size| self.options.offer_for(size).map(|offer| offer.rate);
        let verdict = |capacity| {
            if !reaches(capacity, least) {
                LinkVerdict::TooSmall
            } else if !reaches(capacity, wanted) {
                LinkVerdict::NoMargin
            } else {
                LinkVerdict::Enough
            }
        };
        let main_demand = |&(demand, share): &(usize, f64)| DemandShare {
            source: name(demands[demand].source),
            target: name(demands[demand].target),
            share,
        };
        let mean = moments::mean(&self.loads.of(need.normal.arc, &[])).unwrap_or(0.0);
        NetworkLink {
            source: name(arc.source),
            target: name(arc.target),
            parallel: arc.parallel,
            weight: arc.weight,
            capacity,
            mean_rate: mean / self.slot,
            replay,
            worst: WorstCase {
                replay: worst,
                low: self.uncertainty.map(|_| need.range[0] / self.slot),
                high: self.uncertainty.map(|_| need.range[1] / self.slot),
                failure: self.failure(need.worst.outage),
                utilization: capacity.map(|capacity| worst / capacity),
                main_demands: need.main_demands.iter().map(main_demand).collect(),
            },
            hidden_need,
            recommended,
            link_rate: on_offer(wanted),
            sum_of_peaks,
            sum_of_peaks_link_rate: on_offer(sum_of_peaks / self.limit),
            verdict: capacity.map(verdict),
            runs_out: RunsOut::default(),
            order_by: None,
        }
    }

    /// The demands whose measurement would narrow the ranges of these needs most.
    pub fn to_measure(&self, needs: &[Need]) -> Vec<DemandToMeasure> {
        let Some(uncertainty) = self.uncertainty else { return Vec::new() };
        let routing = self.loads.routing;
        let worst = |need: &Need| WorstLoad {
            carried: routing.carried_after(need.worst.arc, &need.worst_changes),
            need: need.worst.need,
        };
        let name = |node: usize| routing.topology.nodes.names[node].clone();
        let row = |(demand, narrows): (usize, f64)| DemandToMeasure {
            source: name(routing.demands[demand].source),
            target: name(routing.demands[demand].target),
            narrows,
        };
        let loads: Vec<WorstLoad> = needs.iter().map(worst).collect();
        uncertainty.to_measure(&loads, routing.demands.len()).into_iter().map(row).collect()
    }

    /// `lost` has an entry for each outage.
    pub fn cut_off(&self, lost: &[Lost]) -> Vec<CutOff> {
        let row = |(outage, &Lost { demands, own_demands }): (usize, &Lost)| {
            (demands > 0).then(|| CutOff { failure: self.failure(outage), demands, own_demands })
        };
        lost.iter().enumerate().filter_map(row).collect()
    }

    /// The outage that has this place.
    pub fn failure(&self, outage: usize) -> Failure {
        let topology = self.loads.routing.topology;
        let name = |node: usize| topology.nodes.names[node].clone();
        let mut failure = Failure { nodes: Vec::new(), parallel: None, group: None };
        let arc_of = |link: usize| &topology.arcs[topology.links[link][0]];
        let ends = |link: usize| [arc_of(link).source, arc_of(link).target].map(name);
        match self.outages[outage] {
            Outage::Nothing => {}
            Outage::Node(node) => failure.nodes.push(name(node)),
            Outage::Link(link) => {
                failure.nodes.extend(ends(link));
                failure.parallel = arc_of(link).parallel;
            }
            Outage::Group(group) => {
                let group = &topology.groups[group];
                failure.group = Some(group.name.clone());
                for node in group.links.iter().flat_map(|&link| ends(link)) {
                    if !failure.nodes.contains(&node) {
                        failure.nodes.push(node);
                    }
                }
            }
        }
        failure
    }
}

pub(super) fn totals(links: &[NetworkLink]) -> NetworkTotals {
    NetworkTotals {
        replay: links.iter().map(|link| link.replay).sum(),
        worst: links.iter().map(|link| link.worst.replay).sum(),
        recommended: links.iter().map(|link| link.recommended).sum(),
        sum_of_peaks: links.iter().map(|link| link.sum_of_peaks).sum(),
    }
}
