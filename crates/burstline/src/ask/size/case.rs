//! The steps of `size` that are the same for every load.

use super::Sizing;
use crate::advice::{Footing, Goal, SizeOptions, recommend};
use crate::error::Result;
use crate::load::Load;
use crate::load::packets::PacketLoad;
use crate::queue::{Aim, Given, Need};
use crate::study::{SizedPart, Source, Study, doubts};

/// A source and its goal, which have been checked against each other.
pub(super) struct Case<'a> {
    pub study: &'a Study,
    pub source: &'a Source,
    pub options: &'a SizeOptions,
    pub goal: Goal,
    /// The goal in the source's slots.
    pub aim: Aim,
    /// The horizon that was given, in those slots.
    pub horizon: Option<f64>,
    pub mean_rate: f64,
}

/// An answer to which its load has yet to add its own doubts and details.
pub(super) struct Draft {
    pub sizing: Sizing,
    /// The need and the size to buy, with time in the load's slots.
    pub need: Need,
    pub recommended: Option<f64>,
}

impl<'a> Case<'a> {
    pub(super) fn new(study: &'a Study, goal: Goal, options: &'a SizeOptions) -> Result<Self> {
        let source = &study.source;
        if options.sample.is_some() {
            source.required_polls()?;
        }
        // A fit works on a copy of the slots.
        crate::memory::require(source.trace().map_or(0, |trace| size_of_val(trace.amounts())))?;
        let aim = goal.aim(options, source.slot())?;
        let mean_rate = source.required_mean_rate()?;
        source.check_service(options.service)?;
        doubts::check_measure(options.measure, mean_rate)?;
        let horizon = options.horizon.map(|time| source.horizon_in_slots(time)).transpose()?;
        Ok(Self { study, source, options, goal, aim, horizon, mean_rate })
    }

    /// The source's packets, if they and not its slots say what it needs.
    pub(super) fn own_packets(&self) -> Option<PacketLoad<'a>> {
        let has_buffer = !self.goal.has_no_buffer();
        PacketLoad::in_place_of_slots(self.source.trace()?, self.aim.measure, has_buffer)
    }

    /// Sizes a link for a load, which is the traffic of `part` in slots of so many seconds.
    pub(super) fn size(
        &self,
        part: &SizedPart,
        load: &dyn Load,
        slot: f64,
        footing: Footing,
    ) -> Result<Draft> {
        let need = load.least(self.goal.aim(self.options, slot)?)?;
        self.size_for_need(part, load, slot, footing, need)
    }

    /// The same for a load whose need is known already.
    pub(super) fn size_for_need(
        &self,
        part: &SizedPart,
        load: &dyn Load,
        slot: f64,
        footing: Footing,
        need: Need,
    ) -> Result<Draft> {
        let Self { source, options, goal, mean_rate, .. } = *self;
        let aim = goal.aim(options, slot)?;
        let advice = recommend(load, footing, aim, need.value, options.confidence)?;

        let link = aim.unknown.link(need.value);
        let capacity = options.capacity.unwrap_or(link.capacity / slot);
        let delay = match goal.given {
            Given::Delay(delay) => delay,
            _ if link.buffer > 0.0 => link.buffer / capacity,
            _ => 0.0,
        };
        let recommended = advice.map(|advice| goal.given.in_seconds(advice.size, slot));
        let is_shown = part.trace().is_some_and(|trace| doubts::shows(trace, aim.target));
        let replay = part.needed.filter(|_| is_shown);
        let offer = options.offer_for(recommended.unwrap_or(capacity));
        let sizing = Sizing {
            source: source.origin(),
            direction: None,
            directions: Vec::new(),
            sample: None,
            unit: source.unit().clone(),
            goal,
            capacity,
            buffer: link.buffer,
            delay,
            kind: need.kind,
            relative_error: need.relative_error,
            replay: replay.map(|size| goal.given.in_seconds(size, source.slot())),
            packets: None,
            transfers: None,
            capacity_with_short_buffer: None,
            capacity_interval: None,
            recommended,
            confidence: options.confidence,
            margin: advice.map(|advice| advice.margin),
            link_rates: options.link_rates.clone(),
            link_rate: offer.map(|offer| offer.rate),
            cost: offer.and_then(|offer| offer.price),
            rules_of_thumb: None,
            mean_rate,
            utilization: (capacity > 0.0).then(|| mean_rate / capacity),
            safe_utilization: None,
            alert: None,
            busy_period: part.busy_period().cloned(),
            hurst: part.hurst(),
            target: options.target,
            measure: options.measure,
            service: options.service,
            horizon: None,
            method: options.method,
            model: None,
            fit: None,
            warnings: source.warnings(),
        };
        Ok(Draft { sizing, need, recommended: advice.map(|advice| advice.size) })
    }
}
