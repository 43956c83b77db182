//! How big must this link, or its buffer, be for this traffic?
//!
//! Open a [`Source`], which is a measured [`Trace`] or a [`Model`], and ask [`size`] for a capacity
//! or a buffer, [`overflow`] for how often a given link fails, or [`inspect`] what the traffic is
//! like. [`fit`] makes a model from a trace, and [`generate`] a trace from a model. Times are in
//! seconds, amounts in the source's [`Unit`], and rates in that unit per second.
//!
//! ```
//! use burstline::{Model, Ppbp, SizeOptions, Source, Unit, size};
//!
//! // Synthetic traffic, where a real program would call `Source::open` on a capture.
//! let bursts = Ppbp::new(200.0, 25_000.0, 0.02, 1.5)?;
//! let trace = Model::new(0.01, Unit::bytes(), vec![bursts.into()])?.sample(20_000, 1)?;
//!
//! let mut options = SizeOptions::default();
//! options.delay = Some(0.05);
//! options.target = 1e-6;
//! let answer = size(&Source::Trace(trace), &options)?;
//! assert!(answer.capacity > 1.5 * answer.mean_rate);
//! # Ok::<(), burstline::Error>(())
//! ```

mod cluster;
mod effort;
mod error;
mod fit;
mod formula;
mod interrupt;
mod jobs;
mod model;
mod numeric;
mod output;
pub mod parts;
#[cfg(test)]
mod properties;
mod queue;
mod report;
mod simulate;
mod sizing;
mod statistics;
mod summary;
#[cfg(test)]
mod testing;
mod text;
mod trace;
mod units;
mod warning;

pub use effort::Effort;
pub use error::*;
pub use fit::{Family, FitCell, FitMethod, FitOptions, FitQuality, Fitted, MomentMatch};
pub use formula::split::BurstSplit;
pub use interrupt::Stop;
pub use jobs::{
    BinOptions, Binned, EachOptions, LinkRow, Links, SizeRequest, bin, check_output, size_each,
    work,
};
pub use model::{
    Component, Constant, Farima, Fgn, GenerateOptions, Generated, Model, OnOff, OnOffSeries,
    Packets, Ppbp, generate, generate_in_memory,
};
pub use queue::{Kind, Measure};
pub use report::{Report, ReportOptions, plot};
pub use sizing::{
    Achieved, AllSizes, Backtest, BacktestOptions, Basis, BurstLimits, BusyPeriod, Fold, Given,
    Goal, Hurst, InspectOptions, Inspection, Margin, Method, MethodSize, Overflow, OverflowOptions,
    Plan, PlanOptions, PlanRow, Probability, RulesOfThumb, Scales, Service, SizeOptions, Sizing,
    Source, Study, TimeScale, backtest, fit, inspect, overflow, plan, size, size_by_all,
};
pub use statistics::Interval;
pub use summary::{Detail, Summarize, Summary};
pub use text::show_text;
pub use trace::{DateOrder, DecimalMark, Input, Origin, ReadAs, ReadOptions, Trace};
pub use units::{Unit, parse_share, parse_time, show_number, show_time};
pub use warning::*;
