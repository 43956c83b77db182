//! Mirrors: copies of a link's packets that reach the capture in VXLAN, Geneve, GRE or ERSPAN.
//!
//! The headers of a mirror's tunnel were never on the link that is sized. Those of a tunnel that
//! merely crosses the link were, so a capture is judged by its first packets.

use std::collections::HashSet;

use super::filter::Filter;
use super::layers::{ETHERNET, Frame, IPV4, IPV6, IPV6_HEADER, RAW_IP, word};

const UDP: u8 = 17;
const GRE: u8 = 47;
/// The standard port, and the one that Linux took before there was a standard.
const VXLAN_PORTS: [u16; 2] = [4789, 8472];
const UDP_AND_VXLAN_HEADERS: usize = 16;
const GENEVE_PORT: u16 = 6081;
const UDP_HEADER: usize = 8;
/// The protocol that stands for a whole Ethernet frame.
const BRIDGED: u16 = 0x6558;

/// What a tunnel carries.
pub struct Tunnelled<'a> {
    pub inner: Frame<'a>,
    /// The addresses of the tunnel's own source and destination.
    ends: (&'a [u8], &'a [u8]),
}

/// The packet within this one, if it is a tunnel's.
pub fn open(outer: Frame) -> Option<Tunnelled> {
    let (version, ip) = outer.ip()?;
    let (protocol, header, addresses) = match version {
        IPV4 if is_later_fragment(outer) => return None,
        IPV4 => (*ip.get(9)?, usize::from(ip[0] & 15) * 4, ip.get(12..20)?),
        _ => (*ip.get(6)?, IPV6_HEADER, ip.get(8..IPV6_HEADER)?),
    };
    let payload = ip.get(header..)?;
    let (link, tunnel_header) = match protocol {
        UDP if VXLAN_PORTS.contains(&word(payload, 2)?) => (ETHERNET, UDP_AND_VXLAN_HEADERS),
        UDP if word(payload, 2)? == GENEVE_PORT => geneve_header(payload.get(UDP_HEADER..)?)?,
        GRE => gre_header(payload)?,
        _ => return None,
    };
    let headers = outer.data.len() - payload.len() + tunnel_header;
    let length = outer.length.checked_sub(headers as u32).filter(|&length| length > 0)?;
    let mut inner = Frame { link, length, data: outer.data.get(headers..).unwrap_or_default() };
    // A mirror may cut a packet short or split it, but its own header still has its length.
    inner.length = length.max(inner.stated_length().unwrap_or(0));
    Some(Tunnelled { inner, ends: addresses.split_at(addresses.len() / 2) })
}

/// Whether this may be the rest of a tunnel's packet, whose first fragment stands for it all.
pub fn is_later_fragment(outer: Frame) -> bool {
    outer.ip().is_some_and(|(version, ip)| {
        let has_offset = word(ip, 6).is_some_and(|field| field & 0x1fff != 0);
        version == IPV4 && has_offset && matches!(ip.get(9), Some(&(UDP | GRE)))
    })
}

/// The link type of what GRE carries (RFC 2890), and the length of the headers before it.
fn gre_header(gre: &[u8]) -> Option<(u16, usize)> {
    const CHECKSUM_KEY_AND_SEQUENCE: u16 = 0xb000;
    const SEQUENCE: u16 = 0x1000;
    const BARE_IP: u16 = 2;
    let flags = word(gre, 0)?;
    let own = 4 + 4 * (flags & CHECKSUM_KEY_AND_SEQUENCE).count_ones() as usize;
    Some(match word(gre, 2)? {
        IPV4 | IPV6 => (RAW_IP, own),
        BRIDGED => (ETHERNET, own),
        // ERSPAN type II has a sequence number and a header, and type I has neither.
        0x88be => (ETHERNET, own + if flags & SEQUENCE == 0 { 0 } else { 8 }),
        0x22eb => {
            // In type III this word has the kind of frame, and its last bit announces a further header.
            let kind = word(gre, own + 10)?;
            let link = if kind >> 10 & 31 == BARE_IP { RAW_IP } else { ETHERNET };
            (link, own + if kind & 1 == 0 { 12 } else { 20 })
        }
        _ => return None,
    })
}

/// The same for Geneve (RFC 8926), with UDP's header counted.
fn geneve_header(geneve: &[u8]) -> Option<(u16, usize)> {
    let options = 4 * usize::from(geneve.first()? & 63);
    let link = match word(geneve, 2)? {
        IPV4 | IPV6 => RAW_IP,
        BRIDGED => ETHERNET,
        _ => return None,
    };
    Some((link, UDP_HEADER + 8 + options))
}

/// Whether to count the packets within the tunnels of a capture that starts with these frames.
///
/// A filter that fits only the inside, or only the outside, settles it. Otherwise the capture is a
/// mirror if most of its bytes are in tunnels, and nothing goes back through them.
pub fn is_mirror(first: &[Frame], filter: &Filter) -> bool {
    let tunnels: Vec<_> = first.iter().filter_map(|&outer| Some((outer, open(outer)?))).collect();
    let fits = |frame: Frame| filter.judge(frame) == Some(true);
    let fits_inside = tunnels.iter().any(|(_, tunnel)| fits(tunnel.inner));
    if fits_inside && !first.iter().copied().any(fits) {
        return true;
    } else if !fits_inside && tunnels.iter().any(|&(outer, _)| fits(outer)) {
        return false;
    }
    let sources: HashSet<&[u8]> = tunnels.iter().map(|(_, tunnel)| tunnel.ends.0).collect();
    let is_one_way = tunnels.iter().all(|(_, tunnel)| !sources.contains(tunnel.ends.1));
    let tunnelled: u64 = tunnels.iter().map(|(outer, _)| u64::from(outer.length)).sum();
    is_one_way && 2 * tunnelled > first.iter().map(|frame| u64::from(frame.length)).sum()
}
