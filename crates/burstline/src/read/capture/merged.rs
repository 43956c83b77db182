//! Frames that a host merged from several packets (TSO or GRO), told apart from jumbo frames.

use crate::trace::headers::Segment;
use crate::warning::CaptureWarning;

/// The bytes of IP in a packet.
const USUAL_PACKET: u32 = 1500;
const JUMBO_PACKET: u32 = 9000;
/// No frame on an ordinary Ethernet is longer, whatever its tags and labels.
const LONGEST_USUAL_FRAME: u32 = 1800;
/// No jumbo frame is longer: switches allow 9,216 bytes, and some a few tags more.
const LONGEST_JUMBO_FRAME: u32 = 9300;
/// What TCP carries in a usual packet, in IPv4 and IPv6, with and without time stamps.
const USUAL_SEGMENTS: [u32; 4] = [1448, 1460, 1428, 1440];
/// The bytes of the link's, IP's and TCP's headers lie in this range.
const HEADERS: std::ops::RangeInclusive<u32> = 40..=96;

/// The frames that are too long for an ordinary Ethernet.
#[derive(Default)]
pub struct LongFrames {
    count: u64,
    /// Those that are whole usual segments with one set of headers.
    usual: u64,
    /// Those that are one jumbo packet, or the same of jumbo segments.
    jumbo: u64,
    beyond_jumbo: u64,
    longest: u32,
    /// The largest segment that any handshake allowed.
    largest_allowed: Option<u16>,
}

impl LongFrames {
    #[inline(always)]
    pub fn note(&mut self, length: u32, segment: Option<&Segment>, allowed: Option<u16>) {
        self.largest_allowed = self.largest_allowed.max(allowed);
        if length > LONGEST_USUAL_FRAME {
            self.note_long(length, segment);
        }
    }

    fn note_long(&mut self, length: u32, segment: Option<&Segment>) {
        let is_whole = |size: u32| match segment {
            Some(segment) => segment.payload.is_multiple_of(size),
            None => HEADERS.contains(&(length % size)),
        };
        let is_usual = USUAL_SEGMENTS.into_iter().any(is_whole);
        // Some clouds allow one byte more.
        let jumbo_segments = [0, 1].into_iter().flat_map(|more| {
            USUAL_SEGMENTS.map(|usual| usual + JUMBO_PACKET - USUAL_PACKET + more)
        });
        let is_jumbo = (JUMBO_PACKET..=LONGEST_JUMBO_FRAME).contains(&length)
            || jumbo_segments.into_iter().any(is_whole);
        self.count += 1;
        self.usual += u64::from(is_usual);
        self.jumbo += u64::from(is_jumbo && !is_usual);
        self.beyond_jumbo += u64::from(length > LONGEST_JUMBO_FRAME);
        self.longest = self.longest.max(length);
    }

    /// The bytes of IP in a packet on the wire, and the warning, if some frames were merged.
    pub fn verdict(&self) -> Option<(u32, CaptureWarning)> {
        let allows_usual = self.largest_allowed.is_some_and(|it| u32::from(it) < USUAL_PACKET);
        let looks_merged = allows_usual || self.beyond_jumbo > 0 || 2 * self.usual > self.count;
        let (packet, frames) = if self.jumbo > self.usual && 2 * self.jumbo > self.count {
            (JUMBO_PACKET, self.beyond_jumbo)
        } else {
            (USUAL_PACKET, if looks_merged { self.count } else { 0 })
        };
        let warning = CaptureWarning::Offloaded { frames, longest: self.longest.into() };
        (frames > 0).then_some((packet, warning))
    }
}
