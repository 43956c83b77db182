//! The single stretch of a trace, if there is one, that sets the capacity that it needs.

use std::ops::Range;

use crate::advice::AMPLE_OVERFLOWS;
use crate::queue::{Aim, LinkSize, Measure, Unknown, replay};
use crate::study::{SizedPart, doubts};
use crate::warning::{SizingWarning, Sought, Warning};

/// An episode counts when the trace needs less than this share of its capacity without it.
const DECISIVE: f64 = 0.8;
/// Overflows closer together than this share of the trace are one episode.
const NEARBY: f64 = 0.005;
/// A stretch longer than this share of the trace is the traffic itself, not an episode in it.
const LONGEST: f64 = 0.1;

/// The warning that one episode sets the size, if one does. `found` is the value of the unknown.
///
/// Where the trace cannot show the target, this goes by the rarest one that it shows well.
pub(super) fn warning(part: &SizedPart, aim: Aim, found: f64) -> Option<Warning> {
    let Aim { measure, unknown, .. } = aim;
    let trace = part.trace()?;
    let amounts = trace.whole_slots();
    let is_shown = doubts::shows(trace, aim.target);
    let target = if is_shown { aim.target } else { AMPLE_OVERFLOWS * doubts::rarest_seen(trace) };
    let need = |amounts: &[f64], unknown| replay::least(amounts, measure, unknown, target);
    let with = part.needed.filter(|_| is_shown).unwrap_or_else(|| need(amounts, unknown));
    // A buffer's need swings by orders of magnitude, so episodes are sought by the capacity.
    let (for_capacity, capacity) = match unknown {
        Unknown::BufferForCapacity(_) => {
            let for_capacity = Unknown::CapacityForBuffer(found);
            (for_capacity, need(amounts, for_capacity))
        }
        _ => (unknown, with),
    };
    let (slots, rest) = find(amounts, measure, for_capacity, target, capacity)?;
    let without = Some(need(&rest, unknown)).filter(|&without| without < DECISIVE * with)?;
    let (sought, per) = match unknown {
        Unknown::BufferForCapacity(_) => (Sought::Buffer, 1.0),
        _ => (Sought::Capacity, trace.slot()),
    };
    Some(Warning::from(SizingWarning::OneEpisode {
        at: part.moment(slots.start)?,
        duration: slots.len() as f64 * trace.slot(),
        target,
        sought,
        with: with / per,
        without: without / per,
        unit: trace.unit().clone(),
    }))
}

/// The slots of the episode, and the amounts with those slots missing. `unknown` is a capacity, of which
/// the amounts `needed` so much.
fn find(
    amounts: &[f64],
    measure: Measure,
    unknown: Unknown,
    target: f64,
    needed: f64,
) -> Option<(Range<usize>, Vec<f64>)> {
    let link = unknown.link(DECISIVE * needed);
    let nearby = (NEARBY * amounts.len() as f64).ceil() as usize;
    let episode = worst_stretch(amounts, measure, link, nearby)?;
    let mut without = amounts.to_vec();
    without[episode.clone()].fill(f64::NAN);
    let is_short = episode.len() as f64 <= LONGEST * amounts.len() as f64;
    (is_short && replay::replay(&without, measure, &[link])[0] <= target)
        .then_some((episode, without))
}

/// The stretch with the most slots over the buffer, from when its queue began to build.
fn worst_stretch(
    amounts: &[f64],
    measure: Measure,
    link: LinkSize,
    nearby: usize,
) -> Option<Range<usize>> {
    let limit = if measure == Measure::Overflow { f64::INFINITY } else { link.buffer };
    let mut queue = 0.0f64;
    let mut began = 0;
    let mut stretches: Vec<Stretch> = Vec::new();
    for (slot, amount) in amounts.iter().enumerate().filter(|(_, amount)| !amount.is_nan()) {
        if queue == 0.0 {
            began = slot;
        }
        queue = (queue.min(limit) + (amount - link.capacity)).max(0.0);
        if queue > link.buffer {
            match stretches.last_mut() {
                Some(last) if began <= last.slots.end + nearby => {
                    last.slots.end = slot + 1;
                    last.over_buffer += 1;
                }
                _ => stretches.push(Stretch { slots: began..slot + 1, over_buffer: 1 }),
            }
        }
    }
    stretches.into_iter().max_by_key(|stretch| stretch.over_buffer).map(|stretch| stretch.slots)
}

/// Overflows that lie close together.
struct Stretch {
    slots: Range<usize>,
    /// How many of those slots end with the queue past the buffer.
    over_buffer: usize,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_surge_is_an_episode_and_two_are_not() {
        let mut amounts: Vec<f64> = (0..1000).map(|slot| f64::from(slot % 7)).collect();
        let episode = |amounts: &[f64]| {
            let measure = Measure::Overflow;
            let unknown = Unknown::CapacityForBuffer(0.0);
            let needed = replay::least(amounts, measure, unknown, 1e-2);
            find(amounts, measure, unknown, 1e-2, needed).map(|found| found.0)
        };
        assert_eq!(episode(&amounts), None);
        amounts[300..320].fill(50.0);
        // At a capacity of 40 the surge leaves 200 in the queue, which lasts five more slots.
        assert_eq!(episode(&amounts), Some(300..325));
        amounts[700..720].fill(50.0);
        assert_eq!(episode(&amounts), None);
    }
}
