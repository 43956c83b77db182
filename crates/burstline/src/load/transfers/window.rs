//! How much a sender may have in flight: its congestion control, and its recovery from a loss.

use super::bbr::Bbr;
use super::cubic::Cubic;
use super::flow::Answer;

pub(super) struct Window {
    control: Control,
    recovery: Option<Recovery>,
    /// The most segments that were in flight lately, and when.
    used: f64,
    used_at: f64,
}

enum Control {
    Cubic(Cubic),
    Bbr(Box<Bbr>),
}

/// The time from a loss until all that was sent before has arrived. A later loss cuts the window
/// again.
struct Recovery {
    began: f64,
    /// It ends when a segment that was sent at this time, or later, is acknowledged.
    until: f64,
    /// Its own lost segments that have yet to be sent again.
    to_repair: u32,
    /// The window when it began, and the segments that have arrived and left since.
    window_before: f64,
    delivered: f64,
    sent: f64,
    allowed: f64,
    /// After a time-out the sender starts afresh, and cuts its window no more for the same losses.
    is_after_time_out: bool,
}

impl Window {
    #[inline(always)]
    pub fn new(is_bbr: bool, round_trip: f64) -> Self {
        let control = if is_bbr {
            Control::Bbr(Box::new(Bbr::new(round_trip)))
        } else {
            Control::Cubic(Cubic::new())
        };
        Self { control, recovery: None, used: 0.0, used_at: 0.0 }
    }

    #[inline(always)]
    pub fn size(&self) -> f64 {
        match &self.recovery {
            Some(recovery) if !recovery.is_after_time_out => recovery.allowed,
            _ => self.own_size(),
        }
    }

    #[inline(always)]
    fn own_size(&self) -> f64 {
        match &self.control {
            Control::Cubic(cubic) => cubic.window,
            Control::Bbr(bbr) => bbr.window,
        }
    }

    pub fn is_recovering(&self) -> bool {
        self.recovery.is_some()
    }

    /// The segments a second that it is spread out at, if it is.
    #[inline(always)]
    pub fn pacing_rate(&self, is_paced: bool, round_trip: f64) -> Option<f64> {
        match &self.control {
            Control::Cubic(cubic) => is_paced.then(|| cubic.pacing_rate(round_trip)),
            Control::Bbr(bbr) => Some(bbr.pacing_rate),
        }
    }

    /// Gives whether the segment is one that the recovery waits for.
    #[inline(always)]
    pub fn note_sent(
        &mut self,
        now: f64,
        in_flight: f64,
        round_trip: f64,
        is_resent: bool,
    ) -> bool {
        if in_flight >= self.used || now - self.used_at > 2.0 * round_trip {
            self.used = in_flight;
            self.used_at = now;
        }
        let Some(recovery) = &mut self.recovery else { return false };
        recovery.sent += 1.0;
        let is_repair = is_resent && (recovery.to_repair > 0 || recovery.is_after_time_out);
        if is_repair {
            recovery.to_repair = recovery.to_repair.saturating_sub(1);
            recovery.until = now;
        }
        is_repair
    }

    #[inline(always)]
    pub fn take(&mut self, answer: &Answer, state: &Flight) {
        match &mut self.recovery {
            Some(recovery) if answer.sent <= recovery.began => {
                recovery.to_repair += answer.lost_before;
            }
            Some(recovery) => recovery.to_repair += answer.repairs_lost,
            None if state.to_resend > 0 => self.begin_recovery(answer.time, state.to_resend, false),
            None => {}
        }
        let is_cut = self.recovery.as_ref().is_some_and(|it| !it.is_after_time_out);
        match &mut self.control {
            Control::Cubic(_) if is_cut => {}
            Control::Cubic(cubic) => cubic.grow(answer, self.used, state.is_paced),
            Control::Bbr(bbr) => {
                bbr.take(answer, state.rate(answer), state.in_flight, state.has_more)
            }
        }
        if self.recovery.is_some() {
            self.recover(answer, state);
        }
    }

    fn begin_recovery(&mut self, now: f64, to_repair: u32, is_after_time_out: bool) {
        let window_before = self.own_size();
        if let Control::Cubic(cubic) = &mut self.control {
            if self.recovery.is_none() {
                cubic.note_loss();
            }
            if is_after_time_out {
                cubic.time_out();
            }
        }
        self.recovery = Some(Recovery {
            began: now,
            until: now,
            to_repair,
            window_before,
            delivered: 0.0,
            sent: 0.0,
            allowed: 1.0,
            is_after_time_out,
        });
    }

    fn recover(&mut self, answer: &Answer, state: &Flight) {
        let Some(recovery) = &mut self.recovery else { return };
        let in_flight = state.in_flight;
        recovery.delivered += 1.0;
        let more = match &self.control {
            // The window falls in step with the acknowledgements (RFC 6937).
            Control::Cubic(cubic) if in_flight > cubic.threshold => {
                let share = cubic.threshold / recovery.window_before;
                (recovery.delivered * share).ceil() - recovery.sent
            }
            Control::Cubic(cubic) => {
                let owed = (recovery.delivered - recovery.sent).max(1.0);
                let is_safe = answer.lost_before == 0 && answer.sent >= recovery.began;
                (owed + f64::from(is_safe)).min(cubic.threshold - in_flight)
            }
            // For a round trip it only replaces what has arrived.
            Control::Bbr(_) if answer.sent < recovery.began => 1.0,
            Control::Bbr(bbr) => (bbr.window - in_flight).min(2.0),
        };
        let least = if recovery.sent == 0.0 || in_flight == 0.0 { 1.0 } else { 0.0 };
        recovery.allowed = in_flight + more.max(least);
        let waiting = if recovery.is_after_time_out { state.to_resend } else { recovery.to_repair };
        if answer.sent >= recovery.until && waiting == 0 {
            if let Control::Cubic(cubic) = &mut self.control
                && !recovery.is_after_time_out
            {
                cubic.window = cubic.threshold;
            }
            self.recovery = None;
        }
    }

    pub fn time_out(&mut self, now: f64) {
        self.begin_recovery(now, 0, true);
        if let Control::Bbr(bbr) = &mut self.control {
            bbr.window = 1.0;
        }
    }

    /// Goes on after a silence of so many seconds.
    pub fn resume(&mut self, silence: f64, time_out: f64) {
        if let Control::Cubic(cubic) = &mut self.control {
            cubic.resume(silence, time_out);
        }
    }
}

/// A sender's segments, just after an acknowledgement.
pub(super) struct Flight {
    pub in_flight: f64,
    pub delivered: u32,
    /// Whether any wait to be sent, and how many to be sent again.
    pub has_more: bool,
    pub to_resend: u32,
    pub is_paced: bool,
}

impl Flight {
    /// The segments a second that arrived while the answered one was in flight.
    fn rate(&self, answer: &Answer) -> f64 {
        let arrived = self.delivered.wrapping_sub(answer.delivered_before);
        f64::from(arrived) / (answer.time - answer.delivered_at)
    }
}
