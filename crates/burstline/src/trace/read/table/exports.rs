//! Tools whose tables are known by their columns, and what other columns' names tell.

use super::shape::Shape;
use crate::trace::options::ReadAs;
use crate::trace::read::quantity::{Scale, words_of};
use crate::units::Unit;

/// What is known of one tool's export.
pub struct Export {
    pub format: Option<&'static str>,
    /// The export has all of these columns.
    signature: &'static [&'static str],
    pub meaning: Option<ReadAs>,
    pub row_name: Option<&'static str>,
    /// The usual columns, of which the first that is there is taken.
    pub time: &'static [&'static str],
    pub value: &'static [&'static str],
    pub times_are_ends: bool,
}

static ANY: Export = Export {
    format: None,
    signature: &[],
    meaning: None,
    row_name: None,
    time: &[],
    value: &[],
    times_are_ends: false,
};

const PACKETS: Export = Export {
    format: Some("wireshark"),
    meaning: Some(ReadAs::Events),
    row_name: Some("packets"),
    time: &["frame.time_epoch", "frame.time_relative", "frame.time", "Time"],
    value: &["frame.len", "Length"],
    ..ANY
};

const NFDUMP: Export = Export {
    format: Some("nfdump"),
    meaning: Some(ReadAs::Flows),
    row_name: Some("flows"),
    time: &["ts", "firstSeen", "first", "t_first"],
    value: &["ibyt", "bytes", "in_bytes"],
    ..ANY
};

const ZEEK: Export = Export { format: Some("zeek"), time: &["ts"], value: &[], ..NFDUMP };

static EXPORTS: [Export; 11] = [
    Export { signature: &["No.", "Time", "Length"], ..PACKETS },
    Export { signature: &["Time", "Source", "Destination", "Length"], ..PACKETS },
    Export { signature: &["frame.len"], ..PACKETS },
    Export {
        format: Some("wireshark"),
        signature: &["Interval start"],
        time: &["Interval start"],
        ..ANY
    },
    Export { signature: &["ts", "te", "ibyt"], ..NFDUMP },
    Export { signature: &["firstSeen", "duration", "bytes"], ..NFDUMP },
    Export { signature: &["first", "last", "in_bytes"], ..NFDUMP },
    Export { signature: &["t_first", "t_last", "in_bytes"], ..NFDUMP },
    Export { signature: &["ts", "duration", "orig_ip_bytes"], ..ZEEK },
    Export { signature: &["ts", "duration", "orig_bytes"], ..ZEEK },
    // The raw time is in UTC, so that neither summer time nor the order of a date matters.
    Export {
        format: Some("prtg"),
        signature: &["Date Time(RAW)"],
        time: &["Date Time(RAW)"],
        times_are_ends: true,
        ..ANY
    },
];

impl Export {
    pub fn recognise(shape: &Shape) -> &'static Self {
        let fits = |export: &&Self| export.signature.iter().all(|name| shape.named(name).is_some());
        EXPORTS.iter().find(fits).unwrap_or(&ANY)
    }

    /// The unit of the column of this name.
    pub fn scale_of(&self, name: &str) -> Scale {
        let lower = name.to_lowercase();
        let is_raw_traffic = lower.ends_with("(raw)") && lower.contains("traffic");
        match &*lower {
            "length" if self.format == PACKETS.format => Scale::of(Unit::bytes()),
            "frame.len" | "frame.cap_len" | "ip.len" | "tcp.len" | "ibyt" | "obyt" => {
                Scale::of(Unit::bytes())
            }
            // CloudWatch's metrics for a machine's traffic.
            "networkin" | "networkout" => Scale::of(Unit::bytes()),
            "ipkt" | "opkt" => Scale::of(Unit::new("packets")),
            // PRTG's raw speeds are in bytes a second, whatever it displays.
            _ if is_raw_traffic => {
                Scale { is_rate: lower.contains("speed"), ..Scale::of(Unit::bytes()) }
            }
            _ => match (
                lower.strip_prefix("amount (").and_then(|rest| rest.strip_suffix(')')),
                Scale::in_name(name),
            ) {
                (Some(_), Scale { unit: None, is_rate: false, .. }) if name.is_ascii() => {
                    Scale::of(Unit::new(&name[8..name.len() - 1]))
                }
                (_, scale) => scale,
            },
        }
    }
}

/// The unit of a series of this name.
pub fn scale_in_name(name: &str) -> Scale {
    ANY.scale_of(name)
}

/// What a column's name suggests that its values are.
pub fn hint_in(name: &str) -> Option<ReadAs> {
    let words: Vec<String> = words_of(name).iter().map(|word| word.to_lowercase()).collect();
    let has = |wanted: &str| words.iter().any(|word| word == wanted);
    let lower = name.to_lowercase();
    let is_snmp = ["ifin", "ifout", "ifhcin", "ifhcout"].iter().any(|start| lower.contains(start))
        && (lower.contains("octets") || lower.contains("pkts"));
    if has("increase") || has("amount") || has("volume") || (has("sum") && words.len() == 1) {
        Some(ReadAs::Amounts)
    } else if is_snmp || has("counter") || lower.ends_with("_total") || lower.contains("_total{") {
        Some(ReadAs::Counter)
    } else {
        None
    }
}
