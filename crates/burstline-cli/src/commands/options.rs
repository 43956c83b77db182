//! Options that several commands share.

use burstline::{Effort, Measure, Result, Service};
use clap::Args;

/// Parses the value of an option, and names the option if that fails.
pub fn value(option: &str, text: &str, parse: impl Fn(&str) -> Result<f64>) -> Result<f64> {
    parse(text).map_err(|error| error.at(option))
}

/// The same for a list.
pub fn values(
    option: &str,
    texts: &[String],
    parse: impl Fn(&str) -> Result<f64>,
) -> Result<Vec<f64>> {
    texts.iter().map(|text| value(option, text, &parse)).collect()
}

/// What counts as failure, and how hard to simulate it.
#[derive(Args)]
pub struct QueueArgs {
    /// overflow: P(queue > buffer); congestion: share of slots that drop work; loss: share of work dropped
    #[arg(long, default_value = "overflow")]
    pub measure: Measure,
    /// slotted: the same amount each slot; exponential: jobs of on/off sources, each served for a random time
    #[arg(long, default_value = "slotted")]
    pub service: Service,
    /// Relative standard error at which a simulation stops
    #[arg(long, default_value = "0.05", value_name = "SHARE", value_parser = burstline::internal::parse_share, allow_hyphen_values = true)]
    precision: f64,
    /// Most work for one simulated probability, in bursts drawn plus time steps taken
    #[arg(long, default_value = "4e9", value_name = "STEPS", allow_hyphen_values = true)]
    budget: f64,
}

impl QueueArgs {
    pub fn effort(&self, mut effort: Effort) -> Effort {
        (effort.precision, effort.budget) = (self.precision, self.budget);
        effort
    }
}
