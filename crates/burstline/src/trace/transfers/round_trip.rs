//! The round trip of a connection, as seen from anywhere along its path.
//!
//! Each end answers what passes the capture after some least time. The two add up to the round trip.

use super::sending::Packet;
use crate::trace::headers::Segment;

/// QUIC hides what a packet answers, so only one that ends so many seconds of silence is timed.
const SILENCE: f64 = 0.2;
/// A host answers within so many seconds.
const AT_ONCE: f32 = 2e-4;

/// What one end has sent that waits for an answer, and how soon it has answered the other.
#[derive(Default)]
pub(super) struct Answers {
    /// The end of some data, and a stamp, each with the time at which it passed.
    data: Option<(u32, f64)>,
    stamp: Option<(u32, f64)>,
    last_stamp: u32,
    last_time: Option<f64>,
    pub quickest: Option<f32>,
}

/// Whether a number that wraps round has reached another.
#[inline(always)]
pub(super) fn has_reached(number: u32, mark: u32) -> bool {
    number.wrapping_sub(mark) as i32 >= 0
}

/// Keeps the lesser of two times. Queues and slow hosts only ever add to one.
#[inline(always)]
pub(super) fn keep_least(least: &mut Option<f32>, seconds: f32) {
    if least.is_none_or(|least| seconds < least) {
        *least = Some(seconds);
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
        keep_least(&mut self.quickest, (answer.time - sent) as f32);
    }

    /// Whether what this end sent last was set off by a packet of the `other`. That shows only close
    /// to it, where an answer follows at once.
    pub fn was_prompted(&self, other: &Self) -> bool {
        let Some((own, others)) = self.last_time.zip(other.last_time) else { return false };
        let is_at_once = |quickest: f32| quickest < AT_ONCE && ((own - others) as f32) < AT_ONCE;
        self.quickest.is_some_and(is_at_once)
    }

    /// Waits for an answer to data that reach `end`, unless earlier ones wait still.
    #[inline(always)]
    pub fn expect(&mut self, end: u32, time: f64) {
        self.data.get_or_insert((end, time));
    }
}
