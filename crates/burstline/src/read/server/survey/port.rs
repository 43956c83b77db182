//! One port of a server: its counters, and what else is known of it.

use std::collections::BTreeMap;

use super::asker::{Asker, DAY, selector};
use super::exporters::Counters;
use super::facts::{Kind, Metric, Status};
use crate::error::{Result, Setting, refuse};
use crate::read::server::fetched::{Fetched, Series};
use crate::read::server::speeds::usual_rate;
use crate::read::{Labels, port};
use crate::trace::LeftOut;

#[derive(Default)]
pub(crate) struct Port {
    /// The newest ones, without a metric's name.
    pub labels: Labels,
    pub description: Option<String>,
    pub speed: Option<String>,
    pub left_out: Option<LeftOut>,
    /// The places of its members, if it is a bundle.
    pub members: Vec<usize>,
    /// Those of them that have not been down for long.
    pub working_members: Vec<usize>,
    /// Whether its own counters moved in the last week.
    pub has_traffic: bool,
    pub(super) is_polled: bool,
    pub(super) status: Status,
    pub(super) kind: Kind,
    pub(super) address: Option<String>,
    /// A metric and a selector for each direction.
    pub(super) counters: Vec<(&'static str, String)>,
}

impl Port {
    /// Every port that has these counters, but for those that `is_known`.
    pub(super) fn all_with(
        asker: &Asker,
        counters: &Counters,
        end: i64,
        is_known: impl Fn(&Labels) -> bool,
    ) -> Result<Vec<Self>> {
        let [inbound, outbound] = counters.metrics.map(|it| selector(it, &counters.matchers, &[]));
        let mut all = BTreeMap::<Labels, [Vec<Series>; 2]>::new();
        for (side, selector) in [&inbound, &outbound].into_iter().enumerate() {
            for series in asker.recent(selector, end)? {
                all.entry(port::identity(&series.label_list())).or_default()[side].push(series);
            }
        }
        let mut gone = BTreeMap::new();
        for series in asker.earlier(&inbound, end)? {
            gone.insert(port::identity(&series.label_list()), series.label_list());
        }
        gone.retain(|identity, _| !all.contains_key(identity) && !is_known(identity));
        all.retain(|identity, _| !is_known(identity));

        let mut ports = Vec::new();
        for (identity, sides) in all {
            ports.extend(Self::with_identity(asker, counters, &identity, &sides)?);
        }
        for (identity, labels) in gone {
            let own = |metric| (metric, selector(metric, &counters.matchers, &identity));
            ports.push(Self {
                labels,
                counters: counters.metrics.map(own).into(),
                ..Self::default()
            });
        }
        Ok(ports)
    }

    /// The port that has these recent series, or the ports if they show different traffic at once.
    fn with_identity(
        asker: &Asker,
        counters: &Counters,
        identity: &Labels,
        sides: &[Vec<Series>; 2],
    ) -> Result<Vec<Self>> {
        let polled = || counters.metrics.into_iter().zip(sides).filter(|(_, all)| !all.is_empty());
        let Some((metric, series)) = polled().next() else { return Ok(Vec::new()) };
        let last_day = series.iter().map(Series::last_time).fold(f64::MIN, f64::max);
        let latest = series.iter().filter(|series| series.last_time() == last_day);
        let mut newest: Vec<Labels> = latest.map(Series::label_list).collect();
        if newest.len() > 1 {
            // Only the samples themselves tell a change of labels from two ports of one name.
            let own = selector(metric, &counters.matchers, identity);
            let samples = asker.samples(&own, last_day - DAY as f64)?.only(identity);
            newest =
                samples.ports().iter().map(|port| samples.series[port[0]].label_list()).collect();
            for labels in &mut newest {
                labels.retain(|label| label.0 != "__name__");
            }
        }
        let values = |all: &Vec<Series>| {
            Vec::from_iter(all.iter().flat_map(|it| &it.samples).map(|it| it.1))
        };
        let has_moved = |values: Vec<f64>| match values[..] {
            [only] => only > 0.0,
            _ => values.windows(2).any(|pair| pair[0] != pair[1]),
        };
        let has_traffic = sides.iter().map(values).any(has_moved);
        let are_several = newest.len() > 1;
        let port = |labels: Labels| {
            let matched = if are_several { &labels } else { identity };
            let own = |(metric, _)| (metric, selector(metric, &counters.matchers, matched));
            let counters = polled().map(own).collect();
            Self { labels, counters, has_traffic, is_polled: true, ..Self::default() }
        };
        Ok(newest.into_iter().map(port).collect())
    }

    /// Takes in what the other metrics say of it.
    pub(super) fn learn(&mut self, speeds: &[Metric], status: &Metric, kinds: &[Metric], end: i64) {
        self.speed = speeds.iter().find_map(|it| usual_rate(it.name, it.of(&self.labels)));
        let newest = || kinds.iter().filter_map(|it| Some((it.name, it.newest_of(&self.labels)?)));
        let told: Labels = newest().flat_map(|(_, series)| series.label_list()).collect();
        let told = [self.labels.clone(), told].concat();
        let is_number = |(name, series): &(&str, &Series)| {
            *name == "ifType" && !series.labels.contains_key("ifType")
        };
        let number =
            newest().find(is_number).and_then(|(_, series)| Some(series.samples.last()?.1));
        let label =
            |key: &str| told.iter().find(|label| label.0 == key).map(|label| label.1.clone());
        self.kind = Kind::of(&self.name(), &told, number);
        self.description = port::description(&told);
        self.address = label("address");
        // Linux does not know the state of some ports that work, and those count as not up.
        if label("operstate").is_none_or(|state| state != "unknown") {
            self.status = Status::of(status, &self.labels, end);
        }
    }

    pub(super) fn name(&self) -> String {
        port::port_name(&self.labels)
            .or_else(|| port::device_name(&self.labels))
            .unwrap_or_default()
    }

    pub(super) fn label(&self, key: &str) -> Option<&str> {
        self.labels.iter().find(|label| label.0 == key).map(|label| &*label.1)
    }

    /// Whether it has traffic to read. Any other port is known only as the member of a bundle.
    pub fn is_listed(&self) -> bool {
        !self.counters.is_empty() || !self.members.is_empty()
    }

    /// What Prometheus calls its series.
    pub fn series_names(&self) -> impl Iterator<Item = String> {
        self.counters.iter().map(|(metric, _)| selector(metric, "", &self.labels))
    }

    /// Its samples in each direction.
    pub(super) fn fetch(&self, asker: &Asker) -> Result<Vec<Fetched>> {
        if self.counters.is_empty() {
            refuse!(
                Empty,
                "the traffic of {} is not polled, and neither is its bundle's; poll one of them, \
                 or choose other ports with {}",
                self.name(),
                Setting::Query
            );
        }
        let identity = port::identity(&self.labels);
        let fetch = |(_, selector): &(_, String)| {
            Ok(asker.samples(selector, asker.from)?.only(&identity).latest_port())
        };
        self.counters.iter().map(fetch).collect()
    }
}
