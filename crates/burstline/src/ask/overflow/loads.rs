//! The links of `overflow`, tried on each load that the methods and the source give.

use super::result::add_ratios;
use super::{Overflow, OverflowOptions, Probability};

use crate::ask::compare;
use crate::error::Result;
use crate::load::packets::{PacketLoad, PacketQueue};
use crate::load::sample::{Sample, Swings, bears_on_polls};
use crate::load::transfers::TransferLoad;
use crate::load::{Failing, Load, ModelLoad, Slots};
use crate::method::Method;
use crate::queue::{LinkSize, Measure};
use crate::study::{Source, Study, doubts};
use crate::trace::Trace;
use crate::warning::{Warning, WarningCode};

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
                (Method::Transfers, _) => self.try_transfers()?,
                (Method::Replay, Some(trace)) => self.try_trace(trace)?,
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
        let replays_packets = options.methods.contains(&Method::Packets);
        let is_full = |warning: &Warning| warning.code == WarningCode::Saturated;
        warnings.extend(
            of_traffic.filter(|it| options.needs_slots() || (replays_packets && is_full(it))),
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
        for &method in
            methods.iter().filter(|&&it| it != Method::Transfers && (is_model || !it.is_replay()))
        {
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

    /// The measure that is counted at one link of several.
    fn measure_at(&self, link: LinkSize) -> Measure {
        if link.buffer > 0.0 {
            return self.options.measure;
        }
        self.options.measure_with_no_buffer(&self.study.source)
    }

    fn try_packets(&mut self) -> Result<()> {
        let measure = self.options.measure;
        // Among all methods, this one is passed over where it does not apply.
        let Ok(queue) = packet_queue(&self.study.source, measure) else { return Ok(()) };
        for link in self.links.clone() {
            let failing = PacketLoad::new(queue).failure(measure, link)?;
            self.add(Method::Packets, link.buffer, None, failing);
        }
        Ok(())
    }

    fn try_transfers(&mut self) -> Result<()> {
        let Self { study, options, .. } = *self;
        let trace = study.source.trace();
        let applies =
            options.measure != Measure::Congestion && self.links.iter().all(|it| it.buffer > 0.0);
        if options.all_methods && !(applies && trace.map(Trace::adapts).transpose()? == Some(true))
        {
            return Ok(());
        }
        let load = TransferLoad::of(trace, options.slowdown, 1.0)?;
        let all = load.failures(options.measure, &self.links)?;
        for (link, failing) in self.links.clone().into_iter().zip(all) {
            self.add(Method::Transfers, link.buffer, None, failing);
        }
        self.found.warnings.extend(load.doubts(&study.warnings_for_whole(), None));
        Ok(())
    }

    /// The trace itself: its packets if it goes by them, or else its slots.
    fn try_trace(&mut self, trace: &Trace) -> Result<()> {
        let links = self.links.clone();
        let by_slots = Slots(trace.whole_slots());
        for (link, in_slots) in links.iter().zip(by_slots.failures(self.options.measure, &links)?) {
            let measure = self.measure_at(*link);
            let failing = match PacketLoad::in_place_of_slots(trace, measure, link.buffer > 0.0) {
                Some(packets) => packets.failure(measure, *link)?,
                None if measure == self.options.measure => in_slots,
                None => by_slots.failure(measure, *link)?,
            };
            if failing.share == 0.0 {
                doubts::add(&mut self.found.warnings, [doubts::beyond_data(trace)]);
            }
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
            let counted = self.measure_at(link);
            let measure = if method.knows_congestion() { counted } else { measure };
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
            let measure = if link.buffer > 0.0 {
                measure
            } else {
                options.measure_with_no_buffer(&study.source)
            };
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
