//! Both directions of one connection, and whether it works at all.

use super::round_trip::keep_least;
use super::sending::{Asking, Packet, Sending};
use super::settle::{Ledger, Path};
use crate::trace::Flow;
use crate::trace::headers::Segment;

/// The packets of a connection that has not been seen to work keep their times. So many wait for
/// the proof.
const MOST_WAITING: usize = 16;
/// A transfer that starts within so many seconds of the handshake is what it was made for.
const SOON: f64 = 0.5;

/// The address and the port of each end, the lesser first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Ends {
    addresses: [u128; 2],
    ports: [u16; 2],
    protocol: u8,
}

pub(super) struct Connection {
    pub ends: Ends,
    pub last_time: f64,
    halves: [Sending; 2],
    /// Which end opened it.
    client: usize,
    /// When the first packet of its handshake passed, and the last.
    handshake: Option<(f64, f64)>,
    /// From a packet of the handshake to the same end's next, which takes only one direction.
    turnaround: Option<f32>,
    is_working: bool,
    waiting: Vec<Packet>,
}

impl Ends {
    /// The ends of a flow, and which of them it is from.
    #[inline(always)]
    pub fn of(flow: &[u8]) -> Option<(Self, usize)> {
        let Flow { src, dst, protocol, ports } = Flow::of(flow);
        let number = |address: &[u8]| match address.try_into() {
            Ok(short) => u32::from_be_bytes(short).into(),
            Err(_) => u128::from_be_bytes(address.try_into().unwrap_or_default()),
        };
        let mut ends =
            Self { addresses: [number(src), number(dst)], ports: ports?, protocol: protocol? };
        let is_from_greater =
            (ends.addresses[0], ends.ports[0]) > (ends.addresses[1], ends.ports[1]);
        if is_from_greater {
            ends.addresses.reverse();
            ends.ports.reverse();
        }
        Some((ends, usize::from(is_from_greater)))
    }

    pub fn has_web_port(&self) -> bool {
        self.ports.contains(&Segment::WEB_PORT)
    }
}

impl Connection {
    pub fn new(ends: Ends) -> Self {
        Self {
            ends,
            last_time: 0.0,
            halves: Default::default(),
            // A service's port is nearly always below the one that its client picked.
            client: usize::from(ends.ports[1] > ends.ports[0]),
            handshake: None,
            turnaround: None,
            is_working: false,
            waiting: Vec::new(),
        }
    }

    pub fn is_closed(&self) -> bool {
        self.halves.iter().any(|half| half.is_closed)
    }

    /// Whether this opens a new connection between the same ports.
    #[inline(always)]
    pub fn is_replaced_by(&self, from: usize, segment: &Segment) -> bool {
        segment.has(Segment::SYN)
            && !segment.has(Segment::QUIC)
            && (self.halves[from].has_sent_data() || self.is_closed())
    }

    #[inline(always)]
    pub fn take(&mut self, from: usize, packet: &Packet, ledger: &mut Ledger) {
        self.last_time = packet.time;
        self.follow_handshake(from, packet);
        let [own, other] = self.halves.get_disjoint_mut([from, 1 - from]).expect("they differ");
        let is_answer = own.answers.take(&mut other.answers, packet);
        let handshake = self.handshake.filter(|(_, last)| packet.time - last < SOON);
        let asking = Asking {
            other,
            is_server: from != self.client,
            opened: handshake.map(|(first, _)| first),
            turnaround: self.turnaround,
        };
        let is_in_sequence = own.take(packet, &asking, ledger.merged_above);
        if !self.is_working && (is_answer || is_in_sequence) {
            self.is_working = true;
            for early in std::mem::take(&mut self.waiting) {
                ledger.add_adapting(&early);
            }
        }
        if self.is_working {
            ledger.add_adapting(packet);
        } else {
            self.wait(packet, ledger);
        }
    }

    #[inline(always)]
    fn follow_handshake(&mut self, from: usize, packet: &Packet) {
        let Packet { time, ref segment, .. } = *packet;
        let own = &mut self.halves[from];
        let is_opening = segment.has(Segment::SYN) && (own.is_new() || !segment.has(Segment::QUIC));
        if is_opening {
            own.opened = Some(time);
            if self.handshake.is_none() {
                let is_reply = segment.has(Segment::ACK)
                    || (segment.has(Segment::QUIC) && self.ends.ports[from] == Segment::WEB_PORT);
                self.client = if is_reply { 1 - from } else { from };
            }
            self.handshake = Some((self.handshake.map_or(time, |(first, _)| first), time));
        } else if !segment.has(Segment::SYN)
            && let Some(opened) = own.opened.take()
            // QUIC's server may send data along with its handshake.
            && (from == self.client || !segment.has(Segment::QUIC))
        {
            keep_least(&mut self.turnaround, (time - opened) as f32);
        }
    }

    fn wait(&mut self, packet: &Packet, ledger: &mut Ledger) {
        if self.waiting.len() == MOST_WAITING {
            self.give_up_waiting(ledger);
        }
        self.waiting.push(*packet);
    }

    /// Nothing so far has adapted, so none of it is a transfer.
    fn give_up_waiting(&mut self, ledger: &mut Ledger) {
        for packet in self.waiting.drain(..) {
            if let Some(queue) = packet.queue {
                ledger.add_fixed(queue, packet.time, packet.length);
            }
        }
        for half in &mut self.halves {
            half.forget_transfers();
        }
    }

    /// Enters its transfers in the ledger. `end` is that of the capture, if that is what ends it.
    pub fn finish(mut self, end: Option<f64>, ledger: &mut Ledger) {
        if !self.is_working {
            self.give_up_waiting(ledger);
            return;
        }
        let both_ways = self.halves[0].answers.quickest.zip(self.halves[1].answers.quickest);
        let mut round_trip = both_ways.map(|(one, other)| one + other);
        if let Some(turnaround) = self.turnaround {
            keep_least(&mut round_trip, turnaround);
        }
        let windows = self.halves.each_ref().map(|half| half.offered);
        let cut_at = end.filter(|_| !self.is_closed());
        let Ends { addresses, ports, .. } = self.ends;
        for (index, half) in self.halves.into_iter().enumerate() {
            let path = Path::new(addresses[index], addresses[1 - index], ports[1 - self.client]);
            if let Some(sent) = half.finish(cut_at, round_trip, windows[1 - index]) {
                ledger.add_sender(sent, path);
            }
        }
    }
}
