//! What a link is sized for, once the source has settled the default.

use serde::{Deserialize, Serialize};

use super::USUAL_PORT_DELAY;
use super::options::{SizeOptions, USUAL_DELAY};
use crate::error::Result;
use crate::method::Method;
use crate::queue::{Aim, Given};
use crate::study::{Source, doubts};

/// What a link was sized for.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Goal {
    /// The figure that was held fixed.
    #[serde(flatten)]
    pub given: Given,
    /// How many times its best time a transfer may take, if that is the goal. The target is then a
    /// share of the transfers, and the given figure is the port's buffer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slowdown: Option<f64>,
    /// Whether it is the default, because none was given: a slowdown of 1.5 for transfers, or else a
    /// delay of 20 ms where the source is fine enough to show one, and otherwise no buffer.
    pub is_default: bool,
}

impl Goal {
    /// The goal that these options give for this source. A sample's slots count, and not the polls'.
    pub(crate) fn of(source: &Source, options: &SizeOptions) -> Result<Self> {
        options.check()?;
        let sample = options.sample.as_ref().map(|sample| sample.as_clock());
        let finest = sample.as_ref().unwrap_or(source);
        let shows_delay = options.method == Method::Packets
            || doubts::below_resolution(finest, USUAL_DELAY).is_none();
        Ok(Self::or_default(options, shows_delay))
    }

    /// The goal for each week of polls. Today's link is no part of it. With a sample it is the usual
    /// one, since a need with no buffer would depend on the sample's slot.
    pub(crate) fn weekly(source: &Source, options: &SizeOptions) -> Result<Self> {
        let options = SizeOptions { capacity: None, ..options.clone() };
        if options.sample.is_some() {
            Self::of(source, &options)
        } else {
            Ok(Self::or_default(&options, false))
        }
    }

    fn or_default(options: &SizeOptions, shows_delay: bool) -> Self {
        let delay = options.delay.map(Given::Delay);
        let buffer = options.buffer.map(Given::Buffer);
        let capacity = options.capacity.map(Given::Capacity);
        let given = delay.or(buffer).or(capacity);
        let usual = match options.method {
            Method::Transfers => Given::Delay(USUAL_PORT_DELAY),
            _ if shows_delay => Given::Delay(USUAL_DELAY),
            _ => Given::Buffer(0.0),
        };
        Self {
            given: given.unwrap_or(usual),
            slowdown: options.slowdown_sought(),
            is_default: given.is_none() && options.slowdown.is_none(),
        }
    }

    /// The options with this goal written out.
    pub(crate) fn applied_to(self, options: &SizeOptions) -> SizeOptions {
        let mut options = SizeOptions {
            delay: None,
            buffer: None,
            capacity: None,
            slowdown: self.slowdown,
            ..options.clone()
        };
        match self.given {
            Given::Delay(delay) => options.delay = Some(delay),
            Given::Buffer(buffer) => options.buffer = Some(buffer),
            Given::Capacity(capacity) => options.capacity = Some(capacity),
        }
        options
    }

    pub(crate) fn has_no_buffer(self) -> bool {
        matches!(self.given, Given::Delay(0.0) | Given::Buffer(0.0))
    }

    pub(crate) fn finds_buffer(self) -> bool {
        self.given.finds_buffer()
    }

    /// The whole goal, for a load with slots of so many seconds.
    pub(crate) fn aim(self, options: &SizeOptions, slot: f64) -> Result<Aim> {
        let unknown = self.given.in_slots(slot)?;
        Ok(Aim { measure: options.measure, unknown, target: options.target })
    }

    /// The same for a need that is to be a plain percentile where there is no buffer.
    pub(crate) fn percentile_aim(self, options: &SizeOptions, slot: f64) -> Result<Aim> {
        let aim = self.aim(options, slot)?;
        Ok(Aim { measure: aim.unknown.counted_measure(aim.measure), ..aim })
    }
}
