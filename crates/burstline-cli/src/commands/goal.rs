//! The options that say what is to be sized.

use burstline::{Effort, ReadOptions, Result, SizeOptions, Unit};
use clap::Args;

use super::methods::Choice;
use super::options::{QueueArgs, value};
use crate::reading::SourceArgs;

/// What is to be sized, and for what target.
#[derive(Args)]
pub struct GoalArgs {
    /// Find the capacity for this queueing delay, such as 50ms
    #[arg(long, value_name = "TIME", value_parser = burstline::parse_time, allow_hyphen_values = true)]
    delay: Option<f64>,
    /// Find the capacity for this buffer, such as 64KiB
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    buffer: Option<String>,
    /// Find the buffer for this capacity, such as 1Gbit/s
    #[arg(long, value_name = "RATE", allow_hyphen_values = true)]
    capacity: Option<String>,
    /// The most that the measure may be
    #[arg(long, default_value = "1e-3", value_name = "SHARE", value_parser = burstline::internal::parse_share, allow_hyphen_values = true)]
    target: f64,
    /// How sure to be that the recommended size holds in the next period
    #[arg(long, default_value = "90%", value_name = "SHARE", value_parser = burstline::internal::parse_share, allow_hyphen_values = true)]
    confidence: f64,
    /// Time after an empty start [default: a model's steady state, or a trace's own length]
    #[arg(long, value_name = "TIME", value_parser = burstline::parse_time, allow_hyphen_values = true)]
    horizon: Option<f64>,
    /// How the measure is found: simulate, replay, or another of those that `overflow` takes; `size` also takes all
    #[arg(long, default_value = "simulate", value_parser = Choice::parse)]
    pub method: Choice,
    #[command(flatten)]
    queue: QueueArgs,
}

impl GoalArgs {
    /// How to read the source, with slots fine enough for the delay.
    pub fn reading(&self, source: &SourceArgs) -> Result<ReadOptions> {
        let mut reading = source.options()?;
        reading.delay = self.delay.filter(|&delay| delay > 0.0);
        Ok(reading)
    }

    pub fn delay(&self) -> Option<f64> {
        self.delay
    }

    pub fn finds_buffer(&self) -> bool {
        self.capacity.is_some()
    }

    /// The options that hold for any source, with a 1 for each figure that needs a unit.
    pub fn outline(&self) -> SizeOptions {
        let mut options = SizeOptions::default();
        options.delay = self.delay;
        options.buffer = self.buffer.as_ref().and(Some(1.0));
        options.capacity = self.capacity.as_ref().and(Some(1.0));
        options.target = self.target;
        options.confidence = self.confidence;
        options.measure = self.queue.measure;
        options.service = self.queue.service;
        options.horizon = self.horizon;
        options.method = self.method.one().unwrap_or_default();
        options.effort = self.queue.effort(Effort::default());
        options
    }

    pub fn options(&self, unit: &Unit, effort: Effort) -> Result<SizeOptions> {
        let (buffer, capacity) = (self.buffer.as_deref(), self.capacity.as_deref());
        let mut options = self.outline();
        options.buffer =
            buffer.map(|x| value("--buffer", x, |x| unit.parse_amount(x))).transpose()?;
        options.capacity =
            capacity.map(|c| value("--capacity", c, |c| unit.parse_rate(c))).transpose()?;
        options.effort = self.queue.effort(effort);
        Ok(options)
    }
}
