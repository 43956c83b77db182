//! Packets that a capture holds twice, as it saw them on a bond or a VLAN and on its port.

use std::collections::HashMap;

use super::layers::{COOKED, COOKED_V2, ETHERNET, Frame, IPV4, word};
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
/// The type of packet in a cooked header for one that the machine sends.
const OUTGOING: u16 = 4;

#[derive(Clone, Copy, Default)]
struct Sighting {
    fingerprint: u64,
    time: Nanos,
    interface: u64,
}

#[derive(Default)]
pub struct Copies {
    /// The last packet with each start of a fingerprint.
    recent: Vec<Sighting>,
    /// The same packet is sent again and again, so only its interface can show a copy.
    has_repeats: bool,
    pub count: u64,
}

impl Copies {
    /// For a capture that starts with these frames.
    pub fn new(first: &[Frame]) -> Self {
        let mut sightings = HashMap::<u64, u32>::new();
        for fingerprint in first.iter().copied().filter_map(fingerprint) {
            *sightings.entry(fingerprint).or_default() += 1;
        }
        let has_repeats = sightings.values().any(|&times| times > MOST_SIGHTINGS);
        Self { has_repeats, ..Self::default() }
    }

    /// Whether this frame was just seen on another interface. `interface` is the capture's number.
    pub fn is_copy(&mut self, frame: Frame, time: Nanos, interface: u32) -> bool {
        let Some(fingerprint) = fingerprint(frame) else { return false };
        let kernel_index = frame.cooked_interface().unwrap_or(0);
        let interface = u64::from(interface) << 32 | u64::from(kernel_index);
        self.recent.resize(1 << REMEMBERED_BITS, Sighting::default());
        let last = &mut self.recent[(fingerprint >> (u64::BITS - REMEMBERED_BITS)) as usize];
        let wait = (time - last.time).abs();
        let is_copy = last.fingerprint == fingerprint
            && match frame.link {
                COOKED => !self.has_repeats && wait <= LONGEST_WAIT_UNLABELLED,
                _ => last.interface != interface && wait <= LONGEST_WAIT,
            };
        if !is_copy {
            *last = Sighting { fingerprint, time, interface };
        }
        self.count += u64::from(is_copy);
        is_copy
    }
}

/// A hash of a packet's direction and of its IP and transport headers, which hold its length and
/// its checksums. It is `None` if too little was captured to tell packets apart.
fn fingerprint(frame: Frame) -> Option<u64> {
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
        COOKED => &[u8::from(word(frame.data, 0)? == OUTGOING)],
        COOKED_V2 => &[u8::from(u16::from(frame.data[10]) == OUTGOING)],
        _ => &[],
    };
    let length = frame.length.wrapping_sub((frame.data.len() - ip.len()) as u32);
    let mix = |hash: u64, part: &[u8]| {
        let part = part.iter().fold(0, |all, &byte| all << 8 | u64::from(byte));
        (hash.rotate_left(29) ^ part).wrapping_mul(MIXER)
    };
    Some(direction.chunks(8).chain(headers.chunks(8)).fold(length.into(), mix))
}
