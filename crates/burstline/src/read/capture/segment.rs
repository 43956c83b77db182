//! The header of TCP, and what shows of QUIC.

use super::layers::{Frame, IPV4, transport, word};
use crate::trace::headers::Segment;

const TCP: u8 = 6;
const UDP: u8 = 17;
const UDP_HEADER: usize = 8;
const TCP_HEADER: usize = 20;
const QUIC_VERSIONS: [u32; 2] = [1, 0x6b33_43cf];

// The kinds of TCP's options.
const END: u8 = 0;
const PADDING: u8 = 1;
const LARGEST_SEGMENT: u8 = 2;
const WINDOW_SCALE: u8 = 3;
const STAMPS: u8 = 8;

/// The segment in a frame, and for a SYN the largest that its sender will take.
#[inline(always)]
pub fn of(frame: Frame) -> Option<(Segment, Option<u16>)> {
    let (version, ip) = frame.ip()?;
    let (protocol, start) = transport(version, ip)?;
    let start = start?;
    let captured = ip.get(start..)?;
    let on_link = frame.length.checked_sub((frame.data.len() - ip.len()) as u32)?;
    // A frame that a host merged may state no length, and a short one is padded beyond its own.
    let length = match word(ip, if version == IPV4 { 2 } else { 4 })? {
        0 => on_link,
        stated if version == IPV4 => on_link.min(stated.into()),
        stated => on_link.min(u32::from(stated) + 40),
    };
    let (mut segment, header, largest) = match protocol {
        TCP => tcp(captured)?,
        UDP => (quic(captured)?, UDP_HEADER, None),
        _ => return None,
    };
    segment.headers = u8::try_from(start + header).ok()?;
    segment.payload = length.checked_sub(segment.headers.into())?;
    Some((segment, largest))
}

#[inline(always)]
fn tcp(bytes: &[u8]) -> Option<(Segment, usize, Option<u16>)> {
    let fixed = bytes.first_chunk::<16>()?;
    let header = Some(usize::from(fixed[12] >> 4) * 4).filter(|&length| length >= TCP_HEADER)?;
    let mut segment = Segment {
        sequence: long(fixed, 4)?,
        acknowledged: long(fixed, 8)?,
        window: word(fixed, 14)?,
        flags: fixed[13] & (Segment::FIN | Segment::SYN | Segment::RST | Segment::ACK),
        scale: if bytes.len() < header { Segment::UNKNOWN_SCALE } else { 0 },
        ..Segment::default()
    };
    let mut largest = None;
    let mut options = bytes.get(TCP_HEADER..header.min(bytes.len())).unwrap_or_default();
    while let [kind, rest @ ..] = options {
        let length = match (*kind, rest.first()) {
            (PADDING, _) => 1,
            (END, _) | (_, None | Some(0 | 1)) => break,
            (_, Some(&length)) => usize::from(length),
        };
        let Some((option, later)) = options.split_at_checked(length) else { break };
        match (*kind, length) {
            (STAMPS, 10) => {
                segment.stamp = long(option, 2)?;
                segment.echo = long(option, 6)?;
                segment.flags |= Segment::STAMPED;
            }
            (WINDOW_SCALE, 3) => segment.scale = option[2].min(14),
            (LARGEST_SEGMENT, 4) => largest = word(option, 2),
            _ => {}
        }
        options = later;
    }
    Some((segment, header, largest))
}

/// A datagram that may be QUIC. Only its connection can tell for sure.
#[inline(always)]
fn quic(bytes: &[u8]) -> Option<Segment> {
    const LONG_FORM: u8 = 0x80;
    const FIXED_BIT: u8 = 0x40;
    let first = bytes.get(UDP_HEADER).copied();
    let is_long = first.is_some_and(|first| first & LONG_FORM != 0);
    let version = long(bytes, UDP_HEADER + 1);
    if is_long && version.is_some_and(|version| QUIC_VERSIONS.contains(&version)) {
        return Some(Segment { flags: Segment::QUIC | Segment::SYN, ..Segment::default() });
    }
    // The ends may agree to vary the fixed bit, and a capture may stop before it.
    let is_from_web = word(bytes, 0)? == Segment::WEB_PORT;
    let is_web = is_from_web || word(bytes, 2)? == Segment::WEB_PORT;
    let may_be = !is_long && (is_web || first.is_some_and(|first| first & FIXED_BIT != 0));
    let flags = Segment::QUIC | if is_from_web { Segment::FROM_WEB } else { 0 };
    may_be.then_some(Segment { flags, ..Segment::default() })
}

#[inline(always)]
fn long(bytes: &[u8], at: usize) -> Option<u32> {
    bytes.get(at..)?.first_chunk().copied().map(u32::from_be_bytes)
}
