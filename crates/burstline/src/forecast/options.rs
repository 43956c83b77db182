//! What a forecast is asked.

use crate::advice::{Given, Goal, check_goal, require_growth};
use crate::ask::size::SizeOptions;
use crate::error::{Job, Result, Setting, refuse, require_non_negative, require_positive};
use crate::method::{Method, Service};
use crate::units::{WEEK, YEAR, show_time};

/// Further ahead than this, growth would leave the range of numbers, and no link is bought for it.
const FURTHEST_AHEAD: f64 = 20.0 * YEAR;

/// What [`forecast`](crate::forecast()) is asked, in seconds and the source's unit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ForecastOptions {
    /// What each week must meet: by default no buffer, or 20 ms with a sample, and a target of 1 %. Its `capacity` is
    /// today's link, and no part of the goal. With no buffer, overflow is counted as congestion.
    pub size: SizeOptions,
    /// How far the forecast goes; 52 weeks by default.
    pub ahead: f64,
    /// The share of today's link that counts as full; 1 by default.
    pub limit: f64,
    /// How long an upgrade takes.
    pub lead_time: f64,
    /// A known yearly growth, in place of the measured one; 0.3 is 30 % a year.
    pub growth: Option<f64>,
}

impl Default for ForecastOptions {
    fn default() -> Self {
        let size = SizeOptions { target: 0.01, ..SizeOptions::default() };
        Self { size, ahead: 52.0 * WEEK, limit: 1.0, lead_time: 0.0, growth: None }
    }
}

impl ForecastOptions {
    /// With a sample the default is that of `size`, since a need with no buffer would depend on the
    /// sample's slot.
    pub(super) fn goal(&self) -> Result<Goal> {
        if let Some(sample) = &self.size.sample {
            return Goal::of(
                &sample.as_clock(),
                &SizeOptions { capacity: None, ..self.size.clone() },
            );
        }
        let given = self.size.delay.map(Given::Delay).or(self.size.buffer.map(Given::Buffer));
        Ok(Goal { given: given.unwrap_or(Given::Buffer(0.0)), is_default: given.is_none() })
    }

    pub(super) fn weeks_ahead(&self) -> usize {
        (self.ahead / WEEK).ceil() as usize
    }

    /// Refuses options that no trace could be forecast with.
    pub(crate) fn check(&self) -> Result<()> {
        let size = &self.size;
        if size.delay.is_some() && size.buffer.is_some() {
            refuse!(BadOption, "give {} or {}, not both", Setting::Delay, Setting::Buffer);
        }
        check_goal(&SizeOptions { capacity: None, ..size.clone() })?;
        size.capacity.map(|link| require_positive(Setting::Capacity, link)).transpose()?;
        require_non_negative(Setting::LeadTime, self.lead_time)?;
        self.growth.map(|growth| require_growth(growth, -1.0)).transpose()?;
        require_positive(Setting::Ahead, self.ahead)?;
        let times = [(Setting::Ahead, self.ahead), (Setting::LeadTime, self.lead_time)];
        if let Some((setting, time)) = times.into_iter().find(|it| it.1 > FURTHEST_AHEAD) {
            refuse!(
                OutOfRange { value: time, low: 0, high: FURTHEST_AHEAD },
                "{} is {}; give at most {}",
                setting,
                show_time(time),
                show_time(FURTHEST_AHEAD)
            );
        } else if require_positive(Setting::Limit, self.limit)? > 1.0 {
            refuse!(
                OutOfRange { value: self.limit, low: 0, high: 1 },
                "{} is {}; give a share of the link up to 1, such as 0.8 or 80%",
                Setting::Limit,
                self.limit
            );
        }
        let for_models = [
            (Setting::Horizon, size.horizon.is_some()),
            (Setting::Service, size.service != Service::default()),
            (Setting::Method, ![Method::default(), Method::Replay].contains(&size.method)),
        ];
        if let Some((setting, _)) = for_models.into_iter().find(|&(_, is_given)| is_given) {
            refuse!(
                BadOption,
                "a forecast replays each week, and takes no {}; leave it out, or use {}",
                setting,
                Job::Plan
            );
        }
        Ok(())
    }
}
