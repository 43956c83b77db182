//! What a network is sized for.

use crate::advice::{SizeOptions, USUAL_AHEAD, require_growth};
use crate::error::{Result, Setting, refuse, require_non_negative, words};
use crate::forecast::ForecastOptions;
use crate::units::YEAR;

/// No link is bought for a date further ahead.
const MOST_YEARS: f64 = 20.0;

/// What each link of a network must meet, and under which failures and growth.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct NetworkOptions {
    /// What each link must meet. Its loads are replayed, so the target may be 0. With no buffer,
    /// overflow is counted as congestion, so that a need is a percentile of the load.
    pub size: SizeOptions,
    /// What fails, one at a time.
    pub failures: Failures,
    /// The growth of every demand in a year; 0.3 is 30 %.
    pub growth: Option<f64>,
    /// The seconds for which that growth goes on, and for which an order must last; 52 weeks by default.
    pub ahead: Option<f64>,
    /// The share of a link that counts as full; 1 by default.
    pub limit: f64,
    /// How long an upgrade takes, for the dates that weeks of polls give.
    pub lead_time: Option<f64>,
}

impl Default for NetworkOptions {
    fn default() -> Self {
        Self {
            size: SizeOptions::default(),
            failures: Failures::default(),
            growth: None,
            ahead: None,
            limit: 1.0,
            lead_time: None,
        }
    }
}

impl NetworkOptions {
    /// Refuses a growth or a limit that no network could be sized with.
    pub(crate) fn check(&self) -> Result<()> {
        self.growth_factor()?;
        // These mean what they mean to a forecast, so its check serves both.
        let lead_time = self.lead_time.unwrap_or(0.0);
        ForecastOptions { limit: self.limit, lead_time, ..ForecastOptions::default() }.check()
    }

    /// The question for each link's forecast, with the goal `size`.
    pub(super) fn for_forecasts(&self, size: SizeOptions) -> ForecastOptions {
        ForecastOptions {
            size,
            ahead: self.ahead.filter(|&ahead| ahead != 0.0).unwrap_or(USUAL_AHEAD),
            limit: self.limit,
            lead_time: self.lead_time.unwrap_or(0.0),
            growth: self.growth,
            ..ForecastOptions::default()
        }
    }

    /// Refuses the options that only a forecast would use.
    pub(super) fn require_no_dates(&self) -> Result<()> {
        if self.ahead.is_some() && self.growth.is_none() {
            refuse!(
                BadOption,
                "{} needs {}, or two weeks of polls to measure it by; give one of them",
                Setting::Ahead,
                Setting::Growth
            );
        } else if self.lead_time.is_some() {
            refuse!(
                BadOption,
                "{} is for the dates to order by, which need two weeks of polls; give those, or \
                 leave it out",
                Setting::LeadTime
            );
        }
        Ok(())
    }

    /// How long the demands grow, if they do.
    pub(super) fn time_of_growth(&self) -> Option<f64> {
        self.growth.map(|_| self.ahead.unwrap_or(USUAL_AHEAD))
    }

    /// What every demand is multiplied by.
    pub(crate) fn growth_factor(&self) -> Result<f64> {
        let Some((growth, ahead)) = self.growth.zip(self.time_of_growth()) else {
            return Ok(1.0);
        };
        let years = require_non_negative(Setting::Ahead, ahead)? / YEAR;
        if years > MOST_YEARS {
            refuse!(
                OutOfRange { value: ahead, low: 0, high: MOST_YEARS * YEAR },
                "{} is too far; give at most {MOST_YEARS} years",
                Setting::Ahead
            );
        }
        Ok((1.0 + require_growth(growth, -1.0)?).powf(years))
    }
}

words! {
    /// What fails in a network, one at a time. So does each shared risk, unless nothing fails.
    #[derive(Default)]
    Failures for Setting::Failures, "kind of failure" {
        /// Nothing fails.
        None = "none",
        /// Each link fails, in both directions.
        #[default]
        Links = "links",
        /// Each node fails, with its links.
        Nodes = "nodes",
        /// Each link and each node.
        All = "all",
    }
}

impl Failures {
    /// The end of a clause, such as "when any one link fails".
    pub(crate) fn clause(self, has_groups: bool) -> String {
        let what = match self {
            Self::None => return "with nothing failed".into(),
            Self::Links => "link",
            Self::Nodes => "node",
            Self::All if has_groups => "link, node",
            Self::All => "link or node",
        };
        let groups = if has_groups { " or shared risk" } else { "" };
        format!("when any one {what}{groups} fails")
    }
}
