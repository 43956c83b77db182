//! What the metrics beside its traffic say of a port.

use std::collections::HashMap;

use super::asker::DAY;
use crate::read::Labels;
use crate::read::port::{self, Role};
use crate::read::server::fetched::Series;

/// A port that was not up at the end of any of so many last days is down, and not just briefly.
const DAYS_DOWN: i64 = 3;
/// The values of `ifType` for what is no link, by name and by number.
const VIRTUAL_TYPES: [(&str, f64); 9] = [
    ("softwareLoopback", 24.0),
    ("propVirtual", 53.0),
    ("tunnel", 131.0),
    ("l2vlan", 135.0),
    ("l3ipvlan", 136.0),
    ("l3ipxvlan", 137.0),
    ("mplsTunnel", 150.0),
    ("mpls", 166.0),
    ("bridge", 209.0),
];
const BUNDLE_TYPE: (&str, f64) = ("ieee8023adLag", 161.0);
/// The letters before the first digit or mark in the name of such a port, in lower case.
const VIRTUAL_NAMES: [&str; 36] = [
    "lo",
    "loopback",
    "inloopback",
    "null",
    "nu",
    "vlan",
    "vl",
    "vlanif",
    "irb",
    "bvi",
    "bdi",
    "tunnel",
    "tu",
    "tun",
    "gre",
    "gretap",
    "ipip",
    "sit",
    "wg",
    "vxlan",
    "vtep",
    "br",
    "virbr",
    "vmbr",
    "docker",
    "podman",
    "cni",
    "flannel",
    "cilium",
    "kube",
    "dummy",
    "vnet",
    "ifb",
    "ovs",
    "tunl",
    "tailscale",
];
/// These go on with the letters of a hash.
const VIRTUAL_STARTS: [&str; 7] = ["veth", "cali", "lxc", "tap", "fwbr", "fwln", "fwpr"];
/// Some devices give a bundle a virtual type, so its name counts for more.
const BUNDLE_NAMES: [&str; 12] = [
    "ae",
    "po",
    "portchannel",
    "port-channel",
    "be",
    "bundle-ether",
    "eth-trunk",
    "trk",
    "lag",
    "bridge-aggregation",
    "bond",
    "team",
];

/// The recent samples of one metric, by their ports.
pub struct Metric {
    pub name: &'static str,
    by_port: HashMap<(Labels, Labels), Vec<Series>>,
}

impl Metric {
    pub fn new(name: &'static str, all: Vec<Series>) -> Self {
        let mut by_port = HashMap::<_, Vec<Series>>::new();
        for series in all {
            let labels = series.label_list();
            let mut own = port::with_role(&labels, |role| role == Role::Port);
            own.truncate(1);
            by_port.entry((device_of(&labels), own)).or_default().push(series);
        }
        Self { name, by_port }
    }

    /// The series of the port that has these labels. A metric may know it only by its index.
    pub fn of(&self, labels: &Labels) -> &[Series] {
        let names = port::with_role(labels, |role| role == Role::Port);
        let keys = names.iter().chain(labels).map(|label| vec![label.clone()]);
        let mut keys = keys.chain(names.is_empty().then(Vec::new));
        let device = device_of(labels);
        keys.find_map(|key| self.by_port.get(&(device.clone(), key))).map_or(&[], |all| all)
    }

    /// The one of those with the latest sample.
    pub fn newest_of(&self, labels: &Labels) -> Option<&Series> {
        self.of(labels).iter().max_by(|a, b| a.last_time().total_cmp(&b.last_time()))
    }

    pub fn all(&self) -> impl Iterator<Item = &Series> {
        self.by_port.values().flatten()
    }
}

pub fn device_of(labels: &Labels) -> Labels {
    port::with_role(labels, |role| role == Role::Device)
}

/// Whether a port was up, by the samples of its status.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Status {
    #[default]
    Up,
    BrieflyDown,
    Down,
}

impl Status {
    pub fn of(status: &Metric, labels: &Labels, end: i64) -> Self {
        // A status may also be a set of series, one for each state.
        let is_of_up =
            |series: &&Series| series.labels.get(status.name).is_none_or(|it| it == "up");
        let all = status.of(labels).iter().filter(is_of_up);
        let samples: Vec<(f64, f64)> = all.flat_map(|series| &series.samples).copied().collect();
        // Four is SNMP's unknown, and five a port that waits for traffic.
        let is_up = |value: f64| [1.0, 4.0, 5.0].contains(&value);
        let is_down_in = |days: i64| {
            let mut recent =
                samples.iter().filter(|it| it.0 > (end - days * DAY) as f64).peekable();
            recent.peek().is_some() && recent.all(|&(_, value)| !is_up(value))
        };
        if is_down_in(DAYS_DOWN) {
            Self::Down
        } else if is_down_in(1) {
            Self::BrieflyDown
        } else {
            Self::Up
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    #[default]
    Physical,
    Bundle,
    Virtual,
}

impl Kind {
    /// `told` are the labels of all that describes the port, and `number` is its `ifType`.
    pub fn of(name: &str, told: &Labels, number: Option<f64>) -> Self {
        let has_type = |(word, own): (&str, f64)| {
            let is_it = |value: &str| value == word || value.parse() == Ok(own);
            number == Some(own) || told.iter().any(|(key, value)| key == "ifType" && is_it(value))
        };
        let name = name.to_lowercase();
        let before_number = name.split(|letter: char| letter.is_ascii_digit()).next().unwrap_or("");
        let first_word = name.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or("");
        if has_type(BUNDLE_TYPE)
            || BUNDLE_NAMES.contains(&before_number.trim_end_matches([' ', '-']))
        {
            Self::Bundle
        } else if VIRTUAL_TYPES.into_iter().any(has_type)
            || VIRTUAL_NAMES.contains(&first_word)
            || VIRTUAL_STARTS.iter().any(|start| name.starts_with(start))
        {
            Self::Virtual
        } else {
            Self::Physical
        }
    }
}
