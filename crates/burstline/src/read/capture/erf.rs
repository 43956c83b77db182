//! Endace's record format, which a capture card puts in front of each packet.

use super::layers::{ERF, ETHERNET, Frame, RAW_IP, word};

const HEADER: usize = 16;
const EXTENSION: usize = 8;
/// This bit of the type, and of each extension's first byte, says that an extension follows.
const HAS_MORE: u8 = 0x80;
/// Two bytes align the payload of an Ethernet frame.
const ETHERNET_PADDING: usize = 2;

const ETHERNET_TYPES: [u8; 4] = [2, 11, 16, 20];
const IP_TYPES: [u8; 2] = [22, 23];
/// Counters, notes and padding, which were never on the wire.
const OTHER_RECORDS: [u8; 5] = [13, 14, 26, 27, 48];
/// These types keep a class of traffic where the others count the packets that were lost.
const COLOURED_TYPES: [u8; 7] = [10, 11, 15, 16, 17, 19, 20];

/// The packet in a record, if it holds one, and the number that were lost before it.
pub fn unwrap(record: Frame) -> Option<(Frame, u16)> {
    let Some(header) = record.data.first_chunk::<HEADER>() else {
        let length = record.length.saturating_sub(HEADER as u32);
        return Some((Frame { link: ETHERNET, length, data: &[] }, 0));
    };
    let kind = header[8] & !HAS_MORE;
    if OTHER_RECORDS.contains(&kind) {
        return None;
    }
    let mut start = HEADER;
    let mut flags = header[8];
    while flags & HAS_MORE != 0 {
        flags = record.data.get(start).copied().unwrap_or(0);
        start += EXTENSION;
    }
    let (link, start) = match kind {
        _ if ETHERNET_TYPES.contains(&kind) => (ETHERNET, start + ETHERNET_PADDING),
        _ if IP_TYPES.contains(&kind) => (RAW_IP, start),
        _ => (ERF, start),
    };
    let lost = if COLOURED_TYPES.contains(&kind) { 0 } else { word(header, 12)? };
    let data = record.data.get(start..).unwrap_or_default();
    Some((Frame { link, length: word(header, 14)?.into(), data }, lost))
}
