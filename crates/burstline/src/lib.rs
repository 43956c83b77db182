//! How big must this link, or its buffer, be for this traffic?
//!
//! Open a [`Source`], which is a measured [`Trace`] or a [`Model`], make a [`Study`] of it, and ask
//! questions. Times are in seconds, amounts in the source's [`Unit`], and rates in that unit per
//! second.
//!
//! ```
//! use burstline::{Model, Ppbp, SizeOptions, Source, Spelling, Study, Summarize, Unit};
//!
//! // Synthetic traffic, where a real program would call `Source::from_inputs` on a capture.
//! let bursts = Ppbp::new(200.0, 25_000.0, 0.02, 1.5)?;
//! let trace = Model::new(0.01, Unit::bytes(), vec![bursts.into()])?.sample(20_000, 1)?;
//! let study = Study::new(Source::Trace(trace));
//!
//! let mut options = SizeOptions::default();
//! options.delay = Some(0.05);
//! options.target = 1e-6;
//! let found = study.size(&options)?;
//! assert!(found.capacity > 1.5 * found.mean_rate);
//! assert!(found.summary(Spelling::Rust).answer().starts_with("The recommended capacity is"));
//! # Ok::<(), burstline::Error>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | Find a capacity or a buffer | [`size`], or [`size_each`] for many links |
//! | Size every link of a network, when any one thing fails | [`network`] |
//! | Find how often a given link fails | [`overflow`] |
//! | Find when a link runs out, from weeks of polls | [`forecast`], or [`forecast_each`] for many links |
//! | Ask polls about milliseconds | [`Sample`] |
//! | Find the bursts that made a port drop, and who sent them | [`microbursts`] |
//! | Plan for growth, or try the advice on the past | [`plan`], [`backtest`] |
//! | Describe traffic, or put it into slots | [`inspect`], [`bin`] |
//! | Make a model from a trace, or a trace from a model | [`fit`], [`generate`] |
//! | Ask several of these, and fit only once | [`Study`] |
//! | Read bytes or arrays | [`Input`] |
//! | Run a whole command, from its inputs to its outputs | [`Request`] |
//! | Show a result to people | [`Summarize`], [`Report`] |
//! | Follow, share or stop long work | [`Effort`], [`Stop`] |

mod advice;
mod ask;
mod batch;
mod cluster;
mod effort;
mod error;
mod fit;
mod forecast;
mod formula;
mod interrupt;
mod load;
mod memory;
mod method;
mod model;
mod network;
mod numeric;
mod outlook;
mod output;
pub mod parts;
mod present;
#[cfg(test)]
mod properties;
mod queue;
mod read;
mod simulate;
mod statistics;
mod study;
#[cfg(test)]
mod testing;
mod text;
mod trace;
mod units;
mod warning;

pub use advice::{Achieved, Basis, Given, Goal, Margin, RulesOfThumb, SizeOptions};
pub use ask::*;
pub use batch::{LeftOutPort, LinkDetails, Survey};
pub use effort::Effort;
pub use error::*;
pub use fit::{Family, FitCell, FitMethod, FitOptions, FitQuality, Fitted, MomentMatch};
pub use forecast::{
    Addition, Forecast, ForecastOptions, FutureWeek, Growth, Month, Order, PastWeek, Quarter,
    RunsOut, SetAside, Step,
};
pub use formula::split::BurstSplit;
pub use interrupt::Stop;
pub use load::packets::PacketReplay;
pub use load::sample::Sample;
pub use load::transfers::TransferReplay;
pub use method::{Method, Service};
pub use model::{
    Component, Constant, Farima, Fgn, GenerateOptions, Generated, Model, OnOff, OnOffSeries,
    Packets, Ppbp, Pulses, generate, generate_in_memory,
};
pub use network::{
    CutOff, DemandShare, DemandToMeasure, Estimation, Failure, Failures, LinkForecast, LinkVerdict,
    Network, NetworkLink, NetworkOptions, NetworkTotals, WorstCase,
};
pub use present::*;
pub use queue::{Kind, Measure};
pub use read::*;
pub use statistics::Interval;
pub use study::{BusyPeriod, Hurst, Scales, Source, Study};
pub use text::show_text;
pub use trace::{LeftOut, Origin, Trace};
pub use units::{Unit, parse_share, parse_time, show_time};
pub use warning::*;
