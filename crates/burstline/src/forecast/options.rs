//! What a forecast is asked.

use serde::{Deserialize, Serialize};

use super::{Addition, capacity_left};
use crate::advice::{SizeOptions, USUAL_AHEAD, require_growth};
use crate::error::{Result, Setting, refuse, require_non_negative, require_positive};
use crate::units::{WEEK, YEAR, show_time};

/// Further ahead than this, growth would leave the range of numbers, and no link is bought for it.
const FURTHEST_AHEAD: f64 = 20.0 * YEAR;

/// What [`forecast`](crate::forecast()) is asked, in seconds and the source's unit.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ForecastOptions {
    /// What each week must meet: by default no buffer and a target of 1 %, or the goal of `size` with a
    /// sample. Its `capacity` is today's link, and no part of the goal. With no buffer, overflow is counted as congestion.
    pub size: SizeOptions,
    /// How far the forecast goes; 52 weeks by default.
    pub ahead: f64,
    /// The share of today's link that counts as full; 1 by default.
    pub limit: f64,
    /// How long an upgrade takes.
    pub lead_time: f64,
    /// A known yearly growth, in place of the measured one; 0.3 is 30 % a year.
    pub growth: Option<f64>,
    /// Known traffic that comes or leaves. That of a day which the trace covers is not counted again.
    pub additions: Vec<Addition>,
    /// The capacities of the link's members, if it is a bundle or a redundant pair. They give its
    /// own, unless `size` has one.
    pub members: Vec<f64>,
    /// How many members may be down, the largest first. A redundant pair has 1.
    pub spare: usize,
}

impl Default for ForecastOptions {
    fn default() -> Self {
        let size = SizeOptions::default();
        Self {
            size,
            ahead: USUAL_AHEAD,
            limit: 1.0,
            lead_time: 0.0,
            growth: None,
            additions: Vec::new(),
            members: Vec::new(),
            spare: 0,
        }
    }
}

impl ForecastOptions {
    pub(super) fn weeks_ahead(&self) -> usize {
        (self.ahead / WEEK).ceil() as usize
    }

    pub(super) fn with_capacity_of_members(&self) -> Self {
        let mut options = self.clone();
        if !self.members.is_empty() {
            options.size.capacity.get_or_insert_with(|| capacity_left(&self.members, self.spare));
        }
        options
    }

    fn check_members_and_additions(&self) -> Result<()> {
        for &member in &self.members {
            require_positive(Setting::Capacity, member)?;
        }
        if !self.members.is_empty() && self.spare >= self.members.len() {
            refuse!(
                BadOption,
                "all the members are spare; leave at least one to carry the traffic"
            );
        } else if self.additions.iter().any(|it| !it.rate.is_finite() || !it.start.is_finite()) {
            refuse!(BadOption, "{} is not a number; give a rate and a time", Setting::Add);
        }
        Ok(())
    }

    /// Refuses options that no trace could be forecast with.
    pub(crate) fn check(&self) -> Result<()> {
        self.size.check_for_replay("a forecast replays each week")?;
        if let Some(link) = self.size.capacity {
            require_positive(Setting::Capacity, link)?;
        }
        self.check_members_and_additions()?;
        require_non_negative(Setting::LeadTime, self.lead_time)?;
        if let Some(growth) = self.growth {
            require_growth(growth, -1.0)?;
        }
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
        Ok(())
    }
}
