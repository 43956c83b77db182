//! Writes connections as they look on a link that never makes them queue.

use super::writers::pcap;

pub const SEGMENT: u32 = 1448;
const CLIENT_MAC: [u8; 6] = [0, 0, 0x5e, 0, 0x53, 10];
const ROUTER_MAC: [u8; 6] = [0, 0, 0x5e, 0, 0x53, 1];
/// The microseconds between the packets of a burst.
const BURST_GAP: u64 = 12;
const SYN: u8 = 0x02;
const ACK: u8 = 0x10;

/// A packet's microsecond, its length and its headers.
pub type Written = (u64, u32, Vec<u8>);

/// A connection as its client sees it. Times are in microseconds.
#[derive(Clone, Default)]
pub struct Talk {
    pub start: u64,
    pub port: u16,
    pub round_trip: u64,
    /// Each is asked for `pause` after the last has arrived.
    pub responses: Vec<u32>,
    pub pause: u64,
    pub has_no_handshake: bool,
    pub is_v6: bool,
    pub is_quic: bool,
    /// The time from one segment to the next, after the first ten.
    pub beat: Option<u64>,
    /// The most segments in a flight, and in one frame.
    pub window: Option<u32>,
    pub merges: Option<u32>,
}

impl Talk {
    pub fn of(responses: &[u32]) -> Self {
        Self { port: 40_000, round_trip: 20_000, responses: responses.into(), ..Self::default() }
    }

    pub fn packets(&self) -> Vec<Written> {
        let mut out = Vec::new();
        let mut now = self.start;
        // The server's numbers wrap round within a few segments.
        let mut sent = [1000, u32::MAX - 5000];
        let mut add = |time: u64, is_down: bool, flags: u8, payload: u32| {
            let own = usize::from(is_down);
            let headers = self.headers(is_down, flags, sent[own], sent[1 - own], payload);
            sent[own] = sent[own].wrapping_add(payload + u32::from(flags & SYN != 0));
            let in_payload = if self.is_quic { 5 } else { 0 };
            out.push((time, headers.len() as u32 - in_payload + payload, headers));
        };
        let bare = if self.is_quic { 30 } else { 0 };
        if !self.has_no_handshake {
            let hello = if self.is_quic { 90 } else { 0 };
            add(now, false, SYN, hello);
            now += self.round_trip;
            add(now, true, SYN | ACK, hello);
        }
        for &size in &self.responses {
            add(now + 1, false, ACK, 200);
            let mut left = size;
            let mut flight = 10;
            let mut round = now + self.round_trip;
            while left > 0 {
                now = now.max(round);
                round = now + self.round_trip;
                let merged = self.merges.unwrap_or(1);
                for _ in 0..flight / merged {
                    let payload = left.min(merged * SEGMENT);
                    if payload > 0 {
                        left -= payload;
                        now += self.beat.filter(|_| flight > 10).unwrap_or(BURST_GAP);
                        add(now, true, ACK, payload);
                        add(now + 1, false, ACK, bare);
                    }
                }
                flight = (2 * flight).min(self.window.unwrap_or(1 << 20));
            }
            now += self.pause;
        }
        out
    }

    fn headers(&self, is_down: bool, flags: u8, sequence: u32, seen: u32, payload: u32) -> Vec<u8> {
        let ordered = |client: &[u8], server: &[u8]| {
            if is_down { [server, client].concat() } else { [client, server].concat() }
        };
        let ports = ordered(&self.port.to_be_bytes(), &443u16.to_be_bytes());
        let (protocol, transport) = if self.is_quic {
            let first = if flags & SYN == 0 { [0x40, 9, 9, 9, 9] } else { [0xc0, 0, 0, 0, 1] };
            (17, [&ports[..], &[0; 4], &first].concat())
        } else {
            let numbers = [sequence, seen].map(u32::to_be_bytes).concat();
            // The window widens once data have come, as that of a tuned receiver does.
            let window = if payload > 0 { 0x10 } else { 0xff };
            (6, [&ports[..], &numbers, &[0x50, flags, window, 0, 0, 0, 0, 0]].concat())
        };
        let length = payload + if self.is_quic { 8 } else { 20 };
        let ip = if self.is_v6 {
            let address =
                |last| std::net::Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, last).octets();
            let [high, low] = (length as u16).to_be_bytes();
            [
                &[0x86, 0xdd, 0x60, 0, 0, 0, high, low, protocol, 64][..],
                &ordered(&address(1), &address(2)),
            ]
            .concat()
        } else {
            let [high, low] = (length as u16 + 20).to_be_bytes();
            let fixed = [8, 0, 0x45, 0, high, low, 0, 0, 0, 0, 64, protocol, 0, 0];
            [&fixed[..], &ordered(&[192, 0, 2, 10], &[198, 51, 100, 7])].concat()
        };
        [ordered(&ROUTER_MAC, &CLIENT_MAC), ip, transport].concat()
    }
}

/// A capture of these connections, in order of time.
pub fn capture(talks: &[Talk]) -> Vec<u8> {
    let mut packets: Vec<Written> = talks.iter().flat_map(Talk::packets).collect();
    packets.sort_by_key(|packet| packet.0);
    pcap(1, false, &packets)
}
