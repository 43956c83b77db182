//! The options that say what is to be sized.

use burstline::{Effort, SizeRequest};
use clap::Args;

use super::MORE;
use super::method::Choice;
use super::queue::QueueArgs;

/// What is to be sized, and for what target.
#[derive(Args)]
pub struct GoalArgs {
    /// Find the capacity for this queueing delay, such as 50ms [default: 20ms, or no buffer where the source is too coarse for that]
    #[arg(long, value_name = "TIME", value_parser = burstline::parse_time, allow_hyphen_values = true)]
    delay: Option<f64>,
    /// Find the capacity for this buffer, such as 64KiB
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    buffer: Option<String>,
    /// Find the buffer for this capacity, such as 1Gbit/s
    #[arg(long, value_name = "RATE", allow_hyphen_values = true)]
    capacity: Option<String>,
    /// How often the link may fail, such as 1% or 1e-6; a replay also takes 0
    #[arg(long, default_value = "1e-3", value_name = "SHARE", value_parser = burstline::parse_share, allow_hyphen_values = true)]
    target: f64,
    /// How sure to be that the recommended size holds in the next period
    #[arg(long, default_value = "90%", value_name = "SHARE", value_parser = burstline::parse_share, allow_hyphen_values = true)]
    confidence: f64,
    /// Time after an empty start [default: a model's steady state, or a trace's own length]
    #[arg(long, value_name = "TIME", value_parser = burstline::parse_time, allow_hyphen_values = true, help_heading = MORE, hide_short_help = true)]
    horizon: Option<f64>,
    /// How the measure is found: simulate, replay, packets (a capture, packet by packet), or another of those that `overflow` takes; `size` also takes all
    #[arg(long, default_value = "simulate", value_parser = Choice::parse, help_heading = MORE, hide_short_help = true)]
    pub method: Choice,
    #[command(flatten)]
    queue: QueueArgs,
}

impl GoalArgs {
    pub fn request(&self, effort: Effort) -> SizeRequest {
        let mut request = SizeRequest::default();
        (request.buffer, request.capacity) = (self.buffer.clone(), self.capacity.clone());
        let options = &mut request.options;
        options.delay = self.delay;
        options.target = self.target;
        options.confidence = self.confidence;
        options.measure = self.queue.measure;
        options.service = self.queue.service;
        options.horizon = self.horizon;
        options.method = self.method.one().unwrap_or_default();
        options.effort = self.queue.effort(effort);
        request
    }
}
