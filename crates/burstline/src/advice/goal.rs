//! What a link is sized for, as it was given or by default.

use serde::Serialize;

use crate::ask::size::SizeOptions;
use crate::error::{Result, Setting, refuse, require_between, require_positive};
use crate::method::Method;
use crate::queue::Unknown;
use crate::study::source::within_range;
use crate::study::{Source, doubts};

/// The delay that is sized for when no goal is given. Calls and games do not suffer from it.
const USUAL_DELAY: f64 = 0.02;
/// Below even odds a margin would be negative, and no data could back more than the upper end.
const CONFIDENCES: (f64, f64) = (0.5, 0.999);

/// The figure that was held fixed while the size was sought.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Given {
    /// The seconds that a full buffer may take to drain. The capacity was sought.
    Delay(f64),
    /// The buffer. The capacity was sought.
    Buffer(f64),
    /// The amount served each second. The buffer was sought.
    Capacity(f64),
}

/// What a link was sized for.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Goal {
    /// The figure that was held fixed.
    #[serde(flatten)]
    pub given: Given,
    /// Whether it is the default, because none was given: a delay of 20 ms where the source is fine
    /// enough to show one, and otherwise no buffer.
    pub is_default: bool,
}

impl Goal {
    pub(crate) fn of(source: &Source, options: &SizeOptions) -> Result<Self> {
        check_goal(options)?;
        let given = options.delay.map(Given::Delay).or(options.buffer.map(Given::Buffer));
        let shows_delay = options.method == Method::Packets
            || doubts::below_resolution(source, USUAL_DELAY).is_none();
        Ok(match given.or(options.capacity.map(Given::Capacity)) {
            Some(given) => Self { given, is_default: false },
            None if shows_delay => Self { given: Given::Delay(USUAL_DELAY), is_default: true },
            None => Self { given: Given::Buffer(0.0), is_default: true },
        })
    }

    /// The options with this goal written out.
    pub(crate) fn applied_to(self, options: &SizeOptions) -> SizeOptions {
        let (delay, buffer, capacity) = match self.given {
            Given::Delay(delay) => (Some(delay), None, None),
            Given::Buffer(buffer) => (None, Some(buffer), None),
            Given::Capacity(capacity) => (None, None, Some(capacity)),
        };
        SizeOptions { delay, buffer, capacity, ..options.clone() }
    }

    pub(crate) fn finds_buffer(self) -> bool {
        matches!(self.given, Given::Capacity(_))
    }

    /// The same with time in the source's slots.
    pub(crate) fn unknown(self, source: &Source) -> Result<Unknown> {
        Ok(match self.given {
            Given::Delay(delay) => Unknown::CapacityForDelay(delay / source.slot()),
            Given::Buffer(buffer) => {
                Unknown::CapacityForBuffer(within_range(Setting::Buffer, buffer)?)
            }
            Given::Capacity(rate) => Unknown::BufferForCapacity(source.capacity_per_slot(rate)?),
        })
    }
}

impl SizeOptions {
    /// The delay to put in [`ReadOptions::delay`](crate::ReadOptions::delay), so that a capture is
    /// read in slots that are fine enough for this goal. A goal with a buffer or a capacity has none,
    /// and gets finer slots when it is sized. The method `packets` needs none.
    ///
    /// ```
    /// let mut options = burstline::SizeOptions::default();
    /// assert_eq!(options.reading_delay(), Some(0.02));
    /// options.buffer = Some(64_000.0);
    /// assert_eq!(options.reading_delay(), None);
    /// ```
    pub fn reading_delay(&self) -> Option<f64> {
        match (self.delay, self.buffer, self.capacity) {
            _ if self.method == Method::Packets => None,
            (None, None, None) => Some(USUAL_DELAY),
            (delay, ..) => delay.filter(|&delay| delay > 0.0),
        }
    }
}

/// Refuses options that no source could be sized with.
pub(crate) fn check_goal(options: &SizeOptions) -> Result<()> {
    if [options.delay, options.buffer, options.capacity].iter().flatten().count() > 1 {
        refuse!(
            BadOption,
            "give {} or {} to find a capacity, or {} to find a buffer",
            Setting::Delay,
            Setting::Buffer,
            Setting::Capacity
        );
    }
    options.delay.map(|delay| within_range(Setting::Delay, delay)).transpose()?;
    if options.target != 0.0 {
        require_between(Setting::Target, options.target, 0.0, 1.0)?;
    } else if !options.method.is_replay() && options.sample.is_none() {
        refuse!(
            OutOfRange { value: 0, low: 0, high: 1 },
            "{} is 0, which only a replay can meet, since a model may always fail; give one above \
             0, or add {} for a capture or {} for any trace",
            Setting::Target,
            Setting::Method.set_to(Method::Packets),
            Setting::Method.set_to(Method::Replay)
        );
    }
    let (confidence, (least, most)) = (options.confidence, CONFIDENCES);
    if !(least..=most).contains(&confidence) {
        refuse!(
            OutOfRange { value: confidence, low: least, high: most },
            "{} is {confidence}; give from {least} to {most}, or from 50% to 99.9%",
            Setting::Confidence
        );
    } else if options.capacity.is_some() && !options.link_rates.is_empty() {
        refuse!(
            BadOption,
            "{} chooses a capacity; give {} or {} in place of {}",
            Setting::LinkRates,
            Setting::Delay,
            Setting::Buffer,
            Setting::Capacity
        );
    }
    options
        .link_rates
        .iter()
        .try_for_each(|&rate| require_positive(Setting::LinkRates, rate).map(drop))?;
    options.effort.check()
}
