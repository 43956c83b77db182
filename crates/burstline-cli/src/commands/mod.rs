//! One file for each command.

mod backtest;
mod bin;
mod completions;
mod each;
mod fit;
mod forecast;
mod generate;
mod inspect;
mod man;
mod microbursts;
mod network;
mod overflow;
mod plan;
mod size;

use burstline::Result;
use clap::Subcommand;

use crate::options::Common;
use crate::reply::Reply;

#[derive(Subcommand)]
pub enum Command {
    /// Find the capacity for a delay or a buffer, or the buffer for a capacity
    Size(size::SizeArgs),
    /// Find when a link runs out and what to order, from weeks of polls
    Forecast(forecast::ForecastArgs),
    /// Size every link of a network, for the day on which any one link or node fails
    Network(network::NetworkArgs),
    /// Find how often a given link overflows, is congested or loses work
    Overflow(overflow::OverflowArgs),
    /// Find the bursts that made a port drop packets, who sent them, and what would cure it
    Microbursts(microbursts::MicroburstsArgs),
    /// Size a link as its sources multiply, or year by year as they grow
    Plan(plan::PlanArgs),
    /// Size each period of a trace from the one before, and see how the advice held
    Backtest(backtest::BacktestArgs),
    /// Describe a trace or a model: its mean, its variance and its Hurst parameter
    Inspect(inspect::InspectArgs),
    /// Fit a model to a trace
    Fit(fit::FitArgs),
    /// Write synthetic traffic from a model
    Generate(generate::GenerateArgs),
    /// Turn a capture, a log or an export into the amount in each slot
    Bin(bin::BinArgs),
    /// Print a script that completes commands and options in a shell
    Completions(completions::CompletionsArgs),
    /// Print the manual page, in roff
    #[command(after_help = "Example:\n  burstline man > ~/.local/share/man/man1/burstline.1")]
    Man,
}

impl Command {
    /// Does the work, and gives what is left to print. `program` describes the whole command line,
    /// for the commands that document it.
    pub fn run(self, common: &Common, program: fn() -> clap::Command) -> Result<Option<Reply>> {
        let reply = match self {
            Self::Size(command) => command.run(common),
            Self::Forecast(command) => command.run(common),
            Self::Network(command) => command.run(common),
            Self::Overflow(command) => command.run(common),
            Self::Microbursts(command) => command.run(common),
            Self::Plan(command) => command.run(common),
            Self::Backtest(command) => command.run(common),
            Self::Inspect(command) => command.run(common),
            Self::Fit(command) => command.run(common),
            Self::Generate(command) => command.run(common),
            Self::Bin(command) => command.run(common),
            Self::Completions(command) => return command.run(program()).map(|()| None),
            Self::Man => return man::run(program()).map(|()| None),
        };
        reply.map(Some)
    }
}
