//! What a forecast found. Times are seconds on the trace's own clock, which for dates starts in 1970.

use serde::{Deserialize, Serialize};

use super::{Addition, Order};
use crate::advice::Goal;
use crate::queue::{Kind, Measure};
use crate::trace::Origin;
use crate::units::{Unit, WEEK};
use crate::warning::Warning;

/// What [`forecast`](crate::forecast()) found. Needs and capacities are amounts per second.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Forecast {
    /// How the trace was read.
    pub source: Origin,
    /// The direction that runs out first, or else needs more, if the link has two. The weeks and the
    /// growth are that one's. The dates, the order and the percentiles hold for both.
    pub direction: Option<String>,
    /// The forecast of each of those directions by itself.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub directions: Vec<Self>,
    /// How the sample was read, if there was one. Several are added up.
    pub sample: Option<Origin>,
    /// What the amounts count.
    pub unit: Unit,
    /// What each week's need is for.
    pub goal: Goal,
    /// The most that the measure may be in a week.
    pub target: f64,
    /// What counts as failure.
    pub measure: Measure,
    /// The chance that `recommended` lasts, and that each end of a week's range holds.
    pub confidence: f64,
    /// What kind of answer the figures for the future are.
    pub kind: Kind,
    /// Today's link, if it was given.
    pub capacity: Option<f64>,
    /// The capacities of its members, if its own is theirs.
    pub member_capacities: Vec<f64>,
    /// How many members may be down.
    pub spare: usize,
    /// The known traffic that is still to come or to leave.
    pub additions: Vec<Addition>,
    /// The share of it that counts as full.
    pub limit: f64,
    /// The seconds that an upgrade takes.
    pub lead_time: f64,
    /// When today's link runs out.
    pub runs_out: RunsOut,
    /// The earliest of those dates, less the lead time. It may have passed.
    pub order_by: Option<f64>,
    /// The capacity that the need passes in at most one week of the lead time and the weeks ahead,
    /// with the chosen confidence, over the limit. If an order is due, it also lasts as long as the
    /// weeks ahead from the day that today's link is full.
    pub recommended: f64,
    /// The capacities that were on offer.
    pub link_rates: Vec<f64>,
    /// Their prices, if they had any.
    pub prices: Vec<f64>,
    /// The least of them that reaches the recommended one. If today's link may run out, it is the
    /// capacity after the order.
    pub link_rate: Option<f64>,
    /// What to order, if today's link may run out and anything on offer is enough.
    pub order: Option<Order>,
    /// The price of that order, or 0 if none is due in the weeks ahead. It is `None` with no prices,
    /// with no capacity, or if nothing on offer is enough.
    pub cost: Option<f64>,
    /// With a sample, the highest share of today's link that a poll may show while the goal holds
    /// within that poll. If no link was given, it is of the one to buy.
    pub safe_utilization: Option<f64>,
    /// The measured growth in a year, without a single step.
    pub growth: Growth,
    /// The 95th percentile of the last 30 days, in five-minute means as a carrier bills it.
    pub percentile_95: Option<f64>,
    /// The same as it was 13 weeks earlier.
    pub percentile_95_quarter_ago: Option<f64>,
    /// Each whole calendar month, past and ahead. A clock with no dates has none.
    pub months: Vec<Month>,
    /// When the last slot with data ends.
    pub data_end: f64,
    /// The jumps to a new level, which were not taken for growth.
    pub steps: Vec<Step>,
    /// Each calendar week, from Monday at 00:00 UTC where the clock has dates. A first one with less
    /// than half of its data is left out, and so is a last one with less than a day.
    pub history: Vec<PastWeek>,
    /// Each week from the trace's end.
    pub weeks: Vec<FutureWeek>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// A week that was measured.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PastWeek {
    /// When it starts.
    pub start: f64,
    /// The least capacity that met the goal in it, or `None` if too much of it is missing.
    pub need: Option<f64>,
    /// Why the forecast does not rest on it, if it does not.
    pub set_aside: Option<SetAside>,
}

/// Why a forecast does not rest on a week.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SetAside {
    /// It has less than half the data of the usual week.
    Missing,
    /// It needed no capacity at all.
    Idle,
    /// It alone needed far more than the others.
    High,
    /// The link was full, so the week gives only a floor for the demand.
    Saturated,
    /// Two years of later weeks say more about today's growth.
    Old,
}

/// A week to come.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FutureWeek {
    /// When it starts.
    pub start: f64,
    /// The median of what it may need.
    pub need: f64,
    /// It needs at least this, with the chosen confidence.
    pub low: f64,
    /// It needs at most this, with the chosen confidence.
    pub high: f64,
}

/// A calendar month as a carrier bills it, in UTC.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Month {
    /// When it starts.
    pub start: f64,
    /// The 95th percentile of its five-minute means, or for a month to come the median of what that
    /// may be. It is `None` if over half of a past month is missing.
    pub percentile_95: Option<f64>,
    /// For a month to come, it is at least this with the chosen confidence.
    pub low: Option<f64>,
    /// For a month to come, it is at most this with the chosen confidence.
    pub high: Option<f64>,
    /// Whether it is a measurement or a forecast.
    pub kind: Kind,
}

/// The growth of the need in a year, where 0.3 is 30 %. A growth that was given has no range.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Growth {
    /// The median.
    pub estimate: f64,
    /// The growth is at least this, with the chosen confidence.
    pub low: f64,
    /// The growth is at most this, with the chosen confidence.
    pub high: f64,
}

/// When the link runs out, which is when a second week needs more than it. Each is `None` beyond
/// five years, and if no capacity was given.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunsOut {
    /// It lasts until then, with the chosen confidence.
    pub earliest: Option<f64>,
    /// It has run out by then as likely as not.
    pub likely: Option<f64>,
    /// It has run out by then, with the chosen confidence.
    pub latest: Option<f64>,
}

/// A jump of the need to a new level, as when traffic is moved onto the link.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// When the first week at the new level starts.
    pub start: f64,
    /// The new level over the old, less 1.
    pub change: f64,
    /// Whether it has lasted long enough to be trusted. Until then, the range allows for both levels.
    pub is_settled: bool,
}

impl RunsOut {
    pub(super) fn at(date: f64) -> Self {
        Self { earliest: Some(date), likely: Some(date), latest: Some(date) }
    }
}

impl Forecast {
    /// When the trace ends, and the first of the weeks ahead starts.
    pub(crate) fn now(&self) -> f64 {
        self.weeks.first().map_or(self.source.start + self.source.duration, |week| week.start)
    }

    /// What the coming week likely needs.
    pub(crate) fn need_now(&self) -> Option<f64> {
        self.weeks.first().map(|week| week.need)
    }

    /// That need, as a share of today's link.
    pub(crate) fn utilization(&self) -> Option<f64> {
        Some(self.need_now()? / self.capacity?)
    }

    /// When the last of the weeks ahead ends.
    pub(crate) fn end(&self) -> f64 {
        self.weeks.last().map_or(self.now(), |week| week.start + WEEK)
    }

    /// Whether the date to order by has come.
    pub(crate) fn is_overdue(&self) -> bool {
        self.order_by.is_some_and(|date| date <= self.now())
    }

    /// Whether an upgrade must be ordered within the weeks ahead.
    pub(crate) fn is_due(&self) -> bool {
        self.order_by.is_some_and(|date| date < self.end())
    }

    pub(crate) fn has_prices(&self) -> bool {
        !self.prices.is_empty()
    }

    /// The change of the 95th percentile in the last 13 weeks; 0.1 is 10 % more.
    pub(crate) fn quarter_change(&self) -> Option<f64> {
        Some(self.percentile_95? / self.percentile_95_quarter_ago? - 1.0)
            .filter(|it| it.is_finite())
    }

    /// The forecast of each direction, or this one if the link has only one.
    pub(crate) fn each_direction(&self) -> &[Self] {
        if self.directions.is_empty() { std::slice::from_ref(self) } else { &self.directions }
    }
}

impl SetAside {
    /// The reason, in words that follow a week's date.
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::Missing => "over half of the data is missing",
            Self::Idle => "no traffic",
            Self::High => "far above the weeks around",
            Self::Saturated => "the link was full",
            Self::Old => "over two years of later weeks say more",
        }
    }
}
