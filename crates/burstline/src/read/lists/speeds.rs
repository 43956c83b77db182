//! The capacities of links, as an inventory or a server lists them.

use serde::{Deserialize, Serialize};

use super::inventory::read_speeds;
use crate::effort::Effort;
use crate::error::{Position, Result};
use crate::read::bytes::encoding::explain;
use crate::read::quantity::Scale;
use crate::read::{Data, DecimalMark, Input, Labels, ReadOptions, server};

/// SNMP's `ifSpeed` stops at this many bit/s, and so says nothing of a faster port.
const LARGEST_IF_SPEED: f64 = u32::MAX as f64;

/// The capacity that is listed for a link.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Speed {
    pub name: String,
    /// These say whose it is, where the name does not.
    pub labels: Labels,
    /// A figure such as `1 Gbit/s`, which becomes a number once the link's unit is known.
    pub rate: String,
    /// Its line or row, if it is from a file.
    pub line: Option<Position>,
}

impl Speed {
    /// The rows of a table that have a capacity.
    pub fn read(table: &Input, decimal: Option<DecimalMark>) -> Result<Vec<Self>> {
        read_speeds(table, decimal).map_err(|error| explain(error).in_file(&table.name))
    }

    /// The series of `query`, if the input is a server. `options` are those for its traffic.
    pub fn fetch(
        input: &Input,
        query: &str,
        options: &ReadOptions,
        effort: &Effort,
    ) -> Result<Vec<Self>> {
        let Data::Server(url) = &input.data else { return Ok(Vec::new()) };
        server::fetch_speeds(url, query, options, effort).map_err(|it| it.in_file(&input.name))
    }
}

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
