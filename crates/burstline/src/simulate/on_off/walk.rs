//! Arrivals less services at an exponential server, looking back from now.
//!
//! Near a barrier the walk is followed from one service to the next. Elsewhere it leaps, exactly,
//! over stretches in which Chernoff's bound leaves it less than a chance in a million to touch one.
//! So the cost of a path grows with the logarithm of its length and of the buffer.

use crate::model::on_off::Source;
use crate::model::on_off::jobs::{Intensity, poisson};
use crate::model::on_off::push::{Push, Twist, start_all};
use crate::model::on_off::walker::{Walker, exponential};
use crate::numeric::random::Random;

/// The exponent of the bound for a leap of no length.
const FULL_EXPONENT: f64 = 24.0;
/// The least that a leap may leave of it.
const LEAST_EXPONENT: f64 = 14.0;
/// Nearer to a barrier than this, a leap is too short to pay.
const NEAR: f64 = 30.0;

/// Which barrier the walk met first.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Barrier {
    Top,
    Bottom,
}

#[derive(Default)]
pub(super) struct Walk {
    pub walkers: Vec<Walker>,
    /// Arrivals less services so far.
    pub level: f64,
    /// The distance to the top. Kept apart from the level, it has its digits when it is small.
    room: f64,
    /// Whether the walk ends at -1.
    has_bottom: bool,
    pub met: Option<Barrier>,
    last_leap: f64,
    /// The work done on all paths so far, in random draws.
    pub cost: f64,
    services: Vec<f64>,
    intensity: Intensity,
}

impl Walk {
    pub(super) fn restart(
        &mut self,
        kinds: &[Source],
        push: (Push, &[Twist]),
        (top, has_bottom): (f64, bool),
        random: &mut Random,
    ) {
        start_all(kinds, push, &mut self.walkers, random);
        self.level = 0.0;
        self.room = top;
        self.has_bottom = has_bottom;
        self.met = None;
        self.last_leap = f64::INFINITY;
        self.cost += 20.0 * self.walkers.len() as f64;
    }

    /// The rate at which jobs arrive now, before any tilt of the jobs.
    pub(super) fn arrival_rate(&self) -> f64 {
        self.walkers.iter().filter(|walker| walker.on).map(|walker| walker.peak).sum()
    }

    /// Goes on for `time`, with arrivals `growth` times faster and services as much slower.
    pub(super) fn run(&mut self, mut time: f64, capacity: f64, growth: f64, random: &mut Random) {
        let service = capacity / growth;
        let crowd = self.walkers.len() as f64;
        while time > 0.0 && self.met != Some(Barrier::Bottom) {
            // A leap must pass enough services to pay for its look at every source.
            let shortest = time.min((4.0 + crowd / 8.0) / service);
            time -= match self.safe_leap((shortest, time), service, growth) {
                Some(leap) => self.leap(leap, service, growth, random),
                None => self.follow(time, service, growth, random),
            };
        }
    }

    /// Goes on under the true law until a barrier is met, for at most `time`.
    pub(super) fn run_to_a_barrier(&mut self, mut time: f64, capacity: f64, random: &mut Random) {
        let mut stretch = time.min(NEAR / capacity);
        while self.met.is_none() && stretch > 0.0 {
            self.run(stretch, capacity, 1.0, random);
            time -= stretch;
            stretch = time.min(2.0 * stretch);
        }
    }

    fn leap(&mut self, time: f64, service: f64, growth: f64, random: &mut Random) -> f64 {
        let mean: f64 = self.walkers.iter_mut().map(|walker| walker.advance(time, random)).sum();
        self.shift(poisson(growth * mean, random) - poisson(service * time, random));
        self.cost += 40.0 + 2.0 * self.walkers.len() as f64;
        time
    }

    /// Follows a few services. The walk only rises between them, so it peaks just before each.
    fn follow(&mut self, most: f64, service: f64, growth: f64, random: &mut Random) -> f64 {
        let mut times = std::mem::take(&mut self.services);
        let mut intensity = std::mem::take(&mut self.intensity);
        let mut now = 0.0;
        let count = 24 + self.walkers.len() / 2;
        times.clear();
        times.push(now);
        while now < most && times.len() <= count {
            now = most.min(now + exponential(random) / service);
            times.push(now);
        }
        intensity.clear(times.len() - 1);
        for walker in &mut self.walkers {
            intensity.add(walker, 0, &times, random);
        }
        for (mean, &end) in intensity.means(&times).zip(&times[1..]) {
            self.shift(poisson(growth * mean, random));
            // An interval that the end of the run cut short ends with no service.
            self.shift(if end < most { -1.0 } else { 0.0 });
        }
        self.cost += (6 * times.len() + 2 * self.walkers.len()) as f64;
        self.services = times;
        self.intensity = intensity;
        self.last_leap = now;
        now
    }

    fn shift(&mut self, by: f64) {
        self.level += by;
        self.room -= by;
        if self.met.is_none() && self.room <= 0.0 {
            self.met = Some(Barrier::Top);
        } else if self.met.is_none() && self.has_bottom && self.level < 0.0 {
            self.met = Some(Barrier::Bottom);
        }
    }

    /// A leap within these limits that almost surely passes no barrier, if there is one.
    fn safe_leap(&mut self, (least, most): (f64, f64), service: f64, growth: f64) -> Option<f64> {
        let depth = if self.has_bottom { self.level + 1.0 } else { f64::INFINITY };
        // Only the first barrier counts, so after that any leap is safe.
        if self.met.is_some() {
            return Some(most);
        } else if self.room.min(depth) < NEAR {
            return None;
        }
        let mut leap = (4.0 * self.last_leap).clamp(least, most);
        while leap >= least {
            self.cost += self.walkers.len() as f64;
            let longest =
                |distance: f64| self.longest(leap, FULL_EXPONENT / distance, service, growth);
            let allowed =
                longest(self.room).min(if self.has_bottom { longest(-depth) } else { leap });
            if allowed >= leap {
                // A leap that the end of the run cut short says little about the next.
                self.last_leap = if leap < most { leap } else { leap.max(self.last_leap) };
                return Some(leap);
            }
            leap = allowed.clamp(leap / 4.0, leap / 1.5);
        }
        None
    }

    /// The longest leap that the bound with this tilt allows, from what can happen within `leap`.
    fn longest(&self, leap: f64, tilt: f64, service: f64, growth: f64) -> f64 {
        let gain = growth * tilt.exp_m1();
        let mut slack = FULL_EXPONENT - LEAST_EXPONENT;
        let mut rate = service * (-tilt).exp_m1();
        for walker in &self.walkers {
            let reward = gain * walker.peak;
            if walker.wait >= leap {
                rate += if walker.on { reward } else { 0.0 };
                continue;
            }
            // A source that switches is taken at its worst, or by its martingale if that is better.
            let margin = walker.switch.rate() - reward.abs();
            if walker.left >= leap && margin > reward.abs() {
                let drift = reward * walker.switch.up / (walker.switch.rate() - reward);
                let start =
                    reward.abs() * (margin.recip() + if walker.on { walker.wait } else { 0.0 });
                if start + drift * leap < reward.max(0.0) * leap {
                    rate += drift;
                    slack -= start;
                    continue;
                }
            }
            rate += reward.max(0.0);
        }
        if slack > 0.0 { slack / rate.max(0.0) } else { 0.0 }
    }
}
