//! The block-structured capture format of Wireshark (draft-ietf-opsawg-pcapng).

use super::layers::{COOKED_V2, Frame};
use super::packets::{MAX_RECORD, Order, Packets, Seen};
use super::sides::Mark;
use super::wire::without_checksum;
use crate::error::{Position, Result, refuse};
use crate::read::bytes::stream::Stream;
use crate::read::{Facts, Sink};
use crate::trace::clock::{Nanos, SECOND};

const SECTION: u32 = 0x0a0d_0d0a;
const INTERFACE: u32 = 1;
const OBSOLETE_PACKET: u32 = 2;
const SIMPLE_PACKET: u32 = 3;
const STATISTICS: u32 = 5;
const ENHANCED_PACKET: u32 = 6;

/// The option of a packet that has its direction and the length of its checksum.
const FLAGS: u16 = 2;
// The codes of the options that count lost packets.
const LOST_BEFORE_PACKET: u16 = 4;
const LOST_BY_INTERFACE: u16 = 5;
const LOST_BY_SYSTEM: u16 = 7;

/// A block's type, and its length before and after it.
const FRAME: usize = 12;
const MAX_INTERFACES: usize = 1 << 16;
/// The most bytes between two packets, since a small packed file can hold other blocks without end.
const MAX_WITHOUT_PACKET: u64 = 4 * MAX_RECORD as u64;

struct Interface {
    link: u16,
    ticks_per_second: u128,
    /// Zero where a tick is not a whole number of nanoseconds.
    nanos_per_tick: u64,
    offset: Nanos,
    /// The bytes of the checksum at the end of each frame.
    checksum: u32,
    is_kept: bool,
    /// The lost packets, by the sum of what each packet says and by the interface's statistics.
    /// Both may count the same ones.
    lost_by_packets: u64,
    lost_by_statistics: u64,
}

/// The code and the value of each option in a list.
fn options_in(order: Order, mut list: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (head, rest) = list.split_at_checked(4)?;
        let code = order.u16(head, 0);
        let length = usize::from(order.u16(head, 2));
        let value = rest.get(..length).filter(|_| code != 0)?;
        list = rest.get(length.next_multiple_of(4)..).unwrap_or_default();
        Some((code, value))
    })
}

/// The sum of the counts that have these codes. A count of all ones is not known.
fn count_in(order: Order, list: &[u8], codes: &[u16]) -> u64 {
    let wanted = options_in(order, list).filter(|(code, _)| codes.contains(code));
    let counts = wanted.filter_map(|(_, count)| u64::try_from(order.i64(count, 0)).ok());
    counts.fold(0, u64::saturating_add)
}

pub fn recognise(head: &[u8]) -> bool {
    head.starts_with(&SECTION.to_le_bytes()) && byte_order(head).is_some()
}

fn byte_order(section: &[u8]) -> Option<Order> {
    let orders = [false, true].map(|is_big| Order { is_big });
    orders.into_iter().find(|order| section.len() >= FRAME && order.u32(section, 8) == 0x1a2b_3c4d)
}

pub fn read(stream: &mut Stream, sink: &mut Sink) -> Result<Facts> {
    let packets = Packets::new(sink)?;
    let mut reader = Reader { packets, order: Order { is_big: false }, interfaces: Vec::new() };
    let mut needed = FRAME;
    let mut packets_seen = 0;
    let mut last_packet_at = 0;
    loop {
        let offset = stream.offset;
        if reader.packets.sink.packets_seen != packets_seen {
            packets_seen = reader.packets.sink.packets_seen;
            last_packet_at = offset;
        } else if offset - last_packet_at > MAX_WITHOUT_PACKET {
            refuse!(
                TooLarge { limit: MAX_WITHOUT_PACKET },
                at = Position::Byte(offset),
                "over {MAX_WITHOUT_PACKET} bytes have passed without a packet that has a time \
                 stamp; capture again"
            );
        }
        let bytes = stream.peek(needed)?;
        if bytes.len() < needed {
            let is_cut = !bytes.is_empty() || stream.is_cut;
            reader.end_section();
            return reader.packets.finish("pcapng", is_cut.then_some(offset));
        }
        let mut taken = 0;
        loop {
            let place = offset + taken as u64;
            needed = reader
                .block(&bytes[taken..])
                .map_err(|error| error.at_position(Position::Byte(place)))?;
            if needed > bytes.len() - taken {
                break;
            }
            taken += needed;
        }
        stream.advance(taken);
    }
}

struct Reader<'a, 'o> {
    packets: Packets<'a, 'o>,
    order: Order,
    interfaces: Vec<Interface>,
}

impl Reader<'_, '_> {
    /// Reads the block at the start of `bytes` if it is all there. Returns its length.
    #[inline(always)]
    fn block(&mut self, bytes: &[u8]) -> Result<usize> {
        const REMEDY: &str = "keep the part before it with `head -c`";
        let Some(frame) = bytes.first_chunk::<FRAME>() else { return Ok(FRAME) };
        let kind = self.order.u32(frame, 0);
        if kind == SECTION {
            let Some(order) = byte_order(frame) else {
                refuse!(
                    Unreadable,
                    "the capture is corrupt: a section has no byte-order mark; {REMEDY}"
                );
            };
            self.order = order;
        }
        let length = self.order.u32(frame, 4) as usize;
        if !(FRAME..=MAX_RECORD).contains(&length) || !length.is_multiple_of(4) {
            refuse!(
                Unreadable,
                "the capture is corrupt: a block claims {length} bytes, where a multiple of 4 up \
                 to {MAX_RECORD} is allowed; {REMEDY}"
            );
        }
        let Some(block) = bytes.get(..length) else { return Ok(length) };
        if self.order.u32(block, length - 4) as usize != length {
            refuse!(
                Unreadable,
                "the capture is corrupt: the two lengths of a block differ; {REMEDY}"
            );
        }
        let body = &block[8..length - 4];
        match kind {
            ENHANCED_PACKET | OBSOLETE_PACKET if body.len() >= 20 => self.packet(kind, body)?,
            SIMPLE_PACKET => self.packets.untimed += 1,
            INTERFACE if body.len() >= 8 => self.interface(body)?,
            SECTION if body.len() >= 16 && self.order.u16(body, 4) == 1 => self.end_section(),
            STATISTICS if body.len() >= 12 => self.statistics(body),
            ENHANCED_PACKET | OBSOLETE_PACKET | INTERFACE | SECTION => {
                refuse!(Unreadable, "a block is too short, or not of pcapng version 1; {REMEDY}")
            }
            _ => {}
        }
        Ok(length)
    }

    #[inline(always)]
    fn packet(&mut self, kind: u32, body: &[u8]) -> Result<()> {
        let order = self.order;
        let id =
            if kind == ENHANCED_PACKET { order.u32(body, 0) } else { order.u16(body, 0).into() };
        let field = |at| order.u32(body, at);
        let high = field(4);
        let low = field(8);
        let captured = field(12);
        let length = field(16);
        let (Some(interface), Some(data)) =
            (self.interfaces.get_mut(id as usize), body[20..].get(..captured as usize))
        else {
            refuse!(
                Unreadable,
                "the capture is corrupt: a packet overruns its block, or is from an interface \
                 ({id}) that is not described; keep the part before it with `head -c`"
            );
        };
        let ticks = u128::from(high) << 32 | u128::from(low);
        let since_offset = match interface.nanos_per_tick {
            0 => ticks * SECOND as u128 / interface.ticks_per_second,
            whole => ticks * u128::from(whole),
        };
        let time = since_offset as Nanos + interface.offset;
        if !interface.is_kept {
            self.packets.sink.packets_seen += 1;
            self.packets.pass_over(time);
            return Ok(());
        }
        let mut flags = 0;
        let options = body.get(20 + data.len().next_multiple_of(4)..).unwrap_or_default();
        if kind == OBSOLETE_PACKET || !options.is_empty() {
            let lost = match (kind, order.u16(body, 2)) {
                (ENHANCED_PACKET, _) => count_in(order, options, &[LOST_BEFORE_PACKET]),
                (_, u16::MAX) => 0,
                (_, lost) => lost.into(),
            };
            interface.lost_by_packets = interface.lost_by_packets.saturating_add(lost);
            let stated = options_in(order, options).find(|&(code, _)| code == FLAGS);
            flags = stated.map_or(0, |(_, flags)| order.u32(flags, 0));
        }
        let mark = match flags & 3 {
            1 => Mark::In,
            2 => Mark::Out,
            _ => Mark::None,
        };
        let checksum = interface.checksum.max(flags >> 5 & 15);
        let frame = without_checksum(Frame { link: interface.link, length, data }, checksum);
        self.packets.add(Seen { time, interface: id, mark }, frame)
    }

    /// Takes an interface's statistics, which count from the start of the capture.
    #[cold]
    fn statistics(&mut self, body: &[u8]) {
        if let Some(interface) = self.interfaces.get_mut(self.order.u32(body, 0) as usize) {
            let lost = count_in(self.order, &body[12..], &[LOST_BY_INTERFACE, LOST_BY_SYSTEM]);
            interface.lost_by_statistics = interface.lost_by_statistics.max(lost);
        }
    }

    #[cold]
    fn end_section(&mut self) {
        let kept = self.interfaces.drain(..).filter(|interface| interface.is_kept);
        let lost = kept.map(|it| it.lost_by_packets.max(it.lost_by_statistics));
        self.packets.dropped = lost.fold(self.packets.dropped, u64::saturating_add);
    }

    #[cold]
    fn interface(&mut self, body: &[u8]) -> Result<()> {
        if self.interfaces.len() == MAX_INTERFACES {
            refuse!(
                TooLarge { limit: MAX_INTERFACES },
                "a section has more than {MAX_INTERFACES} interfaces; split the capture"
            );
        }
        let order = self.order;
        let mut names = Vec::new();
        let mut ticks_per_second = Some(1_000_000);
        let mut offset = 0;
        let mut checksum = 0;
        for option in options_in(order, &body[8..]) {
            match option {
                // if_name and if_description, where Windows keeps the name that people know.
                (2 | 3, name) => {
                    names.push(String::from_utf8_lossy(name).trim_end_matches('\0').to_owned());
                }
                (9, &[power @ ..128]) => ticks_per_second = 10u128.checked_pow(power.into()),
                (9, &[power]) => ticks_per_second = Some(1 << (power - 128)),
                // The format counts bits here, and some writers count bytes.
                (13, &[length]) => checksum = if length < 8 { length } else { length / 8 },
                (14, seconds) => offset = Nanos::from(order.i64(seconds, 0)) * SECOND,
                _ => {}
            }
        }
        let Some(ticks_per_second) = ticks_per_second else {
            refuse!(
                Unreadable,
                "the capture is corrupt: an interface's clock is impossibly fine; capture again"
            );
        };
        let link = order.u16(body, 0);
        let number = self.interfaces.len();
        let wanted = self.packets.sink.options.interface.as_ref();
        let mut is_kept =
            wanted.is_none_or(|wanted| names.contains(wanted) || wanted.parse() == Ok(number));
        if let Some(Ok(index)) =
            wanted.filter(|_| !is_kept && link == COOKED_V2).map(|wanted| wanted.parse())
        {
            self.packets.filter.keep_cooked_interface(index);
            is_kept = true;
        }
        if is_kept {
            self.packets.expect(link, self.interfaces.iter().rev().any(|other| other.is_kept));
        }
        let label = names.first().map_or(number.to_string(), |name| format!("{number} ({name})"));
        self.packets.sink.note_interface(label);
        self.packets.name_interface(number, names.first().map_or("", String::as_str))?;
        let is_whole = (SECOND as u128).is_multiple_of(ticks_per_second);
        let nanos_per_tick = if is_whole { (SECOND as u128 / ticks_per_second) as u64 } else { 0 };
        self.interfaces.push(Interface {
            link,
            ticks_per_second,
            nanos_per_tick,
            offset,
            checksum: checksum.into(),
            is_kept,
            lost_by_packets: 0,
            lost_by_statistics: 0,
        });
        Ok(())
    }
}
