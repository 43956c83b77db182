//! Finds what each series counts, and brings it to the common clock.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::clock::Clock;
use crate::error::{Result, refuse};
use crate::network::demands::join;
use crate::network::naming::NamedSeries;
use crate::network::topology::{OUTSIDE, Topology, show_parallel};
use crate::read::Labels;

/// Where traffic is counted. Gauges are scaled through in this order, so the last weigh most
/// where they cannot all be met.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    /// From one node to another, as flow records give it.
    Demand([usize; 2]),
    /// On one arc, or on all the parallel ones together.
    Arcs(Vec<usize>),
    /// Into the network at a node.
    Entry(usize),
    /// Out of it there.
    Exit(usize),
}

impl Place {
    /// Such as `A>B` or `*>A`.
    pub fn name(&self, topology: &Topology) -> String {
        let names = &topology.nodes.names;
        match *self {
            Self::Demand([source, target]) => topology.name(source, target),
            Self::Arcs(ref arcs) => {
                let arc = &topology.arcs[arcs[0]];
                let parallel = arc.parallel.filter(|_| arcs.len() == 1);
                topology.name(arc.source, arc.target) + &show_parallel(parallel)
            }
            Self::Entry(node) => format!("{OUTSIDE}>{}", names[node]),
            Self::Exit(node) => format!("{}>{OUTSIDE}", names[node]),
        }
    }
}

/// One series. Those of a link each count all its traffic, and those at an edge add up.
pub(super) struct Counter {
    pub name: String,
    pub place: Place,
    pub amounts: Vec<f64>,
    /// Its own slots were longer than the clock's.
    pub is_coarse: bool,
}

/// A series with its place.
pub(super) struct Located<'a> {
    pub series: &'a NamedSeries,
    pub place: Place,
    /// What tells it from the other counters of that place.
    pub own: Labels,
    pub name: String,
}

impl<'a> Located<'a> {
    /// A series that is named like `A>B`, `A>B #2`, `*>A` or `A>*`, or `None` if it has no arrow.
    pub fn by_arrow(series: &'a NamedSeries, topology: &Topology) -> Result<Option<Self>> {
        let readings = series.readings();
        if readings.is_empty() {
            return Ok(None);
        }
        let end = |name: &str| match name {
            OUTSIDE => Some(None),
            _ => topology.nodes.number_of(name).map(Some),
        };
        let read = |&[source, target]: &[&str; 2]| {
            if let Some(target) = end(target) {
                return Some(([end(source)?, target], None));
            }
            let (target, number) = target.rsplit_once('#')?;
            Some(([end(source)?, end(target.trim())?], Some(number.parse::<usize>().ok()?)))
        };
        let title = series.title();
        let Some((ends, number)) = readings.iter().find_map(read) else {
            return Err(series.unknown_node("counter", topology));
        };
        let place = match ends {
            [None, Some(node)] => Place::Entry(node),
            [Some(node), None] => Place::Exit(node),
            [Some(source), Some(target)] => {
                Place::Arcs(topology.arcs_between(source, target, number))
            }
            [None, None] => Place::Arcs(Vec::new()),
        };
        if place == Place::Arcs(Vec::new()) {
            refuse!(
                WrongSource,
                "the counter {title} is on no link of {}; add that link, or, if this is a demand, \
                 name its file after the links and not among the counters",
                topology.file()
            );
        }
        let mut own = series.labels.clone();
        own.extend(number.map(|number| ("#".into(), number.to_string())));
        Ok(Some(Self { series, place, own, name: title.into() }))
    }

    /// A demand that is known.
    pub fn demand(series: &'a NamedSeries, topology: &Topology) -> Result<Self> {
        let place = Place::Demand(series.ends(topology)?);
        Ok(Self { series, place, own: Labels::new(), name: series.title().into() })
    }
}

/// The counters in the order of their places. The series of one counter are joined in time.
pub(super) fn counters(located: &[Located], clock: &Clock) -> Result<Vec<Counter>> {
    let on_clock = |it: &Located| {
        crate::interrupt::check();
        clock.amounts(it.series).map_err(|error| error.in_file(&it.series.file))
    };
    let all: Vec<_> = located.par_iter().map(on_clock).collect();
    let mut joined = BTreeMap::<_, Vec<Counter>>::new();
    for (Located { series, place, own, name }, amounts) in located.iter().zip(all) {
        let amounts = amounts?;
        let is_coarse = clock.is_too_fine_for(series);
        let namesakes = joined.entry((place, own)).or_default();
        let Some(first) = namesakes.first_mut() else {
            namesakes.push(Counter {
                name: name.clone(),
                place: place.clone(),
                amounts,
                is_coarse,
            });
            continue;
        };
        let mut both = first.amounts.clone();
        match join(&mut both, amounts.iter().copied()) {
            Ok(()) => first.amounts = both,
            // The routers at both ends count a link.
            Err(_) if matches!(place, Place::Arcs(_)) => {
                let name = format!("{name} in {}", series.input_name);
                namesakes.push(Counter { name, place: place.clone(), amounts, is_coarse });
            }
            Err(slot) => return Err(series.given_twice(clock.time_of(slot))),
        }
    }
    let counters: Vec<Counter> = joined.into_values().flatten().collect();
    require_one_grain(&counters)?;
    Ok(counters)
}

/// Parallel links are counted one by one, or all together.
fn require_one_grain(counters: &[Counter]) -> Result<()> {
    let mut owners = BTreeMap::<usize, &Counter>::new();
    for counter in counters {
        let Place::Arcs(arcs) = &counter.place else { continue };
        for &arc in arcs {
            let other = *owners.entry(arc).or_insert(counter);
            if other.place != counter.place {
                refuse!(
                    Ambiguous,
                    "of the counters {} and {}, one is for all the parallel links and one for a \
                     single one; give each its link's number, as in A>B #2",
                    other.name,
                    counter.name
                );
            }
        }
    }
    Ok(())
}
