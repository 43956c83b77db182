//! The way from the start of a frame to its IP header.

// Link types, from the registry at tcpdump.org.
pub const LOOPBACK: [u16; 2] = [0, 108];
pub const ETHERNET: u16 = 1;
pub const RAW_IP: u16 = 101;
pub const ALL_RAW_IP: [u16; 5] = [12, 14, RAW_IP, 228, 229];
pub const COOKED: u16 = 113;
pub const COOKED_V2: u16 = 276;
pub const ERF: u16 = 197;

pub const IPV4: u16 = 0x0800;
pub const IPV6: u16 = 0x86dd;
pub const IPV6_HEADER: usize = 40;

/// A packet of `length` bytes on the wire, of which `data` was captured.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub link: u16,
    pub length: u32,
    pub data: &'a [u8],
}

impl<'a> Frame<'a> {
    /// A copy to give to a function that is not inlined. Given the frame itself, such a call would
    /// keep it in memory for every packet, which halves the speed of reading.
    #[inline(always)]
    pub fn for_call(self) -> Self {
        Self { length: std::hint::black_box(self.length), ..self }
    }

    /// Whether this is from `tcpdump -i any`, which writes a header of its own.
    #[inline(always)]
    pub fn is_cooked(self) -> bool {
        self.link == COOKED || self.link == COOKED_V2
    }

    /// The kernel's index of the interface, which the second form of that header has.
    pub fn cooked_interface(self) -> Option<u32> {
        let index = self.data.get(4..).filter(|_| self.link == COOKED_V2)?.first_chunk()?;
        Some(u32::from_be_bytes(*index))
    }

    #[inline(always)]
    pub fn has_known_link(self) -> bool {
        self.link == ETHERNET
            || self.is_cooked()
            || ALL_RAW_IP.contains(&self.link)
            || LOOPBACK.contains(&self.link)
    }

    /// The protocol and the bytes after the link's header and tags. Each VLAN is shown to `visit`.
    #[inline(always)]
    pub fn after_tags(self, mut visit: impl FnMut(u16)) -> Option<(u16, &'a [u8])> {
        // The places of the protocol and of the payload.
        let (protocol, payload) = match self.link {
            ETHERNET => (Some(12), 14),
            COOKED => (Some(14), 16),
            COOKED_V2 => (Some(0), 20),
            link => (None, if LOOPBACK.contains(&link) { 4 } else { 0 }),
        };
        let mut rest = self.data.get(payload..)?;
        let mut protocol = protocol.map_or_else(|| by_version(rest), |at| word(self.data, at))?;
        while matches!(protocol, 0x8100 | 0x88a8 | 0x9100) {
            visit(word(rest, 0)? & 0xfff);
            protocol = word(rest, 2)?;
            rest = rest.get(4..)?;
        }
        Some((protocol, rest))
    }

    /// The version of IP and the bytes from its header on, if the frame carries IP.
    #[inline(always)]
    pub fn ip(self) -> Option<(u16, &'a [u8])> {
        let (protocol, rest) = self.after_tags(drop).filter(|_| self.has_known_link())?;
        unwrap_ip(protocol, rest).filter(|found| matches!(found.0, IPV4 | IPV6))
    }

    /// The length of the frame according to its IP header.
    pub fn stated_length(self) -> Option<u32> {
        let (version, ip) = self.ip()?;
        let (field, uncounted) = if version == IPV4 { (2, 0) } else { (4, IPV6_HEADER) };
        Some((self.data.len() - ip.len() + uncounted) as u32 + u32::from(word(ip, field)?))
    }
}

/// Steps over MPLS labels or a PPPoE session header.
#[inline]
pub fn unwrap_ip(protocol: u16, mut rest: &[u8]) -> Option<(u16, &[u8])> {
    match protocol {
        0x8847 | 0x8848 => loop {
            let is_last = rest.get(2)? & 1 == 1;
            rest = rest.get(4..)?;
            if is_last {
                return Some((by_version(rest)?, rest));
            }
        },
        0x8864 if matches!(word(rest, 6)?, 0x21 | 0x57) => {
            Some((by_version(&rest[8..])?, &rest[8..]))
        }
        _ => Some((protocol, rest)),
    }
}

/// The protocol that an IP packet carries, and the place of its ports if it has any. It is `None` if
/// the captured bytes end too soon to tell.
#[inline]
pub fn transport(version: u16, packet: &[u8]) -> Option<(u8, Option<usize>)> {
    let (mut next, mut at) = match version {
        // As in tcpdump, only the first fragment of a datagram has ports.
        IPV4 if word(packet, 6)? & 0x1fff != 0 => return Some((*packet.get(9)?, None)),
        IPV4 => (*packet.get(9)?, usize::from(packet[0] & 15) * 4),
        _ => (*packet.get(6)?, 40),
    };
    loop {
        let size = match next {
            6 | 17 | 132 => return Some((next, Some(at))),
            0 | 43 | 60 if version == IPV6 => (usize::from(*packet.get(at + 1)?) + 1) * 8,
            44 if version == IPV6 && word(packet, at + 2)? >> 3 == 0 => 8,
            44 if version == IPV6 => return Some((packet[at], None)),
            51 => (usize::from(*packet.get(at + 1)?) + 2) * 4,
            _ => return Some((next, None)),
        };
        next = *packet.get(at)?;
        at += size;
    }
}

/// The class of service of an IP packet.
pub fn dscp(version: u16, packet: &[u8]) -> Option<u8> {
    Some((word(packet, 0)? >> if version == IPV4 { 2 } else { 6 }) as u8 & 63)
}

fn by_version(packet: &[u8]) -> Option<u16> {
    Some(match packet.first()? >> 4 {
        4 => IPV4,
        6 => IPV6,
        _ => 0,
    })
}

#[inline]
pub fn word(bytes: &[u8], at: usize) -> Option<u16> {
    bytes.get(at..)?.first_chunk().copied().map(u16::from_be_bytes)
}
