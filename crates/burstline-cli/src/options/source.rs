//! The files to read, and the options for reading a trace.

use std::path::PathBuf;

use burstline::{
    DateOrder, DecimalMark, Effort, Input, ReadAs, ReadOptions, Result, Setting, Source, Trace,
    Unit, parse_time,
};
use clap::Args;

pub const READING: &str = "Reading a trace";
const SERVER: &str = "Asking a server";

/// The files to read, and how.
#[derive(Args)]
pub struct SourceArgs {
    /// Files to read as one, each known by its content; - is standard input, and a URL is Prometheus
    ///
    /// A trace may be a pcap or pcapng capture; a table in CSV, TSV, plain text, JSON, JSON Lines,
    /// .xlsx, Parquet or .npy; an RRD file or an MRTG log;
    /// an export of Prometheus, Grafana, CloudWatch, PRTG, Wireshark, rrdtool,
    /// iperf3, Zeek or nfdump; or a web access log. Any may be packed with gzip, zstd or xz.
    #[arg(required = true, value_name = "SOURCE")]
    paths: Vec<PathBuf>,
    /// What a row is: events, gaps, flows, amounts, rates or counter
    #[arg(long = "as", value_name = "KIND", help_heading = READING)]
    read_as: Option<ReadAs>,
    /// Length of a slot, such as 10ms; rows with no time are one slot each
    #[arg(long, value_name = "TIME", value_parser = parse_time, help_heading = READING, hide_short_help = true)]
    slot: Option<f64>,
    /// The column of values, by name or number from 1, or a series by its label, as in eth0 or in{link=eth0}
    #[arg(long, value_name = "NAME", help_heading = READING)]
    column: Option<String>,
    /// The column of times, by name or number from 1; none takes rows in order
    #[arg(long, value_name = "NAME", help_heading = READING, hide_short_help = true)]
    time_column: Option<String>,
    /// The sheet of a workbook, by name or number from 1
    #[arg(long, value_name = "NAME", help_heading = READING, hide_short_help = true)]
    sheet: Option<String>,
    /// Start here: a time after the trace's start, such as 10min, or a date
    #[arg(long, value_name = "WHEN", value_parser = ReadOptions::parse_moment, help_heading = READING, hide_short_help = true)]
    from: Option<f64>,
    /// Stop here, counted like --from
    #[arg(long, value_name = "WHEN", value_parser = ReadOptions::parse_moment, help_heading = READING, hide_short_help = true)]
    to: Option<f64>,
    /// Keep the packets of this interface, by name or number from 0
    #[arg(long, value_name = "NAME", help_heading = READING, hide_short_help = true)]
    interface: Option<String>,
    /// Keep the packets from this MAC address, IP address or prefix
    #[arg(long, value_name = "ADDRESS", help_heading = READING)]
    src: Option<String>,
    /// Keep the packets to this MAC address, IP address or prefix
    #[arg(long, value_name = "ADDRESS", help_heading = READING)]
    dst: Option<String>,
    /// Keep the packets from or to this port
    #[arg(long, value_name = "N", help_heading = READING, hide_short_help = true)]
    port: Option<u16>,
    /// Keep the packets with this VLAN tag
    #[arg(long, value_name = "N", help_heading = READING, hide_short_help = true)]
    vlan: Option<u16>,
    /// Keep the packets of this class of service, such as 46 or EF
    #[arg(long, value_name = "N", value_parser = ReadOptions::parse_dscp, help_heading = READING, hide_short_help = true)]
    dscp: Option<u8>,
    /// Bytes to add to each packet, such as Ethernet's 24
    #[arg(long, value_name = "BYTES", help_heading = READING, hide_short_help = true)]
    overhead: Option<String>,
    /// Count events and ignore their sizes
    #[arg(long, help_heading = READING, hide_short_help = true)]
    count: bool,
    /// What the values count, such as bytes, kB, Mbit/s or requests
    #[arg(long, value_name = "UNIT", help_heading = READING)]
    unit: Option<String>,
    /// The port's speed, such as 1Gbit/s; a slot above it is missing, not traffic
    #[arg(long, value_name = "RATE", help_heading = READING, hide_short_help = true)]
    speed: Option<String>,
    /// The unit of the times: ns, us, ms, s, min, h or d
    #[arg(long, value_name = "UNIT", value_parser = parse_time_unit, help_heading = READING, hide_short_help = true)]
    time_unit: Option<f64>,
    /// The order in dates such as 01/03/2024: dmy or mdy
    #[arg(long, value_name = "ORDER", help_heading = READING, hide_short_help = true)]
    date_order: Option<DateOrder>,
    /// The decimal mark in numbers such as 1,250: point or comma
    #[arg(long, value_name = "MARK", help_heading = READING, hide_short_help = true)]
    decimal: Option<DecimalMark>,
    /// The series to ask a server for, as a selector such as ifHCInOctets
    #[arg(long, value_name = "SELECTOR", help_heading = SERVER, hide_short_help = true)]
    query: Option<String>,
    /// Read the most recent stretch of this length, such as 30d; also from an RRD file or MRTG log
    #[arg(long, value_name = "TIME", value_parser = parse_time, help_heading = SERVER, hide_short_help = true)]
    last: Option<f64>,
    /// A file with the server's token [default: the variable BURSTLINE_TOKEN]
    #[arg(long, value_name = "FILE", help_heading = SERVER, hide_short_help = true)]
    token_file: Option<PathBuf>,
    /// A file with the password of the user in the URL or in BURSTLINE_USER [default: the variable BURSTLINE_PASSWORD]
    #[arg(long, value_name = "FILE", help_heading = SERVER, hide_short_help = true)]
    password_file: Option<PathBuf>,
    /// How long to wait for each answer [default: 30s]
    #[arg(long, value_name = "TIME", value_parser = parse_time, help_heading = SERVER, hide_short_help = true)]
    timeout: Option<f64>,
}

fn parse_time_unit(text: &str) -> Result<f64> {
    parse_time(&format!("1 {text}")).or_else(|_| parse_time(text))
}

impl SourceArgs {
    pub fn inputs(&self) -> Vec<Input> {
        self.paths.iter().map(Input::file).collect()
    }

    /// Reads the source, in slots that are fine enough for `delay`.
    pub fn open(&self, delay: Option<f64>, effort: &Effort) -> Result<Source> {
        Source::from_inputs(&self.inputs(), &self.options(delay)?, effort)
    }

    /// The same where a model will not do.
    pub fn open_trace(&self, delay: Option<f64>, effort: &Effort) -> Result<Trace> {
        Trace::from_inputs(&self.inputs(), &self.options(delay)?, effort)
    }

    pub fn options(&self, delay: Option<f64>) -> Result<ReadOptions> {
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
        options.dscp = self.dscp;
        options.overhead =
            overhead.transpose().map_err(|error| error.at_option(Setting::Overhead))?;
        options.count = self.count;
        options.unit = self.unit.clone();
        options.speed = self.speed.clone();
        options.time_unit = self.time_unit;
        options.date_order = self.date_order;
        options.decimal = self.decimal;
        options.query = self.query.clone();
        options.last = self.last;
        options.token_file = self.token_file.clone();
        options.password_file = self.password_file.clone();
        options.timeout = self.timeout;
        options.delay = delay;
        Ok(options)
    }
}
