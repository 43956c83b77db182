//! Packets that a capture holds twice: it saw them on a bond or a VLAN and on its port, or a mirror
//! copied them both as they entered a switch and as they left it.

use std::collections::HashMap;

use super::layers::{COOKED, ETHERNET, Frame, IPV4};
use super::sides::Mark;
use crate::trace::clock::{Nanos, SECOND};

/// The number of recent packets that are remembered, as a power of two. A capture tool writes the
/// packets of each interface in batches, so a copy need not be next to its original.
const REMEMBERED_BITS: u32 = 16;
/// A sent packet may wait so long in its port's queue before it is seen again.
const LONGEST_WAIT: Nanos = SECOND / 100;
/// Where the interface is not recorded, a copy must come sooner, to tell it from a repeat.
const LONGEST_WAIT_UNLABELLED: Nanos = SECOND / 1000;
/// A port, a bond, a VLAN and a bridge. A packet that is seen more often is sent more often.
const MOST_SIGHTINGS: u32 = 4;
/// A mirror repeats at least this share of the packets, and this many of the first.
const LEAST_REPEATED_SHARE: f64 = 0.05;
const FEWEST_REPEATED: usize = 10;

#[derive(Clone, Copy, Default)]
struct Sighting {
    fingerprint: u64,
    time: Nanos,
    interface: u64,
    copies: u32,
}

#[derive(Default)]
pub struct Copies {
    /// The last packet with each start of a fingerprint.
    recent: Vec<Sighting>,
    /// The same packet is sent again and again, so only its interface can show a copy.
    has_repeats: bool,
    /// One interface sees the same packet several times.
    pub is_doubled: bool,
    /// The copies that came by another interface, and by the same one.
    pub from_elsewhere: u64,
    pub from_mirror: u64,
}

impl Copies {
    /// For a capture that starts with packets of these fingerprints, times and interfaces.
    pub fn new(first: impl Iterator<Item = (Option<u64>, Nanos, u64)>) -> Self {
        let mut sightings = HashMap::<u64, Vec<(Nanos, u64)>>::new();
        for (fingerprint, time, interface) in first {
            if let Some(fingerprint) = fingerprint {
                sightings.entry(fingerprint).or_default().push((time, interface));
            }
        }
        let is_repeat = |seen: &&Vec<_>| seen.len() > MOST_SIGHTINGS as usize;
        let is_doubled = |seen: &&Vec<(Nanos, u64)>| match seen[..] {
            [first, second, ..] => {
                first.1 == second.1 && (second.0 - first.0).abs() <= LONGEST_WAIT
            }
            _ => false,
        };
        let repeats: usize = sightings.values().filter(is_repeat).map(Vec::len).sum();
        let doubled = sightings.values().filter(|seen| !is_repeat(seen)).filter(is_doubled).count();
        let is_common = doubled as f64 >= LEAST_REPEATED_SHARE * sightings.len() as f64;
        Self {
            has_repeats: repeats > 0,
            is_doubled: is_common && doubled >= FEWEST_REPEATED.max(repeats),
            ..Self::default()
        }
    }

    /// Whether a packet with this fingerprint was just seen. `link` is the kind of its record.
    pub fn is_copy(&mut self, fingerprint: u64, time: Nanos, link: u16, interface: u64) -> bool {
        self.recent.resize(1 << REMEMBERED_BITS, Sighting::default());
        let last = &mut self.recent[(fingerprint >> (u64::BITS - REMEMBERED_BITS)) as usize];
        let wait = (time - last.time).abs();
        if last.fingerprint == fingerprint && wait <= LONGEST_WAIT {
            let is_unlabelled = link == COOKED && !self.has_repeats;
            if last.interface != interface || (is_unlabelled && wait <= LONGEST_WAIT_UNLABELLED) {
                self.from_elsewhere += 1;
                return true;
            } else if self.is_doubled && last.copies + 1 < MOST_SIGHTINGS {
                last.copies += 1;
                self.from_mirror += 1;
                return true;
            }
        }
        *last = Sighting { fingerprint, time, interface, copies: 0 };
        false
    }
}

/// A hash of a packet's direction and of its IP and transport headers, which hold its length and
/// its checksums. It is `None` if too little was captured to tell packets apart.
pub fn fingerprint(frame: Frame) -> Option<u64> {
    /// The shortest and the usual transport header: UDP's and TCP's.
    const TRANSPORT: (usize, usize) = (8, 20);
    /// An odd number whose multiples spread evenly: 2^64 over the golden ratio.
    const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
    let (version, ip) = frame.ip()?;
    let ip_header = if version == IPV4 { 20 } else { 40 };
    let headers = &ip[..ip.len().min(ip_header + TRANSPORT.1)];
    if headers.len() < ip_header + TRANSPORT.0 {
        return None;
    }
    let direction: &[u8] = match frame.link {
        ETHERNET => &frame.data[..12],
        _ => &[u8::from(Mark::of_cooked(frame) == Some(Mark::Out))],
    };
    let length = frame.length.wrapping_sub((frame.data.len() - ip.len()) as u32);
    let mix = |hash: u64, part: &[u8]| {
        let part = part.iter().fold(0, |all, &byte| all << 8 | u64::from(byte));
        (hash.rotate_left(29) ^ part).wrapping_mul(MIXER)
    };
    Some(direction.chunks(8).chain(headers.chunks(8)).fold(length.into(), mix))
}
