//! The options that several commands share, and how an option is described.
//!
//! Values stay text here, and the library reads them. An option with no heading is a usual one, and
//! is listed first.

use std::ffi::OsString;

use burstline::{Effort, SizeOptions};
use clap::builder::{IntoResettable, StyledStr};
use clap::{Arg, ArgAction, value_parser};

pub const READING: &str = "Reading a trace";
pub const MANY_LINKS: &str = "Many links";
const SERVER: &str = "Asking a server";
const MORE: &str = "More options";

/// The names of the arguments that are no options of the library.
pub const LINKS: &str = "links";
pub const SOURCES: &str = "sources";
pub const CSV: &str = "csv";

/// An option that takes a word, a name or a path.
pub fn word(long: &'static str, value: &'static str, help: impl IntoResettable<StyledStr>) -> Arg {
    Arg::new(long).long(long).value_name(value).value_parser(value_parser!(OsString)).help(help)
}

/// An option that takes a figure. A negative one is let through, for the library to explain.
pub fn figure(
    long: &'static str,
    value: &'static str,
    help: impl IntoResettable<StyledStr>,
) -> Arg {
    word(long, value, help).allow_hyphen_values(true)
}

/// An option that takes several figures, with commas between them or by being repeated.
pub fn list(long: &'static str, value: &'static str, help: impl IntoResettable<StyledStr>) -> Arg {
    figure(long, value, help).action(ArgAction::Append).value_delimiter(',')
}

pub fn switch(long: &'static str, help: &'static str) -> Arg {
    Arg::new(long).long(long).action(ArgAction::SetTrue).help(help)
}

/// An option that few users need, which `--help` shows and `-h` does not.
pub fn rare(option: Arg) -> Arg {
    option.help_heading(MORE).hide_short_help(true)
}

/// A share as it would be typed.
pub fn percent(share: f64) -> String {
    format!("{}%", 100.0 * share)
}

/// The files that are read.
pub fn sources(name: &'static str, help: &'static str) -> Arg {
    let paths = Arg::new(SOURCES).value_parser(value_parser!(OsString));
    paths.required(true).action(ArgAction::Append).value_name(name).help(help)
}

/// The usual source, and the options for reading it.
pub fn source() -> Vec<Arg> {
    const HELP: &str = "Files to read as one, each known by its content; - is standard input, and a URL is Prometheus";
    const FORMATS: &str = "A trace may be a pcap or pcapng capture; a table in CSV, TSV, plain text, \
        JSON, JSON Lines, .xlsx, Parquet or .npy; an RRD file or an MRTG log; an export of Prometheus, \
        Grafana, CloudWatch, PRTG, Wireshark, rrdtool, iperf3, Zeek or nfdump; or a web access log. Any \
        may be packed with gzip, zstd or xz.";
    let paths = sources("SOURCE", HELP).long_help(format!("{HELP}\n\n{FORMATS}"));
    let sum =
        switch("sum", "Add up the sources, or the series within them, slot by slot as one link");
    [vec![paths, sum.help_heading(READING)], reading(&["as", "column", "src", "dst", "unit"])]
        .concat()
}

/// The options for reading a trace, of which `-h` shows the `usual` ones.
#[rustfmt::skip]
pub fn reading(usual: &[&str]) -> Vec<Arg> {
    let of_files = [
        word("as", "KIND", "What a row is: events, gaps, flows, amounts, rates or counter"),
        word("slot", "TIME", "Length of a slot, such as 10ms; rows with no time are one slot each"),
        word("column", "NAME", "The column of values, by name or number from 1, or a series by its label, as in eth0 or in{link=eth0}"),
        word("time-column", "NAME", "The column of times, by name or number from 1; none takes rows in order"),
        word("sheet", "NAME", "The sheet of a workbook, by name or number from 1"),
        word("from", "WHEN", "Start here: a time after the trace's start, such as 10min, or a date"),
        word("to", "WHEN", "Stop here, counted like --from"),
        word("interface", "NAME", "Keep the packets of this interface, by name or number from 0"),
        word("src", "ADDRESS", "Keep the packets from this MAC address, IP address or prefix"),
        word("dst", "ADDRESS", "Keep the packets to this MAC address, IP address or prefix"),
        word("port", "N", "Keep the packets from or to this port"),
        word("vlan", "N", "Keep the packets with this VLAN tag"),
        word("dscp", "N", "Keep the packets of this class of service, such as 46 or EF"),
        word("overhead", "BYTES", "Bytes to add to each packet, such as Ethernet's 24"),
        switch("count", "Count events and ignore their sizes"),
        word("unit", "UNIT", "What the values count, such as bytes, kB, Mbit/s or requests"),
        word("speed", "RATE", "The port's speed, such as 1Gbit/s; a slot above it is missing, not traffic"),
        word("time-unit", "UNIT", "The unit of the times: ns, us, ms, s, min, h or d"),
        word("date-order", "ORDER", "The order in dates such as 01/03/2024: dmy or mdy"),
        word("decimal", "MARK", "The decimal mark in numbers such as 1,250: point or comma"),
    ];
    let of_servers = [
        word("query", "SELECTOR", "The series to ask a server for, as a selector such as ifHCInOctets; repeat it for both directions [default: the traffic of snmp_exporter and node_exporter]").action(ArgAction::Append),
        word("last", "TIME", "Read the most recent stretch of this length, such as 30d; also from an RRD file or MRTG log"),
        word("token-file", "FILE", "A file with the server's token [default: the variable BURSTLINE_TOKEN]"),
        word("password-file", "FILE", "A file with the password of the user in the URL or in BURSTLINE_USER [default: the variable BURSTLINE_PASSWORD]"),
        switch("allow-http", "Send the token or password over plain HTTP to another machine too"),
        word("tenant", "ID", "The tenant in Mimir or Cortex, sent as X-Scope-OrgID"),
        word("timeout", "TIME", "How long to wait for each answer [default: 30s]"),
    ];
    let under = |heading: &'static str, option: Arg| {
        let is_usual = usual.contains(&option.get_id().as_str());
        option.help_heading(heading).hide_short_help(!is_usual)
    };
    let of_files = of_files.into_iter().map(|option| under(READING, option));
    of_files.chain(of_servers.map(|option| under(SERVER, option))).collect()
}

/// What is to be sized, and for what target.
#[rustfmt::skip]
pub fn goal() -> Vec<Arg> {
    let usual = SizeOptions::default();
    let own = vec![
        figure("delay", "TIME", format!("Find the capacity for this queueing delay, such as 50ms [default: {}, or no buffer where the source is too coarse for that]", usual_delay())),
        figure("buffer", "AMOUNT", "Find the capacity for this buffer, such as 64KiB"),
        figure("capacity", "RATE", "Find the buffer for this capacity, such as 1Gbit/s"),
        figure("slowdown", "TIMES", "For TCP, find the capacity at which transfers take at most this many times their best time; --delay or --buffer is then the port's buffer, and --target the share that may miss it [default where most bytes adapt: 1.5, with 50ms and 10%]"),
        figure("target", "SHARE", format!("How often the link may fail, such as 1% or 1e-6; a replay also takes 0 [default: {}]", usual_targets())),
        confidence("How sure to be that the recommended size holds in the next period"),
        rare(figure("horizon", "TIME", "Time after an empty start [default: a model's steady state, or a trace's own length]")),
        rare(word("method", "METHOD", format!("How the measure is found: simulate, replay, packets (a capture, packet by packet), transfers (its TCP, adapting to the link), or another of those that `overflow` takes; `size` also takes all [default: {}, or transfers where most bytes adapt]", usual.method))),
    ];
    [own, queue()].concat()
}

/// The default targets, as they would be typed.
pub fn usual_targets() -> String {
    let usual = SizeOptions::default();
    format!("{:e}, or {} for polls", usual.target_for(false), percent(usual.target_for(true)))
}

/// The default delay, as it would be typed.
pub fn usual_delay() -> String {
    format!("{}ms", 1e3 * SizeOptions::default().reading_delay().unwrap_or_default())
}

pub fn confidence(help: &str) -> Arg {
    let usual = percent(SizeOptions::default().confidence);
    figure("confidence", "SHARE", format!("{help} [default: {usual}]"))
}

pub fn measure(help: &str) -> Arg {
    rare(word(
        "measure",
        "MEASURE",
        format!("{help} [default: {}]", SizeOptions::default().measure),
    ))
}

/// What counts as failure, and how hard to simulate it.
#[rustfmt::skip]
pub fn queue() -> Vec<Arg> {
    let usual = Effort::default();
    vec![
        measure("overflow: P(queue > buffer); congestion: share of slots that drop work; loss: share of work dropped"),
        rare(word("service", "SERVICE", format!("slotted: the same amount each slot; exponential: jobs of on/off sources, each served for a random time [default: {}]", SizeOptions::default().service))),
        rare(figure("precision", "SHARE", format!("Relative standard error at which a simulation stops [default: {}]", usual.precision))),
        rare(figure("budget", "STEPS", format!("Most work for one simulated probability, in bursts drawn plus time steps taken [default: {:e}]", usual.budget))),
    ]
}

/// A short, fine measurement of the link whose polls are the source.
pub fn sample() -> [Arg; 2] {
    const HELP: &str = "A few busy minutes of the same link, such as a capture, with which polls \
        answer for milliseconds";
    const SEVERAL: &str = "Repeat the option, or name a folder, to give several. The options that \
        choose and count packets then apply to the sample, and the other options for reading to the \
        polls.";
    let files = word("sample", "FILE", HELP).long_help(format!("{HELP}\n\n{SEVERAL}"));
    let slot = word("sample-slot", "TIME", "Length of a slot in the sample, such as 1ms");
    [files.action(ArgAction::Append), slot.help_heading(READING).hide_short_help(true)]
}

/// An inventory, for a command that takes only its sums.
pub fn sums() -> Arg {
    word(
        "capacities",
        "FILE",
        "A table of name and members, such as a + b, for links that are sums",
    )
    .help_heading(MANY_LINKS)
}

pub fn link_rates() -> Arg {
    const HELP: &str = "Choose the least of these capacities that is enough, such as 1Gbps,10Gbps; \
        or the cheapest, as in 1Gbps=300,10Gbps=1100";
    list("link-rates", "RATE,...", HELP)
}

pub fn report(help: &'static str) -> Arg {
    word("report", "FILE.html", help)
}

pub fn output(help: &'static str) -> Arg {
    word("output", "FILE", help).short('o')
}

pub fn csv(help: &'static str) -> Arg {
    switch(CSV, help).conflicts_with("json")
}

/// The result's table, as CSV.
pub fn table() -> [Arg; 2] {
    [
        csv("Print the table as CSV, with times in seconds, and rates of bytes in bit/s"),
        output("Write that CSV to this file"),
    ]
}
