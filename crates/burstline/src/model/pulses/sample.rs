//! Exact sample paths of pulses, stationary from the first slot.

use super::PulseTrain;
use crate::error::{Result, refuse};
use crate::model::changes::Changes;
use crate::model::sample::{Sampler, Stream};
use crate::numeric::random::Random;

/// The end of each pulse in progress is kept, and so many take 800 MB.
const MOST_IN_PROGRESS: f64 = 1e8;
/// Pulses are drawn about so many at a time, which stay in the fastest cache.
const BLOCK: f64 = 1024.0;
/// Slots are filled so many at a time, which bounds the memory and keeps times precise.
const STRETCH: usize = 1 << 14;

pub(super) struct PulseSampler {
    pulses: PulseTrain,
    slots: f64,
}

impl PulseSampler {
    pub(super) fn new(pulses: PulseTrain, slots: u64) -> Result<Self> {
        let slots = slots as f64;
        if pulses.arrivals * pulses.duration.min(slots) > MOST_IN_PROGRESS {
            refuse!(
                TooLarge { limit: MOST_IN_PROGRESS },
                "over {MOST_IN_PROGRESS:e} pulses are in progress at once, which is too many to \
                 draw; use fewer and larger ones, or fgn, which so many resemble"
            );
        }
        Ok(Self { pulses, slots })
    }
}

impl Sampler for PulseSampler {
    fn start(&self) -> Box<dyn Stream + '_> {
        Box::new(PulseStream { sampler: self, now: 0.0, active: 0.0, ends: Vec::new() })
    }

    fn cost(&self) -> f64 {
        let PulseTrain { arrivals, duration, .. } = self.pulses;
        (arrivals + 1.0) * self.slots + arrivals * duration.min(self.slots)
    }
}

struct PulseStream<'a> {
    sampler: &'a PulseSampler,
    now: f64,
    active: f64,
    /// When the pulses in progress end, counted from now. Ends after the last slot are not kept.
    ends: Vec<f64>,
}

impl PulseStream<'_> {
    /// Draws the pulses that began before the first slot.
    fn begin(&mut self, random: &mut Random) {
        let PulseSampler { pulses, slots } = self.sampler;
        let latest = pulses.duration.min(*slots);
        let ending = random.poisson(pulses.arrivals * latest);
        self.ends.extend((0..ending as u64).map(|_| latest * random.uniform()));
        // Those that outlast the whole path need only be counted.
        self.active = ending + random.poisson(pulses.spanning(*slots));
    }

    fn add_stretch(&mut self, amounts: &mut [f64], random: &mut Random) {
        let PulseTrain { arrivals, rate, duration } = self.sampler.pulses;
        let length = amounts.len() as f64;
        let left = self.sampler.slots - self.now;
        let mut changes = Changes::new(amounts.len());
        let mut room = Vec::new();
        for end in std::mem::take(&mut self.ends) {
            self.end_at(end, length, &mut changes);
        }
        let blocks = (arrivals * length / BLOCK).ceil();
        for block in 0..blocks as u64 {
            let count = random.poisson(arrivals * length / blocks) as usize;
            for place in random.uniforms(count, &mut room) {
                let start = (block as f64 + *place) * length / blocks;
                changes.add(start, 1.0);
                if start + duration < left {
                    self.end_at(start + duration, length, &mut changes);
                }
            }
        }
        for (amount, [work, change]) in amounts.iter_mut().zip(changes.0) {
            *amount += rate * (self.active + work).max(0.0);
            self.active += change;
        }
        self.now += length;
    }

    /// Ends a pulse in this stretch of so many slots, or keeps it for a later one.
    fn end_at(&mut self, end: f64, length: f64, changes: &mut Changes) {
        if end < length { changes.add(end, -1.0) } else { self.ends.push(end - length) }
    }
}

impl Stream for PulseStream<'_> {
    fn add_next(&mut self, amounts: &mut [f64], random: &mut Random) {
        for stretch in amounts.chunks_mut(STRETCH) {
            if self.now == 0.0 {
                self.begin(random);
            }
            self.add_stretch(stretch, random);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::sample::tests::assert_exact_moments;

    #[test]
    fn paths_drawn_in_stretches_have_the_exact_mean_and_variance_from_the_first_slot() {
        for duration in [0.3, 1.0, 7.0, 50.0] {
            assert_exact_moments(&PulseTrain { arrivals: 9.0, rate: 0.5, duration }, 0.006);
        }
    }
}
