//! What the sizing of a network found.

use std::cmp::Ordering;
use std::fmt::{self, Display};

use serde::Serialize;

use super::options::Failures;
use super::topology::show_parallel;
use crate::advice::Goal;
use crate::forecast::{Forecast, Quarter, RunsOut};
use crate::queue::{Kind, Measure};
use crate::trace::Origin;
use crate::units::Unit;
use crate::warning::Warning;

/// What [`network`](crate::network()) found. Rates are in the demands' unit per second, after any
/// growth.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Network {
    /// How the demands were read, taken together. A slot is missing if any demand lacks it.
    pub source: Origin,
    /// What the amounts count.
    pub unit: Unit,
    /// What each link was sized for.
    pub goal: Goal,
    /// The most that the measure may be.
    pub target: f64,
    /// What counts as a link's failing its goal.
    pub measure: Measure,
    /// The chance that a recommended size holds in a next period of the same length.
    pub confidence: f64,
    /// What kind of answer each need is.
    pub kind: Kind,
    /// What was made to fail.
    pub failures: Failures,
    /// The growth of every demand in a year.
    pub growth: Option<f64>,
    /// The seconds for which it went on.
    pub ahead: Option<f64>,
    /// The share of a link that counts as full.
    pub limit: f64,
    /// The capacities that were on offer.
    pub link_rates: Vec<f64>,
    /// The names of the nodes.
    pub nodes: Vec<String>,
    /// The names of the shared risks. Each is one more failure, unless nothing fails.
    pub groups: Vec<String>,
    /// The number of pairs of nodes that have traffic.
    pub demands: usize,
    /// How the demands were estimated, if they came from counters.
    pub counters: Option<Estimation>,
    /// Each direction of each link, in the order of the file. A reverse that is not listed there
    /// follows its link.
    pub links: Vec<NetworkLink>,
    /// The sums over all of them.
    pub totals: NetworkTotals,
    /// With two weeks of polls or more, the forecast of each link under its worst failure.
    pub forecasts: Vec<LinkForecast>,
    /// The sum of the costs of their orders, if prices were given.
    pub cost: Option<f64>,
    /// Those orders by quarter.
    pub quarters: Vec<Quarter>,
    /// The failures that leave demands with no path. The traffic of those is left out.
    pub cut_off: Vec<CutOff>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// How the demands were estimated from the ports' counters.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimation {
    /// The number of series of counters that were placed.
    pub series: usize,
    /// The number of demands that were given beside them.
    pub known_demands: usize,
    /// The deviation of a reading as a share of it, by how well the nodes balance. It is `None` if no
    /// counter can be checked against others.
    pub noise: Option<f64>,
    /// The directions that no sound counter speaks for, named like `A>B`, `*>A` or `A>*`.
    pub unpolled: Vec<String>,
    /// The demands whose measurement would narrow the ranges most, the best first and five at most.
    pub to_measure: Vec<DemandToMeasure>,
}

/// A demand that is worth measuring.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DemandToMeasure {
    /// The node that it comes from.
    pub source: String,
    /// The node that it goes to.
    pub target: String,
    /// The share of the sum of the ranges that it would take away, after those before it.
    pub narrows: f64,
}

/// One direction of a link.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NetworkLink {
    /// The node that it leaves.
    pub source: String,
    /// The node that it reaches.
    pub target: String,
    /// Its number from 1, where several links join the same nodes.
    pub parallel: Option<usize>,
    /// Its weight. Either every link has one, or none has and each counts as 1.
    pub weight: Option<f64>,
    /// Its capacity today, if one was given.
    pub capacity: Option<f64>,
    /// Its mean load with nothing failed.
    pub mean_rate: f64,
    /// The capacity that its load needs with nothing failed.
    pub replay: f64,
    /// The failure under which it needs most.
    pub worst: WorstCase,
    /// What it needs at least with the demands that are known in its missing slots, where that is
    /// more than the worst need. A warning's data give it.
    #[serde(skip)]
    pub(crate) hidden_need: Option<f64>,
    /// The size to buy: the largest need with its margin, under any failure, over the limit. It also
    /// covers the demands that are known in missing slots. With counters, the margin is added to the
    /// top of each need's range. It is `None` with too few slots for a margin.
    pub recommended: Option<f64>,
    /// The least capacity on offer that reaches the recommended one, or else the worst need over
    /// the limit.
    pub link_rate: Option<f64>,
    /// The most that it would carry under any failure if all demands peaked at once.
    pub sum_of_peaks: f64,
    /// The least capacity on offer that reaches that sum over the limit.
    pub sum_of_peaks_link_rate: Option<f64>,
    /// Whether its capacity is enough, if one was given.
    pub verdict: Option<LinkVerdict>,
    /// With weeks of polls and a capacity, when it runs out under its worst failure.
    pub runs_out: RunsOut,
    /// The earliest of those dates, less the lead time.
    pub order_by: Option<f64>,
}

/// A link as it is bought, with each direction under its own worst failure.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LinkForecast {
    /// Such as `A-B`. Directions that differ in capacity are forecast apart, as `A>B` and `B>A`.
    pub name: String,
    /// Its directions are named like `A>B`. With counters, each load is at the top of its range.
    #[serde(flatten)]
    pub forecast: Forecast,
}

/// A link under the failure that makes it need most.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WorstCase {
    /// The capacity that its load then needs.
    pub replay: f64,
    /// With counters, the bottom of the range in which that need lies, at the chosen confidence.
    pub low: Option<f64>,
    /// The top of that range.
    pub high: Option<f64>,
    /// What has failed. It has no nodes if no failure raises the need.
    #[serde(flatten)]
    pub failure: Failure,
    /// That need over the link's capacity, if one was given.
    pub utilization: Option<f64>,
    /// The fewest demands that make up most of its load when it is busiest, and ten at most.
    pub main_demands: Vec<DemandShare>,
}

/// What has failed. It displays as `link A-B`, `node A`, `group river` or `nothing`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The node, or the nodes of the link or of the group's links, in the order of the file.
    #[serde(rename = "failure")]
    pub nodes: Vec<String>,
    /// The link's number from 1, where several join the same nodes.
    #[serde(rename = "failed_parallel")]
    pub parallel: Option<usize>,
    /// The shared risk, if the links of one have failed together.
    pub group: Option<String>,
}

/// A demand's part in the load of a link.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DemandShare {
    /// The node that it comes from.
    pub source: String,
    /// The node that it goes to.
    pub target: String,
    /// Its share of the load, in the slots that reach the link's need.
    pub share: f64,
}

/// A failure that leaves demands with no path.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CutOff {
    /// What has failed.
    #[serde(flatten)]
    pub failure: Failure,
    /// How many demands have no path.
    pub demands: usize,
    /// How many of those start or end at the node that has failed.
    pub own_demands: usize,
}

/// Whether a link's capacity is enough. Only its share up to the limit counts towards a need. The
/// worst comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LinkVerdict {
    /// It is below the worst need, or below what the demands that are known in missing slots need.
    TooSmall,
    /// It reaches the worst need, but not the recommended size.
    NoMargin,
    /// It reaches the recommended size, or the worst need where there is no other.
    Enough,
}

/// Sums over both directions of all links.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NetworkTotals {
    /// Of the needs with nothing failed.
    pub replay: f64,
    /// Of the needs under each link's worst failure.
    pub worst: f64,
    /// Of the recommended sizes, if every link has one.
    pub recommended: Option<f64>,
    /// Of the sizes that adding up the demands' peaks gives.
    pub sum_of_peaks: f64,
}

impl Network {
    /// The links that are too small and then those with no margin, the fullest first. After them
    /// come the rest: the fullest first, or else those that need most.
    pub(crate) fn by_urgency(&self) -> Vec<&NetworkLink> {
        let mut links: Vec<_> = self.links.iter().collect();
        let verdict = |link: &NetworkLink| link.verdict.unwrap_or(LinkVerdict::Enough);
        let fullness = |link: &NetworkLink| link.worst.utilization.unwrap_or(0.0);
        links.sort_by(|a, b| {
            let by_verdict = verdict(a).cmp(&verdict(b));
            let by_fullness = fullness(b).total_cmp(&fullness(a));
            let by_need = b.worst.replay.total_cmp(&a.worst.replay);
            by_verdict.then(by_fullness).then(by_need)
        });
        links
    }

    pub(crate) fn has_weights(&self) -> bool {
        self.links.iter().any(|link| link.weight.is_some())
    }

    /// How many links have this verdict, or none.
    pub(crate) fn count(&self, verdict: Option<LinkVerdict>) -> usize {
        self.links.iter().filter(|link| link.verdict == verdict).count()
    }

    /// For how many links the sum of peaks would buy a faster rate, and for how many a slower.
    pub(crate) fn bought_otherwise(&self) -> [usize; 2] {
        let rate = |on_offer: Option<f64>| on_offer.unwrap_or(f64::INFINITY);
        let order =
            |it: &NetworkLink| rate(it.sum_of_peaks_link_rate).total_cmp(&rate(it.link_rate));
        let count = |side| self.links.iter().filter(|link| order(link) == side).count();
        [count(Ordering::Greater), count(Ordering::Less)]
    }

    /// The main finding, as a clause.
    pub(crate) fn finding(&self) -> String {
        let all = self.links.len();
        let when = self.failures.clause(!self.groups.is_empty());
        let judged = all - self.count(None);
        let whole = if judged == all {
            format!("the {all} link directions")
        } else {
            format!("the {judged} link directions with a known capacity")
        };
        let too_small = self.count(Some(LinkVerdict::TooSmall));
        let no_margin = self.count(Some(LinkVerdict::NoMargin));
        let lack = if no_margin == 1 { "lacks" } else { "lack" };
        let are = if too_small == 1 { "is" } else { "are" };
        match (judged, too_small, no_margin) {
            (0, ..) => format!("sized {all} link directions for their load {when}"),
            (_, 0, 0) => format!("none of {whole} is too small {when}"),
            (_, 0, _) => {
                format!("none of {whole} is too small {when}, but {no_margin} {lack} a margin")
            }
            (_, _, 0) => format!("{too_small} of {whole} {are} too small {when}"),
            _ => format!(
                "{too_small} of {whole} {are} too small {when}, and {no_margin} more {lack} a margin"
            ),
        }
    }
}

impl NetworkLink {
    /// Its worst need for a table, with any larger one that missing slots hide.
    pub(crate) fn show_need(&self, rate: impl Fn(f64) -> String) -> String {
        let hidden = self.hidden_need.map(|need| format!(" ({} with gaps)", rate(need)));
        rate(self.worst.replay) + &hidden.unwrap_or_default()
    }

    /// The range of its worst need, with the unit written once if both ends have the same.
    pub(crate) fn show_range(&self, rate: impl Fn(f64) -> String) -> String {
        let Some((low, high)) = self.worst.low.zip(self.worst.high) else { return String::new() };
        let low = rate(low);
        let high = rate(high);
        let unit = high.find(' ').map_or("", |at| &high[at..]);
        format!("{} to {high}", low.strip_suffix(unit).unwrap_or(&low))
    }

    /// Such as `A>B`, or `A>B #2` for the second of parallel links.
    pub(crate) fn name(&self) -> String {
        format!("{}>{}{}", self.source, self.target, show_parallel(self.parallel))
    }
}

impl LinkVerdict {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::TooSmall => "too small",
            Self::NoMargin => "no margin",
            Self::Enough => "enough",
        }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(group) = &self.group {
            return write!(f, "group {group}");
        }
        match &self.nodes[..] {
            [] => f.write_str("nothing"),
            [node] => write!(f, "node {node}"),
            ends => write!(f, "link {}{}", ends.join("-"), show_parallel(self.parallel)),
        }
    }
}
