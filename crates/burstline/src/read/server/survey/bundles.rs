//! Which ports form a bundle.

use std::collections::{BTreeMap, HashMap};

use super::Port;
use super::asker::{Asker, DAY};
use super::facts::{Kind, Metric, Status, device_of};
use crate::error::Result;
use crate::read::Labels;
use crate::read::server::fetched::Series;

/// The value of each is the index of the bundle that the port is in, or 0.
const AGGREGATORS: [&str; 2] = ["dot3adAggPortAttachedAggID", "dot3adAggPortSelectedAggID"];
const STACK: &str = "ifStackStatus";
pub const INDEX: &str = "ifIndex";

/// The place of each member's bundle, by the member's own place.
pub type Bundles = BTreeMap<usize, usize>;

/// Ports by their device, and by their name or their index.
pub struct Directory<'a> {
    ports: &'a mut Vec<Port>,
    by_name: HashMap<(Labels, String), usize>,
    by_index: HashMap<(Labels, String), usize>,
}

impl<'a> Directory<'a> {
    pub fn new(ports: &'a mut Vec<Port>) -> Self {
        let mut by_name = HashMap::new();
        let mut by_index = HashMap::new();
        for (place, port) in ports.iter().enumerate().filter(|(_, port)| port.is_polled) {
            by_name.insert((device_of(&port.labels), port.name()), place);
            if let Some(index) = port.label(INDEX) {
                by_index.insert((device_of(&port.labels), index.to_owned()), place);
            }
        }
        Self { ports, by_name, by_index }
    }

    /// The port that one such as `xe-0/0/1.0` is a part of.
    pub fn parent_of(&self, place: usize) -> Option<usize> {
        let name = self.ports[place].name();
        let (parent, _) = name.rsplit_once('.').filter(|it| it.1.parse::<u32>().is_ok())?;
        self.by_name.get(&(device_of(&self.ports[place].labels), parent.to_owned())).copied()
    }

    /// The whole port that has this index. One whose traffic is not polled is added, so that no sum
    /// goes without it. `speeds` may know its name.
    fn whole(&mut self, device: &Labels, index: &str, speeds: &[Metric]) -> usize {
        let key = (device.clone(), index.to_owned());
        if let Some(&place) = self.by_index.get(&key) {
            return self.parent_of(place).unwrap_or(place);
        }
        let is_it = |series: &&Series| {
            series.labels.get(INDEX).is_some_and(|own| own == index)
                && device_of(&series.label_list()) == *device
        };
        let known = speeds.iter().flat_map(Metric::all).find(is_it).map(Series::label_list);
        let labels =
            known.unwrap_or_else(|| [&device[..], &[(INDEX.into(), index.into())]].concat());
        let mut port = Port { labels, ..Port::default() };
        port.kind = Kind::of(&port.name(), &port.labels, None);
        self.ports.push(port);
        self.by_index.insert(key, self.ports.len() - 1);
        self.ports.len() - 1
    }

    /// The bundles that SNMP's tables give.
    pub fn by_indexes(&mut self, asker: &Asker, end: i64, speeds: &[Metric]) -> Result<Bundles> {
        let mut claims = Vec::new();
        for series in asker.recent(STACK, end)? {
            let layer = |key| series.labels.get(key).cloned();
            if let Some((bundle, member)) =
                layer("ifStackHigherLayer").zip(layer("ifStackLowerLayer"))
            {
                let day = series.last_time();
                claims.push(Claim {
                    device: device_of(&series.label_list()),
                    bundle,
                    member,
                    day,
                    is_sure: false,
                });
            }
        }
        for metric in AGGREGATORS {
            for series in asker.recent(metric, end)? {
                let member =
                    ["dot3adAggPortIndex", INDEX].iter().find_map(|key| series.labels.get(*key));
                let last = series.samples.iter().rfind(|sample| sample.1 > 0.0);
                if let Some((member, &(day, bundle))) = member.cloned().zip(last) {
                    let device = device_of(&series.label_list());
                    claims.push(Claim {
                        device,
                        bundle: bundle.to_string(),
                        member,
                        day,
                        is_sure: true,
                    });
                }
            }
        }
        claims.retain(|claim| claim.bundle != "0" && claim.member != "0");
        claims.sort_by(|a, b| a.day.total_cmp(&b.day));
        Ok(claims.iter().filter_map(|claim| self.membership(claim, end, speeds)).collect())
    }

    /// The member and its bundle, unless the claim is out of date or is about a VLAN or the like.
    fn membership(&mut self, claim: &Claim, end: i64, speeds: &[Metric]) -> Option<(usize, usize)> {
        let is_current = claim.day > (end - DAY) as f64;
        let is_known =
            |index: &String| self.by_index.contains_key(&(claim.device.clone(), index.clone()));
        // An index that no port has now may be from before the device numbered its ports anew.
        let is_trusted = is_known(&claim.member) || (is_current && claim.is_sure);
        if !is_trusted {
            return None;
        }
        let member = self.whole(&claim.device, &claim.member, speeds);
        let bundle = self.whole(&claim.device, &claim.bundle, speeds);
        // A member that goes down leaves its bundle, and comes back to it.
        let is_away = self.ports[member].status != Status::Up;
        let is_bundle = claim.is_sure || self.ports[bundle].kind == Kind::Bundle;
        let is_member = member != bundle && self.ports[member].kind == Kind::Physical;
        ((is_current || is_away) && is_bundle && is_member).then_some((member, bundle))
    }

    /// The bonds of Linux, which gives a bond and its members one address.
    pub fn by_addresses(&self) -> Bundles {
        let key = |port: &Port| Some((device_of(&port.labels), port.address.clone()?));
        let with_kind = |kind: Kind| {
            let all = self.ports.iter().enumerate().filter(move |(_, port)| port.kind == kind);
            all.filter_map(|(place, port)| Some((key(port)?, place)))
        };
        let bonds: HashMap<_, _> =
            with_kind(Kind::Bundle).filter(|it| self.parent_of(it.1).is_none()).collect();
        with_kind(Kind::Physical)
            .filter_map(|(key, place)| Some((place, *bonds.get(&key)?)))
            .collect()
    }
}

/// That one port lay under another on some day, both by their indexes.
struct Claim {
    device: Labels,
    bundle: String,
    member: String,
    day: f64,
    /// Whether it is from a table of bundles. The stack of layers holds VLANs too.
    is_sure: bool,
}
