//! Exact counts of jobs, slot by slot, stationary from the first slot.

use super::Source;
use super::jobs::{Intensity, poisson};
use super::push::{Push, start_all};
use super::walker::Walker;
use crate::model::sample::{Sampler, Stream};
use crate::numeric::random::Random;

/// The work of a leap over any number of switches, in random draws.
const LEAP_COST: f64 = 15.0;

pub(super) struct OnOffSampler {
    kinds: Vec<Source>,
    slots: f64,
}

impl OnOffSampler {
    pub(super) fn new(kinds: Vec<Source>, slots: u64) -> Self {
        Self { kinds, slots: slots as f64 }
    }
}

impl Sampler for OnOffSampler {
    fn start(&self) -> Box<dyn Stream + '_> {
        Box::new(OnOffStream { kinds: &self.kinds, walkers: Vec::new() })
    }

    fn cost(&self) -> f64 {
        let one = |kind: &Source| 4.0 + (2.0 * kind.switch.cycles()).min(LEAP_COST) * self.slots;
        3.0 * self.slots + self.kinds.iter().map(|kind| kind.count * one(kind)).sum::<f64>()
    }
}

struct OnOffStream<'a> {
    kinds: &'a [Source],
    walkers: Vec<Walker>,
}

impl Stream for OnOffStream<'_> {
    fn add_next(&mut self, amounts: &mut [f64], random: &mut Random) {
        if self.walkers.is_empty() {
            start_all(self.kinds, (Push::default(), &[]), &mut self.walkers, random);
        }
        let edges: Vec<f64> = (0..=amounts.len()).map(|slot| slot as f64).collect();
        let mut intensity = Intensity::default();
        intensity.clear(amounts.len());
        for walker in &mut self.walkers {
            intensity.add(walker, 0, &edges, random);
        }
        for (amount, mean) in amounts.iter_mut().zip(intensity.means(&edges)) {
            *amount += poisson(mean, random);
        }
    }
}
