//! Every link's size in a whole network, when any one thing fails.
//!
//! `topology` holds the links and `demands` the traffic between nodes. `routing` finds each
//! demand's share of each arc, which is one direction of a link. `loads` adds the demands up slot
//! by slot, and `needs` replays those loads as `size` replays a trace. Where the demands were not
//! measured, `counters` estimates them first.

mod counters;
mod demands;
mod doubts;
pub(crate) mod limits;
mod loads;
mod naming;
mod needs;
mod nodes;
mod options;
mod orders;
mod ports;
mod read;
mod result;
mod risks;
mod routing;
mod rows;
#[cfg(test)]
mod tests;
mod topology;

use self::counters::Uncertainty;
use self::demands::Demands;
use self::loads::Loads;
pub(crate) use self::naming::NamedSeries;
use self::needs::Question;
pub use self::options::{Failures, NetworkOptions};
pub(crate) use self::orders::Forecaster;
use self::orders::{Orders, can_forecast};
pub(crate) use self::ports::PortSide;
pub use self::result::{
    CutOff, DemandShare, DemandToMeasure, Estimation, Failure, LinkForecast, LinkVerdict, Network,
    NetworkLink, NetworkTotals, WorstCase,
};
use self::routing::{Outage, Routing};
use self::rows::{Rows, totals};
pub(crate) use self::topology::Topology;
use crate::advice::{Goal, SizeOptions};
use crate::error::{Result, Setting, refuse};
use crate::forecast::Budget;
use crate::outlook::Calendar;
use crate::queue::{Aim, Kind};
use crate::study::Source;
use crate::study::doubts::below_resolution;
use crate::units::Unit;

/// The series that a network is sized from. With counters, the demands are only those that are known.
pub(crate) struct Measurements {
    pub demands: Vec<NamedSeries>,
    pub counters: Option<Vec<NamedSeries>>,
}

/// Sizes every link. `in_unit` gives the goal once the demands' unit is known, and
/// `forecaster` each link's dates, if there are weeks of polls.
pub(crate) fn size_network(
    mut topology: Topology,
    measurements: Measurements,
    options: &NetworkOptions,
    in_unit: impl Fn(&Unit) -> Result<SizeOptions>,
    forecaster: Forecaster,
) -> Result<Network> {
    let Measurements { demands, counters } = measurements;
    topology.name_as_demands_do(|nodes| {
        demands.iter().chain(counters.iter().flatten()).filter(|it| it.is_between(nodes)).count()
    });
    let (mut demands, mut counted) = match counters {
        Some(polls) => {
            counters::estimate(&topology, &polls, &demands).map(|it| (it.0, Some(it.1)))?
        }
        None if demands.is_empty() => {
            refuse!(
                Missing,
                "no demand was named; give a file, or the ports' {}",
                Setting::Counters
            )
        }
        None => (Demands::new(demands, &topology)?, None),
    };
    let growth_factor = options.growth_factor()?;
    demands.grow(growth_factor);
    if let Some(counted) = &mut counted {
        counted.evidence.grow(growth_factor);
    }
    let Demands { all, origin, first } = demands;
    let has_weeks = can_forecast(&first, &origin);
    if !has_weeks {
        options.require_no_dates()?;
    }
    let size = in_unit(&origin.unit)?;
    let for_forecasts = options.for_forecasts(size.clone());
    let capacities = topology.capacities(&origin.unit)?;
    let calendar = first.is_polls().then(|| Calendar::starting(&first, origin.start));
    let clock = Source::Trace(first.clone());
    let size = size.for_source(&clock)?;
    let goal = Goal::of(&clock, &size)?;
    let aim @ Aim { measure, target, .. } = goal.percentile_aim(&size, origin.slot)?;
    let too_coarse = size.delay.and_then(|delay| below_resolution(&clock, delay));
    let confidence = size.confidence;

    let routing = Routing::new(&topology, &all)?;
    let loads = Loads::new(&routing, origin.slots);
    let outages = Outage::all(&topology, options.failures);
    let uncertainty =
        counted.as_ref().map(|it| Uncertainty::new(&it.evidence, &all, target, confidence));
    let uncertainty = uncertainty.as_ref();
    let question = Question { aim, confidence, calendar, uncertainty, effort: &size.effort };
    let (needs, lost) = question.answer(&loads, &outages);

    let rows = Rows {
        loads: &loads,
        outages: &outages,
        slot: origin.slot,
        options: &size,
        limit: options.limit,
        uncertainty,
    };
    let mut links: Vec<_> =
        needs.iter().zip(capacities).map(|(need, capacity)| rows.link(need, capacity)).collect();
    let orders = Orders {
        loads: &loads,
        needs: &needs,
        like: &first,
        origin: &origin,
        growth_factor,
        options: for_forecasts,
        forecaster,
    };
    let forecasts = if has_weeks { orders.forecast(&mut links)? } else { Vec::new() };
    let mut budget = Budget::starting(forecasts.first().map_or(0.0, |link| link.forecast.now()));
    forecasts.iter().for_each(|link| budget.add(&link.forecast));
    let cut_off = rows.cut_off(&lost);
    let mut warnings = Vec::from_iter(too_coarse);
    match &mut counted {
        Some(counted) => warnings.append(&mut counted.warnings),
        None => warnings.extend(doubts::demands_like_counters(&topology, &all)),
    }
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
        demands: all.iter().filter(|demand| demand.held_to.is_none()).count(),
        counters: counted
            .map(|it| Estimation { to_measure: rows.to_measure(&needs), ..it.estimation }),
        totals: totals(&links),
        source: origin,
        link_rates: size.link_rates.clone(),
        links,
        forecasts,
        cost: budget.cost(),
        quarters: budget.quarters,
        cut_off,
        warnings,
    })
}
