//! The exact path of one source, at a cost that does not grow with how often it switches.
//!
//! Both tricks here rest on one fact: a two-state chain draws its state afresh at the events of a
//! Poisson process. So the time on in a long stretch is a beta variable, and a path that must end
//! in a given state differs from a free one only after its last event.

use rand_distr::{Beta, Exp1, StandardNormal};

use super::jobs::poisson;
use super::{Source, Switch};
use crate::numeric::random::Random;

/// With more on-periods than this in a stretch, one leap costs less than following them.
const LEAP_FROM: f64 = 6.0;
/// With more than this, the time on is normal to a part in 1e5.
const NORMAL_FROM: f64 = 1e10;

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

/// A stretch of one path, with one law.
#[derive(Debug, Clone, Copy)]
struct Piece {
    length: f64,
    /// The state that the source takes and keeps, or `None` if it switches freely.
    held: Option<bool>,
}

/// One source on its way. All its times count from now, so they keep their digits on any path.
#[derive(Debug, Clone)]
pub(crate) struct Walker {
    pub peak: f64,
    pub on: bool,
    /// The time to its next switch, or to the end of the piece if that is sooner.
    pub wait: f64,
    /// The rates at which it switches, for as long as `left`. They are zero while it is held.
    pub switch: Switch,
    pub left: f64,
    /// Its time on and its on-periods so far. A leap adds only the mean number of those.
    pub time_on: f64,
    pub periods: f64,
    /// Free, held up to the push, tilted, held up to the end of the push, and free for ever.
    pieces: [Piece; 5],
    piece: usize,
    laws: [Switch; 2],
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
        let (first, last) = (tilted.up + own.down, own.up + tilted.down);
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

    /// A stationary source, seen under the push.
    pub(crate) fn start(&self, random: &mut Random) -> Walker {
        let (Push { start, end, tilt }, [own, tilted]) = (self.push, self.laws);
        let mut pieces = [Piece { length: 0.0, held: None }; 5];
        pieces[4].length = f64::INFINITY;
        if tilt != 0.0 {
            let (first, last, calm) = if random.uniform() < self.event_chances[1] {
                let [first, last] = self.on_chances.map(|chance| random.uniform() < chance);
                let calm = -(-self.event_chances[0] * random.uniform()).ln_1p() / tilted.rate();
                (first, last, calm.min(end - start))
            } else {
                let state = random.uniform() < self.calm_chance;
                (state, state, end - start)
            };
            let before =
                if start > 0.0 { start.min(exponential(random) / own.rate()) } else { 0.0 };
            pieces[0].length = start - before;
            pieces[1] = Piece { length: before, held: Some(first) };
            pieces[2].length = end - start - calm;
            pieces[3] = Piece { length: calm, held: Some(last) };
        }
        let (peak, on, laws) = (self.peak, own.draw_state(random), self.laws);
        let mut walker = Walker {
            peak,
            on,
            wait: 0.0,
            switch: own,
            left: 0.0,
            time_on: 0.0,
            periods: 0.0,
            pieces,
            piece: 0,
            laws,
        };
        walker.enter(0, random);
        walker.periods = f64::from(u8::from(walker.on));
        walker
    }
}

impl Walker {
    fn enter(&mut self, first: usize, random: &mut Random) {
        for index in first..self.pieces.len() {
            let Piece { length, held } = self.pieces[index];
            self.periods += f64::from(u8::from(held == Some(true) && !self.on));
            (self.piece, self.left, self.on) = (index, length, held.unwrap_or(self.on));
            if length > 0.0 {
                let still = Switch { up: 0.0, down: 0.0 };
                self.switch =
                    if held.is_some() { still } else { self.laws[usize::from(index == 2)] };
                return self.draw_wait(random);
            }
        }
    }

    fn draw_wait(&mut self, random: &mut Random) {
        let rate = if self.on { self.switch.down } else { self.switch.up };
        self.wait = self.left.min(exponential(random) / rate);
    }

    /// Lets time pass in which nothing happens.
    #[inline]
    pub(super) fn pass(&mut self, time: f64) -> f64 {
        (self.wait, self.left) = (self.wait - time, self.left - time);
        let time_on = if self.on { time } else { 0.0 };
        self.time_on += time_on;
        time_on
    }

    /// Moves on by `time`, and gives the mean number of jobs sent, before any tilt of the jobs.
    #[inline]
    pub(crate) fn advance(&mut self, mut time: f64, random: &mut Random) -> f64 {
        let mut time_on = 0.0;
        while self.wait < time {
            let ends_piece = self.wait >= self.left;
            time -= self.wait;
            time_on += self.pass(self.wait);
            if ends_piece {
                self.enter(self.piece + 1, random);
                continue;
            }
            self.on = !self.on;
            self.periods += f64::from(u8::from(self.on));
            let (stretch, Switch { up, down }) = (time.min(self.left), self.switch);
            if up * down * stretch > LEAP_FROM * (up + down) {
                let leapt = stretch * self.leap(stretch, random);
                (time_on, self.time_on) = (time_on + leapt, self.time_on + leapt);
                self.periods += self.switch.cycles() * stretch;
                (time, self.left) = (time - stretch, self.left - stretch);
            }
            self.draw_wait(random);
        }
        self.peak * (time_on + self.pass(time))
    }

    /// Draws the share of a stretch that is spent on, and the state at its end.
    fn leap(&mut self, stretch: f64, random: &mut Random) -> f64 {
        let (switch, first) = (self.switch, self.on);
        let (mean_on, mean_off) = (switch.up * stretch, switch.down * stretch);
        self.on = switch.draw_state(random);
        if switch.cycles() * stretch > NORMAL_FROM {
            let deviation = (2.0 * switch.spread() / (mean_on + mean_off)).sqrt();
            return switch.share_on() + deviation * random.draw(StandardNormal);
        }
        let (ons, offs) = (poisson(mean_on, random), poisson(mean_off, random));
        // Each event is as likely as any other to be the last.
        self.on = if ons + offs > 0.0 { random.uniform() * (ons + offs) < ons } else { first };
        let (ons, offs) = if first { (ons + 1.0, offs) } else { (ons, offs + 1.0) };
        Beta::new(ons, offs).map_or(f64::from(u8::from(first)), |law| random.draw(law))
    }
}

pub(crate) fn exponential(random: &mut Random) -> f64 {
    random.draw(Exp1)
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
