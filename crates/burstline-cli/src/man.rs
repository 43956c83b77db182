//! `burstline man`: one manual page for all the commands, made from their own help.

use burstline::Result;
use clap::{Arg, Command};
use roff::{Roff, bold, italic, roman};

use crate::options::READING;
use crate::terminal;

const DESCRIPTION: &str = "burstline reads a packet capture or monitoring data, and finds the capacity \
    or the buffer that keeps delay or loss within a limit. It says when each link runs out, why a port \
    drops packets, and what a network needs when something fails. A SOURCE is a trace or a model \
    file. Amounts are in the source's unit, times in seconds and rates per second; options also take \
    suffixes, as in 50ms, 64KiB, 1Gbps and 90%.";
const STATUS: &str = "0 for an answer, 2 for bad input or usage, and 1 for anything else. Results \
    go to standard output, and progress and warnings to standard error.";
const EXAMPLES: [&str; 4] = [
    "burstline size uplink.pcap --src 10.0.0.0/8 --delay 20ms --link-rates 1Gbps,10Gbps",
    "burstline forecast --each polls.csv --capacities links.csv --lead-time 60d",
    "burstline microbursts port.pcap --capacity 1Gbps --buffer 256kB",
    "burstline network links.csv demands.csv --report network.html",
];

pub fn run(program: Command) -> Result<()> {
    let mut program = program.disable_help_subcommand(true);
    let mut page = Roff::new();
    program.build();
    let title = format!("burstline {}", env!("CARGO_PKG_VERSION"));
    page.control("TH", ["BURSTLINE", "1", "\"\"", &title]);
    page.control("SH", ["NAME"])
        .text([roman("burstline - size a link or its buffer for bursty traffic")]);
    page.control("SH", ["SYNOPSIS"]).text([
        bold("burstline "),
        italic("COMMAND SOURCE"),
        roman("... [OPTIONS]"),
    ]);
    page.control("SH", ["DESCRIPTION"]).text([roman(DESCRIPTION)]);
    page.control("SH", ["COMMANDS"]);
    let is_for_reading = |arg: &&Arg| arg.get_help_heading() == Some(READING);
    for command in program.get_subcommands() {
        page.control("SS", [command.get_name()]);
        page.text([roman(command.get_about().unwrap_or_default().to_string() + ".")]);
        let own =
            command.get_arguments().filter(|arg| !arg.is_global_set() && !is_for_reading(arg));
        for arg in own.filter(|arg| arg.get_id() != "help") {
            describe(&mut page, arg);
        }
    }
    page.control("SH", ["READING A TRACE"]);
    let of_size = program.find_subcommand("size").into_iter().flat_map(Command::get_arguments);
    for arg in of_size.filter(is_for_reading) {
        describe(&mut page, arg);
    }
    page.control("SH", ["OPTIONS OF EVERY COMMAND"]);
    for arg in program.get_arguments() {
        describe(&mut page, arg);
    }
    page.control("SH", ["EXIT STATUS"]).text([roman(STATUS)]);
    page.control("SH", ["EXAMPLES"]).control("nf", []);
    for example in EXAMPLES {
        page.text([roman(example)]);
    }
    page.control("fi", []);
    terminal::write(|out| Ok(page.to_writer(out)?))
}

fn describe(page: &mut Roff, arg: &Arg) {
    let mut flags = Vec::new();
    flags.extend(arg.get_short().map(|short| format!("-{short}")));
    flags.extend(arg.get_long().map(|long| format!("--{long}")));
    let mut term = vec![bold(flags.join(", "))];
    let mut help = arg.get_help().unwrap_or_default().to_string();
    if arg.get_action().takes_values() {
        let name = arg.get_value_names().and_then(<[_]>::first).map_or("VALUE", |name| name);
        term.extend([roman(if flags.is_empty() { "" } else { " " }), italic(name)]);
        let choices: Vec<_> =
            arg.get_possible_values().iter().map(|v| v.get_name().to_owned()).collect();
        if !choices.is_empty() {
            help += &format!(": {}", choices.join(", "));
        }
        for value in arg.get_default_values() {
            help += &format!(" [default: {}]", value.display());
        }
    }
    page.control("TP", []).text(term).text([roman(help)]);
}
