//! Estimates the demands from the counters of a network's ports.
//!
//! 1. `places` finds what each series counts, and `clock` brings them into step.
//! 2. `faults` and `glitches` check them against each other, by the `balance` of each node.
//! 3. `down` finds the slots in which the routing was another.
//! 4. `gravity` guesses each demand's mean, and `swings` improves on that from all slots together.
//! 5. `scaling` fits those means to each slot's readings.
//! 6. `range` says how far the loads under a failure may still be off, and `to_measure` what would help.

mod balance;
mod clock;
mod doubts;
mod down;
mod estimate;
mod faults;
mod gauges;
mod glitches;
mod gravity;
mod model;
mod places;
mod ports;
mod range;
mod scaling;
mod square;
mod swings;
mod to_measure;
mod unexplained;

use self::balance::Wiring;
use self::clock::Clock;
use self::estimate::Estimate;
use self::gauges::Gauges;
use self::model::Basis;
use self::places::{Counter, Located, Place};
pub(super) use self::range::{Evidence, Uncertainty};
pub(super) use self::to_measure::WorstLoad;
use super::Estimation;
use super::demands::{Demand, Demands};
use super::limits::require_room;
use super::naming::NamedSeries;
use super::routing::Routing;
use super::topology::Topology;
use crate::error::{Result, Setting, input_error, refuse};
use crate::statistics::moments::{self, Sums};
use crate::trace::Origin;
use crate::warning::{Warning, show_clock};

/// The noise of a reading, as a share of it, is taken for at least the first of these. It is taken
/// for the second where no counter can be checked against others.
const LEAST_NOISE: f64 = 0.002;
const USUAL_NOISE: f64 = 0.02;

/// What the counters gave beside the demands.
pub(super) struct Counted {
    pub evidence: Evidence,
    /// It does not name the demands to measure yet.
    pub estimation: Estimation,
    pub warnings: Vec<Warning>,
}

/// The demands that give the `polls`, and that agree with those that are `known`.
pub(super) fn estimate(
    topology: &Topology,
    polls: &[NamedSeries],
    known: &[NamedSeries],
) -> Result<(Demands, Counted)> {
    let (mut located, mut warnings) = ports::locate(polls, topology)?;
    let clock = Clock::of(&located.iter().map(|it| it.series).collect::<Vec<_>>())?;
    let polled = located.len();
    for series in known {
        located.push(Located::demand(series, topology).map_err(|it| it.in_file(&series.file))?);
    }
    let mut pairs = topology.joined_pairs();
    let values = clock.slots.saturating_mul(pairs.len() + topology.arcs.len() + 2 * located.len());
    require_room(values)?;
    crate::memory::require(size_of::<f64>() * values)?;
    let mut counters = places::counters(&located, &clock)?;
    require_common_time(&counters, &clock)?;

    let wiring = Wiring::new(topology, &counters);
    let checked = faults::check(&wiring, &mut counters, clock.slots);
    warnings.extend(doubts::unbalanced(topology, &counters, &checked.faults));
    let gauges = Gauges::new(&counters, clock.slots);
    let slots = gauges.known_slots();
    if slots.is_empty() || gauges.unit <= 0.0 {
        refuse!(
            Empty,
            "the counters show no traffic, or none that fits together; check a few of them with {}",
            crate::error::Job::Bin
        );
    }

    let unfilled: Vec<Demand> =
        pairs.iter().map(|&ends| Demand::estimated(ends, Vec::new())).collect();
    let routing = Routing::new(topology, &unfilled)?;
    pairs.extend((0..topology.nodes.names.len()).map(|node| [node, node]));
    let noise = checked.noise.unwrap_or(USUAL_NOISE).max(LEAST_NOISE);
    let basis = Basis { routing: &routing, pairs: &pairs, gauges: &gauges, noise };
    let measured_noise = checked.noise.map(|_| noise);
    let guess = gravity::guess(topology, &gauges, &gauges.means(&slots), &pairs, measured_noise);
    let spells = down::spells(&basis, &guess);
    let Estimate { demands, evidence, misses } = Estimate::new(&basis, &guess, &spells);
    let Some(first) = demands.first() else {
        refuse!(Empty, "the counters show no traffic between nodes; give those of the links too");
    };

    let missing_slots = clock.slots - moments::known(&first.amounts).count();
    warnings.extend(doubts::unexplained(topology, &gauges, &misses, &clock));
    warnings.extend(doubts::links_down(topology, &spells, &clock));
    warnings.extend(doubts::slots_left_out(missing_slots, clock.slots));
    let origin = Origin {
        events: located.iter().map(|it| it.series.trace.origin().events).sum(),
        total: demands.iter().map(|demand| Sums::about(0.0, &demand.amounts).total).sum(),
        duration: clock.slots as f64 * clock.first.slot(),
        slots: clock.slots,
        missing_slots,
        start: clock.start,
        column: None,
        ..clock.first.origin().clone()
    };
    let estimation = Estimation {
        series: polled,
        known_demands: gauges.all.iter().filter(|gauge| !gauge.is_port()).count(),
        noise: checked.noise,
        unpolled: unpolled(topology, &gauges),
        to_measure: Vec::new(),
    };
    let demands = Demands { all: demands, origin, first: clock.first };
    Ok((demands, Counted { evidence, estimation, warnings }))
}

fn require_common_time(counters: &[Counter], clock: &Clock) -> Result<()> {
    let is_lost = |counter: &&Counter| {
        matches!(counter.place, Place::Demand(_)) && moments::mean(&counter.amounts).is_none()
    };
    let Some(lost) = counters.iter().find(is_lost) else { return Ok(()) };
    Err(input_error!(
        WrongSource,
        "the demand {} has no whole slot from {} to {}, when the counters were polled; give it for \
         some of that time, or leave out {}",
        lost.name,
        show_clock(clock.start),
        show_clock(clock.time_of(clock.slots)),
        Setting::Counters
    ))
}

/// The directions of links and edges that no sound counter speaks for.
fn unpolled(topology: &Topology, gauges: &Gauges) -> Vec<String> {
    let mut is_polled = vec![false; topology.arcs.len()];
    for gauge in &gauges.all {
        if let Place::Arcs(arcs) = &gauge.place {
            arcs.iter().for_each(|&arc| is_polled[arc] = true);
        }
    }
    let arcs =
        (0..is_polled.len()).filter(|&arc| !is_polled[arc]).map(|arc| Place::Arcs(vec![arc]));
    let edges = (0..topology.nodes.names.len()).flat_map(|it| [Place::Entry(it), Place::Exit(it)]);
    let edges = edges.filter(|edge| gauges.at(edge).is_none());
    arcs.chain(edges).map(|place| place.name(topology)).collect()
}
