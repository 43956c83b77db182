//! The list of methods.

mod ladder;
mod replications;
mod service;
mod solve;
mod stance;

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub(crate) use self::replications::{Estimator, replicate};
pub use self::service::Service;
pub(crate) use self::solve::Search;
use crate::effort::Effort;
use crate::error::{Error, Result, Setting, input_error, refuse};
use crate::formula::burst_queue::applies as bursts_alone;
use crate::formula::{self, Question};
use crate::model::Traffic;
use crate::queue::{Estimate, Measure};
use crate::simulate;

/// How a method reaches its answer.
#[derive(Clone, Copy)]
pub(crate) enum Solver {
    Formula(fn(&Question) -> Estimate),
    /// A formula that may refuse a question.
    Partial(fn(&Question) -> Result<Estimate>),
    Simulation(fn(&Question, &Effort) -> Result<Estimate>),
    /// It needs a trace, and no model.
    Replay,
}
use Solver::{Formula, Partial, Replay, Simulation};

/// Each entry gives a method's variant, its name, where it applies and how it answers.
macro_rules! methods {
    ($($(#[$attribute:meta])* $variant:ident: $name:literal, $applies:expr, $solver:expr;)*) => {
        /// A way to find the probability. Each is parsed from its name.
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Method {
            $($(#[$attribute])* #[serde(rename = $name)] $variant,)*
        }

        impl Method {
            /// Every method.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The method's name.
            ///
            /// ```
            /// assert_eq!(burstline::Method::MonteCarlo.name(), "monte-carlo");
            /// ```
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub(crate) fn applies(self, traffic: &Traffic, measure: Measure) -> bool {
                self.knows_queue(traffic)
                    && match self { $(Self::$variant => $applies(traffic, measure),)* }
            }

            fn solver(self) -> Solver {
                match self { $(Self::$variant => $solver,)* }
            }
        }
    };
}

methods! {
    /// The trace itself, run through the queue.
    Replay: "replay", no_model, Replay;
    /// The rare-event engine: importance sampling, right at any probability.
    #[default]
    Simulate: "simulate", every_model, Simulation(simulate::estimate);
    /// Plain simulation, which sees only what is common.
    MonteCarlo: "monte-carlo", every_model, Simulation(monte_carlo);
    /// The likeliest single window, by saddlepoint. Quick, and low by a small factor.
    OneWindow: "one-window", every_model, Formula(formula::one_window::estimate);
    /// The queue of Gaussian traffic with the same mean and variance-time curve.
    Gaussian: "gaussian", every_model, Formula(formula::gaussian::estimate);
    /// The Gaussian rule: the mean plus so many standard deviations, with no buffer.
    ZeroBufferGaussian: "zero-buffer-gaussian", every_model,
        Formula(formula::zero_buffer_gaussian::estimate);
    /// The large-deviations limit as the sources, the capacity and the buffer grow together.
    ManySources: "many-sources", every_model, Formula(formula::many_sources::estimate);
    /// A Poisson sum over long bursts, with the short ones taken as Gaussian.
    QuasiStationary: "quasi-stationary", bursts_alone, Formula(formula::quasi_stationary::estimate);
    /// The likeliest number and length of long bursts alone.
    QuasiStationaryMax: "quasi-stationary-max", bursts_alone,
        Formula(formula::quasi_stationary_max::estimate);
    /// Time averages over runs of short bursts, weighted by the number of long ones.
    LongBurstWeighted: "long-burst-weighted", bursts_alone,
        Simulation(simulate::long_burst_weighted::estimate);
    /// The chance that the bursts active at an instant exceed the capacity.
    ZeroBufferPoisson: "zero-buffer-poisson", bursts_alone,
        Formula(formula::zero_buffer_poisson::estimate);
    /// The power law that the tail of a queue of bursts ends in.
    LargeBuffer: "large-buffer", bursts_alone, Formula(formula::large_buffer::estimate);
    /// The Mittag-Leffler limit, for a link that one more burst overloads.
    HeavyTraffic: "heavy-traffic", bursts_alone, Formula(formula::heavy_traffic::estimate);
    /// Tsybakov and Georganas' upper bound for large buffers.
    TsybakovGeorganasUpper: "tsybakov-georganas-upper", bursts_alone,
        Formula(formula::tsybakov_georganas::upper);
    /// Their lower bound.
    TsybakovGeorganasLower: "tsybakov-georganas-lower", bursts_alone,
        Formula(formula::tsybakov_georganas::lower);
    /// Importance sampling of Gaussian traffic with the constant bias of Huang and others.
    UniformBias: "uniform-bias", gaussian_overflow, Simulation(simulate::uniform_bias::estimate);
    /// The same, with the bias that pilot runs find best.
    SearchedBias: "searched-bias", gaussian_overflow, Simulation(simulate::searched_bias::estimate);
    /// Importance sampling of Gaussian traffic along its likeliest path to overflow.
    DominatingPoint: "dominating-point", gaussian_overflow,
        Simulation(simulate::dominating_point::estimate);
    /// The Weibull asymptote of Gaussian traffic, for large buffers.
    Weibull: "weibull", gaussian_overflow, Formula(formula::weibull::estimate);
    /// The exact tail of a few on/off sources at an exponential server.
    Exact: "exact", formula::on_off::exact::applies, Partial(formula::on_off::exact::estimate);
    /// Jacquet's lower bound for that queue: each source with a server to itself.
    MultiServer: "multi-server", formula::on_off::multi_server::applies,
        Partial(formula::on_off::multi_server::estimate);
    /// The power law that this bound ends in, for an endless series of sources.
    PolynomialTail: "polynomial-tail", formula::on_off::polynomial_tail::applies,
        Partial(formula::on_off::polynomial_tail::estimate);
    /// A capture's packets themselves, one by one through a first-in, first-out link.
    Packets: "packets", no_model, Replay;
    /// A capture's TCP and QUIC transfers, each adapting to the link, beside its other packets.
    Transfers: "transfers", no_model, Replay;
}

fn gaussian_overflow(traffic: &Traffic, measure: Measure) -> bool {
    measure == Measure::Overflow && traffic.only_gaussian().is_some()
}

fn monte_carlo(question: &Question, effort: &Effort) -> Result<Estimate> {
    let estimate = simulate::monte_carlo::estimate(question, effort)?;
    Ok(formula::minimum_run::check_run(question, estimate))
}

fn every_model(_: &Traffic, _: Measure) -> bool {
    true
}

fn no_model(_: &Traffic, _: Measure) -> bool {
    false
}

impl Method {
    /// Whether it measures a trace, and so needs no model.
    pub(crate) fn is_replay(self) -> bool {
        matches!(self.solver(), Replay)
    }

    /// Whether it can count the slots that drop traffic, which with no buffer gives a percentile.
    pub(crate) fn knows_congestion(self) -> bool {
        use Method::{DominatingPoint, Packets, SearchedBias, Transfers, UniformBias, Weibull};
        ![UniformBias, SearchedBias, DominatingPoint, Weibull, Packets, Transfers].contains(&self)
    }

    /// Refuses a method that does not apply to a model, and lists those that do.
    pub(crate) fn check(self, traffic: &Traffic, measure: Measure) -> Result<()> {
        if !self.applies(traffic, measure) {
            let others: Vec<Self> = Self::ALL
                .iter()
                .copied()
                .filter(|method| method.applies(traffic, measure))
                .collect();
            let error = input_error!(
                NotApplicable,
                "{self} does not apply to the {measure} of this model{}; use one of {}",
                self.needs(),
                names(others.iter())
            );
            return Err(error.with_choices(Setting::Method, others));
        }
        Ok(())
    }

    /// The answer of a method that applies.
    pub(crate) fn estimate(self, question: &Question, effort: &Effort) -> Result<Estimate> {
        crate::interrupt::check();
        if let Some(exact) = formula::steady::estimate(question) {
            return Ok(exact);
        }
        match self.solver() {
            Formula(formula) => Ok(formula(question)),
            Partial(formula) => formula(question),
            Simulation(simulation) => simulation(question, effort),
            Replay => refuse!(
                WrongSource,
                "{self} needs a trace, and this is a model; leave out {}",
                Setting::Method
            ),
        }
    }
}

fn names<'a>(methods: impl Iterator<Item = &'a Method>) -> String {
    methods.map(|method| method.name()).collect::<Vec<_>>().join(", ")
}

impl Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match Self::ALL.iter().find(|method| method.name() == name) {
            Some(&method) => Ok(method),
            None => Err(input_error!(
                BadOption,
                "there is no method '{name}'; use one of {}",
                names(Self::ALL.iter())
            )
            .with_choices(Setting::Method, Self::ALL)),
        }
    }
}
