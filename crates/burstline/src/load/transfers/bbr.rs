//! The first version of BBR, which paces itself at the rate that it has seen, and disregards loss.
//!
//! Windows are in segments, and times in seconds.

use super::flow::Answer;
use crate::trace::transfers::FIRST_SEGMENTS;

/// The gain at the start, which doubles the rate in each round trip.
const START_GAIN: f64 = 2.885;
/// The start ends after so many round trips in which the rate has not grown so much.
const ROUNDS_OF_NO_GROWTH: u32 = 3;
const GROWTH: f64 = 1.25;
/// Then each of these gains lasts for a round trip, in turn.
const CYCLE: [f64; 8] = [1.25, 0.75, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0];
const WINDOW_GAIN: f64 = 2.0;
/// The segments that Linux adds for batching, and for acknowledgements that come in bunches.
const SPARE_SEGMENTS: f64 = 6.0;
const LEAST_WINDOW: f64 = 4.0;
const ROUNDS_REMEMBERED: usize = 10;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting { best: f64, rounds: u32 },
    Draining,
    Cycling { phase: usize, since: f64 },
}

pub(super) struct Bbr {
    pub window: f64,
    /// In segments a second.
    pub pacing_rate: f64,
    stage: Stage,
    least_round_trip: f64,
    /// The highest rate in each of the last round trips, and the highest of those.
    rates: [f64; ROUNDS_REMEMBERED],
    rate: f64,
    round: usize,
    round_start: f64,
}

impl Bbr {
    pub fn new(round_trip: f64) -> Self {
        let window = f64::from(FIRST_SEGMENTS);
        Self {
            window,
            pacing_rate: START_GAIN * window / round_trip,
            stage: Stage::Starting { best: 0.0, rounds: 0 },
            least_round_trip: round_trip,
            rates: [0.0; ROUNDS_REMEMBERED],
            rate: 0.0,
            round: 0,
            round_start: f64::NEG_INFINITY,
        }
    }

    /// `rate` is that at which segments arrived while this one was in flight. It says little of the
    /// link unless the sender `has_more`.
    pub fn take(&mut self, answer: &Answer, rate: f64, in_flight: f64, has_more: bool) {
        self.least_round_trip = self.least_round_trip.min(answer.round_trip());
        let is_new_round = answer.sent >= self.round_start && has_more;
        if is_new_round {
            self.round_start = answer.time;
            self.round += 1;
            self.rates[self.round % ROUNDS_REMEMBERED] = 0.0;
            self.rate = self.rates.into_iter().fold(0.0, f64::max);
        }
        let own = &mut self.rates[self.round % ROUNDS_REMEMBERED];
        *own = own.max(rate);
        self.rate = self.rate.max(rate);
        let in_pipe = self.rate * self.least_round_trip;
        self.stage = self.next_stage(answer, is_new_round, in_flight - SPARE_SEGMENTS, in_pipe);
        let (pacing_gain, window_gain) = match self.stage {
            Stage::Starting { .. } => (START_GAIN.max(self.pacing_rate / self.rate), START_GAIN),
            Stage::Draining => (START_GAIN.recip(), START_GAIN),
            Stage::Cycling { phase, .. } => (CYCLE[phase], WINDOW_GAIN),
        };
        self.pacing_rate = pacing_gain * self.rate;
        let wanted = window_gain * in_pipe + SPARE_SEGMENTS;
        self.window = match self.stage {
            Stage::Starting { .. } if self.window < wanted || self.round <= 1 => self.window + 1.0,
            Stage::Starting { .. } => self.window,
            _ => wanted.min(self.window + 1.0),
        }
        .max(LEAST_WINDOW);
    }

    fn next_stage(
        &self,
        answer: &Answer,
        is_new_round: bool,
        in_flight: f64,
        in_pipe: f64,
    ) -> Stage {
        let since = answer.time;
        match self.stage {
            Stage::Starting { best, .. } if is_new_round && self.rate >= GROWTH * best => {
                Stage::Starting { best: self.rate, rounds: 0 }
            }
            Stage::Starting { best, rounds } if is_new_round => match rounds + 1 {
                ROUNDS_OF_NO_GROWTH => Stage::Draining,
                rounds => Stage::Starting { best, rounds },
            },
            // Senders start the cycle at different places, though never by slowing down.
            Stage::Draining if in_flight <= in_pipe => {
                Stage::Cycling { phase: (2 + self.round % 7) % CYCLE.len(), since }
            }
            Stage::Cycling { phase, since: began } => {
                let gain = CYCLE[phase];
                let has_lasted = answer.time - began > self.least_round_trip;
                let is_over = if gain > 1.0 {
                    has_lasted && (answer.lost_before > 0 || in_flight >= gain * in_pipe)
                } else {
                    has_lasted || (gain < 1.0 && in_flight <= in_pipe)
                };
                let next = Stage::Cycling { phase: (phase + 1) % CYCLE.len(), since };
                if is_over { next } else { self.stage }
            }
            stage => stage,
        }
    }
}
