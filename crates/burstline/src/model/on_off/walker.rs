//! The exact path of one source, at a cost that does not grow with how often it switches.
//!
//! A two-state chain draws its state afresh at the events of a Poisson process. Given how many of
//! those draws say on and off, its time on in a long stretch is a beta variable.

use rand_distr::{Beta, Exp1, StandardNormal};

use super::Switch;
use super::jobs::poisson;
use crate::numeric::random::Random;

/// With more on-periods than this in a stretch, one leap costs less than following them.
const LEAP_FROM: f64 = 6.0;
/// With more than this, the time on is normal to a part in 1e5.
const NORMAL_FROM: f64 = 1e10;

/// A stretch of one path, with one law.
#[derive(Debug, Clone, Copy)]
pub(super) struct Piece {
    pub length: f64,
    /// The state that the source takes and keeps, or `None` if it switches freely.
    pub held: Option<bool>,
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

impl Walker {
    /// A stationary source that goes through these pieces, by its own law and by its tilted one.
    pub(super) fn new(
        peak: f64,
        pieces: [Piece; 5],
        laws: [Switch; 2],
        random: &mut Random,
    ) -> Self {
        let on = laws[0].draw_state(random);
        let switch = laws[0];
        let mut walker = Self {
            peak,
            on,
            wait: 0.0,
            switch,
            left: 0.0,
            time_on: 0.0,
            periods: 0.0,
            pieces,
            piece: 0,
            laws,
        };
        walker.enter(0, random);
        walker.periods = f64::from(walker.on);
        walker
    }

    /// Starts the first piece, from this one on, that has any length.
    fn enter(&mut self, first: usize, random: &mut Random) {
        for index in first..self.pieces.len() {
            let Piece { length, held } = self.pieces[index];
            if held == Some(true) && !self.on {
                self.periods += 1.0;
            }
            self.piece = index;
            self.left = length;
            self.on = held.unwrap_or(self.on);
            if length > 0.0 {
                let still = Switch { up: 0.0, down: 0.0 };
                let is_tilted = index == 2;
                self.switch =
                    if held.is_some() { still } else { self.laws[usize::from(is_tilted)] };
                self.draw_wait(random);
                return;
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
        self.wait -= time;
        self.left -= time;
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
            self.periods += f64::from(self.on);
            let stretch = time.min(self.left);
            let Switch { up, down } = self.switch;
            // The mean number of on-periods against the limit, with no division.
            if up * down * stretch > LEAP_FROM * (up + down) {
                let leapt = stretch * self.leap(stretch, random);
                time_on += leapt;
                self.time_on += leapt;
                self.periods += self.switch.cycles() * stretch;
                time -= stretch;
                self.left -= stretch;
            }
            self.draw_wait(random);
        }
        self.peak * (time_on + self.pass(time))
    }

    /// Draws the share of a stretch that is spent on, and the state at its end.
    fn leap(&mut self, stretch: f64, random: &mut Random) -> f64 {
        let switch = self.switch;
        let first = self.on;
        let mean_on = switch.up * stretch;
        let mean_off = switch.down * stretch;
        self.on = switch.draw_state(random);
        if switch.cycles() * stretch > NORMAL_FROM {
            let deviation = (2.0 * switch.spread() / (mean_on + mean_off)).sqrt();
            return switch.share_on() + deviation * random.draw(StandardNormal);
        }
        let ons = poisson(mean_on, random);
        let offs = poisson(mean_off, random);
        // Each event is as likely as any other to be the last.
        self.on = if ons + offs > 0.0 { random.uniform() * (ons + offs) < ons } else { first };
        // The state at the start holds until the first event, so it counts as one more draw.
        let share = if first { Beta::new(ons + 1.0, offs) } else { Beta::new(ons, offs + 1.0) };
        // If no draw differs from it there is no such law, and the state holds throughout.
        share.map_or(f64::from(first), |law| random.draw(law))
    }
}

pub(crate) fn exponential(random: &mut Random) -> f64 {
    random.draw(Exp1)
}
