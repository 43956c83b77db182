//! The length that a frame had on the wire, without what the capturing host put around it.

use super::layers::{COOKED, COOKED_V2, ETHERNET, Frame, word};

const PRISM: u16 = 119;
const RADIOTAP: u16 = 127;
const AVS: u16 = 163;
const PER_PACKET_INFORMATION: u16 = 192;

const ETHERNET_HEADER: u32 = 14;
const CHECKSUM: u32 = 4;
/// A shorter frame is padded, so its length does not show a checksum.
const SHORTEST_FRAME: u32 = 60;
/// So many frames that end in four more bytes are no chance.
const FEWEST_TO_SHOW_CHECKSUM: usize = 10;
/// The kinds of device, in a cooked header, whose frames have Ethernet's header.
const ETHERNET_DEVICES: [u16; 2] = [1, 772];

/// The frame's length with the link's own header in place of the capture's.
#[inline(always)]
pub fn length(frame: Frame) -> u32 {
    if frame.link == ETHERNET { frame.length } else { other_length(frame.for_call()) }
}

fn other_length(frame: Frame) -> u32 {
    let data = frame.data;
    let little_word = |at: usize| word(data, at).map(|word| u32::from(word.swap_bytes()));
    let cooked = |header: u32, device_at: usize| {
        let is_ethernet = word(data, device_at).is_none_or(|it| ETHERNET_DEVICES.contains(&it));
        Some(if is_ethernet { header - ETHERNET_HEADER } else { header })
    };
    let added = match frame.link {
        COOKED => cooked(16, 2),
        COOKED_V2 => cooked(20, 8),
        RADIOTAP => little_word(2).map(|header| header + radiotap_checksum(data).unwrap_or(0)),
        PER_PACKET_INFORMATION => little_word(2),
        PRISM => Some(144),
        AVS => word(data, 6).map(u32::from),
        _ => None,
    };
    // A header that claims the whole frame is damaged.
    frame.length - added.filter(|&added| added < frame.length).unwrap_or(0)
}

/// The bytes of the checksum, if a radiotap header says that the frame has one.
fn radiotap_checksum(data: &[u8]) -> Option<u32> {
    const HAS_TIMER: u8 = 0x01;
    const HAS_FLAGS: u8 = 0x02;
    const HAS_MORE_FIELDS: u8 = 0x80;
    const ENDS_IN_CHECKSUM: u8 = 0x10;
    let present = *data.get(4)?;
    let mut at = 8;
    while data.get(at - 1)? & HAS_MORE_FIELDS != 0 {
        at += 4;
    }
    if present & HAS_TIMER != 0 {
        at = at.next_multiple_of(8) + 8;
    }
    (present & HAS_FLAGS != 0 && data.get(at)? & ENDS_IN_CHECKSUM != 0).then_some(CHECKSUM)
}

/// The frame without so many bytes of checksum, which the option `overhead` is there to count.
#[inline(always)]
pub fn without_checksum(frame: Frame, bytes: u32) -> Frame {
    Frame { length: frame.length.saturating_sub(bytes).max(1), ..frame }
}

/// The bytes of a checksum that the capture keeps and does not declare, going by its first frames.
pub fn undeclared_checksum(first: &[Frame]) -> u32 {
    let beyond_packet = |frame: &Frame| {
        let stated = frame.stated_length().filter(|&stated| stated >= SHORTEST_FRAME)?;
        (frame.link == ETHERNET).then(|| frame.length.wrapping_sub(stated))
    };
    let trailers: Vec<u32> = first.iter().filter_map(beyond_packet).collect();
    let checksums = trailers.iter().filter(|&&bytes| bytes == CHECKSUM).count();
    let has_checksums =
        checksums >= FEWEST_TO_SHOW_CHECKSUM && 10 * checksums >= 9 * trailers.len();
    if has_checksums { CHECKSUM } else { 0 }
}
