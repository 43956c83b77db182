//! The classic capture format of libpcap (draft-ietf-opsawg-pcap).

use super::layers::{COOKED_V2, Frame};
use super::packets::{MAX_RECORD, Order, Packets, Seen};
use super::sides::Mark;
use super::wire::without_checksum;
use crate::error::{Position, Result, Setting, refuse};
use crate::read::bytes::stream::Stream;
use crate::read::{Facts, Sink};
use crate::trace::clock::Nanos;

const FILE_HEADER: usize = 24;
const HAS_CHECKSUM: u32 = 1 << 26;

/// What the magic number tells.
#[derive(Clone, Copy)]
pub struct Flavour {
    order: Order,
    nanos_per_tick: u16,
    record_header: usize,
}

pub fn recognise(head: &[u8]) -> Option<Flavour> {
    [false, true].into_iter().find_map(|is_big| {
        let order = Order { is_big };
        let (nanos_per_tick, record_header) = match order.u32(head, 0) {
            0xa1b2_c3d4 => (1000, 16),
            0xa1b2_3c4d => (1, 16),
            // Kuznetzov's patched tcpdump, which some routers still write.
            0xa1b2_cd34 => (1000, 24),
            _ => return None,
        };
        Some(Flavour { order, nanos_per_tick, record_header })
    })
}

pub fn read(stream: &mut Stream, flavour: Flavour, sink: &mut Sink) -> Result<Facts> {
    let order = flavour.order;
    let header = stream.peek(FILE_HEADER)?;
    if header.len() < FILE_HEADER {
        refuse!(
            Unreadable,
            "the capture ends within its header, so it has no packets; copy it again"
        );
    }
    let link_field = order.u32(header, 20);
    let link = link_field as u16;
    // The top four bits count the checksum's pairs of bytes.
    let checksum = if link_field & HAS_CHECKSUM == 0 { 0 } else { 2 * (link_field >> 28) };
    stream.advance(FILE_HEADER);
    let mut packets = Packets::new(sink)?;
    packets.expect(link, false);
    if let Some(interface) = &packets.sink.options.interface {
        match interface.parse() {
            Ok(index) if link == COOKED_V2 => packets.filter.keep_cooked_interface(index),
            Ok(0) => {}
            _ => refuse!(
                BadOption,
                "this pcap file holds one interface, number 0, and not its name; leave out {}, or \
                 capture to pcapng",
                Setting::Interface
            ),
        }
    }
    let mut needed = flavour.record_header;
    loop {
        let offset = stream.offset;
        let bytes = stream.peek(needed)?;
        if bytes.len() < needed {
            let is_cut = !bytes.is_empty() || stream.is_cut;
            return packets.finish("pcap", is_cut.then_some(offset));
        }
        let taken;
        (taken, needed) = each_record(bytes, offset, flavour, |time, length, data| {
            let seen = Seen { time: Nanos::from(time), interface: 0, mark: Mark::None };
            packets.add(seen, without_checksum(Frame { link, length, data }, checksum))
        })?;
        stream.advance(taken);
    }
}

/// Shows the time, the length and the captured bytes of each whole record to `visit`. Gives the
/// bytes that those take, and the bytes that the next needs. `offset` is their place in the file.
#[inline(always)]
fn each_record(
    bytes: &[u8],
    offset: u64,
    Flavour { order, nanos_per_tick, record_header }: Flavour,
    mut visit: impl FnMut(i64, u32, &[u8]) -> Result<()>,
) -> Result<(usize, usize)> {
    let mut rest = bytes;
    while let Some(fields) = rest.first_chunk::<16>() {
        let field = |at| order.u32(fields, at);
        let seconds = field(0);
        let ticks = field(4);
        let captured = field(8);
        let length = field(12);
        let fraction = i64::from(ticks) * i64::from(nanos_per_tick);
        // Some writers round a fraction up to one whole second.
        if captured as usize > MAX_RECORD
            || length == 0
            || length > 1 << 30
            || fraction > 1_000_000_000
        {
            return corrupt(offset + (bytes.len() - rest.len()) as u64, [captured, length, ticks]);
        }
        let size = record_header + captured as usize;
        let Some((record, after)) = rest.split_at_checked(size) else {
            return Ok((bytes.len() - rest.len(), size));
        };
        visit(i64::from(seconds) * 1_000_000_000 + fraction, length, &record[record_header..])?;
        rest = after;
    }
    Ok((bytes.len() - rest.len(), record_header))
}

#[cold]
fn corrupt<T>(place: u64, [captured, length, ticks]: [u32; 3]) -> Result<T> {
    refuse!(
        Unreadable,
        at = Position::Byte(place),
        "the capture is corrupt, with a record of {captured} bytes for a packet of {length} at \
         tick {ticks}; keep the part before it with `head -c {place}`"
    )
}
