//! One direction of a connection, cut into transfers.

use super::habits::{Habits, Mark, Offered, Start};
use super::round_trip::{Answers, has_reached};
use super::{Sender, Transfer};
use crate::trace::headers::Segment;

/// A QUIC packet of no more bytes than this only acknowledges.
const LARGEST_ACKNOWLEDGEMENT: u32 = 100;
/// No link in use has a full segment of less.
const LEAST_FULL_SEGMENT: u32 = 1000;
/// Sequence numbers that jump further than this are none of this connection's.
const LONGEST_JUMP: u32 = 1 << 24;
/// A sender whose last segment was short had no more to send. If it is silent for so many seconds,
/// what follows is a new transfer.
const BREATH: f64 = 0.01;
/// After a full segment it may have been waiting for a lost one, though not for as long as this.
const LONG_SILENCE: f64 = 1.5;
/// Data that come later than so many seconds after a request were not waited for.
const LONGEST_THINK: f64 = 1.0;
/// A transfer that is under way within so many seconds of an end of the capture may be cut off.
const EDGE: f64 = 0.25;
/// A sender's habits are judged from so many packets of each transfer.
const MOST_MARKS: usize = 512;
const USUAL_MARKS: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Packet {
    pub time: f64,
    pub length: u32,
    /// The longest that it can have waited in the captured link's queue.
    pub waited: f32,
    /// The ledger's number for its queue, unless a filter left it out.
    pub queue: Option<u32>,
    pub segment: Segment,
}

/// What the rest of the connection says of why data are sent.
pub(super) struct Asking<'a> {
    pub other: &'a Sending,
    pub is_server: bool,
    /// When the handshake began, if it has only just ended.
    pub opened: Option<f64>,
    pub turnaround: Option<f32>,
}

#[derive(Default)]
pub(super) struct Sending {
    pub answers: Answers,
    /// The windows that this end offers the other.
    pub offered: Offered,
    /// When it sent its part of the handshake, until its next packet.
    pub opened: Option<f64>,
    pub is_closed: bool,
    /// The sequence number that follows all that it has sent.
    next: Option<u32>,
    shape: Shape,
    current: Option<Current>,
    done: Vec<Transfer>,
    marks: Vec<Mark>,
    habits: Habits,
}

/// What its packets of data are like.
#[derive(Default, Clone, Copy)]
struct Shape {
    queue: Option<u32>,
    segment: u32,
    is_guessed: bool,
    framing: u32,
}

/// The transfer that is under way.
struct Current {
    transfer: Transfer,
    first_time: f64,
    /// When its last new byte passed, and its last packet of any kind.
    last_new: f64,
    last_time: f64,
    ends_short: bool,
    /// What its last new packet acknowledged.
    acknowledged: u32,
    has_loss: bool,
}

/// A sender, before other connections have added what it does not show.
pub(super) struct Sent {
    pub queue: u32,
    pub sender: Sender,
    pub transfers: Vec<Transfer>,
    pub round_trip: Option<f32>,
    /// How it started, if it sent enough to show that.
    pub start: Option<Start>,
    /// The seconds for which it surely kept to its pace.
    pub pace_held: f32,
}

impl Packet {
    #[inline(always)]
    pub fn has_data(&self) -> bool {
        let least = if self.segment.has(Segment::QUIC) { LARGEST_ACKNOWLEDGEMENT } else { 0 };
        self.segment.payload > least
    }
}

impl Sending {
    pub fn is_new(&self) -> bool {
        self.next.is_none()
    }

    pub fn has_sent_data(&self) -> bool {
        self.current.is_some()
    }

    pub fn forget_transfers(&mut self) {
        self.current = None;
        self.done.clear();
        self.marks.clear();
    }

    /// Takes a packet of this end, and gives whether its data follow on those before.
    #[inline(always)]
    pub fn take(&mut self, packet: &Packet, asking: &Asking, merged_above: Option<u32>) -> bool {
        let segment = &packet.segment;
        let is_quic = segment.has(Segment::QUIC);
        self.is_closed |= segment.has(Segment::FIN | Segment::RST);
        self.offered.note(segment);
        if segment.has(Segment::SYN) && !is_quic {
            let next = segment.sequence.wrapping_add(1);
            self.next = Some(next);
            self.answers.expect(next, packet.time);
            return false;
        } else if !packet.has_data() {
            return false;
        }
        // QUIC hides its numbers, so each of its packets counts as new.
        let start = if is_quic { self.next.unwrap_or(0) } else { segment.sequence };
        let end = start.wrapping_add(segment.payload);
        let is_near = |&next: &u32| (start.wrapping_sub(next) as i32).unsigned_abs() < LONGEST_JUMP;
        let known = self.next.filter(is_near);
        let next = known.unwrap_or(start);
        if has_reached(next, end) {
            if let Some(current) = &mut self.current {
                current.last_time = packet.time;
                current.has_loss = true;
            }
            return false;
        }
        self.next = Some(end);
        self.answers.expect(end, packet.time);
        self.note_shape(packet, merged_above);
        // The bytes of a hole were lost before the capture, and will be sent again.
        self.add_new(packet, end.wrapping_sub(next), asking);
        known == Some(start) && (!is_quic || segment.has(Segment::SYN))
    }

    #[inline(always)]
    fn note_shape(&mut self, packet: &Packet, merged_above: Option<u32>) {
        let Segment { payload, headers, .. } = packet.segment;
        let most = merged_above.map_or(u16::MAX.into(), |bytes| bytes - u32::from(headers));
        let is_known = self.shape.segment >= LEAST_FULL_SEGMENT && !self.shape.is_guessed;
        if payload <= self.shape.segment || (payload > most && is_known) {
            return;
        }
        // A merged frame is whole segments, which a tunnel on the way may have made a little smaller.
        let fewest = payload.div_ceil(most);
        let count = (fewest..=fewest + 1).find(|&count| payload.is_multiple_of(count));
        let own = count
            .map(|count| payload / count)
            .filter(|&it| it == payload || it >= LEAST_FULL_SEGMENT);
        self.shape = Shape {
            queue: packet.queue,
            segment: own.unwrap_or(most),
            is_guessed: own.is_none(),
            framing: packet.length.saturating_sub(payload),
        };
    }

    #[inline(always)]
    fn add_new(&mut self, packet: &Packet, bytes: u32, asking: &Asking) {
        let Packet { time, ref segment, .. } = *packet;
        if self.current.as_ref().is_none_or(|current| self.is_over(current, packet, asking)) {
            self.start_transfer(packet, asking);
        }
        let Some(current) = &mut self.current else { return };
        current.has_loss |= bytes > segment.payload;
        current.transfer.size += u64::from(bytes);
        current.last_new = time;
        current.last_time = time;
        current.acknowledged = segment.acknowledged;
        current.ends_short = if segment.has(Segment::QUIC) {
            segment.payload < LEAST_FULL_SEGMENT
        } else {
            segment.payload < LEAST_FULL_SEGMENT
                || (segment.payload != self.shape.segment
                    && !segment.payload.is_multiple_of(self.shape.segment))
        };
        if segment.payload >= LEAST_FULL_SEGMENT && self.marks.len() < MOST_MARKS {
            // A transfer may start with a segment that also repeats the end of the last.
            let offset = current.transfer.size.saturating_sub(segment.payload.into());
            if self.marks.is_empty() {
                self.marks.reserve(USUAL_MARKS);
            }
            self.marks.push(Mark {
                time: (time - current.first_time) as f32,
                offset: offset as f32,
                stamps: segment.has(Segment::STAMPED).then_some((segment.stamp, segment.echo)),
                is_clear: packet.waited == 0.0 && !self.answers.was_prompted(&asking.other.answers),
                is_after_loss: current.has_loss,
            });
        }
    }

    /// Whether the other end has sent data since this transfer's last.
    #[inline(always)]
    fn was_asked(current: &Current, packet: &Packet, asking: &Asking) -> bool {
        let other = asking.other.current.as_ref();
        packet.segment.acknowledged != current.acknowledged
            || other.is_some_and(|other| other.last_new > current.last_new)
    }

    #[inline(always)]
    fn is_over(&self, current: &Current, packet: &Packet, asking: &Asking) -> bool {
        let silence = packet.time - current.last_time;
        if current.ends_short {
            return silence > BREATH || Self::was_asked(current, packet, asking);
        }
        // A receiver may speak while a transfer goes on, as in HTTP/2, so that alone ends nothing.
        let may_be_whole =
            current.transfer.size <= self.shape.segment.into() || packet.segment.has(Segment::QUIC);
        silence > LONG_SILENCE
            || (may_be_whole && silence > BREATH && Self::was_asked(current, packet, asking))
    }

    fn start_transfer(&mut self, packet: &Packet, asking: &Asking) {
        let time = packet.time;
        let before = self.current.as_ref();
        let was_asked = before.is_none_or(|before| Self::was_asked(before, packet, asking));
        let opened = asking.opened.filter(|_| before.is_none());
        let seen_request = asking.other.current.as_ref().map(|other| other.last_time);
        let request = seen_request.filter(|_| was_asked && asking.is_server);
        let is_requested =
            asking.is_server && was_asked && request.is_none_or(|at| time - at < LONGEST_THINK);
        let least = |end: &Self| end.answers.quickest.map(f64::from);
        let (asked, think) = match request.filter(|_| is_requested) {
            Some(at) => {
                let on_the_way = least(self).unwrap_or(time - at) + f64::from(packet.waited);
                (at - least(asking.other).unwrap_or(0.0), (time - at - on_the_way).max(0.0))
            }
            None if is_requested => {
                let round_trip = asking.turnaround.or(self.habits.first_round);
                (time - round_trip.map_or(0.0, f64::from), 0.0)
            }
            None => (time, 0.0),
        };
        // A request that left before the last response had arrived did not wait for it.
        let waited_for =
            |before: &&Current| was_asked && request.is_none_or(|at| at >= before.last_time);
        let pause =
            before.filter(waited_for).map(|before| (asked - before.last_time).max(0.0) as f32);
        let transfer = Transfer {
            asked: opened.unwrap_or(asked),
            size: 0,
            think: think as f32,
            pause,
            is_requested,
            has_handshake: opened.is_some(),
            is_whole: before.is_some() || opened.is_some() || request.is_some() || time > EDGE,
        };
        self.end_transfer();
        self.current = Some(Current {
            transfer,
            first_time: time,
            last_new: time,
            last_time: time,
            ends_short: false,
            acknowledged: 0,
            has_loss: false,
        });
    }

    fn end_transfer(&mut self) {
        if let Some(Current { transfer, .. }) = self.current.take() {
            self.habits.learn(&self.marks, self.shape.segment as f32, transfer.has_handshake);
            self.done.push(transfer);
            self.marks.clear();
        }
    }

    /// All that it sent, if anything. `cut_at` is the capture's end, if that found it open, and
    /// `offered` are the other end's windows.
    pub fn finish(
        mut self,
        cut_at: Option<f64>,
        round_trip: Option<f32>,
        offered: Offered,
    ) -> Option<Sent> {
        let current = self.current.as_mut()?;
        let is_at_end = cut_at.is_some_and(|end| end - current.last_time < EDGE);
        current.transfer.is_whole &= current.ends_short || !is_at_end;
        self.end_transfer();
        let round_trip = round_trip.or(self.habits.first_round);
        let largest = self.done.iter().map(|transfer| transfer.size).max().unwrap_or(0);
        let pace = self.habits.pace();
        let windows = [offered.fixed_limit(largest), self.habits.window];
        let sender = Sender {
            transfers: 0..0,
            round_trip: 0.0,
            pace: pace.map(|pace| pace.rate),
            window: windows.into_iter().flatten().reduce(f32::min),
            segment: self.shape.segment as u16,
            framing: self.shape.framing.min(u16::MAX.into()) as u16,
            is_bbr: false,
        };
        let start = round_trip.and_then(|it| self.habits.start(it));
        Some(Sent {
            queue: self.shape.queue?,
            sender,
            transfers: self.done,
            round_trip,
            start,
            pace_held: pace.map_or(0.0, |pace| pace.held),
        })
    }
}
