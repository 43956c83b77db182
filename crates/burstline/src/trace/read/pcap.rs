//! The classic capture format of libpcap (draft-ietf-opsawg-pcap).

use super::Sink;
use super::packets::layers::{COOKED_V2, Frame};
use super::packets::{MAX_RECORD, Order, Packets};
use super::stream::Stream;
use crate::error::{Position, Result, Setting, refuse};
use crate::trace::clock::Nanos;
use crate::trace::facts::Facts;

const FILE_HEADER: usize = 24;

/// What the magic number tells.
#[derive(Clone, Copy)]
pub(super) struct Flavour {
    order: Order,
    nanos_per_tick: u64,
    record_header: usize,
}

pub(super) fn recognise(head: &[u8]) -> Option<Flavour> {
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

pub(super) fn read(stream: &mut Stream, flavour: Flavour, sink: &mut Sink) -> Result<Facts> {
    let Flavour { order, nanos_per_tick, record_header } = flavour;
    let header = stream.peek(FILE_HEADER)?;
    if header.len() < FILE_HEADER {
        refuse!(
            Unreadable,
            "the capture ends within its header, so it has no packets; copy it again"
        );
    }
    // The upper half of this field describes the frame check sequence.
    let link = order.u32(header, 20) as u16;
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
    let mut needed = record_header;
    loop {
        let offset = stream.offset;
        let bytes = stream.peek(needed)?;
        if bytes.len() < needed {
            let is_cut = !bytes.is_empty() || stream.is_cut;
            return packets.finish("pcap", is_cut.then_some(offset));
        }
        let mut rest = bytes;
        needed = record_header;
        while let Some(fields) = rest.first_chunk::<16>() {
            let field = |at| order.u32(fields, at);
            let (seconds, ticks, captured, length) = (field(0), field(4), field(8), field(12));
            let fraction = u64::from(ticks) * nanos_per_tick;
            // Some writers round a fraction up to one whole second.
            if captured as usize > MAX_RECORD
                || length == 0
                || length > 1 << 30
                || fraction > 1_000_000_000
            {
                let place = offset + (bytes.len() - rest.len()) as u64;
                refuse!(
                    Unreadable,
                    at = Position::Byte(place),
                    "the capture is corrupt, with a record of {captured} bytes for a packet of \
                     {length} at tick {ticks}; keep the part before it with `head -c {place}`"
                );
            }
            let size = record_header + captured as usize;
            let Some((record, after)) = rest.split_at_checked(size) else {
                needed = size;
                break;
            };
            let time = u64::from(seconds) * 1_000_000_000 + fraction;
            packets.add(
                Nanos::from(time),
                0,
                Frame { link, length, data: &record[record_header..] },
            )?;
            rest = after;
        }
        let taken = bytes.len() - rest.len();
        stream.advance(taken);
    }
}
