//! What is kept of one packet's headers, and its form as bytes.

/// The way, the length of the class and that of the flow.
const HEAD: usize = 4;
/// The top bit of the class's length.
const IS_KEPT: u8 = 0x80;
const SEGMENT_BYTES: usize = 25;
/// TCP with no stamps, and QUIC, show only what the first so many of them hold.
const UNSTAMPED_BYTES: usize = 17;
const DATAGRAM_BYTES: usize = 6;

#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    /// The number of the pair of neighbours that the packet passed between.
    pub way: u16,
    /// A packet that a filter left out may still show how its connection fared.
    pub is_kept: bool,
    /// The bytes of a [`Label`](super::Label). Either may be empty.
    pub class: &'a [u8],
    pub flow: &'a [u8],
    segment: &'a [u8],
}

/// A packet of TCP, or one that may be QUIC.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Segment {
    pub sequence: u32,
    pub acknowledged: u32,
    pub payload: u32,
    /// The sender's clock, and its echo of the other's, if the flags have [`Self::STAMPED`].
    pub stamp: u32,
    pub echo: u32,
    pub window: u16,
    pub flags: u8,
    /// In a SYN, the power of two that its sender's later windows are scaled by.
    pub scale: u8,
    /// The bytes of IP's and the transport's headers.
    pub headers: u8,
}

impl Segment {
    // The first four are TCP's own. A QUIC packet has `SYN` if it belongs to a handshake.
    pub const FIN: u8 = 0x01;
    pub const SYN: u8 = 0x02;
    pub const RST: u8 = 0x04;
    pub const ACK: u8 = 0x10;
    /// Of a QUIC packet, that it comes from the port of the web.
    pub const FROM_WEB: u8 = 0x20;
    pub const STAMPED: u8 = 0x40;
    pub const QUIC: u8 = 0x80;
    pub const WEB_PORT: u16 = 443;
    /// The scale of a SYN whose options were not captured.
    pub const UNKNOWN_SCALE: u8 = u8::MAX;

    #[inline(always)]
    pub fn has(&self, flags: u8) -> bool {
        self.flags & flags != 0
    }

    #[inline(always)]
    fn to_bytes(self) -> [u8; SEGMENT_BYTES] {
        let mut bytes = [0; SEGMENT_BYTES];
        bytes[..4].copy_from_slice(&self.payload.to_le_bytes());
        bytes[4..7].copy_from_slice(&[self.flags, self.headers, self.scale]);
        bytes[7..9].copy_from_slice(&self.window.to_le_bytes());
        let words = [self.sequence, self.acknowledged, self.stamp, self.echo];
        for (place, word) in bytes[9..].as_chunks_mut().0.iter_mut().zip(words) {
            *place = word.to_le_bytes();
        }
        bytes
    }

    #[inline(always)]
    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (&payload, [flags, headers, rest @ ..]) = bytes.split_first_chunk()? else {
            return None;
        };
        let payload = u32::from_le_bytes(payload);
        let datagram = Self { payload, flags: *flags, headers: *headers, ..Self::default() };
        let &[scale, low, high, ref words @ ..] = rest else { return Some(datagram) };
        let word = |at: usize| words.as_chunks().0.get(at).copied().map_or(0, u32::from_le_bytes);
        let [sequence, acknowledged, stamp, echo] = [word(0), word(1), word(2), word(3)];
        let window = u16::from_le_bytes([low, high]);
        Some(Self { sequence, acknowledged, stamp, echo, window, scale, ..datagram })
    }
}

impl<'a> Record<'a> {
    /// Puts a record at the end of `out`. The two functions put their labels there.
    #[inline(always)]
    pub fn write(
        out: &mut Vec<u8>,
        way: u16,
        is_kept: bool,
        class: impl FnOnce(&mut Vec<u8>),
        flow: impl FnOnce(&mut Vec<u8>),
        segment: Option<Segment>,
    ) {
        let start = out.len();
        let [low, high] = way.to_le_bytes();
        out.extend_from_slice(&[low, high, 0, 0]);
        class(out);
        out.truncate(start + HEAD + super::labels::LONGEST);
        let flow_start = out.len();
        flow(out);
        out[start + 2] = (flow_start - start - HEAD) as u8 | if is_kept { IS_KEPT } else { 0 };
        out[start + 3] = (out.len() - flow_start) as u8;
        match segment {
            Some(quic) if quic.has(Segment::QUIC) => {
                out.extend_from_slice(&quic.to_bytes()[..DATAGRAM_BYTES]);
            }
            Some(tcp) if tcp.has(Segment::STAMPED) => out.extend_from_slice(&tcp.to_bytes()),
            Some(tcp) => out.extend_from_slice(&tcp.to_bytes()[..UNSTAMPED_BYTES]),
            None => {}
        }
    }

    #[inline(always)]
    pub fn of(bytes: &'a [u8]) -> Self {
        let (head, rest) = bytes.split_at(HEAD);
        let (class, rest) = rest.split_at(usize::from(head[2] & !IS_KEPT));
        let (flow, segment) = rest.split_at(usize::from(head[3]));
        let way = u16::from_le_bytes([head[0], head[1]]);
        Self { way, is_kept: head[2] & IS_KEPT != 0, class, flow, segment }
    }

    #[inline(always)]
    pub fn segment(&self) -> Option<Segment> {
        Segment::from_bytes(self.segment)
    }
}
