//! The options for reading a trace, and the lines that say how it was read.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use burstline::internal::{Input, open, show_time};
use burstline::{
    DateOrder, DecimalMark, Error, Origin, ReadAs, ReadOptions, Result, Source, Trace, Unit,
    parse_time,
};
use clap::Args;

use crate::commands::Common;
use crate::page::Page;

pub const HEADING: &str = "Reading a trace";

/// The files to read, and how.
#[derive(Args)]
pub struct SourceArgs {
    /// Files to read as one, each known by its content; - is standard input
    ///
    /// A trace may be a pcap or pcapng capture; a table in CSV, TSV, plain text, JSON, JSON Lines,
    /// .xlsx or .npy; an export of Prometheus, Grafana, CloudWatch, PRTG, Wireshark, rrdtool,
    /// iperf3, Zeek or nfdump; or a web access log. Any may be packed with gzip, zstd or xz.
    #[arg(required = true, value_name = "SOURCE")]
    paths: Vec<PathBuf>,
    /// What a row is: events, gaps, flows, amounts, rates or counter
    #[arg(long = "as", value_name = "KIND", help_heading = HEADING)]
    read_as: Option<ReadAs>,
    /// Length of a slot, such as 10ms; rows with no time are one slot each
    #[arg(long, value_name = "TIME", value_parser = parse_time, help_heading = HEADING)]
    slot: Option<f64>,
    /// The column of values, by name or number from 1, or a series by its label, as in eth0 or in{link=eth0}
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    column: Option<String>,
    /// The column of times, by name or number from 1; none takes rows in order
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    time_column: Option<String>,
    /// The sheet of a workbook, by name or number from 1
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    sheet: Option<String>,
    /// Start here: a time after the trace's start, such as 10min, or a date
    #[arg(long, value_name = "WHEN", value_parser = ReadOptions::parse_moment, help_heading = HEADING)]
    from: Option<f64>,
    /// Stop here, counted like --from
    #[arg(long, value_name = "WHEN", value_parser = ReadOptions::parse_moment, help_heading = HEADING)]
    to: Option<f64>,
    /// Keep the packets of this interface, by name or number from 0
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    interface: Option<String>,
    /// Keep the packets from this MAC address, IP address or prefix
    #[arg(long, value_name = "ADDRESS", help_heading = HEADING)]
    src: Option<String>,
    /// Keep the packets to this MAC address, IP address or prefix
    #[arg(long, value_name = "ADDRESS", help_heading = HEADING)]
    dst: Option<String>,
    /// Keep the packets from or to this port
    #[arg(long, value_name = "N", help_heading = HEADING)]
    port: Option<u16>,
    /// Keep the packets with this VLAN tag
    #[arg(long, value_name = "N", help_heading = HEADING)]
    vlan: Option<u16>,
    /// Bytes to add to each packet, such as Ethernet's 24
    #[arg(long, value_name = "BYTES", help_heading = HEADING)]
    overhead: Option<String>,
    /// Count events and ignore their sizes
    #[arg(long, help_heading = HEADING)]
    count: bool,
    /// What the values count, such as bytes, kB, Mbit/s or requests
    #[arg(long, value_name = "UNIT", help_heading = HEADING)]
    unit: Option<String>,
    /// The unit of the times: ns, us, ms, s, min, h or d
    #[arg(long, value_name = "UNIT", value_parser = parse_time_unit, help_heading = HEADING)]
    time_unit: Option<f64>,
    /// The order in dates such as 01/03/2024: dmy or mdy
    #[arg(long, value_name = "ORDER", help_heading = HEADING)]
    date_order: Option<DateOrder>,
    /// The decimal mark in numbers such as 1,250: point or comma
    #[arg(long, value_name = "MARK", help_heading = HEADING)]
    decimal: Option<DecimalMark>,
}

fn parse_time_unit(text: &str) -> Result<f64> {
    parse_time(&format!("1 {text}")).or_else(|_| parse_time(text))
}

impl SourceArgs {
    pub fn inputs<'a>(&self, common: &'a Common) -> Cow<'a, [Input]> {
        inputs(&self.paths, common)
    }

    pub fn open(&self, options: &ReadOptions, common: &Common) -> Result<Source> {
        open(&self.inputs(common), options, common.cluster().as_ref())
    }

    pub fn open_trace(&self, options: &ReadOptions, common: &Common) -> Result<Trace> {
        let message = "this is a model, and a trace is wanted here; `generate` makes one from it";
        match self.open(options, common)? {
            Source::Trace(trace) => Ok(trace),
            _ => Err(Error::input(message).at(&self.inputs(common)[0].name)),
        }
    }

    pub fn options(&self) -> Result<ReadOptions> {
        let overhead = self.overhead.as_deref().map(|text| Unit::bytes().parse_amount(text));
        let mut options = ReadOptions::default();
        options.read_as = self.read_as;
        options.slot = self.slot;
        options.column = self.column.clone();
        options.time_column = self.time_column.clone();
        options.sheet = self.sheet.clone();
        options.from = self.from;
        options.to = self.to;
        options.interface = self.interface.clone();
        options.src = self.src.clone();
        options.dst = self.dst.clone();
        options.port = self.port;
        options.vlan = self.vlan;
        options.overhead = overhead.transpose().map_err(|error| error.at("--overhead"))?;
        options.count = self.count;
        options.unit = self.unit.clone();
        options.time_unit = self.time_unit;
        options.date_order = self.date_order;
        options.decimal = self.decimal;
        Ok(options)
    }
}

/// The inputs that a program has given, or else those on the command line.
pub fn inputs<'a>(paths: &[PathBuf], common: &'a Common) -> Cow<'a, [Input]> {
    match &common.host {
        Some(host) => Cow::Borrowed(&host.inputs),
        None => paths.iter().map(Input::file).collect(),
    }
}

/// Refuses, before any work is done, to write where there is no folder, or over an input under
/// whatever name.
pub fn check_output(inputs: &[Input], output: &Path) -> Result<()> {
    let place = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
    let read = |path| place(if path == Path::new("-") { Path::new("/dev/stdin") } else { path });
    let is_input =
        |taken| inputs.iter().filter_map(Input::path).filter_map(read).any(|it| it == taken);
    let folder = output.parent().filter(|folder| !folder.as_os_str().is_empty());
    let fault = if folder.is_some_and(|folder| !folder.is_dir()) {
        "there is no such folder; make it, or write elsewhere"
    } else if output.is_dir() {
        "this is a folder; give the name of a file"
    } else if place(output).is_some_and(is_input) {
        "this is an input; write to another file"
    } else {
        return Ok(());
    };
    Err(Error::input(fault).at(output.display()))
}

/// Adds the lines that say how a trace was read.
pub fn describe(page: &mut Page, origin: &Origin) {
    for (label, text) in description(origin) {
        page.field(label, text);
    }
}

/// Those lines, each with its label.
pub fn description(origin: &Origin) -> Vec<(&'static str, String)> {
    let row = match &*origin.read_as {
        _ if origin.selection.is_some() => "packet",
        "events" => "event",
        "gaps" => "gap",
        "flows" => "flow",
        "rates" => "rate",
        "counter" => "counter step",
        _ => "amount",
    };
    let column = origin.column.as_ref().map_or(String::new(), |name| format!(" '{name}'"));
    let mut read = format!(
        "{}{column} as {}: {} over {}, in {} of {}",
        origin.format,
        count(origin.events, row),
        origin.unit.show_amount(origin.total),
        show_time(origin.duration),
        count(origin.slots as u64, "slot"),
        show_time(origin.slot)
    );
    if origin.missing_slots > 0 {
        read += &format!(" ({} missing)", origin.missing_slots);
    }
    if origin.skipped_rows > 0 {
        read += &format!("; {} of titles or totals left out", count(origin.skipped_rows, "row"));
    }
    [("Read", read)]
        .into_iter()
        .chain(origin.selection.clone().map(|text| ("Packets", text)))
        .collect()
}

/// A count with its thousands set off, and its noun.
fn count(number: u64, noun: &str) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{} {noun}{}", groups.join(","), if number == 1 { "" } else { "s" })
}
