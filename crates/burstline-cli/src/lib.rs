//! The `burstline` command. It fills in a request of the `burstline` library from its arguments, and
//! prints the answer.
//!
//! This is a library only so that the Python wheel can install the command. Rust programs use the
//! `burstline` crate.

mod commands;
mod common;
mod invocation;
mod man;
mod options;
mod out_of_memory;
mod progress;
mod terminal;

use std::ffi::OsString;

use burstline::{ErrorKind, Result, Spelling, show_text};
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, value_parser};
use clap_complete::Shell;

use self::common::Common;
use self::invocation::Invocation;

/// The exit statuses that scripts rely on.
const ANSWERED: u8 = 0;
const FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;

/// The questions come first, since a newcomer knows those and not the names of the commands.
const HELP_LAYOUT: &str = "\
{about-with-newline}
Start from your question:
  How fast must this link be?          burstline size uplink.pcap --delay 20ms
  How much buffer does this port need? burstline size port.pcap --capacity 1Gbps
  How full may it look in my graphs?   burstline size polls.csv --sample busy.pcap --delay 20ms
  Which links run out, and when?       burstline forecast --each polls.csv --capacities links.csv
  Why does this port drop packets?     burstline microbursts port.pcap --capacity 1Gbps --buffer 1MB
  What if a backbone link fails?       burstline network links.csv demands.csv
  How often does this link overflow?   burstline overflow uplink.pcap --capacity 1Gbps --delay 20ms
  What if traffic grows by 30 %?       burstline plan uplink.pcap --growth 30%
  Would the advice have held?          burstline backtest uplink.pcap --delay 20ms
  What is this traffic like?           burstline inspect uplink.pcap
  Was my file read as I meant it?      burstline bin polls.csv
  How do I make test traffic like it?  burstline fit uplink.pcap -o uplink.json
                                       burstline generate uplink.json --duration 10s -o test.pcap

{usage-heading} {usage}

{all-args}

`burstline COMMAND -h` shows a command's usual options and an example, and --help all its options.";

/// The whole command line.
fn program() -> Command {
    let completions = Command::new("completions")
        .about("Print a script that completes commands and options in a shell")
        .arg(Arg::new("SHELL").required(true).value_parser(value_parser!(Shell)).help("The shell"))
        .after_help(
            "Example:\n  burstline completions bash > ~/.local/share/bash-completion/completions/burstline",
        );
    let man = Command::new("man")
        .about("Print the manual page, in roff")
        .after_help("Example:\n  burstline man > ~/.local/share/man/man1/burstline.1");
    Common::augment_args(Command::new("burstline"))
        .bin_name("burstline")
        .about("How big must this link, or its buffer, be for this traffic?")
        .version(env!("CARGO_PKG_VERSION"))
        .max_term_width(100)
        .help_template(HELP_LAYOUT)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(commands::all())
        .subcommands([completions, man])
}

fn run(words: Vec<OsString>) -> Result<u8> {
    let mut program = program();
    let matches = program.try_get_matches_from_mut(words).unwrap_or_else(|error| error.exit());
    let common = Common::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    // Zero stands for every core. A pool that is left to start by itself panics if it cannot.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(common.threads.map_or(0, Into::into));
    pool.build_global().map_err(|error| {
        std::io::Error::other(format!("the threads cannot start ({error}); give fewer --threads"))
    })?;
    match matches.subcommand().expect("a command is required") {
        ("completions", arguments) => print_completions(arguments)?,
        ("man", _) => man::run(self::program())?,
        (name, arguments) => {
            let command = program.find_subcommand(name).expect("it was just matched");
            let is_answered = Invocation { command, arguments, common: &common }.run()?;
            return Ok(if is_answered { ANSWERED } else { BAD_INPUT });
        }
    }
    Ok(ANSWERED)
}

fn print_completions(arguments: &ArgMatches) -> Result<()> {
    let shell: Shell = *arguments.get_one("SHELL").expect("the shell is required");
    // Written to memory first, since the generator panics at a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program(), "burstline", &mut script);
    terminal::write(|out| Ok(out.write_all(&script)?))
}

/// Runs a command line, whose first word is the program, and gives its exit status.
pub fn main(words: Vec<OsString>) -> u8 {
    out_of_memory::end_the_command();
    run(words).unwrap_or_else(|error| {
        if error.kind() == ErrorKind::ClosedPipe {
            return ANSWERED;
        }
        terminal::aside(&format!("error: {}", show_text(&error.message_in(Spelling::Command))));
        if error.kind() == ErrorKind::Input { BAD_INPUT } else { FAILED }
    })
}
