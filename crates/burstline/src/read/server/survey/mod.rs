//! Finds the ports that a server has, with their speeds, their state and their bundles.
//!
//! Only one sample a day is asked for here. A port's whole history is fetched when its link is read,
//! so that a fleet of any size takes little memory.

mod asker;
mod bundles;
mod exporters;
mod facts;
mod port;

use std::collections::HashSet;

use self::asker::{Asker, selector};
use self::bundles::{Bundles, Directory};
use self::exporters::{Counters, EXPORTERS, Exporter};
use self::facts::{Kind, Metric, Status};
pub(crate) use self::port::Port;
use super::{Fetched, Url};
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};
use crate::read::ReadOptions;
use crate::read::port::identity;
use crate::trace::LeftOut;
use crate::warning::show_clock;

/// All the ports of a server.
pub(crate) struct Ports {
    pub all: Vec<Port>,
    /// The metrics of their traffic.
    pub metrics: Vec<String>,
    asker: Asker,
}

/// The server's ports, if there is no query, or if the queries are an exporter's two directions.
pub(crate) fn survey(url: &Url, options: &ReadOptions, effort: &Effort) -> Result<Option<Ports>> {
    if EXPORTERS.iter().all(|exporter| exporter.counters(&options.query).is_empty()) {
        return Ok(None);
    }
    effort.report("finding the ports", 0.0);
    let mut ports =
        Ports { all: Vec::new(), metrics: Vec::new(), asker: Asker::new(url, options)? };
    let outcome = EXPORTERS.iter().try_for_each(|exporter| ports.add(exporter, &options.query));
    if !options.query.is_empty() {
        // The user's own queries need no functions, so they are still asked of a server without.
        return match outcome {
            Err(error) if error.option() != Some(Setting::Query) => Err(error),
            outcome => Ok((outcome.is_ok() && !ports.all.is_empty()).then_some(ports)),
        };
    }
    outcome?;
    if ports.all.is_empty() {
        refuse!(
            Empty,
            "the server has no traffic of snmp_exporter or node_exporter from {} to {}; give {} a \
             selector such as ifHCInOctets for the series to read, or check the times",
            show_clock(ports.asker.from),
            show_clock(ports.asker.to),
            Setting::Query
        );
    }
    Ok(Some(ports))
}

impl Ports {
    /// The samples of the port in this place, in each direction.
    pub fn fetch(&self, place: usize) -> Result<Vec<Fetched>> {
        self.all[place].fetch(&self.asker)
    }

    fn add(&mut self, exporter: &Exporter, queries: &[String]) -> Result<()> {
        let Some((mut ports, end)) = self.with_counters(&exporter.counters(queries))? else {
            return Ok(());
        };
        let metric = |&name: &&'static str| Ok(Metric::new(name, self.asker.recent(name, end)?));
        let speeds = exporter.speeds.iter().map(metric).collect::<Result<Vec<_>>>()?;
        let kinds = exporter.kinds.iter().map(metric).collect::<Result<Vec<_>>>()?;
        let status = metric(&exporter.status)?;
        for port in &mut ports {
            port.learn(&speeds, &status, &kinds, end);
        }
        let polled = ports.len();
        let mut directory = Directory::new(&mut ports);
        let parts: Vec<usize> =
            (0..polled).filter(|&at| directory.parent_of(at).is_some()).collect();
        let mut bundles = if exporter.has_indexes {
            directory.by_indexes(&self.asker, end, &speeds)?
        } else {
            directory.by_addresses()
        };
        for port in &mut ports[polled..] {
            port.learn(&speeds, &status, &kinds, end);
        }
        for place in parts {
            ports[place].kind = Kind::Virtual;
        }
        bundles.retain(|&member, _| ports[member].kind != Kind::Virtual);
        if queries.is_empty() {
            for port in &mut ports {
                port.left_out = reason_to_leave_out(port);
            }
        } else {
            // The user chose the ports, so only those go into a bundle that was chosen too.
            bundles.retain(|_, &mut bundle| ports[bundle].has_traffic);
        }
        join(&mut ports, &bundles, self.all.len());
        self.all.extend(ports);
        Ok(())
    }

    /// The ports that have any of these counters, and when their data end.
    fn with_counters(&mut self, all: &[Counters]) -> Result<Option<(Vec<Port>, i64)>> {
        let mut ends = Vec::new();
        for counters in all {
            ends.push(self.asker.end_of(&selector(
                counters.metrics[0],
                &counters.matchers,
                &[],
            ))?);
        }
        let Some(&end) = ends.iter().flatten().max() else { return Ok(None) };
        let mut ports = Vec::<Port>::new();
        for (counters, _) in all.iter().zip(ends).filter(|(_, end)| end.is_some()) {
            let known: HashSet<_> = ports.iter().map(|port| identity(&port.labels)).collect();
            let found = Port::all_with(&self.asker, counters, end, |it| known.contains(it))?;
            let is_used =
                |metric: &&str| found.iter().flat_map(|it| &it.counters).any(|it| it.0 == *metric);
            self.metrics.extend(counters.metrics.into_iter().filter(is_used).map(String::from));
            ports.extend(found);
        }
        Ok(Some((ports, end)))
    }
}

fn reason_to_leave_out(port: &Port) -> Option<LeftOut> {
    if port.kind == Kind::Virtual {
        Some(LeftOut::Virtual)
    } else if port.status == Status::Down {
        Some(LeftOut::Down)
    } else if !port.is_polled {
        Some(LeftOut::NotPolled)
    } else {
        (!port.has_traffic).then_some(LeftOut::Idle)
    }
}

/// Gives each bundle its members. The ports will stand after so many others.
fn join(ports: &mut [Port], bundles: &Bundles, others: usize) {
    for (&member, &bundle) in bundles {
        ports[bundle].members.push(others + member);
        if ports[member].status != Status::Down {
            ports[bundle].working_members.push(others + member);
        }
        // Some devices count nothing on the bundle itself.
        if ports[member].has_traffic && ports[bundle].left_out != Some(LeftOut::Down) {
            ports[bundle].left_out = None;
        }
        ports[member].left_out = Some(LeftOut::Member);
    }
}
