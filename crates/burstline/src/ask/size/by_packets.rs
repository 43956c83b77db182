//! `size` and `overflow` by the method `packets`.

use super::{SizeOptions, Sizing};
use crate::advice::{Given, Goal};
use crate::error::{Cause, Result};
use crate::load::packets::{PacketQueue, Port};
use crate::method::Method;
use crate::queue::{Estimate, Kind, Measure, Unknown};
use crate::study::{Study, doubts};
use crate::warning::{SizingWarning, Warning, WarningCode};

/// Beside a replay of packets, slots serve only to choose the margin, and so many are ample.
const SLOTS_FOR_MARGIN: f64 = 1e6;

impl Study {
    /// The need comes from the packets, and all else from a replay of slots.
    pub(crate) fn size_by_packets(&self, options: &SizeOptions) -> Result<Sizing> {
        let &SizeOptions { measure, target, .. } = options;
        let queue = PacketQueue::of(self.source.trace())?;
        PacketQueue::check_measure(measure)?;
        let goal = Goal::of(&self.source, options)?;
        let options = &goal.applied_to(options);
        let finer = self.finer_for(options, SLOTS_FOR_MARGIN)?;
        let studied = finer.as_deref().unwrap_or(self);
        let in_slots = |target| {
            studied.size_in_slots(&SizeOptions {
                method: Method::Replay,
                target,
                ..options.clone()
            })
        };
        let by_slots = match in_slots(target) {
            Err(error) if matches!(error.cause(), Cause::TooShort { .. }) => in_slots(0.0),
            found => found,
        }?;

        let unknown = match goal.given {
            Given::Delay(delay) => Unknown::CapacityForDelay(delay),
            Given::Buffer(buffer) => Unknown::CapacityForBuffer(buffer),
            Given::Capacity(capacity) => Unknown::BufferForCapacity(capacity),
        };
        let (mut port, finds_buffer) =
            (queue.least(measure, unknown, target)?, goal.finds_buffer());
        // A slower link gets by only because the capture ends before its buffer is full.
        let must_send = if measure == Measure::Loss { 1.0 - target } else { 1.0 };
        let slowest = must_send * by_slots.mean_rate;
        if !finds_buffer && port.capacity < slowest {
            port = Port { capacity: slowest, buffer: unknown.link(slowest).buffer };
        }
        let Port { capacity, buffer } = port;
        let recommended = match by_slots.margin.map(|margin| margin.factor()) {
            Some(factor) if finds_buffer => {
                let slower = Unknown::BufferForCapacity(capacity / factor);
                Some(queue.least(measure, slower, target)?.buffer.max(buffer))
            }
            factor => factor.map(|factor| capacity * factor),
        };
        let (_, met) = queue.replay(measure, port)?;

        // The margin counts on steady traffic. What bears only on a model or on slots is left out.
        let bears = |it: &Warning| {
            let is_unsteady =
                it.code == WarningCode::NotStationary && by_slots.busy_period.is_none();
            is_unsteady || [WarningCode::Saturated, WarningCode::TooShort].contains(&it.code)
        };
        let of_traffic = by_slots.warnings.iter().filter(|it| bears(it)).cloned().collect();
        let mut warnings = studied.source.warnings();
        doubts::add(&mut warnings, [of_traffic, queue.doubts(port)?].concat());
        warnings.extend(doubts::overloaded(&studied.source, capacity));
        if measure == Measure::Loss && target > 0.0 && target * (met.packets as f64) < 1.0 {
            warnings.push(Warning::from(SizingWarning::BeyondPackets { packets: met.packets }));
        }
        Ok(Sizing {
            goal,
            capacity,
            buffer,
            delay: if let Given::Delay(delay) = goal.given { delay } else { buffer / capacity },
            replay: Some(if finds_buffer { buffer } else { capacity }),
            packets: Some(met),
            recommended,
            link_rate: options.least_link_for(recommended.unwrap_or(capacity)),
            utilization: (capacity > 0.0).then(|| by_slots.mean_rate / capacity),
            busy_period: None,
            target,
            method: Method::Packets,
            warnings,
            ..by_slots
        })
    }

    /// The one finding about the traffic that makes a replay of its packets mislead.
    pub(crate) fn saturation(&self) -> Vec<Warning> {
        let mut all = self.warnings_for_whole();
        all.retain(|warning| warning.code == WarningCode::Saturated);
        all
    }
}

/// The measure at a port, and the same as an estimate with what the packets met for its details.
pub(crate) fn estimate(
    queue: PacketQueue,
    measure: Measure,
    port: Port,
) -> Result<(f64, Estimate)> {
    let (share, met) = queue.replay(measure, port)?;
    let mut estimate = Estimate::new(Kind::Measurement, share.ln());
    if let serde_json::Value::Object(details) = serde_json::json!(met) {
        estimate.details = details;
    }
    estimate.warnings = queue.doubts(port)?;
    Ok((share, estimate))
}
