//! The display filter that shows a burst's packets in Wireshark.

use super::periods::Period;
use crate::load::packets::PacketQueue;

/// The times of the burst, and the filters with which the capture was read. It is `None` unless the
/// source is a capture.
pub(super) fn filter(queue: PacketQueue, period: &Period) -> Option<String> {
    let origin = queue.trace.origin();
    let chosen = queue.arrivals.filter();
    // Only a capture has a selection of packets.
    origin.selection.as_ref()?;
    let first = queue.trace.exact_time_at(period.first);
    let last = queue.trace.exact_time_at(period.last);
    let parts = [
        Some(format!("frame.time_epoch >= {first} && frame.time_epoch <= {last}")),
        chosen.interface.as_ref().and_then(|name| interface(name, origin.format == "pcapng")),
        chosen.src.as_ref().map(|text| address(text, "src")),
        chosen.dst.as_ref().map(|text| address(text, "dst")),
        chosen.port.map(|port| any_of(&["tcp.port", "udp.port", "sctp.port"], port)),
        chosen.vlan.map(|vlan| any_of(&["vlan.id", "ieee8021ad.id"], vlan)),
        chosen.dscp.map(|dscp| any_of(&["ip.dsfield.dscp", "ipv6.tclass.dscp"], dscp)),
    ];
    Some(parts.into_iter().flatten().collect::<Vec<_>>().join(" && "))
}

fn any_of(fields: &[&str], value: impl std::fmt::Display) -> String {
    let tests: Vec<String> = fields.iter().map(|field| format!("{field} == {value}")).collect();
    format!("({})", tests.join(" || "))
}

/// `text` is a valid address or prefix, since the capture was read with it.
fn address(text: &str, end: &str) -> String {
    match text.split('/').next().unwrap_or(text).parse() {
        Ok(std::net::IpAddr::V4(_)) => format!("ip.{end} == {text}"),
        Ok(std::net::IpAddr::V6(_)) => format!("ipv6.{end} == {text}"),
        Err(_) => {
            let digits: Vec<char> = text.chars().filter(char::is_ascii_hexdigit).collect();
            let mac = digits.chunks(2).map(String::from_iter).collect::<Vec<_>>().join(":");
            match end {
                "src" => any_of(&["eth.src", "sll.src.eth"], mac),
                _ => format!("eth.dst == {mac}"),
            }
        }
    }
}

/// A number is the capture's own, or the kernel's in a capture of `tcpdump -i any`.
fn interface(name: &str, is_pcapng: bool) -> Option<String> {
    match (name.parse::<u32>(), is_pcapng) {
        (Ok(0), false) => None,
        (Ok(index), false) => Some(format!("sll.ifindex == {index}")),
        (Ok(number), true) => Some(any_of(&["frame.interface_id", "sll.ifindex"], number)),
        (Err(_), _) => {
            let quoted = format!("\"{}\"", name.replace('\\', r"\\").replace('"', "\\\""));
            Some(any_of(&["frame.interface_name", "frame.interface_description"], quoted))
        }
    }
}
