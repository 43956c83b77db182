//! The buffer, or the capacity, that drops nothing.

use super::{CapturedCure, Cure};
use crate::error::Result;
use crate::load::packets::{PacketQueue, Port};
use crate::load::transfers::TransferLoad;
use crate::queue::{Aim, Given, LinkSize, Measure};

/// The cure for a port whose unlimited queue reached `peak`. A buffer that was given as a `delay`
/// grows with the capacity.
pub(super) fn find(queue: PacketQueue, port: Port, delay: Option<f64>, peak: f64) -> Result<Cure> {
    let fixed = if delay.is_some() { 0.0 } else { port.buffer };
    let capacity = queue.capacity_without_loss(port.capacity, fixed, delay.unwrap_or(0.0))?;
    let trace = queue.trace;
    if !trace.adapts()? {
        return Ok(Cure { buffer: peak, capacity, as_captured: None });
    }

    // Senders that adapt speed up on a faster port, and fill a longer buffer.
    let load = TransferLoad::of(Some(trace), None, 1.0)?;
    let slot = trace.slot();
    let same_buffer = delay.map_or(Given::Buffer(port.buffer), Given::Delay).in_slots(slot)?;
    let same_capacity = Given::Capacity(port.capacity).in_slots(slot)?;
    let loss = |link: LinkSize| load.replay(Measure::Loss, link).0;
    let as_captured = CapturedCure {
        buffer: peak,
        loss_with_buffer: loss(same_capacity.link(peak)),
        capacity,
        loss_with_capacity: capacity.map(|capacity| loss(same_buffer.link(capacity * slot))),
    };
    let faultless = |unknown, from: f64, loss: f64| {
        let aim = Aim { measure: Measure::Loss, unknown, target: 0.0 };
        if loss == 0.0 { Some(from) } else { load.search_from(aim, from) }
    };
    let buffer = faultless(same_capacity, peak, as_captured.loss_with_buffer);
    let faster = capacity.zip(as_captured.loss_with_capacity);
    let faster = faster.and_then(|(capacity, loss)| faultless(same_buffer, capacity * slot, loss));
    Ok(Cure {
        buffer: buffer.unwrap_or(peak),
        capacity: faster.map(|size| size / slot),
        as_captured: Some(as_captured),
    })
}
