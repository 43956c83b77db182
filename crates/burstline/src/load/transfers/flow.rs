//! One sender, as its transfers pass through the port.
//!
//! Every time here is that of the port. A segment that leaves it is answered one round trip later by
//! the next segments that reach it, so the two halves of the path need not be told apart.

use std::collections::VecDeque;

use super::port::Port;
use super::window::{Flight, Window};
use super::workload::Run;
use crate::trace::transfers::{FIRST_SEGMENTS, Sender, Transfer};

/// The most that Linux keeps in flight by default, in bytes.
const LARGEST_WINDOW: f64 = 4e6;
/// What Linux adds to the round trip for a time-out, and for a probe after several segments.
const LEAST_TIME_OUT: f64 = 0.2;
const PROBE_ALLOWANCE: f64 = 0.002;
const MOST_DOUBLINGS: i32 = 6;
/// An even beat of so many bytes a second is that of a gigabit link, which leaves bursts whole.
const FASTEST_PACE: f32 = 1e8;
const NEVER: f64 = f64::INFINITY;

/// The acknowledgement of one segment.
#[derive(Clone, Copy)]
pub(super) struct Answer {
    pub time: f64,
    pub sent: f64,
    /// The segments just before it that were dropped, which it reveals.
    pub lost_before: u32,
    /// Those of them that a recovery waits for.
    pub repairs_lost: u32,
    /// How many had been acknowledged when it was sent, and when the last of those was.
    pub delivered_before: u32,
    pub delivered_at: f64,
}

impl Answer {
    #[inline(always)]
    pub fn round_trip(&self) -> f64 {
        self.time - self.sent
    }
}

pub(super) struct Flow<'a> {
    sender: &'a Sender,
    /// The transfer that is under way or due, and those after it.
    transfers: &'a [Transfer],
    /// Its place in the list of times.
    place: usize,
    shift: f64,
    /// When its user began to wait.
    began: f64,
    /// When its handshake, or else its first segment, reaches the port.
    starts: f64,
    is_opening: bool,
    unsent: u64,
    /// Segments that were dropped: known to the sender, and not yet revealed by any answer.
    to_resend: u32,
    unnoticed: u32,
    unnoticed_repairs: u32,
    /// The dropped ones that have yet to pass the port, noticed or not.
    missing: u32,
    in_flight: u32,
    most_in_flight: f64,
    answers: VecDeque<Answer>,
    window: Window,
    /// The seconds for each byte at the sender's own pace, and at the speed of its own link.
    pace: Option<f64>,
    line: f64,
    /// What is added to each packet.
    framing: f64,
    next_send: f64,
    segments_sent: u32,
    last_sent: f64,
    delivered: u32,
    delivered_at: f64,
    smoothed_round_trip: f64,
    /// The probes and the time-outs since the last answer.
    tries: i32,
}

impl<'a> Flow<'a> {
    /// `answers` is room to use again. The sender's own link takes `line` seconds for a byte.
    #[inline(always)]
    pub fn new(
        run: &Run<'a>,
        jitter: f64,
        line: f64,
        extra: f64,
        answers: VecDeque<Answer>,
    ) -> Self {
        let sender = run.sender;
        let round_trip = f64::from(sender.round_trip);
        let window = sender.window.map_or(LARGEST_WINDOW, f64::from);
        let each_byte = |rate: f32| f64::from(rate).recip();
        let own_link = sender.pace.filter(|&pace| pace >= FASTEST_PACE);
        Self {
            sender,
            transfers: run.transfers,
            place: run.place,
            shift: run.shift + jitter,
            began: 0.0,
            starts: NEVER,
            is_opening: false,
            unsent: 0,
            to_resend: 0,
            unnoticed: 0,
            unnoticed_repairs: 0,
            missing: 0,
            in_flight: 0,
            most_in_flight: (window / f64::from(sender.segment)).max(1.0),
            answers,
            window: Window::new(sender.is_bbr, round_trip),
            pace: sender.pace.filter(|_| own_link.is_none()).map(each_byte),
            line: own_link.filter(|_| line > 0.0).map_or(line, each_byte),
            framing: f64::from(sender.framing) + extra,
            next_send: f64::NEG_INFINITY,
            segments_sent: 0,
            last_sent: 0.0,
            delivered: 0,
            delivered_at: 0.0,
            smoothed_round_trip: round_trip,
            tries: 0,
        }
    }

    /// Sets the time of its first step, and gives it.
    pub fn begin(&mut self) -> f64 {
        self.schedule(None);
        self.starts
    }

    pub fn take_room(&mut self) -> VecDeque<Answer> {
        self.answers.clear();
        std::mem::take(&mut self.answers)
    }

    /// Sets the start of the next transfer, given when the one before arrived.
    fn schedule(&mut self, arrived: Option<f64>) {
        let transfer = &self.transfers[0];
        let round_trip = f64::from(self.sender.round_trip);
        let asked = match arrived.zip(transfer.pause) {
            Some((arrived, pause)) => arrived + f64::from(pause),
            None => transfer.asked + self.shift,
        };
        // With no request, the way from the sender still takes half a round trip.
        self.began = if transfer.is_requested { asked } else { asked - round_trip / 2.0 };
        self.is_opening = transfer.has_handshake;
        let lead = if self.is_opening { round_trip } else { self.time_to_answer() };
        self.starts = (asked + lead).max(arrived.unwrap_or(f64::NEG_INFINITY));
    }

    fn time_to_answer(&self) -> f64 {
        let transfer = &self.transfers[0];
        if transfer.is_requested { f64::from(self.sender.round_trip + transfer.think) } else { 0.0 }
    }

    /// Does all that is due, and gives the time at which more is, unless it has finished. Each
    /// transfer's seconds go into `times`.
    #[inline(always)]
    pub fn advance(&mut self, now: f64, port: &mut Port, times: &mut [f32]) -> Option<f64> {
        if self.is_opening {
            self.is_opening = false;
            self.starts = now + port.wait(now) + self.time_to_answer();
            return Some(self.starts);
        }
        while let Some(answer) = self.answers.front().copied().filter(|it| it.time <= now) {
            self.answers.pop_front();
            self.take(&answer);
        }
        if self.starts <= now {
            self.start(now);
        }
        let mut is_forced = self.is_stalled() && self.timer() <= now && self.expire(now);
        while is_forced || (self.may_send() && self.next_send <= now) {
            is_forced = false;
            let Some(arrived) = self.send(now, port) else { continue };
            if self.unsent == 0 && self.missing == 0 {
                times[self.place] = (arrived - self.began) as f32;
                self.place += 1;
                self.transfers = self.transfers.get(1..).filter(|rest| !rest.is_empty())?;
                self.schedule(Some(arrived));
                return Some(self.starts);
            }
        }
        let own = if self.may_send() { self.next_send } else { NEVER };
        let heard = self.answers.front().map_or_else(|| self.timer(), |answer| answer.time);
        Some(own.min(heard))
    }

    fn start(&mut self, now: f64) {
        self.starts = NEVER;
        self.unsent = self.transfers[0].size;
        if self.in_flight == 0 && self.segments_sent > 0 {
            self.window.resume(now - self.last_sent, self.smoothed_round_trip + LEAST_TIME_OUT);
        }
    }

    #[inline(always)]
    fn take(&mut self, answer: &Answer) {
        self.in_flight -= 1 + answer.lost_before;
        self.to_resend += answer.lost_before;
        self.delivered = self.delivered.wrapping_add(1);
        self.delivered_at = answer.time;
        self.smoothed_round_trip += (answer.round_trip() - self.smoothed_round_trip) / 8.0;
        self.tries = 0;
        let flight = Flight {
            in_flight: self.in_flight.into(),
            delivered: self.delivered,
            has_more: self.unsent > 0,
            to_resend: self.to_resend,
            is_paced: self.pace.is_some(),
        };
        self.window.take(answer, &flight);
    }

    #[inline(always)]
    fn may_send(&self) -> bool {
        let with_one_more = f64::from(self.in_flight + 1);
        let has_new = self.unsent > 0 && with_one_more <= self.most_in_flight;
        (has_new || self.to_resend > 0) && with_one_more <= self.window.size()
    }

    /// Sends a segment, and gives the time at which it has arrived, unless it was dropped.
    #[inline(always)]
    fn send(&mut self, now: f64, port: &mut Port) -> Option<f64> {
        let segment = u64::from(self.sender.segment);
        let is_resent = self.to_resend > 0;
        let payload = segment.min(if is_resent { self.transfers[0].size } else { self.unsent });
        if is_resent {
            self.to_resend -= 1;
            self.missing -= 1;
        } else {
            self.unsent -= payload;
        }
        if self.in_flight == 0 {
            self.delivered_at = now;
        }
        self.in_flight += 1;
        self.last_sent = now;
        let is_repair =
            self.window.note_sent(now, self.in_flight.into(), self.smoothed_round_trip, is_resent);
        self.segments_sent = self.segments_sent.saturating_add(1);
        self.next_send = now + self.gap(payload as f64);
        let Some(arrived) = port.send(now, payload as f64 + self.framing) else {
            self.unnoticed += 1;
            self.unnoticed_repairs += u32::from(is_repair);
            self.missing += 1;
            return None;
        };
        self.answers.push_back(Answer {
            time: arrived + f64::from(self.sender.round_trip),
            sent: now,
            lost_before: std::mem::take(&mut self.unnoticed),
            repairs_lost: std::mem::take(&mut self.unnoticed_repairs),
            delivered_before: self.delivered,
            delivered_at: self.delivered_at,
        });
        Some(arrived)
    }

    /// The seconds from a segment to the next. Linux does not pace a connection's first window.
    #[inline(always)]
    fn gap(&self, payload: f64) -> f64 {
        let least = payload * self.line;
        match self.window.pacing_rate(self.pace.is_some(), self.smoothed_round_trip) {
            Some(rate) if self.segments_sent >= FIRST_SEGMENTS => {
                rate.recip().max(payload * self.pace.unwrap_or(0.0)).max(least)
            }
            _ => least,
        }
    }

    /// Whether all that is in flight was dropped, so that no answer will come.
    #[inline(always)]
    fn is_stalled(&self) -> bool {
        self.unnoticed > 0 && self.answers.is_empty()
    }

    fn may_probe(&self) -> bool {
        self.tries == 0 && !self.window.is_recovering()
    }

    /// When a stalled sender acts.
    fn timer(&self) -> f64 {
        if !self.is_stalled() {
            return NEVER;
        }
        let time_out = self.smoothed_round_trip + LEAST_TIME_OUT;
        let wait = if self.may_probe() && self.in_flight > 1 {
            time_out.min(2.0 * self.smoothed_round_trip + PROBE_ALLOWANCE)
        } else {
            time_out * f64::from((self.tries - 1).clamp(0, MOST_DOUBLINGS)).exp2()
        };
        self.last_sent.max(self.delivered_at) + wait
    }

    /// Sends a probe for the loss (RFC 8985), or else gives up all that is in flight. Either way one
    /// segment must then go.
    #[cold]
    fn expire(&mut self, now: f64) -> bool {
        let given_up = if self.may_probe() {
            u32::from(self.unsent == 0)
        } else {
            self.window.time_out(now);
            self.unnoticed
        };
        self.unnoticed -= given_up;
        self.unnoticed_repairs = self.unnoticed_repairs.min(self.unnoticed);
        self.in_flight -= given_up;
        self.to_resend += given_up;
        self.tries += 1;
        true
    }
}
