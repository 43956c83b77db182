//! What is known of each tool's tables. A new tool is one entry in [`TOOLS`].

use super::cells::Kind;
use super::memo::Memo;
use super::number::split;
use super::ranges;
use super::shape::Shape;
use crate::read::quantity::Scale;
use crate::read::{DateOrder, ReadAs};
use crate::units::Unit;

/// How to know one tool's table, and what its columns mean.
pub struct Tool {
    pub format: Option<&'static str>,
    /// The table has all of these columns.
    columns: &'static [&'static str],
    /// These words stand above the table, or in the keys that lead to it.
    says: &'static str,
    /// A table that lacks names is known by its cells, and is given those in `columns`.
    has_form: Option<fn(&Shape) -> bool>,
    /// Fields that JSON leaves out where they are unset, so that the first rows may lack them.
    optional: &'static [&'static str],
    pub meaning: Option<ReadAs>,
    pub row_name: Option<&'static str>,
    /// The usual columns, of which the first that is there is taken.
    pub time: &'static [&'static str],
    pub value: &'static [&'static str],
    /// The column that tells whose row it is. The rows that are read must agree in it.
    pub key: Option<&'static str>,
    /// The column of streams whose rows add up, and what it has in a row that gives their sum.
    pub sum_row: Option<(&'static str, &'static str)>,
    /// The columns of each period's sum, mean and number of samples.
    pub statistics: Option<[&'static str; 3]>,
    /// The unit of a column, where the tool means something else than the name says.
    pub scale: fn(&Shape, usize) -> Option<Scale>,
    pub times_are_ends: bool,
    pub date_order: Option<DateOrder>,
    /// The date above the table is that of its first row.
    pub is_dated_above: bool,
}

const ANY: Tool = Tool {
    format: None,
    columns: &[],
    says: "",
    has_form: None,
    optional: &[],
    meaning: None,
    row_name: None,
    time: &[],
    value: &[],
    key: None,
    sum_row: None,
    statistics: None,
    scale: |_, _| None,
    times_are_ends: false,
    date_order: None,
    is_dated_above: false,
};

const PACKETS: Tool = Tool {
    format: Some("wireshark"),
    meaning: Some(ReadAs::Events),
    row_name: Some("packets"),
    time: &["frame.time_epoch", "frame.time_relative", "frame.time", "Time"],
    value: &["frame.len", "Length"],
    scale: |shape, column| (shape.named("Length") == Some(column)).then(bytes),
    ..ANY
};

const FLOWS: Tool =
    Tool { meaning: Some(ReadAs::Flows), row_name: Some("flows"), value: &["bytes"], ..ANY };

const NFDUMP: Tool = Tool {
    format: Some("nfdump"),
    time: &["ts", "firstSeen", "first", "t_first"],
    value: &["ibyt", "bytes", "in_bytes"],
    ..FLOWS
};

const ZEEK: Tool = Tool {
    format: Some("zeek"),
    optional: &["duration", "orig_bytes", "resp_bytes"],
    time: &["ts"],
    value: &[],
    ..FLOWS
};

const GOFLOW: Tool =
    Tool { format: Some("goflow"), time: &["time_flow_start_ns", "TimeFlowStart"], ..FLOWS };

const SYSSTAT: Tool =
    Tool { format: Some("sysstat"), scale: sysstat_scale, times_are_ends: true, ..ANY };

const BWM_NG: [&str; 16] = [
    "time",
    "interface",
    "bytes_out/s",
    "bytes_in/s",
    "bytes_total/s",
    "bytes_in",
    "bytes_out",
    "packets_out/s",
    "packets_in/s",
    "packets_total/s",
    "packets_in",
    "packets_out",
    "errors_out/s",
    "errors_in/s",
    "errors_in",
    "errors_out",
];

const IPERF2: [&str; 9] =
    ["timestamp", "from", "from port", "to", "to port", "stream", "interval", "bytes", "bit/s"];

const IPERF2_REPORT: Tool = Tool {
    format: Some("iperf2"),
    columns: &IPERF2,
    time: &["interval"],
    value: &["bytes"],
    ..ANY
};

/// What iperf 2 calls the sum of its streams. Version 2.1.8 leaves it out.
const IPERF2_SUM: &str = "-1";

/// The first that fits is taken.
static TOOLS: &[Tool] = &[
    Tool { columns: &["No.", "Time", "Length"], ..PACKETS },
    Tool { columns: &["Time", "Source", "Destination", "Length"], ..PACKETS },
    Tool { columns: &["frame.len"], ..PACKETS },
    // An I/O graph keeps the name All Packets whatever it plots, so the option `unit` may differ.
    Tool {
        format: Some("wireshark"),
        columns: &["Interval start"],
        time: &["Interval start"],
        scale: |shape, column| Some(Scale::in_name(&shape.names[column])),
        ..ANY
    },
    Tool {
        format: Some("tshark"),
        says: "IO Statistics",
        meaning: Some(ReadAs::Amounts),
        value: &["Bytes"],
        ..ANY
    },
    Tool { columns: &["ts", "te", "ibyt"], ..NFDUMP },
    Tool { columns: &["firstSeen", "duration", "bytes"], ..NFDUMP },
    Tool { columns: &["firstSeen", "lastSeen", "bytes"], ..NFDUMP },
    Tool { columns: &["first", "last", "in_bytes"], ..NFDUMP },
    Tool { columns: &["t_first", "t_last", "in_bytes"], ..NFDUMP },
    Tool { columns: &["ts", "duration", "orig_ip_bytes"], ..ZEEK },
    Tool { columns: &["ts", "duration", "orig_bytes"], optional: &[], ..ZEEK },
    Tool { columns: &["time_flow_start_ns", "time_flow_end_ns", "bytes"], ..GOFLOW },
    Tool { columns: &["TimeFlowStart", "TimeFlowEnd", "bytes"], ..GOFLOW },
    Tool {
        format: Some("vpc flow log"),
        columns: &["srcaddr", "start", "end", "bytes"],
        time: &["start"],
        ..FLOWS
    },
    Tool {
        format: Some("w3c log"),
        columns: &["sc-bytes"],
        meaning: Some(ReadAs::Events),
        row_name: Some("requests"),
        value: &["sc-bytes"],
        ..ANY
    },
    // The raw time is in UTC, so that neither summer time nor the order of a date matters.
    Tool {
        format: Some("prtg"),
        columns: &["Date Time(RAW)"],
        time: &["Date Time(RAW)"],
        scale: prtg_scale,
        times_are_ends: true,
        ..ANY
    },
    Tool {
        format: Some("zabbix"),
        columns: &["itemid", "clock"],
        time: &["clock"],
        value: &["value", "value_avg"],
        key: Some("itemid"),
        ..ANY
    },
    Tool {
        format: Some("influxdb"),
        columns: &["_time", "_value"],
        time: &["_time"],
        value: &["_value"],
        key: Some("_field"),
        ..ANY
    },
    Tool {
        format: Some("cloudwatch"),
        columns: &["Timestamp"],
        says: "Datapoints",
        value: &["Sum", "Average"],
        statistics: Some(["Sum", "Average", "SampleCount"]),
        ..ANY
    },
    Tool {
        format: Some("azure monitor"),
        columns: &["timeStamp"],
        says: "timeseries.data",
        value: &["total", "average"],
        statistics: Some(["total", "average", "count"]),
        ..ANY
    },
    // Whatever was fed to it, rrdtool keeps rates, each stamped with the end of its step.
    Tool {
        format: Some("rrdtool"),
        says: "meta.legend",
        meaning: Some(ReadAs::Rates),
        times_are_ends: true,
        ..ANY
    },
    Tool {
        format: Some("cacti"),
        says: "Graph ID",
        meaning: Some(ReadAs::Rates),
        times_are_ends: true,
        ..ANY
    },
    Tool { format: Some("checkmk"), says: "line_type", meaning: Some(ReadAs::Rates), ..ANY },
    Tool {
        format: Some("kentik"),
        columns: &["time", "value", "period"],
        has_form: Some(|shape| shape.stated.says(".timeSeries.")),
        scale: |shape, _| shape.stated.after("path ").map(Scale::in_name),
        ..ANY
    },
    Tool {
        format: Some("librenms bill"),
        columns: &["period", "in_delta", "out_delta"],
        meaning: Some(ReadAs::Amounts),
        key: Some("bill_id"),
        scale: |_, _| Some(bytes()),
        times_are_ends: true,
        ..ANY
    },
    Tool {
        format: Some("vnstat"),
        columns: &["rx", "tx"],
        says: "jsonversion",
        meaning: Some(ReadAs::Amounts),
        scale: vnstat_scale,
        ..ANY
    },
    Tool {
        format: Some("dstat"),
        says: "Cmdline:",
        scale: dstat_scale,
        times_are_ends: true,
        date_order: Some(DateOrder::DayFirst),
        is_dated_above: true,
        ..ANY
    },
    Tool { columns: &["IFACE", "rxkB/s"], key: Some("IFACE"), is_dated_above: true, ..SYSSTAT },
    Tool { says: "sysstat.hosts", ..SYSSTAT },
    Tool {
        format: Some("bwm-ng"),
        columns: &BWM_NG,
        has_form: Some(is_bwm_ng),
        key: Some("interface"),
        ..ANY
    },
    Tool {
        has_form: Some(is_iperf2_one_way),
        sum_row: Some(("stream", IPERF2_SUM)),
        ..IPERF2_REPORT
    },
    Tool { has_form: Some(|shape| ranges::fill(shape, 6)), key: Some("stream"), ..IPERF2_REPORT },
];

impl Tool {
    /// The tool that wrote this table. It adds the names that the table lacks.
    ///
    /// `omits_unset` tells that a column may be absent from the first rows and still come.
    pub fn recognise(shape: &mut Shape, omits_unset: bool) -> &'static Self {
        let tool = TOOLS.iter().find(|tool| tool.fits(shape, omits_unset)).unwrap_or(&ANY);
        if tool.has_form.is_some() {
            for (name, given) in shape.names.iter_mut().zip(tool.columns) {
                *name = (*given).into();
            }
        }
        let optional = tool.optional.iter().filter(|_| omits_unset);
        let lacking: Vec<_> = optional.filter(|name| shape.named(name).is_none()).collect();
        for name in &lacking {
            shape.names.push((**name).into());
            shape.kinds.push(Kind::Empty);
        }
        if tool.has_form.is_some() || !lacking.is_empty() {
            shape.memo = Memo::new(shape.names.len());
        }
        tool
    }

    fn fits(&self, shape: &Shape, omits_unset: bool) -> bool {
        if let Some(has_form) = self.has_form {
            let mut names = shape.names.iter().zip(self.columns);
            return shape.names.len() >= self.columns.len()
                && names.all(|(own, given)| own.is_empty() || own == given)
                && has_form(shape);
        }
        let has =
            |name| shape.named(name).is_some() || (omits_unset && self.optional.contains(&name));
        self.columns.iter().copied().all(has) && shape.stated.says(self.says)
    }
}

fn bytes() -> Scale {
    Scale::of(Unit::bytes())
}

/// Raw figures are in bytes, or bytes a second, whatever unit the column beside them displays.
fn prtg_scale(shape: &Shape, column: usize) -> Option<Scale> {
    let shown = shape.named(shape.names[column].strip_suffix("(RAW)")?)?;
    let scale = shape.cells(shown).into_iter().find_map(|cell| Scale::parse(split(cell).1))?;
    scale.unit?.bits_each().map(|_| Scale { is_rate: scale.is_rate, ..bytes() })
}

/// sysstat's kB is 1024 bytes, and its JSON leaves the `/s` out of the name.
fn sysstat_scale(shape: &Shape, column: usize) -> Option<Scale> {
    let name = shape.names[column].to_lowercase().replace(' ', "");
    let is_traffic = name.trim_end_matches("/s").ends_with("xkb");
    is_traffic.then(|| Scale { factor: 1024.0, is_rate: true, ..bytes() })
}

/// The first version of vnStat's JSON counts in KiB.
fn vnstat_scale(shape: &Shape, _: usize) -> Option<Scale> {
    let factor = if shape.stated.says("jsonversion 1") { 1024.0 } else { 1.0 };
    Some(Scale { factor, ..bytes() })
}

/// dstat writes the network's columns in bytes a second, whatever it displays. Its successor dool
/// has written bits since version 1.3, unless it is told otherwise.
fn dstat_scale(shape: &Shape, column: usize) -> Option<Scale> {
    let stated = &shape.stated;
    let is_traffic = ["recv", "send"].iter().any(|end| shape.names[column].ends_with(end));
    let version = stated.after("dool ").or(stated.after("Dool "));
    let unit = if version.is_some_and(writes_bits) && !stated.says("--bytes") {
        Unit::bits()
    } else {
        Unit::bytes()
    };
    (is_traffic && !stated.says("pkt/")).then(|| Scale { is_rate: true, ..Scale::of(unit) })
}

fn writes_bits(dool_version: &str) -> bool {
    let numbers = dool_version.split(['.', ' ']).map_while(|number| number.parse::<u32>().ok());
    numbers.ge([1, 3])
}

/// Several streams of iperf 2 that all go one way, so that they have the port of one server.
fn is_iperf2_one_way(shape: &Shape) -> bool {
    let mut streams = shape.rows.iter().filter(|row| row.len() >= IPERF2.len());
    let all = streams.clone().filter(|row| row[5] != IPERF2_SUM);
    let Some(first) = streams.find(|row| row[5] != IPERF2_SUM) else { return false };
    let is_shared = |column: usize| all.clone().all(|row| row[column] == first[column]);
    ranges::fill(shape, 6) && !is_shared(5) && (is_shared(2) || is_shared(4))
}

/// A time, an interface, and the rates out, in and in all.
fn is_bwm_ng(shape: &Shape) -> bool {
    let [sent, received, both] = [2, 3, 4].map(|column| shape.numbers(column));
    let adds_up = |((sent, received), both): ((&f64, &f64), &f64)| {
        (sent + received - both).abs() <= 1e-6 * both + 0.02
    };
    shape.is_epoch(0)
        && shape.kinds[1] == Kind::Text
        && sent.iter().zip(received).zip(both).all(adds_up)
}
