//! Bare numbers for the speeds of links, in an inventory or on a server.

use crate::read::quantity::Scale;

/// SNMP's `ifSpeed` stops at this many bit/s, and so says nothing of a faster port.
const LARGEST_IF_SPEED: f64 = u32::MAX as f64;

/// The rate that a bare number stands for in the column or the metric of this name. Devices give
/// zero or less for a port that is down, and that is no capacity.
pub(crate) fn rate_in(name: &str, number: f64) -> Option<String> {
    let snmp = name.to_lowercase();
    let rate = if snmp.contains("ifhighspeed") {
        format!("{number} Mbit/s")
    } else if snmp.contains("ifspeed") {
        if number == LARGEST_IF_SPEED {
            return None;
        }
        format!("{number} bit/s")
    } else {
        let scale = Scale::in_name(name);
        match scale.unit {
            Some(unit) => format!("{} {unit}/s", number * scale.factor),
            None => number.to_string(),
        }
    };
    (number > 0.0 && number.is_finite()).then_some(rate)
}
