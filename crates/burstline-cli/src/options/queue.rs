//! What counts as failure, and how hard to simulate it.

use burstline::{Effort, Measure, Service};
use clap::Args;

use super::MORE;

#[derive(Args)]
pub struct QueueArgs {
    /// overflow: P(queue > buffer); congestion: share of slots that drop work; loss: share of work dropped
    #[arg(long, default_value = "overflow", help_heading = MORE, hide_short_help = true)]
    pub measure: Measure,
    /// slotted: the same amount each slot; exponential: jobs of on/off sources, each served for a random time
    #[arg(long, default_value = "slotted", help_heading = MORE, hide_short_help = true)]
    pub service: Service,
    /// Relative standard error at which a simulation stops
    #[arg(long, default_value = "0.05", value_name = "SHARE", value_parser = burstline::parse_share, allow_hyphen_values = true, help_heading = MORE, hide_short_help = true)]
    precision: f64,
    /// Most work for one simulated probability, in bursts drawn plus time steps taken
    #[arg(long, default_value = "4e9", value_name = "STEPS", allow_hyphen_values = true, help_heading = MORE, hide_short_help = true)]
    budget: f64,
}

impl QueueArgs {
    pub fn effort(&self, mut effort: Effort) -> Effort {
        (effort.precision, effort.budget) = (self.precision, self.budget);
        effort
    }
}
