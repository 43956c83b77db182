//! What snmp_exporter and node_exporter call a port's figures.

/// The metrics of one exporter.
pub struct Exporter {
    /// Its counters of inbound and of outbound traffic, the best first.
    pub traffic: &'static [[&'static str; 2]],
    /// The best first.
    pub speeds: &'static [&'static str],
    pub status: &'static str,
    /// Those whose labels or values say what kind of port it is.
    pub kinds: &'static [&'static str],
    /// Whether it says by the numbers of ports which form a bundle. Otherwise their addresses do.
    pub has_indexes: bool,
}

pub const EXPORTERS: [Exporter; 2] = [
    Exporter {
        traffic: &[["ifHCInOctets", "ifHCOutOctets"], ["ifInOctets", "ifOutOctets"]],
        speeds: &["ifHighSpeed", "ifSpeed"],
        status: "ifOperStatus",
        kinds: &["ifType_info", "ifType", "ifAlias"],
        has_indexes: true,
    },
    Exporter {
        traffic: &[["node_network_receive_bytes_total", "node_network_transmit_bytes_total"]],
        speeds: &["node_network_speed_bytes"],
        status: "node_network_up",
        kinds: &["node_network_info"],
        has_indexes: false,
    },
];

/// Two counters, and the matchers that the user gave for both.
pub struct Counters {
    pub metrics: [&'static str; 2],
    pub matchers: String,
}

impl Exporter {
    /// The counters to look for: all if there is no query, and else the pair that the queries are.
    pub fn counters(&self, queries: &[String]) -> Vec<Counters> {
        let mut asked: Vec<(&str, &str)> = queries.iter().map(|query| parts_of(query)).collect();
        asked.sort_unstable();
        let counters = |&metrics: &[&'static str; 2]| match asked[..] {
            [] => Some(Counters { metrics, matchers: String::new() }),
            [(first, matchers), (second, same)]
                if [first, second] == metrics && matchers == same =>
            {
                Some(Counters { metrics, matchers: matchers.into() })
            }
            _ => None,
        };
        self.traffic.iter().filter_map(counters).collect()
    }
}

/// A selector's metric, and what stands in its braces.
fn parts_of(query: &str) -> (&str, &str) {
    let query = query.trim();
    match query.strip_suffix('}').and_then(|rest| rest.split_once('{')) {
        Some((metric, matchers)) => (metric.trim(), matchers.trim().trim_end_matches(',')),
        None => (query, ""),
    }
}
