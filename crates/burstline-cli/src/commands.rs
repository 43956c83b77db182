//! What each command is called, and the options that it offers. The library's request of the same
//! name does the work.

use std::ffi::OsString;

use burstline::{
    BacktestOptions, ForecastOptions, Method, MicroburstOptions, NetworkOptions, PlanOptions,
    SizeOptions,
};
use clap::{Arg, ArgAction, ArgGroup, Command, value_parser};

use crate::options::{
    self, LINKS, MANY_LINKS, SOURCES, confidence, figure, list, measure, percent, rare, report,
    sources, switch, usual_delay, word,
};

/// A command's help, with its example above the options, where it is seen without scrolling.
const HELP_LAYOUT: &str = "\
{about-with-newline}
{usage-heading} {usage}

{before-help}{all-args}

-h shows the usual options, and --help all of them.";

/// Every command that the library runs, the most used first.
pub fn all() -> Vec<Command> {
    vec![
        size(),
        forecast(),
        network(),
        overflow(),
        microbursts(),
        plan(),
        backtest(),
        inspect(),
        fit(),
        generate(),
        bin(),
    ]
}

fn command(name: &'static str, about: &'static str, examples: &[&str]) -> Command {
    let heading = if examples.len() == 1 { "Example:" } else { "Examples:" };
    let lines: String =
        examples.iter().map(|words| format!("\n  burstline {name} {words}")).collect();
    Command::new(name)
        .about(about)
        .help_template(HELP_LAYOUT)
        .before_help(format!("{heading}{lines}"))
}

#[rustfmt::skip]
fn size() -> Command {
    let examples = [
        "uplink.pcap --link-rates 1Gbps,10Gbps",
        "polls.csv --sample busy.pcap --delay 20ms",
        "--each exports/*.csv --buffer 0 --target 1% --csv",
    ];
    command("size", "Find the capacity for a delay or a buffer, or the buffer for a capacity", &examples)
        .args(options::goal())
        .arg(options::link_rates())
        .arg(report("Also write the answer, with charts that show why, as one self-contained HTML page"))
        .args(options::sample())
        .arg(switch("each", "Size each file, also in a folder, and each column or series, as a link of its own").help_heading(MANY_LINKS))
        .arg(options::sums())
        .arg(word("by", "FIELD", "Give a row to each class of a capture: dscp, vlan, interface, src, dst or port").help_heading(MANY_LINKS))
        .args(options::table())
        .args(options::source())
}

#[rustfmt::skip]
fn forecast() -> Command {
    let examples = [
        "polls.csv --capacity 1Gbps --lead-time 60d --link-rates 2.5Gbps,10Gbps",
        "--each polls.csv --capacities capacities.csv --metrics burstline.prom",
    ];
    let usual = ForecastOptions::default();
    command("forecast", "Find when a link runs out and what to order, from weeks of polls", &examples)
        .arg(figure("delay", "TIME", "Each week needs the capacity for this queueing delay, such as 50ms"))
        .arg(figure("buffer", "AMOUNT", format!("Each week needs the capacity for this buffer, such as 64KiB [default: 0, or with --sample a delay of {}]", usual_delay())))
        .arg(figure("capacity", "RATE", "Today's link, such as 1Gbit/s, to find when it runs out"))
        .arg(figure("target", "SHARE", format!("How often the link may fail in a week; 5% gives the 95th percentile [default: {}]", percent(usual.size.target_for(true)))))
        .arg(confidence("How sure to be that the recommended size lasts, and of each end of a range"))
        .arg(measure(COUNTED_MEASURE))
        .arg(figure("limit", "SHARE", format!("The share of today's link that counts as full [default: {}]", percent(usual.limit))))
        .arg(figure("lead-time", "TIME", "How long an upgrade takes, such as 60d [default: no time]"))
        .arg(figure("ahead", "TIME", format!("How far to look, such as 26w or 2y; what is bought must last this long once it has arrived [default: {}]", usual_ahead())))
        .arg(figure("growth", "SHARE", "A known growth in a year, such as 30%, in place of the measured one"))
        .arg(figure("add", "RATE@DATE", "Known traffic that comes on a day, such as 500Mbps@2027-03-01, or with a minus sign leaves; it may be repeated").action(ArgAction::Append))
        .arg(options::link_rates())
        .arg(report("Also write the answer, with its charts, as one self-contained HTML page"))
        .arg(word("metrics", "FILE.prom", "Also write the answer in Prometheus's text format, for node_exporter's text-file collector"))
        .arg(switch("each", "Forecast each link in the files, folders or servers, in both directions, the most urgent first").help_heading(MANY_LINKS))
        .arg(word("capacities", "FILE", "A table of name and capacity, and optionally members (a + b), spare, limit, growth, lead_time, add and description; --capacity is then for the links that it lacks").help_heading(MANY_LINKS))
        .arg(word("capacity-query", "SELECTOR", "Ask the server for each link's speed, with a selector such as ifHighSpeed").help_heading(MANY_LINKS))
        .args(options::table())
        .args(options::sample())
        .args(options::source())
        .mut_args(reworded("last", "Read the most recent stretch of this length [default: 26w from a server; from an RRD file or MRTG log, the finest averages that go back eight weeks]"))
}

const COUNTED_MEASURE: &str = "overflow, congestion or loss, as for `size`; with no buffer, overflow is counted as congestion";

fn usual_ahead() -> String {
    const WEEK: f64 = 7.0 * 86_400.0;
    format!("{}w", ForecastOptions::default().ahead / WEEK)
}

/// Gives one shared option other words, and keeps its place.
fn reworded(long: &'static str, help: &'static str) -> impl Fn(Arg) -> Arg {
    move |option| if option.get_id() == long { option.help(help) } else { option }
}

#[rustfmt::skip]
fn network() -> Command {
    let examples = [
        "links.csv --counters polls.csv --report network.html",
        "links.csv demands.csv --target 1% --failures all",
        "core.graphml demands/ --growth 30% --ahead 2y --link-rates 100Gbps,400Gbps",
    ];
    let links = Arg::new(LINKS).value_name("LINKS").value_parser(value_parser!(OsString)).required(true);
    command("network", "Size every link of a network, for the day on which any one link or node fails", &examples)
        .arg(links.help("A table of source, target and optionally weight, capacity, srlg and port; or node-link JSON, GraphML, GML or SNDlib's native format"))
        .arg(sources("DEMANDS", "The traffic between nodes: series named like A>B, or tables with the columns source and target. Any trace, folder or server will do").required(false).required_unless_present("counters"))
        .arg(word("counters", "SOURCE", "Estimate the demands from the ports' polls: series named like A>B, *>A and A>*, or the ports of a column port in LINKS. Any DEMANDS narrow the estimate").action(ArgAction::Append))
        .arg(word("failures", "WHAT", "What fails, one at a time: none, links, nodes or all; so does each group in the column srlg [default: links]"))
        .arg(figure("delay", "TIME", format!("Size each link for this queueing delay, such as 50ms [default: {}, or no buffer where the demands are too coarse for that]", usual_delay())))
        .arg(figure("buffer", "AMOUNT", "Size each link for this buffer, such as 64KiB"))
        .arg(figure("target", "SHARE", format!("How often a link may be too slow; with no buffer, 5% gives the 95th percentile of its load [default: {}]", options::usual_targets())))
        .arg(confidence("How sure to be that a recommended size holds in the next period, and that a range holds its need"))
        .arg(options::link_rates())
        .arg(figure("limit", "SHARE", format!("The share of a link that counts as full, such as 80% [default: {}]", percent(NetworkOptions::default().limit))))
        .arg(figure("growth", "SHARE", "Size for a later date, with every demand growing by this much a year, such as 30%"))
        .arg(figure("ahead", "TIME", format!("How far off that date is, and how long an order must last, such as 2y [default: {}]", usual_ahead())))
        .arg(figure("lead-time", "TIME", "How long an upgrade takes, such as 60d. With two weeks of polls or more, each link gets a date to order by [default: no time]"))
        .arg(report("Also write a map of the network and the table of links, as one self-contained HTML page"))
        .args(options::table())
        .arg(measure(COUNTED_MEASURE))
        .args(options::reading(&["as", "column", "unit"]))
}

#[rustfmt::skip]
fn overflow() -> Command {
    let methods: Vec<_> = Method::ALL.iter().map(|method| method.name()).collect();
    command("overflow", "Find how often a given link overflows, is congested or loses work", &["uplink.pcap --capacity 1Gbps --buffer 64kB,1MB"])
        .arg(figure("capacity", "RATE", "The link's capacity, such as 1Gbit/s").required(true))
        .arg(list("buffer", "AMOUNT,...", "Buffers, such as 16kB,64kB"))
        .arg(list("delay", "TIME,...", "Buffers as the time that each takes to drain, such as 10ms,50ms"))
        .arg(figure("slowdown", "TIMES", "For TCP, find the share of the transfers that take more than this many times their best time [default with no buffer given: 1.5, with 50ms]"))
        .arg(rare(list("horizon", "TIME,...", "Times after an empty start [default: a model's steady state, or a trace's own length]")))
        .arg(rare(list("method", "METHOD,...", format!("all, or any of {} [default: transfers where most bytes adapt; else simulate, after replay for a trace]", methods.join(", ")))))
        .args(options::sample())
        .arg(figure("target", "SHARE", format!("With --sample, how often the link may fail within a poll at the level to alert at [default: {:e}]", SizeOptions::default().target_for(false))))
        .args(options::table())
        .args(options::queue())
        .args(options::source())
}

#[rustfmt::skip]
fn microbursts() -> Command {
    let about = "Find the bursts that made a port drop packets, who sent them, and what would cure it";
    command("microbursts", about, &["port.pcap --capacity 1Gbps --buffer 256kB --report bursts.html"])
        .arg(sources("CAPTURE", "pcap or pcapng files to read as one, which may be packed; - is standard input"))
        .arg(figure("capacity", "RATE", "The port's speed, such as 1Gbit/s").required(true))
        .arg(figure("buffer", "AMOUNT", "The port's buffer, such as 256kB"))
        .arg(figure("delay", "TIME", "The buffer as the time that it takes to drain, such as 2ms"))
        .group(ArgGroup::new("limit").args(["buffer", "delay"]).required(true))
        .arg(word("top", "N", format!("How many of the worst bursts to list [default: {}]", MicroburstOptions::default().top)))
        .arg(report("Also write one self-contained HTML page, with the queue over time and the worst bursts' flows"))
        .args(options::table())
        .args(options::reading(&["src", "dst"]))
}

#[rustfmt::skip]
fn plan() -> Command {
    let examples = [
        "uplink.pcap --growth 30% --ahead 3y --link-rates 1Gbps,10Gbps",
        "uplink.pcap --delay 20ms --growth 30% --capacity 1Gbps",
        "uplink.pcap --delay 20ms --copies 1,10,100",
    ];
    command("plan", "Size a link as its sources multiply, or year by year as they grow", &examples)
        .arg(list("copies", "M,...", "Numbers of independent copies of the source to size for [default: 1,2,5,10,20,50,100]"))
        .arg(figure("growth", "SHARE", "Size year by year, with the number of sources growing by this much a year, such as 30%"))
        .arg(figure("ahead", "TIME", format!("With --growth, how far to look, such as 26w or 2y [default: {}y]", PlanOptions::default().years)))
        .arg(rare(word("years", "N", "The same as a number of years")))
        .arg(options::link_rates())
        .arg(rare(switch("no-gaussian-rule", "Skip the simulations that find from how many copies the Gaussian rule holds")))
        .args(options::goal())
        .args(options::table())
        .args(options::source())
        .mut_args(reworded("capacity", "With --growth, today's link, to find when it runs out; else find the buffer for this capacity"))
}

#[rustfmt::skip]
fn backtest() -> Command {
    let examples = [
        "export.csv --delay 10min --target 1%",
        "polls.csv --ahead 26w",
        "--each exports/ --ahead 26w --csv",
    ];
    command("backtest", "See how the sizes of `size`, or the orders of `forecast`, would have held in the past", &examples)
        .arg(figure("ahead", "TIME", "Try the orders of `forecast` that must last this long, such as 26w, at past dates and beside the 50 % rule"))
        .arg(word("folds", "N", format!("Without --ahead, the number of trials; the trace is cut into one more equal periods than this [default: {}]", BacktestOptions::default().folds)))
        .args(options::goal())
        .arg(switch("each", "").help(format!("Try past orders on each file, also in a folder, and each column or series; --ahead is then {} by default", usual_ahead())).help_heading(MANY_LINKS))
        .arg(options::sums())
        .args(options::table())
        .args(options::source())
        .mut_args(reworded("capacity", "Without --ahead, find the buffer for this capacity, such as 1Gbit/s"))
}

#[rustfmt::skip]
fn inspect() -> Command {
    command("inspect", "Describe a trace or a model: its mean, its variance and its Hurst parameter", &["uplink.pcap --at 100ms,1s"])
        .arg(list("at", "TIME,...", "Times at which to give the variance of the amount and the covariance of the rate"))
        .arg(rare(figure("capacity", "RATE", "For a model of bursts: a capacity at which to say what its long bursts do")))
        .args(options::table())
        .args(options::source())
}

#[rustfmt::skip]
fn fit() -> Command {
    command("fit", "Fit a model to a trace", &["uplink.pcap -o uplink.json"])
        .arg(options::output("Save the model to this file"))
        .arg(word("family", "FAMILY", "ppbp, fgn, farima, or auto: fgn if the trace looks Gaussian, or else bursts with pulses [default: auto]"))
        .arg(rare(word("method", "METHOD", "queue: match the capacities that the trace needed; moments: its mean, variance and H, and its overflow at one capacity [default: queue]")))
        .arg(rare(figure("capacity", "RATE", "That capacity [default: the one at which the trace queues in 3 % of its slots]")))
        .arg(rare(options::csv("Print what the trace and the model need, for each buffer and target, as CSV")))
        .args(options::source())
}

#[rustfmt::skip]
fn generate() -> Command {
    let model = Arg::new(SOURCES).value_name("MODEL").value_parser(value_parser!(OsString)).required(true);
    command("generate", "Write synthetic traffic from a model", &["uplink.json --duration 10min -o synthetic.csv"])
        .arg(model.help("A model file, or - for standard input"))
        .arg(figure("slots", "N", "The number of slots"))
        .arg(figure("duration", "TIME", "The length instead, such as 10min"))
        .arg(options::output("The file to write: .csv, .npy or .pcap [default: CSV on standard output]"))
        .arg(rare(figure("packet-size", "BYTES", "For a .pcap, the length of each packet with its Ethernet header [default: 1500]")))
        .arg(rare(figure("snap-length", "BYTES", "For a .pcap, store only so much of each packet; 42 keeps the headers [default: all]")))
}

#[rustfmt::skip]
fn bin() -> Command {
    command("bin", "Turn a capture, a log or an export into the amount in each slot", &["uplink.pcap --slot 10ms -o slots.csv"])
        .arg(options::output("Write the CSV to this file, not to standard output"))
        .args(options::source())
        .mut_arg("slot", |slot| slot.help_heading(None).hide_short_help(false))
}
