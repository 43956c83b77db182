//! The two directions of a link, from the ways that its packets take.
//!
//! A capture may mark each packet as coming in or going out. Otherwise the neighbours that the
//! packets pass between show it, where they fall into two sides that talk only to each other.

use std::cmp::Reverse;
use std::collections::HashMap;

use foldhash::fast::RandomState;
use petgraph::unionfind::UnionFind;

use super::layers::{COOKED, COOKED_V2, ETHERNET, Frame, IPV4};
use crate::trace::Label;

/// The share of the bytes that may fit neither side. They are counted with the busier one.
const STRAY_SHARE: f64 = 0.05;
/// With fewer of the packets than this marked for one direction, they may be the capturing host's
/// own on a mirror port, where all the others come in.
const LEAST_MARKED_SHARE: f64 = 0.01;
/// The way of packets that show none, and of all that come once the numbers have run out.
const UNKNOWN: u16 = 0;

/// What a capture says of a packet's direction.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Mark {
    #[default]
    None,
    In,
    Out,
}

/// A MAC address where the capture has both, or else an IP address.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Neighbour {
    bits: u128,
    length: u8,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Way {
    from: Neighbour,
    to: Neighbour,
    mark: Mark,
}

#[derive(Clone, Copy, Default)]
struct Traffic {
    packets: u64,
    bytes: u64,
}

/// The ways so far, by their numbers.
pub struct Ways {
    all: Vec<(Way, Traffic)>,
    numbers: HashMap<Way, u16, RandomState>,
    /// The last two that differed. Most captures have no others.
    recent: [u16; 2],
}

/// The side of each way, and the name of each side's direction.
pub struct Sides {
    pub of_ways: Vec<u8>,
    pub names: [String; 2],
    pub are_both_used: bool,
}

impl Mark {
    /// The mark in a cooked header, if the frame has one.
    #[inline(always)]
    pub fn of_cooked(frame: Frame) -> Option<Self> {
        const OUTGOING: u8 = 4;
        let kind = match frame.link {
            COOKED => frame.data.get(1)?,
            COOKED_V2 => frame.data.get(10)?,
            _ => return None,
        };
        Some(if *kind == OUTGOING { Self::Out } else { Self::In })
    }
}

impl Neighbour {
    #[inline(always)]
    fn new<const N: usize>(address: &[u8; N]) -> Self {
        let mut bytes = [0; 16];
        bytes[..N].copy_from_slice(address);
        Self { bits: u128::from_le_bytes(bytes), length: N as u8 }
    }

    /// Whether it stands for whoever listens, who may be on either side.
    fn is_group(self) -> bool {
        match self.length {
            6 => self.bits & 1 == 1,
            4 => self.bits as u8 >= 224,
            _ => self.bits as u8 == 0xff,
        }
    }

    fn name(self) -> String {
        let address = &self.bits.to_le_bytes()[..self.length.into()];
        Label::new(address).address().unwrap_or_default()
    }
}

/// The sender and the receiver.
#[inline(always)]
fn neighbours(frame: Frame) -> Option<[Neighbour; 2]> {
    fn pair<const N: usize>(bytes: &[u8], from: usize, to: usize) -> Option<[Neighbour; 2]> {
        let at = |start: usize| bytes.get(start..)?.first_chunk::<N>().map(Neighbour::new);
        Some([at(from)?, at(to)?])
    }
    if frame.link == ETHERNET {
        return pair::<6>(frame.data, 6, 0);
    }
    match frame.ip()? {
        (IPV4, ip) => pair::<4>(ip, 12, 16),
        (_, ip) => pair::<16>(ip, 8, 24),
    }
}

impl Default for Ways {
    fn default() -> Self {
        // Each mark has a way with no neighbours, which stands in once the numbers have run out.
        let ways = [Mark::None, Mark::In, Mark::Out].map(|mark| Way { mark, ..Way::default() });
        Self {
            all: ways.map(|way| (way, Traffic::default())).into(),
            numbers: ways.into_iter().zip(0..).collect(),
            recent: [UNKNOWN; 2],
        }
    }
}

impl Ways {
    /// Counts a packet, and gives the number of its way.
    #[inline(always)]
    pub fn note(&mut self, frame: Frame, mark: Mark) -> u16 {
        let [from, to] = neighbours(frame).unwrap_or_default();
        let way = Way { from, to, mark };
        let recent = self.recent.into_iter().find(|&it| self.all[usize::from(it)].0 == way);
        let number = recent.unwrap_or_else(|| self.look_up(way));
        let traffic = &mut self.all[usize::from(number)].1;
        traffic.packets += 1;
        traffic.bytes += u64::from(frame.length);
        number
    }

    #[inline(never)]
    fn look_up(&mut self, way: Way) -> u16 {
        let number = match (self.numbers.get(&way), u16::try_from(self.all.len())) {
            (Some(&known), _) => known,
            (None, Ok(new)) => {
                self.all.push((way, Traffic::default()));
                self.numbers.insert(way, new);
                new
            }
            (None, Err(_)) => self.numbers[&Way { mark: way.mark, ..Way::default() }],
        };
        self.recent = [number, self.recent[0]];
        number
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// The two sides, or `None` if the capture cannot show them.
    pub fn sides(&self) -> Option<Sides> {
        let packets = |mark: Mark| {
            let marked = self.all.iter().filter(|(way, _)| way.mark == mark);
            marked.map(|(_, traffic)| traffic.packets).sum::<u64>() as f64
        };
        let inward = packets(Mark::In);
        let outward = packets(Mark::Out);
        if inward.min(outward) > LEAST_MARKED_SHARE * (inward + outward) {
            self.by_marks().or_else(|| self.by_neighbours())
        } else {
            self.by_neighbours().or_else(|| self.by_marks())
        }
    }

    fn by_marks(&self) -> Option<Sides> {
        let side = |(way, _): &(Way, Traffic)| match way.mark {
            Mark::In => Some(0),
            Mark::Out => Some(1),
            Mark::None => None,
        };
        self.settle(self.all.iter().map(side).collect(), ["in".into(), "out".into()])
    }

    fn by_neighbours(&self) -> Option<Sides> {
        let mut by_bytes: Vec<_> = self.all.iter().filter(|(way, _)| way.from.length > 0).collect();
        by_bytes.sort_by_key(|(_, traffic)| Reverse(traffic.bytes));
        // Each neighbour has two members here: one for its own side, and the next for the other.
        let mut members = HashMap::<Neighbour, usize, RandomState>::default();
        for neighbour in by_bytes.iter().flat_map(|(way, _)| [way.from, way.to]) {
            let next = 2 * members.len();
            members.entry(neighbour).or_insert(next);
        }
        let mut together = UnionFind::new(2 * members.len());
        // The busiest ways come first, so that a little talk within one side cannot mislead.
        for (way, _) in by_bytes.iter().filter(|(way, _)| !way.to.is_group()) {
            let from = members[&way.from];
            let to = members[&way.to];
            if !together.equiv(from, to) {
                together.union(from, to + 1);
                together.union(from + 1, to);
            }
        }
        let hub = self.hub(by_bytes.first()?.0);
        let side = |(way, _): &(Way, Traffic)| {
            let from = *members.get(&way.from)?;
            if !way.to.is_group() && together.equiv(from, members[&way.to]) {
                return None;
            }
            [1, 0].into_iter().position(|other| together.equiv(from, members[&hub] + other))
        };
        let name = hub.name();
        let sides = self.all.iter().map(|way| side(way).map(|side| side as u8));
        self.settle(sides.collect(), [format!("to {name}"), format!("from {name}")])
    }

    /// The end of the busiest way that more of all the traffic passes, as a router's does.
    fn hub(&self, busiest: Way) -> Neighbour {
        let bytes = |end: Neighbour| {
            let own = self.all.iter().filter(|(way, _)| way.from == end || way.to == end);
            own.map(|(_, traffic)| traffic.bytes).sum::<u64>()
        };
        let is_sender = busiest.to.is_group() || bytes(busiest.from) > bytes(busiest.to);
        if is_sender { busiest.from } else { busiest.to }
    }

    /// The sides of the ways, if few enough of the bytes have none.
    fn settle(&self, sides: Vec<Option<u8>>, names: [String; 2]) -> Option<Sides> {
        let bytes = |wanted: Option<u8>| {
            let own = self.all.iter().zip(&sides).filter(|(_, side)| **side == wanted);
            own.map(|((_, traffic), _)| traffic.bytes).sum::<u64>() as f64
        };
        let [stray, first, second] = [None, Some(0), Some(1)].map(bytes);
        let busier = u8::from(second > first);
        let of_ways = sides.iter().map(|side| side.unwrap_or(busier)).collect();
        let sides = Sides { of_ways, names, are_both_used: first.min(second) > 0.0 };
        (stray <= STRAY_SHARE * (stray + first + second)).then_some(sides)
    }
}
