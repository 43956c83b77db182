//! Every link's size in a whole network, when any one thing fails.
//!
//! `topology` holds the links and `demands` the traffic between nodes. `routing` finds each
//! demand's share of each arc, which is one direction of a link. `loads` adds the demands up slot
//! by slot, and `needs` replays those loads as `size` replays a trace.

mod demands;
mod doubts;
pub(crate) mod limits;
mod loads;
mod naming;
mod needs;
mod nodes;
mod options;
mod read;
mod result;
mod risks;
mod routing;
mod rows;
#[cfg(test)]
mod tests;
mod topology;

use self::demands::Demands;
use self::loads::Loads;
pub(crate) use self::naming::NamedSeries;
use self::needs::Question;
pub use self::options::{Failures, NetworkOptions};
pub use self::result::{
    CutOff, DemandShare, Failure, LinkVerdict, Network, NetworkLink, NetworkTotals, WorstCase,
};
use self::routing::{Outage, Routing};
use self::rows::{Rows, totals};
pub(crate) use self::topology::Topology;
use crate::advice::{Goal, SizeOptions};
use crate::error::{Result, refuse};
use crate::outlook::Calendar;
use crate::queue::{Aim, Kind};
use crate::study::Source;
use crate::study::doubts::below_resolution;
use crate::units::Unit;

/// Sizes every link. `in_unit` gives the goal once the demands' unit is known.
pub(crate) fn size_network(
    mut topology: Topology,
    series: Vec<NamedSeries>,
    options: &NetworkOptions,
    in_unit: impl Fn(&Unit) -> Result<SizeOptions>,
) -> Result<Network> {
    if series.is_empty() {
        refuse!(Missing, "no demand was named; give a file");
    }
    topology.name_as_demands_do(|nodes| series.iter().filter(|it| it.is_between(nodes)).count());
    let growth_factor = options.growth_factor()?;
    let Demands { all, origin, first } = Demands::new(series, &topology, growth_factor)?;
    let size = in_unit(&origin.unit)?;
    let capacities = topology.capacities(&origin.unit)?;
    let calendar = first.is_polls().then(|| Calendar::starting(&first, origin.start));
    let clock = Source::Trace(first);
    let size = size.for_source(&clock)?;
    let goal = Goal::of(&clock, &size)?;
    let aim @ Aim { measure, target, .. } = goal.percentile_aim(&size, origin.slot)?;
    let too_coarse = size.delay.and_then(|delay| below_resolution(&clock, delay));
    let SizeOptions { confidence, link_rates, effort, .. } = size;

    let routing = Routing::new(&topology, &all)?;
    let loads = Loads::new(&routing, origin.slots);
    let outages = Outage::all(&topology, options.failures);
    let question = Question { aim, confidence, calendar, effort: &effort };
    let (needs, lost) = question.answer(&loads, &outages);

    let rows = Rows {
        loads: &loads,
        outages: &outages,
        slot: origin.slot,
        link_rates: &link_rates,
        limit: options.limit,
    };
    let links: Vec<_> =
        needs.iter().zip(capacities).map(|(need, capacity)| rows.link(need, capacity)).collect();
    let cut_off = rows.cut_off(&lost);
    let mut warnings = Vec::from_iter(too_coarse);
    warnings.extend(doubts::bare_capacities(&topology, &links, &origin.unit));
    warnings.extend(doubts::unused_columns(&topology));
    warnings.extend(doubts::dead_ends(&topology, &all));
    warnings.extend(doubts::cut_off(&cut_off));
    warnings.extend(doubts::few_slots(&rows, &needs, &links, target)?);
    warnings.extend(doubts::hidden_needs(&rows, &needs, &links, &origin.unit));
    Ok(Network {
        unit: origin.unit.clone(),
        goal,
        target,
        measure,
        confidence,
        kind: Kind::Measurement,
        failures: options.failures,
        growth: options.growth,
        ahead: options.time_of_growth(),
        limit: options.limit,
        nodes: topology.nodes.names.clone(),
        groups: topology.groups.iter().map(|group| group.name.clone()).collect(),
        demands: all.len(),
        totals: totals(&links),
        source: origin,
        link_rates,
        links,
        cut_off,
        warnings,
    })
}
