//! Sources under a change of measure.
//!
//! Tilting a window's jobs turns a source into another two-state chain, weighted by its state at the
//! window's end. A chain draws its state afresh at the events of a Poisson process, so such a path
//! differs from a free one only after its last event.

use super::walker::{Piece, Walker, exponential};
use super::{Source, Switch};
use crate::numeric::random::Random;

/// An exponential tilt of the jobs that arrive in one stretch of time.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Push {
    pub start: f64,
    pub end: f64,
    pub tilt: f64,
}

/// A law of its own for the switching of one kind of source during a push.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Twist {
    pub kind: usize,
    /// Each slot on multiplies the likelihood by exp of this, and each on-period by `gain`.
    pub reward: f64,
    pub gain: f64,
    /// What a slot on, and an on-period, then add to the logarithm of the push's likelihood ratio.
    pub weights: [f64; 2],
}

impl Twist {
    pub(crate) fn new(kind: usize, reward: f64, gain: f64) -> Self {
        Self { kind, reward, gain, weights: [0.0; 2] }
    }
}

/// How to start sources of one kind under one push.
pub(crate) struct Starter {
    peak: f64,
    push: Push,
    /// The chain outside the push, and far inside it.
    pub laws: [Switch; 2],
    /// The chance of an event in the push, by the tilted chain's own law and by the push's.
    event_chances: [f64; 2],
    /// Given one, the chances of being on at the start of the push and at its end.
    on_chances: [f64; 2],
    /// Given none, the chance of being on throughout.
    calm_chance: f64,
}

impl Starter {
    /// For the kind of this index. The twists are in the order of their kinds.
    pub(crate) fn new(source: &Source, index: usize, push: Push, twists: &[Twist]) -> Self {
        let (reward, gain) = match twists.binary_search_by_key(&index, |twist| twist.kind) {
            Ok(place) => (twists[place].reward, twists[place].gain),
            Err(_) => (source.peak * push.tilt.exp_m1(), 1.0),
        };
        let own = Switch { up: gain * source.switch.up, ..source.switch };
        let tilted = own.tilted(reward);
        let exposure = tilted.rate() * (push.end - push.start);
        let first = tilted.up + own.down;
        let last = own.up + tilted.down;
        let event = -(-exposure).exp_m1();
        let eventful = event * (first / own.rate()) * (last / tilted.rate());
        Self {
            peak: source.peak,
            push,
            laws: [source.switch, tilted],
            calm_chance: own.share_on(),
            event_chances: [event, eventful / (eventful + (-exposure).exp())],
            on_chances: [tilted.up / first, own.up / last],
        }
    }

    /// The mean time on from `from` to `to`, which lie both in the push or both outside it. The
    /// push must have no twist for this kind.
    pub(crate) fn mean_time_on(&self, from: f64, to: f64) -> f64 {
        let Push { start, end, tilt } = self.push;
        let [own, tilted] = self.laws;
        let width = to - from;
        if tilt == 0.0 {
            return own.share_on() * width;
        }
        let fading = |rate: f64, gap: f64| (-rate * gap).exp() * -(-rate * width).exp_m1() / rate;
        let event = self.event_chances[1];
        let at_ends = event * self.on_chances[0] + (1.0 - event) * self.calm_chance;
        if to <= start || from >= end {
            let gap = (start - to).max(from - end);
            return own.share_on() * width + (at_ends - own.share_on()) * fading(own.rate(), gap);
        }
        // Inside, the chance of being on is the product of what each end of the push asks for.
        let rate = tilted.rate();
        let across = 1.0 - self.event_chances[0];
        let lasting = tilted.share_on() / self.on_chances[0];
        let passing = 1.0 - lasting;
        let edges = fading(rate, from - start) + fading(rate, end - to);
        let product =
            (lasting * lasting + passing * passing * across) * width + lasting * passing * edges;
        at_ends * product / (lasting + passing * across)
    }

    /// A stationary source, seen under the push.
    pub(crate) fn start(&self, random: &mut Random) -> Walker {
        let Push { start, end, tilt } = self.push;
        let [own, tilted] = self.laws;
        let mut pieces = [Piece { length: 0.0, held: None }; 5];
        pieces[4].length = f64::INFINITY;
        if tilt != 0.0 {
            let (first, last, calm) = if random.uniform() < self.event_chances[1] {
                let first = random.uniform() < self.on_chances[0];
                let last = random.uniform() < self.on_chances[1];
                // The time since the last event is exponential, given that it falls within
                // the push.
                let calm = -(-self.event_chances[0] * random.uniform()).ln_1p() / tilted.rate();
                (first, last, calm.min(end - start))
            } else {
                let state = random.uniform() < self.calm_chance;
                (state, state, end - start)
            };
            // The state at the start of the push has held since the free chain's last event.
            let before =
                if start > 0.0 { start.min(exponential(random) / own.rate()) } else { 0.0 };
            pieces[0].length = start - before;
            pieces[1] = Piece { length: before, held: Some(first) };
            pieces[2].length = end - start - calm;
            pieces[3] = Piece { length: calm, held: Some(last) };
        }
        Walker::new(self.peak, pieces, self.laws, random)
    }
}

/// Starts every source of these kinds, one after another.
pub(crate) fn start_all(
    kinds: &[Source],
    (push, twists): (Push, &[Twist]),
    walkers: &mut Vec<Walker>,
    random: &mut Random,
) {
    walkers.clear();
    for (index, kind) in kinds.iter().enumerate() {
        let starter = Starter::new(kind, index, push, twists);
        walkers.extend((0..kind.count as usize).map(|_| starter.start(random)));
    }
}
