//! Exact sample paths, slot by slot, stationary from the first slot.

use super::bursts::Bursts;
use super::changes::{Changes, Packed};
use crate::memory::written_zeros;
use crate::numeric::pareto::Pareto;
use crate::numeric::random::Random;

/// Bursts drawn at once: few enough to stay in the fastest cache.
const BLOCK: f64 = 1024.0;

/// What is prepared once for any number of paths of one length.
pub(crate) trait Sampler: Send + Sync {
    /// Starts a new, independent path.
    fn start(&self) -> Box<dyn Stream + '_>;
    /// The work of one path, in random draws and slots.
    fn cost(&self) -> f64;

    /// A whole path of the length that was prepared for.
    fn whole(&self, slots: usize, random: &mut Random) -> Vec<f64> {
        let mut amounts = written_zeros(slots);
        self.start().add_next(&mut amounts, random);
        amounts
    }
}

/// One path, drawn a stretch at a time.
pub(crate) trait Stream: Send {
    /// Adds the amounts of the next slots to `amounts`.
    fn add_next(&mut self, amounts: &mut [f64], random: &mut Random);
}

pub(crate) struct BurstSampler {
    bursts: Bursts,
    durations: Pareto,
    slots: f64,
    /// The mean number of bursts that span the path and are left out of it.
    left_out: f64,
}

impl BurstSampler {
    pub(crate) fn new(bursts: Bursts, slots: u64) -> Self {
        let durations = Pareto::new(bursts.shortest, f64::INFINITY, bursts.shape);
        Self { bursts, durations, slots: slots as f64, left_out: 0.0 }
    }

    /// Leaves out the bursts that span the whole path.
    pub(crate) fn without_spanning(self) -> Self {
        Self { left_out: self.bursts.spanning(self.slots), ..self }
    }
}

impl Sampler for BurstSampler {
    fn start(&self) -> Box<dyn Stream + '_> {
        Box::new(BurstStream { sampler: self, now: 0.0, active: 0.0, old: 0.0, ends: Vec::new() })
    }

    fn cost(&self) -> f64 {
        let Self { bursts, slots, .. } = self;
        (bursts.arrivals + 1.0) * slots + bursts.spanning(0.0) - bursts.spanning(*slots)
    }
}

struct BurstStream<'a> {
    sampler: &'a BurstSampler,
    now: f64,
    /// Bursts in progress, and those of them that began before the first slot.
    active: f64,
    old: f64,
    /// When the others end, counted from now. Ends after the last slot are not kept.
    ends: Vec<f64>,
}

impl BurstStream<'_> {
    fn add_stretch(&mut self, amounts: &mut [f64], random: &mut Random) {
        let length = amounts.len() as f64;
        let mut changes = Changes::new(amounts.len());
        self.ends.retain_mut(|end| {
            if *end < length {
                changes.add(*end, -1.0);
            }
            *end -= length;
            *end >= 0.0
        });
        self.end_old_bursts(length, &mut changes, random);
        self.start_new_bursts(length, &mut changes, random);
        for (amount, [work, change]) in amounts.iter_mut().zip(changes.0) {
            *amount += self.sampler.bursts.rate * (self.active + work).max(0.0);
            self.active += change;
        }
        self.now += length;
    }

    /// Ends bursts that began before the first slot. They are counted and never stored.
    fn end_old_bursts(&mut self, length: f64, changes: &mut Changes, random: &mut Random) {
        let bursts = &self.sampler.bursts;
        let before = bursts.spanning(self.now);
        let after = bursts.spanning(self.now + length);
        let left_out = self.sampler.left_out;
        if self.now == 0.0 {
            self.old = random.poisson(before - left_out);
            self.active = self.old;
        }
        // Each of those still in progress ends within this stretch by the same chance.
        let chance = 1.0 - (after - left_out) / (before - left_out);
        let ending = random.binomial(self.old, chance);
        self.old -= ending;
        for _ in 0..ending as u64 {
            let end = bursts.window_spanned_by(after + (before - after) * random.uniform());
            changes.add((end - self.now).clamp(0.0, length), -1.0);
        }
    }

    fn start_new_bursts(&mut self, length: f64, changes: &mut Changes, random: &mut Random) {
        let BurstSampler { bursts, durations, slots, .. } = self.sampler;
        // Dense bursts are the sum of several thinner processes, each of which can be packed.
        let passes = (bursts.arrivals / Packed::MOST_ARRIVALS).ceil();
        let blocks = (bursts.arrivals / passes * length / BLOCK).ceil();
        let width = length / blocks;
        let left = slots - self.now - length;
        let mut packed = Packed::new(length as usize);
        let mut place_room = Vec::new();
        let mut duration_room = Vec::new();
        for _ in 0..passes as u64 {
            for block in 0..blocks as u64 {
                let count = random.poisson(bursts.arrivals / passes * width) as usize;
                let places = random.uniforms(count, &mut place_room);
                let durations = random.paretos(durations, count, &mut duration_room);
                let keep = |end: f64| {
                    if end < left {
                        self.ends.push(end);
                    }
                };
                packed.add((block as f64 * width, width), places, durations, keep);
            }
            packed.move_into(changes);
        }
    }
}

impl Stream for BurstStream<'_> {
    fn add_next(&mut self, amounts: &mut [f64], random: &mut Random) {
        for part in amounts.chunks_mut(Packed::MOST_SLOTS) {
            self.add_stretch(part, random);
        }
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::model::Process;
    use crate::statistics::moments::{mean, variance};
    use crate::testing::assert_near;

    /// Holds paths of twenty slots, drawn six at a time, to the process's mean and variance.
    pub(in crate::model) fn assert_exact_moments(process: &dyn Process, mean_tolerance: f64) {
        let sampler = process.sampler(20).unwrap();
        let mut random = Random::new(1, "test", 0);
        let draw = |_| {
            let mut stream = sampler.start();
            let mut amounts = [0.0; 20];
            for stretch in amounts.chunks_mut(6) {
                stream.add_next(stretch, &mut random);
            }
            amounts
        };
        let paths: Vec<_> = (0..40_000).map(draw).collect();
        for window in [0..1, 19..20, 4..9, 0..20] {
            let t = window.len() as f64;
            let work: Vec<f64> = paths.iter().map(|p| p[window.clone()].iter().sum()).collect();
            assert_near(mean(&work).unwrap(), process.mean() * t, mean_tolerance);
            assert_near(variance(&work).unwrap(), process.variance(t), 0.03);
        }
    }

    #[test]
    fn paths_drawn_in_stretches_have_the_exact_mean_and_variance_from_the_first_slot() {
        for (shortest, shape) in [(0.3, 1.1), (1.0, 1.5), (7.0, 1.9)] {
            assert_exact_moments(&Bursts { arrivals: 3.0, rate: 0.5, shortest, shape }, 0.006);
        }
    }

    #[test]
    fn bursts_too_dense_for_one_pass_have_the_exact_mean_and_variance() {
        let bursts = Bursts { arrivals: 9000.0, rate: 1.0, shortest: 0.5, shape: 1.9 };
        let amounts = BurstSampler::new(bursts, 9000).whole(9000, &mut Random::new(1, "test", 0));
        let steps: Vec<f64> = amounts.windows(2).map(|pair| pair[1] - pair[0]).collect();
        assert_near(mean(&amounts).unwrap(), bursts.mean(), 0.002);
        let truth = 4.0 * bursts.variance(1.0) - bursts.variance(2.0);
        assert_near(variance(&steps).unwrap(), truth, 0.05);
    }
}
