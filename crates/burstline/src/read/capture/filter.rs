//! Chooses packets by their addresses, ports, VLAN tags and classes of service.
//!
//! Captures are often cut to their first bytes, so only the fields that are asked about are read.

use std::net::IpAddr;

use super::layers::{COOKED_V2, ETHERNET, Frame, IPV4, IPV6, dscp, transport, unwrap_ip, word};
use crate::error::{Result, Setting, refuse};
use crate::read::ReadOptions;

enum Address {
    Mac([u8; 6]),
    /// The address in the top bits, its length in bytes, and the mask of its prefix.
    Prefix(u128, usize, u128),
}

impl Address {
    fn parse(text: &str) -> Result<Self> {
        let digits: String = text.chars().filter(|c| !":-.".contains(*c)).collect();
        let (address, bits) =
            text.split_once('/').map_or((text, None), |(a, bits)| (a, Some(bits)));
        let (bytes, length) = match (address.parse(), u64::from_str_radix(&digits, 16)) {
            (Ok(IpAddr::V4(address)), _) => (top_bits(&address.octets()), 4),
            (Ok(IpAddr::V6(address)), _) => (address.to_bits(), 16),
            (_, Ok(mac)) if digits.len() == 12 && text.matches('.').count() != 3 => {
                let [_, _, mac @ ..] = mac.to_be_bytes();
                return Ok(Self::Mac(mac));
            }
            _ => refuse!(
                BadOption,
                "'{text}' is not an address; write it like 192.0.2.1, 192.0.2.0/24, 2001:db8::/32 \
                 or 00:00:5e:00:53:01"
            ),
        };
        match bits.map_or(Ok(length * 8), str::parse) {
            Ok(bits) if bits <= length * 8 => {
                Ok(Self::Prefix(bytes, length, !u128::MAX.checked_shr(bits as u32).unwrap_or(0)))
            }
            _ => refuse!(
                BadOption,
                "the prefix of '{text}' must be from 0 to {} bits long",
                length * 8
            ),
        }
    }
}

fn top_bits(address: &[u8]) -> u128 {
    let mut bytes = [0; 16];
    bytes[..address.len()].copy_from_slice(address);
    u128::from_be_bytes(bytes)
}

pub struct Filter {
    /// The source and the destination.
    ends: [Option<Address>; 2],
    port: Option<u16>,
    vlan: Option<u16>,
    dscp: Option<u8>,
    cooked_interface: Option<u32>,
    pub looks_inside: bool,
    /// The packets that ended before a field that was needed.
    pub too_short: u64,
}

impl Filter {
    pub fn new(options: &ReadOptions) -> Result<Self> {
        let parse = |option: Setting, text: &Option<String>| {
            text.as_deref().map(Address::parse).transpose().map_err(|error| error.at_option(option))
        };
        let ends = [parse(Setting::Src, &options.src)?, parse(Setting::Dst, &options.dst)?];
        let port = options.port;
        let vlan = options.vlan;
        let dscp = options.dscp;
        let looks_inside =
            ends.iter().any(Option::is_some) || port.or(vlan).is_some() || dscp.is_some();
        Ok(Self { ends, port, vlan, dscp, cooked_interface: None, looks_inside, too_short: 0 })
    }

    /// Keeps one interface of `tcpdump -i any`, which gives the kernel's index in each packet.
    pub fn keep_cooked_interface(&mut self, index: u32) {
        self.cooked_interface = Some(index);
    }

    pub fn keeps_interface_of(&self, frame: Frame) -> bool {
        let wanted = self.cooked_interface.filter(|_| frame.link == COOKED_V2);
        wanted.is_none() || wanted == frame.cooked_interface()
    }

    pub fn keeps(&mut self, frame: Frame) -> Result<bool> {
        let link = frame.link;
        if !frame.has_known_link() {
            refuse!(
                BadOption,
                "packets of link type {link} cannot be filtered, only Ethernet, Linux cooked, \
                 loopback and raw IP; filter them first with `tshark -Y`, or use {}",
                Setting::Interface
            );
        }
        let is_mac = |end: usize| matches!(self.ends[end], Some(Address::Mac(_)));
        if link != ETHERNET && (is_mac(1) || (is_mac(0) && !frame.is_cooked())) {
            refuse!(
                BadOption,
                "this capture does not record that MAC address; filter by IP address"
            );
        }
        let verdict = self.judge(frame);
        self.too_short += u64::from(verdict.is_none());
        Ok(verdict == Some(true))
    }

    /// `None` if the captured bytes end too soon to tell.
    pub fn judge(&self, frame: Frame) -> Option<bool> {
        let source = if frame.link == COOKED_V2 { 12 } else { 6 };
        for (end, at) in self.ends.iter().zip([source, 0]) {
            if let Some(Address::Mac(mac)) = end
                && frame.data.get(at..at + 6)? != mac
            {
                return Some(false);
            }
        }
        let needs_ip = self.port.is_some()
            || self.dscp.is_some()
            || self.ends.iter().any(|end| matches!(end, Some(Address::Prefix(..))));
        if !needs_ip && self.vlan.is_none() {
            return Some(true);
        }
        let mut in_vlan = self.vlan.is_none();
        let (protocol, rest) = frame.after_tags(|vlan| in_vlan |= self.vlan == Some(vlan))?;
        if !in_vlan || !needs_ip {
            return Some(in_vlan);
        }
        let (protocol, rest) = unwrap_ip(protocol, rest)?;
        self.judge_ip(protocol, rest)
    }

    fn judge_ip(&self, protocol: u16, packet: &[u8]) -> Option<bool> {
        let (source, length) = match protocol {
            IPV4 => (12, 4),
            IPV6 => (8, 16),
            _ => return Some(false),
        };
        if self.dscp.is_some() && self.dscp != Some(dscp(protocol, packet)?) {
            return Some(false);
        }
        for (end, at) in self.ends.iter().zip([source, source + length]) {
            if let Some(Address::Prefix(address, own_length, mask)) = *end
                && (own_length != length
                    || (top_bits(packet.get(at..at + length)?) ^ address) & mask != 0)
            {
                return Some(false);
            }
        }
        let Some(port) = self.port else { return Some(true) };
        let (_, Some(at)) = transport(protocol, packet)? else { return Some(false) };
        Some(word(packet, at)? == port || word(packet, at + 2)? == port)
    }
}
