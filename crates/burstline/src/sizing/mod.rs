//! The questions that users ask: `size`, `overflow`, `inspect`, `plan` and `backtest`.

mod advice;
mod all_sizes;
mod answer;
mod backtest;
mod burst_limits;
mod busy_period;
mod compare;
mod diagnosis;
mod doubts;
mod episode;
mod gaussian_rule;
mod growth;
mod inspect;
mod margin;
mod method;
mod overflow;
mod plan;
mod rules;
mod service;
mod size;
mod solve;
mod source;

pub use self::all_sizes::{AllSizes, MethodSize, size_by_all};
pub use self::backtest::{Backtest, BacktestOptions, Fold, backtest};
pub use self::burst_limits::BurstLimits;
pub use self::busy_period::BusyPeriod;
pub use self::diagnosis::{Hurst, Scales};
pub use self::inspect::{InspectOptions, Inspection, TimeScale, inspect};
pub use self::method::Method;
pub use self::overflow::{Overflow, OverflowOptions, Probability, overflow};
pub use self::plan::{Plan, PlanOptions, PlanRow, plan};
pub use self::rules::{Achieved, RulesOfThumb};
pub use self::service::Service;
pub use self::size::{SizeOptions, Sizing, size};
pub use self::source::Source;
