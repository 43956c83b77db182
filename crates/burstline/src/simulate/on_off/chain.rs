//! Both queues as plain Markov chains, stepped forward from an empty start: the tests' truth.

use crate::model::on_off::Source;
use crate::queue::{LinkSize, Measure};

/// The chance of each number of jobs, and then of each set of sources being on.
type Law = Vec<Vec<f64>>;

pub(super) struct Chain<'a> {
    pub sources: &'a [Source],
    pub link: LinkSize,
    pub measure: Measure,
}

impl Chain<'_> {
    fn phases(&self) -> std::ops::Range<usize> {
        0..1 << self.sources.len()
    }

    fn states(&self, phase: usize) -> impl Iterator<Item = (&Source, bool)> {
        self.sources.iter().enumerate().map(move |(k, source)| (source, phase >> k & 1 == 1))
    }

    fn rate(&self, phase: usize) -> f64 {
        self.states(phase).filter(|&(_, on)| on).map(|(source, _)| source.peak).sum()
    }

    fn mean(&self) -> f64 {
        self.sources.iter().map(Source::mean).sum()
    }

    fn nothing(&self, top: usize) -> Law {
        vec![vec![0.0; self.phases().len()]; top + 1]
    }

    fn empty(&self, top: usize) -> Law {
        let mut law = self.nothing(top);
        let chance = |(source, on): (&Source, bool)| {
            if on { source.switch.share_on() } else { 1.0 - source.switch.share_on() }
        };
        law[0] = self.phases().map(|phase| self.states(phase).map(chance).product()).collect();
        law
    }

    /// The law after `time`, by uniformization. Jobs beyond the last level are dropped.
    fn evolve(&self, mut law: Law, service: f64, time: f64) -> Law {
        let top = law.len() - 1;
        let pace = service + self.sources.iter().map(|s| s.peak + s.switch.rate()).sum::<f64>();
        let mean = pace * time;
        let mut sum = self.nothing(top);
        for events in 0..(mean + 10.0 * mean.sqrt() + 40.0) as u32 {
            let events = f64::from(events);
            let weight = (events * mean.ln() - mean - xsf::gammaln(events + 1.0)).exp();
            let mut next = self.nothing(top);
            for (jobs, phase) in (0..=top).flat_map(|n| self.phases().map(move |p| (n, p))) {
                let flow = law[jobs][phase] / pace;
                let mut rest = pace - service - self.rate(phase);
                sum[jobs][phase] += weight * law[jobs][phase];
                next[top.min(jobs + 1)][phase] += flow * self.rate(phase);
                next[jobs.saturating_sub(1)][phase] += flow * service;
                for (k, (source, on)) in self.states(phase).enumerate() {
                    let rate = if on { source.switch.down } else { source.switch.up };
                    next[jobs][phase ^ 1 << k] += flow * rate;
                    rest -= rate;
                }
                next[jobs][phase] += flow * rest;
            }
            law = next;
        }
        sum
    }

    /// The measure at an exponential server. With no limit, the chain stops at `top` jobs.
    pub(super) fn exponential(&self, time: f64, top: usize) -> f64 {
        let buffer = self.link.buffer as usize;
        let top = if self.measure == Measure::Overflow { top } else { buffer };
        let law = self.evolve(self.empty(top), self.link.capacity, time);
        match self.measure {
            Measure::Overflow => law[buffer + 1..].iter().flatten().sum(),
            Measure::Congestion => law[top].iter().sum(),
            Measure::Loss => self.phases().map(|p| law[top][p] * self.rate(p) / self.mean()).sum(),
        }
    }

    /// The measure in the last of so many slots, for a whole capacity and buffer.
    pub(super) fn slotted(&self, slots: usize, top: usize) -> f64 {
        const MOST_ARRIVALS: usize = 30;
        let one_slot = |phase: usize| {
            let mut law = self.nothing(MOST_ARRIVALS);
            law[0][phase] = 1.0;
            self.evolve(law, 0.0, 1.0)
        };
        let steps: Vec<Law> = self.phases().map(one_slot).collect();
        let capacity = self.link.capacity as usize;
        let buffer = self.link.buffer as usize;
        let limit = if self.measure == Measure::Overflow { top } else { buffer };
        let mut law = self.empty(0);
        for _ in 0..slots {
            let mut next = self.nothing((law.len() - 1).min(limit) + MOST_ARRIVALS);
            for (held, chances) in law.iter().enumerate() {
                for (chance, step) in chances.iter().zip(&steps) {
                    for (arrivals, ends) in step.iter().enumerate() {
                        let level =
                            &mut next[(held.min(limit) + arrivals).saturating_sub(capacity)];
                        for (sum, end) in level.iter_mut().zip(ends) {
                            *sum += chance * end;
                        }
                    }
                }
            }
            law = next;
        }
        let over = (1..).zip(law[buffer + 1..].iter().map(|level| level.iter().sum::<f64>()));
        match self.measure {
            Measure::Loss => over.map(|(lost, p)| f64::from(lost) * p / self.mean()).sum(),
            _ => over.map(|(_, chance)| chance).sum(),
        }
    }
}
