//! Reasons to doubt a network's sizes: an assumed unit, traffic left out, and too few slots.

use std::collections::BTreeSet;

use super::demands::Demand;
use super::needs::{Need, Trial};
use super::rows::Rows;
use super::topology::Topology;
use super::{CutOff, LinkVerdict, NetworkLink};
use crate::error::{Result, refuse};
use crate::statistics::moments;
use crate::units::Unit;
use crate::warning::{CounterWarning, NetworkWarning, Warning};

/// A target of one slot in all is shown by those slots, however it rounds.
const ROUNDING: f64 = 1e-9;
/// A mean load of so many times the capacity is no overload, but a prefix that was left out.
const FAR_ABOVE: f64 = 10.0;

/// A bare capacity that was meant in Mbit/s is a million times too small.
pub(super) fn bare_capacities(
    topology: &Topology,
    links: &[NetworkLink],
    unit: &Unit,
) -> Option<Warning> {
    let mut bare = topology.arcs.iter().zip(links).filter(|(arc, _)| arc.has_bare_capacity());
    let is_tiny =
        |link: &NetworkLink| link.capacity.is_some_and(|it| FAR_ABOVE * it < link.mean_rate);
    let (_, first) = bare.find(|(_, link)| is_tiny(link))?;
    let link = first.name();
    let capacity = first.capacity?;
    Some(NetworkWarning::TinyCapacity { link, capacity, unit: unit.clone() }.into())
}

/// A column under a title that we do not know may hold weights or shared risks.
pub(super) fn unused_columns(topology: &Topology) -> Option<Warning> {
    let columns = topology.unused_columns.clone();
    (!columns.is_empty()).then(|| NetworkWarning::UnusedColumns { columns }.into())
}

/// The links' own counters pass for demands, and give needs that are far off.
pub(super) fn demands_like_counters(topology: &Topology, demands: &[Demand]) -> Option<Warning> {
    let pairs: BTreeSet<_> = demands.iter().map(|demand| [demand.source, demand.target]).collect();
    let arcs: BTreeSet<_> = topology.arcs.iter().map(|arc| [arc.source, arc.target]).collect();
    // In a full mesh, the two look alike.
    let is_alike = pairs == arcs && arcs.len() < topology.joined_pairs().len();
    is_alike.then(|| CounterWarning::DemandsLikeCounters { demands: pairs.len() }.into())
}

/// A node that is misspelt in one row becomes a node of its own, and takes that link out of use.
pub(super) fn dead_ends(topology: &Topology, demands: &[Demand]) -> Option<Warning> {
    let mut uses = vec![0; topology.nodes.names.len()];
    let ends = demands.iter().flat_map(|demand| [demand.source, demand.target]);
    for node in topology.arcs.iter().map(|arc| arc.source).chain(ends) {
        uses[node] += 1;
    }
    let used_once = topology.nodes.names.iter().zip(uses).filter(|&(_, uses)| uses == 1);
    let nodes: Vec<String> = used_once.map(|(name, _)| name.clone()).collect();
    (!nodes.is_empty()).then(|| NetworkWarning::DeadEnds { nodes }.into())
}

/// It names the failure that strands most demands between nodes that still work.
pub(super) fn cut_off(all: &[CutOff]) -> Option<Warning> {
    let stranded = |it: &CutOff| it.demands - it.own_demands;
    // Of equals, `max_by_key` takes the last, so this names the first.
    let worst = all.iter().rev().max_by_key(|it| stranded(it))?;
    let warning = match all.iter().filter(|it| stranded(it) > 0).count() {
        0 => NetworkWarning::OwnDemandsLost { failures: all.len() },
        failures => NetworkWarning::CutOff {
            failure: worst.failure.to_string(),
            demands: stranded(worst),
            more_failures: failures - 1,
        },
    };
    Some(warning.into())
}

/// The links whose missing slots hide a larger need: those that are too small first, and then
/// those where the need rises most.
pub(super) fn hidden_needs(
    rows: &Rows,
    needs: &[Need],
    links: &[NetworkLink],
    unit: &Unit,
) -> Option<Warning> {
    let mut all: Vec<_> = needs.iter().filter_map(Need::hidden).collect();
    let fits = |it: &Trial| links[it.arc].verdict != Some(LinkVerdict::TooSmall);
    let seen = |it: &Trial| needs[it.arc].worst.need / it.need_with_gaps;
    all.sort_by(|a, b| fits(a).cmp(&fits(b)).then(seen(a).total_cmp(&seen(b))));
    let first = all.first()?;
    let warning = NetworkWarning::HiddenNeeds {
        links: all.iter().map(|it| links[it.arc].name()).collect(),
        at_least: all.iter().filter_map(|it| links[it.arc].hidden_need).collect(),
        failure: rows.failure(first.outage).to_string(),
        found: links[first.arc].worst.replay,
        unit: unit.clone(),
    };
    Some(warning.into())
}

/// They speak of the load with the fewest known slots. One with none cannot be sized.
pub(super) fn few_slots(
    rows: &Rows,
    needs: &[Need],
    links: &[NetworkLink],
    target: f64,
) -> Result<Vec<Warning>> {
    let Some(trial) = needs.iter().map(|need| need.thinnest).min_by_key(|it| it.known_slots) else {
        return Ok(Vec::new());
    };
    let routing = rows.loads.routing;
    let link = links[trial.arc].name();
    let known = trial.known_slots;
    let changes = routing.after(rows.outages[trial.outage]).changes.remove(&trial.arc);
    let carried = routing.carried_after(trial.arc, &changes.unwrap_or_default());
    let demands = carried.iter().map(|&(demand, _)| &routing.demands[demand]);
    let thinnest = demands.min_by_key(|demand| moments::known(&demand.amounts).count());
    let slots = rows.loads.of(trial.arc, &[]).len();
    let mut warnings = Vec::new();
    // Estimated demands all lack the same slots, and have a warning of their own for that.
    if let Some(demand) = thinnest.filter(|_| known < slots && rows.uncertainty.is_none()) {
        let demand = routing.topology.name(demand.source, demand.target);
        let failure = rows.failure(trial.outage).to_string();
        if known == 0 {
            refuse!(
                Empty,
                "with {failure} failed, no slot is known in all the demands on {link}, and \
                 {demand} lacks most; give them for the same time, with 0 where one had no traffic"
            );
        }
        warnings.push(NetworkWarning::SlotsLeftOut { link, failure, demand, known, slots });
    }
    if links.iter().any(|link| link.recommended.is_none()) {
        warnings.push(NetworkWarning::TooFewForMargin { slots: known });
    } else if target > 0.0 && target * known as f64 * (1.0 + ROUNDING) < 1.0 {
        warnings.push(NetworkWarning::BeyondLoads { slots: known, rarest: 1.0 / known as f64 });
    }
    Ok(warnings.into_iter().map(Warning::from).collect())
}
