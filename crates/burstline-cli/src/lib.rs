//! The `burstline` command. It turns arguments into calls of the `burstline` library, and prints
//! what they return.
//!
//! This is a library only so that the Python wheel can install the command. Rust programs use the
//! `burstline` crate.

mod commands;
mod options;
mod progress;
mod reply;
mod terminal;

use std::ffi::OsString;

use burstline::{ErrorKind, Result, Spelling, show_text};
use clap::{CommandFactory, Parser};

use self::commands::Command;
use self::options::Common;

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

/// How big must this link, or its buffer, be for this traffic?
#[derive(Parser)]
#[command(name = "burstline", bin_name = "burstline", version, max_term_width = 100)]
#[command(help_template = HELP_LAYOUT)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    fn run(self) -> Result<u8> {
        if let Some(threads) = self.common.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
            pool.build_global().map_err(std::io::Error::other)?;
        }
        let Some(reply) = self.command.run(&self.common, Self::command)? else {
            return Ok(ANSWERED);
        };
        let status = if reply.is_failure { BAD_INPUT } else { ANSWERED };
        reply.print(&self.common).map(|()| status)
    }
}

/// Runs a command line, whose first word is the program, and gives its exit status.
pub fn main(words: Vec<OsString>) -> u8 {
    let mut arguments = Arguments::parse_from(&words);
    arguments.common.words = words;
    arguments.run().unwrap_or_else(|error| {
        if error.kind() == ErrorKind::ClosedPipe {
            return ANSWERED;
        }
        terminal::aside(&format!("error: {}", show_text(&error.message_in(Spelling::Command))));
        if error.kind() == ErrorKind::Input { BAD_INPUT } else { FAILED }
    })
}
