//! How often a given link fails.

pub(crate) mod document;

use std::f64::consts::LN_10;

use serde::Serialize;
use serde_json::{Map, Value};

use super::compare;
use super::size::by_packets;
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};
use crate::fit::FitQuality;
use crate::formula::Question;
use crate::load::packets::{PacketQueue, Port};
use crate::load::sample::Sample;
use crate::method::replications::Estimator;
use crate::method::{Method, Service};
use crate::model::Model;
use crate::queue::replay::replay;
use crate::queue::{Estimate, Kind, LinkSize, Measure};
use crate::study::Study;
use crate::study::source::within_range;
use crate::study::{Source, doubts};
use crate::trace::{Origin, Trace};
use crate::units::Unit;
use crate::warning::{Warning, WarningCode};

/// The link that [`overflow`] is asked about, in seconds and the source's unit.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct OverflowOptions {
    /// The amount served each second.
    pub capacity: f64,
    /// The buffers. Give these or `delays`.
    pub buffers: Vec<f64>,
    /// The buffers, as the seconds that each takes to drain.
    pub delays: Vec<f64>,
    /// The methods. With none it is `simulate`, after `replay` for a trace.
    pub methods: Vec<Method>,
    /// Runs every method that applies, in place of `methods`. Simulations other than `simulate`
    /// then get a twentieth of the budget.
    pub all_methods: bool,
    /// What counts as failure.
    pub measure: Measure,
    /// How the queue is served.
    pub service: Service,
    /// Times after an empty start. With none, a model is taken in its steady state, and one fitted
    /// to a trace at the length of that trace.
    pub horizons: Vec<f64>,
    /// A short, fine measurement of the link, if the source is its polls.
    pub sample: Option<Sample>,
    /// With a sample, the most that the measure may be within a safe poll; 1e-3 by default.
    pub target: Option<f64>,
    /// How simulations are run.
    pub effort: Effort,
}

/// What [`overflow`] found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Overflow {
    /// How the trace was read.
    pub source: Option<Origin>,
    /// How the sample was read, if there was one. Several are added up.
    pub sample: Option<Origin>,
    /// What the amounts count.
    pub unit: Unit,
    /// What counts as failure.
    pub measure: Measure,
    /// How the queue is served.
    pub service: Service,
    /// The amount served each second.
    pub capacity: f64,
    /// The mean amount that arrives each second.
    pub mean_rate: f64,
    /// The mean rate over the capacity.
    pub utilization: f64,
    /// With a sample, the highest share of the capacity that a poll may show while `target` is met
    /// within that poll. It is for the first buffer, and each result has its own in `details`.
    pub safe_utilization: Option<f64>,
    /// The most that the measure may be within such a poll.
    pub target: Option<f64>,
    /// The answers, by method, then by buffer, then by horizon.
    pub results: Vec<Probability>,
    /// The model that was used, if any was.
    pub model: Option<Model>,
    /// How well that model fits the trace, if it was fitted to one.
    pub fit: Option<FitQuality>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// One method's answer for one buffer.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Probability {
    /// The method.
    pub method: Method,
    /// The buffer.
    pub buffer: f64,
    /// The seconds since an empty start, or `None` for the steady state and for a replay.
    pub horizon: Option<f64>,
    /// The measure, clipped to 0 to 1. It may underflow to 0.
    pub probability: f64,
    /// Its logarithm, which is neither clipped nor underflows. For a true zero it is minus
    /// infinity, and `null` in JSON.
    pub log10_probability: f64,
    /// The standard error over the probability, for a simulation.
    pub relative_error: Option<f64>,
    /// The unclipped measure over that of `simulate`, where that ran too and a float can hold it.
    pub ratio: Option<f64>,
    /// The logarithm of that ratio, which neither overflows nor underflows.
    pub log10_ratio: Option<f64>,
    /// The codes of the warnings that this answer raised.
    pub doubts: Vec<WarningCode>,
    /// What kind of answer this is.
    pub kind: Kind,
    /// What the method found on the way. For `packets` it has the fields of a
    /// [`PacketReplay`](crate::PacketReplay).
    pub details: Map<String, Value>,
}

/// How often a link overflows, is congested or loses work.
///
/// ```
/// use burstline::{Model, OverflowOptions, Ppbp, Source, Unit, overflow};
///
/// let model = Model::new(1.0, Unit::default(), vec![Ppbp::new(10.0, 1.0, 1.0, 1.5)?.into()])?;
/// let mut options = OverflowOptions::default();
/// options.capacity = 46.0;
/// options.buffers = vec![150.0];
/// let answer = &overflow(&Source::Model(model), &options)?.results[0];
/// assert!(answer.probability < 1e-8 && answer.relative_error <= Some(0.05));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn overflow(source: &Source, options: &OverflowOptions) -> Result<Overflow> {
    Study::new(source.clone()).overflow(options)
}

impl Study {
    /// Like [`overflow`], with what this study has found already.
    pub fn overflow(&self, options: &OverflowOptions) -> Result<Overflow> {
        let source = &self.source;
        let OverflowOptions { capacity, measure, service, ref effort, .. } = *options;
        let (links, mean_rate) = (links(source, options)?, source.required_mean_rate()?);
        let horizons = options.horizons.iter().map(|&time| source.horizon_in_slots(time).map(Some));
        let mut horizons = horizons.collect::<Result<Vec<_>>>()?;
        effort.check()?;
        service.check(source)?;
        doubts::check_measure(measure, mean_rate)?;
        if let Some(found) = self.overflow_with_sample(options, &links)? {
            return Ok(found);
        }
        let methods = match (&options.methods[..], source.trace()) {
            _ if options.all_methods => Method::ALL,
            ([], Some(_)) => &[Method::Replay, Method::Simulate],
            ([], None) => &[Method::Simulate][..],
            (named, _) => named,
        };
        let replays = |method: Method| source.trace().filter(|_| method == Method::Replay);
        let packets = PacketQueue::of(source.trace())
            .and_then(|queue| PacketQueue::check_measure(measure).map(|()| queue));
        let packets = match packets {
            Err(error) if options.methods.contains(&Method::Packets) => return Err(error),
            packets => packets.ok(),
        };
        let needs_slots = methods.iter().any(|&method| method != Method::Packets);
        let drains = links.iter().map(|link| link.buffer / capacity).filter(|&drain| drain > 0.0);
        let drain = drains.reduce(f64::min).unwrap_or(0.0);
        if needs_slots
            && let Some(finer) = self.finer_for_drain(drain, !options.delays.is_empty())?
        {
            return finer.overflow(options);
        }

        let of_traffic = if needs_slots { self.warnings_for_whole() } else { self.saturation() };
        let mut warnings = [source.warnings(), of_traffic].concat();
        warnings.extend(doubts::overloaded(source, capacity));
        warnings.extend(match &options.delays[..] {
            _ if !needs_slots => None,
            [] => doubts::drains_unseen(source, drain),
            delays => delays.iter().find_map(|&delay| doubts::below_resolution(source, delay)),
        });
        let mut stand_in = None;
        for &method in
            methods.iter().filter(|method| !method.is_replay() || source.trace().is_none())
        {
            let (own, _) = self.stand_in_for(method, measure, effort)?;
            if !options.all_methods {
                method.check(&*service.traffic(&own.model)?, measure)?;
            }
            stand_in.get_or_insert(own);
        }
        if let Some(stand_in) = &stand_in {
            warnings.extend_from_slice(&stand_in.warnings);
            if horizons.is_empty() {
                horizons.push(stand_in.horizon);
            }
        }

        let mut results = Vec::new();
        for &method in methods {
            if method == Method::Packets {
                for (queue, link) in
                    packets.iter().flat_map(|it| links.iter().map(move |l| (it, l)))
                {
                    let port = Port { capacity, buffer: link.buffer };
                    let (probability, measured) = by_packets::estimate(*queue, measure, port)?;
                    doubts::add(&mut warnings, measured.warnings.iter().cloned());
                    results.push(Probability {
                        probability,
                        ..Probability::new(method, link, None, measured)
                    });
                }
            } else if let Some(trace) = replays(method) {
                let shares = replay(trace.whole_slots(), measure, &links);
                if shares.contains(&0.0) {
                    doubts::add(&mut warnings, [doubts::beyond_data(trace)]);
                }
                results.extend(links.iter().zip(shares).map(|(link, share)| {
                    let measured = Estimate::new(Kind::Measurement, share.ln());
                    Probability {
                        probability: share,
                        ..Probability::new(method, link, None, measured)
                    }
                }));
            } else if let (own, simpler) = self.stand_in_for(method, measure, effort)?
                && let model = &own.model
                && let traffic = &*service.traffic(model)?
                && method.applies(traffic, measure)
            {
                for (&link, &horizon) in
                    links.iter().flat_map(|l| horizons.iter().map(move |h| (l, h)))
                {
                    let question = Question { traffic, link, measure, horizon };
                    let estimator = Estimator { model, service, method };
                    let estimate = match options.all_methods {
                        true => estimator
                            .estimate(&question, &compare::effort_among_all(method, effort)),
                        false => estimator.estimate(&question, effort),
                    };
                    let mut estimate = match estimate {
                        Err(error) if options.all_methods => {
                            doubts::add(&mut warnings, [compare::left_out(method, &error)]);
                            continue;
                        }
                        estimate => estimate?,
                    };
                    estimate.warnings.extend(simpler.clone());
                    doubts::add(&mut warnings, estimate.warnings.iter().cloned());
                    let unseen =
                        |trace: &&Trace| estimate.ln_probability < doubts::rarest_seen(trace).ln();
                    doubts::add(
                        &mut warnings,
                        source.trace().filter(unseen).map(doubts::beyond_data),
                    );
                    let seconds = horizon.map(|slots| slots * source.slot());
                    results.push(Probability::new(method, &link, seconds, estimate));
                }
            }
        }
        compare::add_ratios(&mut results);
        Ok(Overflow {
            source: source.origin(),
            sample: None,
            unit: source.unit().clone(),
            measure,
            service,
            capacity,
            mean_rate,
            utilization: mean_rate / capacity,
            safe_utilization: None,
            target: None,
            results,
            model: stand_in.as_ref().map(|used| used.model.clone()),
            fit: stand_in.and_then(|used| used.fit.clone()),
            warnings,
        })
    }
}

fn links(source: &Source, options: &OverflowOptions) -> Result<Vec<LinkSize>> {
    let capacity = source.capacity_per_slot(options.capacity)?;
    let (name, values, amount_each) = match (&options.buffers[..], &options.delays[..]) {
        (buffers @ [_, ..], []) => (Setting::Buffer, buffers, 1.0),
        ([], delays @ [_, ..]) => (Setting::Delay, delays, options.capacity),
        _ => refuse!(
            BadOption,
            "give the buffer with one of {} and {}",
            Setting::Buffer,
            Setting::Delay
        ),
    };
    let link = |&value: &f64| {
        let buffer = within_range(name, within_range(name, value)? * amount_each)?;
        Ok(LinkSize { capacity, buffer })
    };
    values.iter().map(link).collect()
}

impl Probability {
    pub(crate) fn new(
        method: Method,
        link: &LinkSize,
        horizon: Option<f64>,
        estimate: Estimate,
    ) -> Self {
        let mut doubts: Vec<_> = estimate.warnings.iter().map(|warning| warning.code).collect();
        doubts.dedup();
        Self {
            method,
            buffer: link.buffer,
            horizon,
            probability: estimate.ln_probability.exp().min(1.0),
            log10_probability: estimate.ln_probability / LN_10,
            relative_error: estimate.relative_error,
            ratio: None,
            log10_ratio: None,
            doubts,
            kind: estimate.kind,
            details: estimate.details,
        }
    }
}
