//! The questions that users ask: `size`, `overflow`, `inspect`, `forecast`, `plan` and `backtest`.

mod advice;
mod all_sizes;
mod answer;
mod backtest;
mod burst_limits;
mod busy_period;
mod by_packets;
mod compare;
mod diagnosis;
mod doubts;
mod episode;
mod findings;
mod finer;
mod fit;
mod forecast;
mod gaussian_rule;
mod goal;
mod growth;
mod inspect;
mod interval;
mod kept;
mod margin;
mod method;
mod overflow;
mod plan;
mod replay_advice;
mod replay_goal;
mod replications;
mod rules;
mod sample_slots;
mod service;
mod size;
mod solve;
mod source;
mod study;
mod subject;
mod with_sample;

pub use self::all_sizes::{AllSizes, MethodSize, size_by_all};
pub use self::backtest::{Backtest, BacktestOptions, Fold, backtest};
pub use self::burst_limits::BurstLimits;
pub use self::busy_period::BusyPeriod;
pub use self::diagnosis::{Hurst, Scales};
pub(crate) use self::findings::Studied;
pub use self::fit::fit;
pub use self::forecast::{
    Forecast, ForecastOptions, FutureWeek, Growth, PastWeek, RunsOut, SetAside, Step, forecast,
};
pub(crate) use self::goal::check_goal;
pub use self::goal::{Given, Goal};
pub(crate) use self::growth::require_growth;
pub use self::inspect::{InspectOptions, Inspection, TimeScale, inspect};
pub use self::margin::{Basis, Margin};
pub use self::method::Method;
pub use self::overflow::{Overflow, OverflowOptions, Probability, overflow};
pub use self::plan::{Plan, PlanOptions, PlanRow, plan};
#[allow(unused_imports)]
pub(crate) use self::replay_advice::{Advice, advise_by_replay, largest_margin_factor};
pub(crate) use self::replay_goal::replay_goal;
pub(crate) use self::replications::replicate;
pub use self::rules::{Achieved, RulesOfThumb};
pub use self::service::Service;
pub use self::size::{SizeOptions, Sizing, size};
pub use self::source::Source;
pub(crate) use self::source::open;
pub use self::study::Study;
pub(crate) use self::with_sample::clashes_with_sample;
