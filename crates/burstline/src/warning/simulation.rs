//! Simulations whose answer or error is not to be taken at its word.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use crate::error::{Setting, Text, text};
use crate::units::{show_number, show_time};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum SimulationWarning {
    /// The budget ran out first. `hits` paths showed the event.
    BudgetSpent { method: String, budget: f64, relative_error: f64, hits: u64, precision: f64 },
    /// An unweighted simulation saw the event in none of its paths.
    OnlyUpperBound { method: String, paths: u64 },
    /// The engine never saw the event, and gives the one-window formula.
    EventNeverSeen,
    /// Biased runs never saw the event, and give the one-window lower bound.
    BiasTooSlow { method: String },
    /// The runs give far less than one window alone does.
    LikeliestWayMissed { method: String },
    /// The steady state depends on more slots than the engine can look back over.
    WindowsTooLong,
    /// The same at an exponential server, whose time is counted in services.
    WalksTooLong,
    /// The probability is too small to be worth simulating.
    TooRare,
    /// One constant bias misses the overflows of such traffic.
    NegativeCorrelation { method: String },
    /// The mean of the runs may be far from normal.
    SkewedRuns { method: String },
    /// Long bursts can span a run of so many seconds. On some links no run is long enough.
    RunTooShort { run: f64, minimum_run: Option<f64> },
}

impl SimulationWarning {
    pub(super) fn words(&self) -> (WarningCode, Text) {
        match self {
            Self::BudgetSpent { method, budget, relative_error, hits, precision } => (
                WarningCode::Imprecise,
                text!(
                    "{method} spent its work budget of {} with an error of {:.1} %, from {hits} \
                     paths that showed the event, where {} % was asked for; raise {}",
                    show_number(*budget),
                    100.0 * relative_error,
                    show_number(100.0 * precision),
                    Setting::Budget
                ),
            ),
            Self::OnlyUpperBound { method, paths } => (
                WarningCode::Imprecise,
                text!(
                    "{method} never saw the event in the {paths} paths that its work budget \
                     allows, so its figure is only a 95 % upper bound; use simulate"
                ),
            ),
            Self::EventNeverSeen => (
                WarningCode::Imprecise,
                text!(
                    "no simulated path showed the event within the work budget, so this is the \
                     one-window formula; raise {}",
                    Setting::Budget
                ),
            ),
            Self::BiasTooSlow { method } => (
                WarningCode::Imprecise,
                text!(
                    "{method} sees no overflow within its work budget, as happens when the horizon \
                     is well below the time that its bias takes to fill the buffer, so its figure \
                     is only the one-window lower bound; use simulate"
                ),
            ),
            Self::LikeliestWayMissed { method } => (
                WarningCode::Imprecise,
                text!(
                    "{method} is far below one-window, so its runs have missed the likeliest way \
                     to overflow and its error means nothing; use simulate"
                ),
            ),
            Self::WindowsTooLong => (
                WarningCode::Imprecise,
                text!(
                    "windows beyond 1e100 slots still matter in the steady state of this model, so \
                     the answer is too low; give a {}",
                    Setting::Horizon
                ),
            ),
            Self::WalksTooLong => (
                WarningCode::Imprecise,
                text!(
                    "times beyond 1e100 services still matter in the steady state of this model, \
                     so the answer is too low; give a {}",
                    Setting::Horizon
                ),
            ),
            Self::TooRare => (
                WarningCode::OutOfRange,
                text!(
                    "the probability is below 1e-1000, where the engine gives way to the \
                     one-window formula; for any real purpose it is zero"
                ),
            ),
            Self::NegativeCorrelation { method } => (
                WarningCode::OutOfRange,
                text!(
                    "{method} misses the likeliest overflows of traffic that is negatively \
                     correlated, as this is, so it tends to be low by more than its error says; \
                     use simulate or dominating-point"
                ),
            ),
            Self::SkewedRuns { method } => (
                WarningCode::NotNormal,
                text!(
                    "the runs of {method} fail the Lilliefors test of normality, and are too \
                     skewed for their number, so the standard error is only a guide; lower {} for \
                     more runs, or use simulate",
                    Setting::Precision
                ),
            ),
            Self::RunTooShort { run, minimum_run } => (
                WarningCode::TooShort,
                text!(
                    "long bursts can overload a run of {} from start to end, so its answer may be \
                     below the steady state's; {}. For the steady state use simulate with no {}",
                    show_time(*run),
                    long_enough(*minimum_run),
                    Setting::Horizon
                ),
            ),
        }
    }
}

fn long_enough(minimum_run: Option<f64>) -> String {
    match minimum_run {
        Some(needed) => format!("the minimum run for this link is {}", show_time(needed)),
        None => "on this link no run is long enough to rule that out".into(),
    }
}
