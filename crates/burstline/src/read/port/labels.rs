//! What each label of a series says of its port.

use crate::read::Labels;

// Keys are listed in lower case, without their marks. The first of a series' devices names it best.
const DEVICES: [&str; 13] = [
    "sysname",
    "hostname",
    "devicename",
    "router",
    "switch",
    "nodename",
    "node",
    "snmptarget",
    "agenthost",
    "host",
    "exportedinstance",
    "instance",
    "device",
];
const PORTS: [&str; 9] =
    ["ifname", "interface", "interfacename", "iface", "nic", "port", "portname", "link", "circuit"];
/// The first of these that a series has names its port, if none of [`PORTS`] does.
const STAND_INS: [&str; 4] = ["ifdescr", "ifindex", "interfaceid", "portid"];
const PARTS: [&str; 15] = [
    "name",
    "id",
    "metric",
    "measurement",
    "field",
    "direction",
    "queue",
    "class",
    "vlan",
    "subinterfaceindex",
    "source",
    "src",
    "target",
    "dst",
    "destination",
];
const DESCRIPTIONS: [&str; 8] =
    ["ifalias", "alias", "description", "descr", "comment", "iftype", "ifspeed", "ifhighspeed"];
/// So many of those are words for people.
const DESCRIPTIONS_IN_WORDS: usize = 5;
const COLLECTORS: [&str; 6] =
    ["job", "module", "prometheus", "poller", "collector", "subscriptionname"];

/// What a label says of a series.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Device,
    /// The port's name on its device.
    Port,
    /// Which of a port's series it is, such as the metric or the direction.
    Part,
    /// It only describes the port, and may change.
    Description,
    /// Who polled the port, which may change too.
    Collector,
}

impl Role {
    /// Whether series that differ in such a label are never the same.
    pub fn identifies(self) -> bool {
        matches!(self, Self::Device | Self::Port | Self::Part)
    }
}

/// The role of each of the keys that label one series.
///
/// An unknown key only describes a port whose device and name are known. Without those, it may be
/// all that tells two ports apart.
pub fn roles<'a>(keys: impl Iterator<Item = &'a str>) -> Vec<Role> {
    let keys: Vec<String> = keys.map(bare).collect();
    let mut known: Vec<Option<Role>> = keys.iter().map(|key| known_role(key)).collect();
    if !known.contains(&Some(Role::Port)) {
        let place = |wanted: &str| keys.iter().position(|key| key == wanted);
        // node_exporter calls an interface a device.
        let devices = known.iter().filter(|&&role| role == Some(Role::Device)).count();
        let on_host = place("device").filter(|_| devices > 1);
        if let Some(name) = STAND_INS.into_iter().find_map(place).or(on_host) {
            known[name] = Some(Role::Port);
        }
    }
    let is_named = known.contains(&Some(Role::Device)) && known.contains(&Some(Role::Port));
    let unknown = if is_named { Role::Description } else { Role::Part };
    known.into_iter().map(|role| role.unwrap_or(unknown)).collect()
}

/// The labels that a series keeps for life, in the order of their keys.
pub fn identity(labels: &Labels) -> Labels {
    let mut lasting = with_role(labels, Role::identifies);
    lasting.sort();
    lasting
}

/// The labels that have such a role.
pub fn with_role(labels: &Labels, is_wanted: impl Fn(Role) -> bool) -> Labels {
    let all = labels.iter().zip(roles(labels.iter().map(|label| &*label.0)));
    all.filter(|&(_, role)| is_wanted(role)).map(|(label, _)| label.clone()).collect()
}

/// What people call the device. An exporter's address comes without its port.
pub fn device_name(labels: &Labels) -> Option<String> {
    let name = first_of(&DEVICES, &with_role(labels, |role| role == Role::Device))?.1;
    let address = name.rsplit_once(':').filter(|(host, port)| {
        port.parse::<u16>().is_ok() && (!host.contains(':') || host.ends_with(']'))
    });
    Some(address.map_or(name.as_str(), |(host, _)| host).to_owned())
}

/// What people call the port on its device.
pub fn port_name(labels: &Labels) -> Option<String> {
    let ports = with_role(labels, |role| role == Role::Port);
    first_of(&PORTS, &ports).or_else(|| ports.into_iter().next()).map(|label| label.1)
}

/// The words that someone wrote of the port.
pub fn description(labels: &Labels) -> Option<String> {
    first_of(&DESCRIPTIONS[..DESCRIPTIONS_IN_WORDS], labels).map(|label| label.1)
}

/// The values of the labels that tell a port from the others of its device.
pub fn own_names(labels: &Labels) -> impl Iterator<Item = String> + use<> {
    with_role(labels, |role| matches!(role, Role::Port | Role::Part)).into_iter().map(|it| it.1)
}

/// Whether nothing is known of what a label with this key says.
pub fn is_unknown(key: &str) -> bool {
    known_role(&bare(key)).is_none()
}

fn first_of(keys: &[&str], labels: &Labels) -> Option<(String, String)> {
    let filled = labels.iter().filter(|label| !label.1.is_empty());
    let ranked = filled.filter_map(|label| {
        let own = bare(&label.0);
        Some((keys.iter().position(|key| *key == own)?, label))
    });
    ranked.min_by_key(|&(rank, _)| rank).map(|(_, label)| label.clone())
}

fn bare(key: &str) -> String {
    let own = key.strip_prefix("tags.").unwrap_or(key);
    own.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "")
}

fn known_role(key: &str) -> Option<Role> {
    if key.ends_with("replica") {
        return Some(Role::Collector);
    }
    let lists: [(&[&str], Role); 6] = [
        (&DEVICES, Role::Device),
        (&PORTS, Role::Port),
        (&PARTS, Role::Part),
        (&STAND_INS, Role::Description),
        (&DESCRIPTIONS, Role::Description),
        (&COLLECTORS, Role::Collector),
    ];
    lists.into_iter().find(|list| list.0.contains(&key)).map(|list| list.1)
}
