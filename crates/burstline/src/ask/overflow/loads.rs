//! The links of `overflow`, tried on each load that the methods and the source give.

use super::result::add_ratios;
use super::{Overflow, OverflowOptions, Probability};

use crate::ask::compare;
use crate::error::Result;
use crate::load::packets::{PacketLoad, PacketQueue};
use crate::load::sample::{Sample, Swings, bears_on_polls};
use crate::load::{Failing, Load, ModelLoad, Slots};
use crate::method::Method;
use crate::queue::{LinkSize, Measure};
use crate::study::{Source, Study, doubts};
use crate::trace::Trace;
use crate::warning::WarningCode;

/// A question that has been checked, and its answer so far.
pub(super) struct Trial<'a> {
    pub study: &'a Study,
    pub options: &'a OverflowOptions,
    /// With time in the source's slots, as the horizons are.
    pub links: Vec<LinkSize>,
    pub horizons: Vec<f64>,
    /// The seconds in which the smallest buffer drains, unless no link has one.
    pub drain: Option<f64>,
    pub found: Overflow,
}

/// The source's packets, if it has some that this measure can count.
pub(super) fn packet_queue(source: &Source, measure: Measure) -> Result<PacketQueue<'_>> {
    let queue = PacketQueue::of(source.trace())?;
    PacketQueue::check_measure(measure)?;
    Ok(queue)
}

impl Trial<'_> {
    pub(super) fn by_each_method(mut self) -> Result<Overflow> {
        let Self { study, options, .. } = self;
        let trace = study.source.trace();
        let methods = match (&options.methods[..], trace) {
            _ if options.all_methods => Method::ALL,
            ([], Some(_)) => &[Method::Replay, Method::Simulate],
            ([], None) => &[Method::Simulate][..],
            (named, _) => named,
        };
        self.doubt_source();
        self.choose_model(methods)?;
        for &method in methods {
            match (method, trace) {
                (Method::Packets, _) => self.try_packets()?,
                (Method::Replay, Some(trace)) => self.try_slots(trace)?,
                _ => self.try_model(method)?,
            }
        }
        add_ratios(&mut self.found.results);
        Ok(self.found)
    }

    fn doubt_source(&mut self) {
        let Self { study, options, .. } = *self;
        let source = &study.source;
        let warnings = &mut self.found.warnings;
        // A full link is the one finding about the traffic that makes a replay of its packets mislead.
        let of_traffic = study.warnings_for_whole().into_iter();
        warnings.extend(
            of_traffic.filter(|it| options.needs_slots() || it.code == WarningCode::Saturated),
        );
        warnings.extend(doubts::overloaded(source, options.capacity));
        if options.needs_slots() {
            warnings.extend(match &options.delays[..] {
                [] => doubts::drains_unseen(source, self.drain.unwrap_or(0.0)),
                delays => delays.iter().find_map(|&delay| doubts::below_resolution(source, delay)),
            });
        }
    }

    /// Takes the model of the first method that uses one, and refuses a method that was named and
    /// does not apply before any other has run.
    fn choose_model(&mut self, methods: &[Method]) -> Result<()> {
        let Self { study, options, .. } = *self;
        let is_model = study.source.trace().is_none();
        for &method in methods.iter().filter(|method| is_model || !method.is_replay()) {
            let (stand_in, _) = study.stand_in_for(method, options.measure, &options.effort)?;
            if !options.all_methods {
                method.check(&*options.service.traffic(&stand_in.model)?, options.measure)?;
            }
            if self.found.model.is_none() {
                self.found.model = Some(stand_in.model.clone());
                self.found.fit = stand_in.fit.clone();
                self.found.warnings.extend_from_slice(&stand_in.warnings);
            }
        }
        Ok(())
    }

    fn try_packets(&mut self) -> Result<()> {
        let OverflowOptions { capacity, measure, .. } = *self.options;
        // Among all methods, this one is passed over where it does not apply.
        let Ok(queue) = packet_queue(&self.study.source, measure) else { return Ok(()) };
        let load = PacketLoad { queue, mean_rate: self.found.mean_rate };
        for LinkSize { buffer, .. } in self.links.clone() {
            let failing = load.failure(measure, LinkSize { capacity, buffer })?;
            self.add(Method::Packets, buffer, None, failing);
        }
        Ok(())
    }

    fn try_slots(&mut self, trace: &Trace) -> Result<()> {
        let all = Slots(trace.whole_slots()).failures(self.options.measure, &self.links)?;
        if all.iter().any(|failing| failing.share == 0.0) {
            doubts::add(&mut self.found.warnings, [doubts::beyond_data(trace)]);
        }
        for (link, failing) in self.links.clone().into_iter().zip(all) {
            self.add(Method::Replay, link.buffer, None, failing);
        }
        Ok(())
    }

    fn try_model(&mut self, method: Method) -> Result<()> {
        let Self { study, options, .. } = *self;
        let OverflowOptions { measure, service, .. } = *options;
        let (stand_in, simpler) = study.stand_in_for(method, measure, &options.effort)?;
        let model = &stand_in.model;
        if !method.applies(&*service.traffic(model)?, measure) {
            return Ok(());
        }
        let horizons = match &self.horizons[..] {
            [] => vec![stand_in.horizon],
            given => given.iter().copied().map(Some).collect(),
        };
        let shared = compare::effort_among_all(method, &options.effort);
        let effort = if options.all_methods { &shared } else { &options.effort };
        for link in self.links.clone() {
            for &horizon in &horizons {
                let load = ModelLoad { model, service, method, horizon, effort };
                let mut failing = match load.failure(measure, link) {
                    Err(error) if options.all_methods => {
                        doubts::add(&mut self.found.warnings, [compare::left_out(method, &error)]);
                        continue;
                    }
                    failing => failing?,
                };
                failing.estimate.warnings.extend(simpler.clone());
                let ln_probability = failing.estimate.ln_probability;
                self.add(method, link.buffer, horizon, failing);
                if let Some(trace) = study.source.trace()
                    && ln_probability < doubts::rarest_seen(trace).ln()
                {
                    doubts::add(&mut self.found.warnings, [doubts::beyond_data(trace)]);
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, method: Method, buffer: f64, horizon: Option<f64>, failing: Failing) {
        let seconds = horizon.map(|slots| slots * self.study.source.slot());
        doubts::add(&mut self.found.warnings, failing.estimate.warnings.iter().cloned());
        self.found.results.push(Probability::new(method, buffer, seconds, failing));
    }

    pub(super) fn with_sample(self, sample: &Sample) -> Result<Overflow> {
        let Self { study, options, links, drain, mut found, .. } = self;
        let measure = options.measure;
        let target = options.target_with_sample()?;
        let polls = study.source.required_polls()?;
        // For a delay, the sample has had fine enough slots since it was read.
        let swings = match drain.filter(|_| options.delays.is_empty()) {
            Some(drain) => sample.swings_for_drain(polls, drain)?,
            None => Swings::of(sample, polls)?,
        };
        let load = swings.rebuild(polls.whole_slots());
        for (index, link) in links.into_iter().enumerate() {
            let safe = load.safe_utilization(measure, link, target);
            let mut failing = load.failure(measure, link)?;
            failing.estimate.details.insert("safe_utilization".into(), safe.into());
            failing.estimate.warnings.extend(swings.beyond_data(failing.share));
            found.results.push(Probability::new(Method::Replay, link.buffer, None, failing));
            if index == 0 {
                found.safe_utilization = safe;
            }
        }
        found.sample = Some(swings.sample.origin());
        found.target = Some(target);

        let rarest = found.results.iter().map(|it| it.probability).fold(target, f64::min);
        let warnings = &mut found.warnings;
        warnings.extend(study.warnings_for_whole().into_iter().filter(bears_on_polls));
        warnings.extend(swings.warnings(polls));
        warnings.extend(doubts::overloaded(&study.source, options.capacity));
        warnings.extend(drain.and_then(|drain| swings.below_resolution(drain)));
        warnings.extend(swings.beyond_data(rarest));
        Ok(found)
    }
}
