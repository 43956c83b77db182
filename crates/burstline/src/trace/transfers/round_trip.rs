//! The round trip of a connection, as seen from anywhere along its path.
//!
//! Each end answers what passes the capture after some least time. The two add up to the round trip.

use super::sending::Packet;
use crate::trace::headers::Segment;

/// QUIC hides what a packet answers, so only one that ends so many seconds of silence is timed.
const SILENCE: f64 = 0.2;

/// A time that is no shorter than the true one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Timing {
    pub seconds: f32,
    /// The most of it that can have been spent in the captured link's queue.
    pub doubt: f32,
}

/// What one end has sent that waits for an answer, and how soon it has answered the other.
#[derive(Default)]
pub(super) struct Answers {
    /// The end of some data, and a stamp, each with the time at which it passed.
    data: Option<(u32, f64)>,
    stamp: Option<(u32, f64)>,
    last_stamp: u32,
    last_time: Option<f64>,
    pub quickest: Option<Timing>,
}

/// Whether a number that wraps round has reached another.
#[inline(always)]
pub(super) fn has_reached(number: u32, mark: u32) -> bool {
    number.wrapping_sub(mark) as i32 >= 0
}

impl Timing {
    #[inline(always)]
    pub fn keep_if_less(self, least: &mut Option<Self>) {
        if least.is_none_or(|least| self.seconds < least.seconds) {
            *least = Some(self);
        }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { seconds: self.seconds + other.seconds, doubt: self.doubt + other.doubt }
    }
}

impl Answers {
    /// Takes a packet of this end. It gives whether that acknowledges data of the `other`.
    #[inline(always)]
    pub fn take(&mut self, other: &mut Self, packet: &Packet) -> bool {
        let Packet { time, ref segment, .. } = *packet;
        let silent_since = self.last_time.replace(time);
        if segment.has(Segment::QUIC) {
            let Some((_, sent)) = other.data.take() else { return false };
            if silent_since.is_none_or(|since| sent - since >= SILENCE) {
                self.time_answer(sent, packet);
            }
            return true;
        }
        if segment.has(Segment::STAMPED) {
            let echoed = other.stamp.take_if(|(stamp, _)| has_reached(segment.echo, *stamp));
            if let Some((_, sent)) = echoed.filter(|_| segment.has(Segment::ACK)) {
                self.time_answer(sent, packet);
            }
            // Only the first packet with a stamp surely left before the one that is echoed.
            if self.stamp.is_none() && segment.stamp != self.last_stamp {
                self.stamp = Some((segment.stamp, time));
            }
            self.last_stamp = segment.stamp;
        }
        let is_acknowledged = |(end, _): &mut (u32, f64)| {
            // A number far beyond the data is none of theirs.
            segment.has(Segment::ACK) && segment.acknowledged.wrapping_sub(*end) < 1 << 24
        };
        let Some((_, sent)) = other.data.take_if(is_acknowledged) else { return false };
        self.time_answer(sent, packet);
        true
    }

    #[inline(always)]
    fn time_answer(&mut self, sent: f64, answer: &Packet) {
        let timing = Timing { seconds: (answer.time - sent) as f32, doubt: answer.waited };
        timing.keep_if_less(&mut self.quickest);
    }

    /// Waits for an answer to data that reach `end`, unless earlier ones wait still.
    #[inline(always)]
    pub fn expect(&mut self, end: u32, time: f64) {
        self.data.get_or_insert((end, time));
    }
}
