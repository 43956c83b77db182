//! What flow or class a packet is of, as the bytes of its label.

use super::layers::{ETHERNET, Frame, IPV4, dscp, transport};
use crate::read::By;

/// Writes the flow of a frame, or as much as was captured.
#[inline(always)]
pub fn flow(frame: Frame, out: &mut Vec<u8>) -> Option<()> {
    let Some((version, ip)) = frame.ip() else {
        let macs = frame.data.get(..12).filter(|_| frame.link == ETHERNET)?;
        out.extend(macs[6..].iter().chain(&macs[..6]));
        return Some(());
    };
    // Copies of a length that is known beforehand are several times as fast.
    match version {
        IPV4 => out.extend_from_slice(ip.get(12..20)?),
        _ => out.extend_from_slice(ip.get(8..40)?),
    }
    let (protocol, ports) = transport(version, ip)?;
    out.push(protocol);
    out.extend_from_slice(ip.get(ports?..)?.first_chunk::<4>()?);
    Some(())
}

/// Writes its class, if it has one. `interface` is the label of the interface that it came from.
pub fn class(by: By, frame: Frame, interface: &[u8], out: &mut Vec<u8>) -> Option<()> {
    match by {
        By::Interface => match frame.cooked_interface() {
            Some(index) => out.extend(index.to_be_bytes()),
            None => out.extend(interface),
        },
        By::Vlan => {
            let mut outermost = None;
            frame.after_tags(|vlan| outermost = outermost.or(Some(vlan)));
            out.extend(outermost.filter(|_| frame.has_known_link())?.to_be_bytes());
        }
        By::Dscp => out.push(frame.ip().and_then(|(version, ip)| dscp(version, ip))?),
        By::Src | By::Dst => {
            let (version, ip) = frame.ip()?;
            let (src, length) = if version == IPV4 { (12, 4) } else { (8, 16) };
            let start = if by == By::Src { src } else { src + length };
            out.extend(ip.get(start..start + length)?);
        }
        By::Port => {
            let (version, ip) = frame.ip()?;
            let ports = ip.get(transport(version, ip)?.1?..)?.get(..4)?;
            // A service's port is nearly always below the one that its client picked.
            out.extend(std::cmp::min(&ports[..2], &ports[2..]));
        }
    }
    Some(())
}
