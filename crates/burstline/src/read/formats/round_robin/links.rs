//! Which series of a store are traffic. A store also keeps errors, CPU, memory and much else.

use super::Series;
use crate::read::table::has_word;
use crate::units::Unit;

/// What tools call one direction of a port, with no unit.
const DIRECTIONS: [&str; 14] = [
    "in", "out", "rx", "tx", "recv", "received", "sent", "send", "inbound", "outbound", "input",
    "output", "ingress", "egress",
];
/// Words in the names that Cacti, LibreNMS and collectd give to what a device itself uses.
const RESOURCES: [&str; 19] = [
    "cpu", "user", "system", "nice", "idle", "usage", "load", "proc", "procs", "mem", "memory",
    "swap", "used", "free", "hdd", "disk", "read", "written", "uptime",
];

impl Series {
    /// Whether its name says that it is a link's traffic.
    pub(super) fn is_traffic(&self) -> bool {
        let is_direction = DIRECTIONS.iter().any(|word| self.name.eq_ignore_ascii_case(word));
        let has_unit = [Some(Unit::bytes()), Some(Unit::bits())].contains(&self.scale.unit);
        (is_direction || has_unit || has_word(&self.name, &["traffic"])) && !self.is_resource()
    }

    pub(super) fn is_resource(&self) -> bool {
        has_word(&self.name, &RESOURCES)
    }

    /// Whether it is a level, such as a load or a temperature, which no link carries.
    pub(super) fn is_level(&self) -> bool {
        self.is_resource() || (self.is_gauge && self.scale.unit.is_none() && !self.is_traffic())
    }
}

/// The indices of the series that are traffic, or else of those that may be. `is_told` says that
/// the user gave a unit, and so takes them for traffic.
pub(super) fn links_among(all: &[Series], is_told: bool) -> Vec<usize> {
    let has_traffic = all.iter().any(Series::is_traffic);
    let is_link = |series: &Series| {
        if has_traffic { series.is_traffic() } else { is_told || !series.is_level() }
    };
    (0..all.len()).filter(|&at| is_link(&all[at])).collect()
}
