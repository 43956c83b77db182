//! CUBIC (RFC 9438) with the slow start of Linux, which stands for every sender that goes by loss.
//!
//! Windows are in segments, and times in seconds.

use super::flow::Answer;
use crate::trace::transfers::FIRST_SEGMENTS;

/// The share of its window that a sender keeps after a loss.
const KEPT: f64 = 0.7;
const CURVE: f64 = 0.4;
/// What keeps it as fast as Reno, in segments for each round trip.
const RENO_GROWTH: f64 = 3.0 * (1.0 - KEPT) / (1.0 + KEPT);
/// Before its first loss, it grows by at least this share in a round trip.
const FIRST_GROWTH: f64 = 0.05;

// Slow start ends once acknowledgements come in a long train, or the round trip has risen (HyStart).
const LEAST_WINDOW_TO_END: f64 = 16.0;
const TRAIN_GAP: f64 = 0.002;
const TRAIN_ALLOWANCE: f64 = 0.001;
const SAMPLES_OF_ROUND: u32 = 8;
const LEAST_RISE: f64 = 0.004;
const MOST_RISE: f64 = 0.016;

pub(super) struct Cubic {
    pub window: f64,
    pub threshold: f64,
    least_round_trip: f64,
    round: Round,
    /// The window at the last loss.
    last_top: f64,
    epoch: Option<Epoch>,
}

/// One round trip of slow start.
#[derive(Clone, Copy)]
struct Round {
    start: f64,
    train_end: f64,
    samples: u32,
    least_round_trip: f64,
}

/// The growth since a loss, or since slow start.
#[derive(Clone, Copy)]
struct Epoch {
    /// The window and the time at which the curve is flat.
    top: f64,
    top_time: f64,
    reno_window: f64,
}

impl Round {
    fn starting(start: f64) -> Self {
        Self { start, train_end: start, samples: 0, least_round_trip: f64::INFINITY }
    }
}

impl Cubic {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            window: FIRST_SEGMENTS.into(),
            threshold: f64::INFINITY,
            least_round_trip: f64::INFINITY,
            round: Round::starting(f64::NEG_INFINITY),
            last_top: 0.0,
            epoch: None,
        }
    }

    /// The segments a second of a sender that spreads its window over the round trip.
    pub fn pacing_rate(&self, round_trip: f64) -> f64 {
        let gain = if self.window < self.threshold / 2.0 { 2.0 } else { 1.2 };
        gain * self.window / round_trip
    }

    /// `used` is the most that was in flight lately. A window that is not used does not grow.
    #[inline(always)]
    pub fn grow(&mut self, answer: &Answer, used: f64, is_paced: bool) {
        self.least_round_trip = self.least_round_trip.min(answer.round_trip());
        if self.window < self.threshold {
            if self.has_filled_link(answer, is_paced) {
                self.threshold = self.window;
            } else if self.window < 2.0 * used {
                self.window += 1.0;
            }
        } else if used + 1.0 > self.window {
            self.window += self.step(answer.time);
        }
    }

    #[inline(always)]
    fn has_filled_link(&mut self, answer: &Answer, is_paced: bool) -> bool {
        if answer.sent >= self.round.start {
            self.round = Round::starting(answer.time);
        }
        if self.window < LEAST_WINDOW_TO_END {
            return false;
        }
        let round = &mut self.round;
        if answer.time - round.train_end <= TRAIN_GAP {
            round.train_end = answer.time;
            let longest =
                (self.least_round_trip + TRAIN_ALLOWANCE) * if is_paced { 1.0 } else { 0.5 };
            if answer.time - round.start > longest {
                return true;
            }
        }
        round.least_round_trip = round.least_round_trip.min(answer.round_trip());
        round.samples += 1;
        let rise = (self.least_round_trip / 8.0).clamp(LEAST_RISE, MOST_RISE);
        round.samples > SAMPLES_OF_ROUND && round.least_round_trip > self.least_round_trip + rise
    }

    /// What one acknowledgement adds after slow start.
    #[inline(always)]
    fn step(&mut self, now: f64) -> f64 {
        let window = self.window;
        let top = self.last_top.max(window);
        let epoch = self.epoch.get_or_insert_with(|| Epoch {
            top,
            top_time: now + ((top - window) / CURVE).cbrt(),
            reno_window: window,
        });
        let each = window.recip();
        epoch.reno_window += RENO_GROWTH * each;
        let on_curve = epoch.top + CURVE * (now + self.least_round_trip - epoch.top_time).powi(3);
        let least = if self.last_top == 0.0 { FIRST_GROWTH } else { 0.0 };
        ((on_curve.max(epoch.reno_window) - window) * each).clamp(least, 0.5)
    }

    pub fn note_loss(&mut self) {
        // A sender that lost sooner than last time makes room for the newcomer.
        let share = if self.window < self.last_top { (1.0 + KEPT) / 2.0 } else { 1.0 };
        self.last_top = share * self.window;
        self.threshold = (KEPT * self.window).floor().max(2.0);
        self.epoch = None;
    }

    pub fn time_out(&mut self) {
        *self = Self { window: 1.0, threshold: self.threshold, ..Self::new() };
    }

    /// Goes on after a silence of so many seconds. Each time-out within it halves the window.
    pub fn resume(&mut self, silence: f64, time_out: f64) {
        if let Some(epoch) = &mut self.epoch {
            epoch.top_time += silence;
        }
        if silence > time_out {
            self.threshold = self.threshold.max(0.75 * self.window);
            let halved = self.window * (-(silence / time_out).floor()).exp2();
            self.window = halved.floor().max(self.window.min(FIRST_SEGMENTS.into()));
        }
    }
}
