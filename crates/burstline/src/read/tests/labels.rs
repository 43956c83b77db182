//! The flows and the classes of a capture's packets.

use super::captures::{VXLAN, ethernet, tcp6, tunnel, udp4};
use super::writers::{pcap, pcapng};
use super::*;
use crate::{By, Capture, Effort, Input, Method, MicroburstOptions, Microbursts};

/// The microbursts at a port that sends a byte in a microsecond, and holds a kilobyte.
fn bursts(file: Vec<u8>, given: &str) -> Microbursts {
    let inputs = [Input::bytes("file", file)];
    let capture = Capture::from_inputs(&inputs, &options(given), &Effort::default()).unwrap();
    let port = MicroburstOptions { capacity: 1e6, buffer: Some(1000.0), ..Default::default() };
    crate::microbursts(&capture, &port).unwrap()
}

/// The name and the bytes of each class.
fn classes(file: &[u8], by: By) -> Vec<(String, f64)> {
    let mut each = crate::SizeRequest { by: Some(by), ..Default::default() };
    each.files.inputs = vec![Input::bytes("file", file.to_vec())];
    each.files.reading = options("slot=1");
    each.options.method = Method::Packets;
    each.options.target = 0.0;
    let rows = crate::size_each(&each).unwrap().rows();
    rows.map(|row| (row.name, row.sizing.unwrap().source.unwrap().total)).collect()
}

/// Voice over IPv4, a tagged IPv6 download, plain IPv4 and ARP, out of order. Each comes twice.
fn mixture() -> Vec<u8> {
    let mut voice = udp4(10, 5004);
    let mut download = tcp6(443);
    voice[1] = 46 << 2;
    download[0] = 0x62;
    download[1] = 0x80;
    let tagged = [&[2; 12][..], &[0x81, 0, 0, 7, 0x86, 0xdd], &download].concat();
    let arp = [&[0xff; 6][..], &[2; 6], &[8, 6], &[0; 28]].concat();
    let frames = [(200, ethernet(&voice)), (800, tagged), (400, ethernet(&udp4(9, 53))), (60, arp)];
    let twice = |(place, (length, frame)): (u64, (u32, Vec<u8>))| {
        [(2_000_009 - place, length, frame.clone()), (place, length, frame)]
    };
    pcap(1, false, &(0..).zip(frames).flat_map(twice).collect::<Vec<_>>())
}

#[test]
fn a_class_of_service_is_a_filter_in_both_versions_of_ip() {
    let total = |filter| read(mixture(), filter).origin().total;
    assert_eq!([total("dscp=46"), total("dscp=10"), total("dscp=0")], [400.0, 1600.0, 800.0]);
}

#[test]
fn classes_rise_and_the_packets_with_none_come_last() {
    let expected: [(By, &[(&str, f64)]); 5] = [
        (
            By::Dscp,
            &[
                ("dscp 0 (CS0)", 800.0),
                ("dscp 10 (AF11)", 1600.0),
                ("dscp 46 (EF)", 400.0),
                ("no dscp", 120.0),
            ],
        ),
        (By::Vlan, &[("vlan 7", 1600.0), ("no vlan", 1320.0)]),
        (
            By::Src,
            &[
                ("src 192.0.2.9", 800.0),
                ("src 192.0.2.10", 400.0),
                ("src 2001:db8::1", 1600.0),
                ("no src", 120.0),
            ],
        ),
        (By::Dst, &[("dst 198.51.100.7", 1200.0), ("dst 2001:db8::2", 1600.0), ("no dst", 120.0)]),
        (
            By::Port,
            &[("port 53", 800.0), ("port 443", 1600.0), ("port 5004", 400.0), ("no port", 120.0)],
        ),
    ];
    for (by, rows) in expected {
        let found = classes(&mixture(), by);
        assert!(
            found.iter().map(|(name, total)| (&**name, *total)).eq(rows.iter().copied()),
            "{found:?}"
        );
    }
    let packets = [(1, 0, 100), (0, 1, 200), (1, 2_000_000, 100), (0, 2_000_001, 200)];
    let found = classes(&pcapng(false, &[("eth0", 6, 0), ("wan", 6, 0)], &packets), By::Interface);
    assert_eq!(found, [("interface 0 (eth0)".into(), 400.0), ("interface 1 (wan)".into(), 200.0)]);
}

#[test]
fn more_classes_than_one_pass_takes_keep_their_own_packets() {
    let packet =
        |n: u32| (u64::from(n) * 20_000, 100 + n % 70, ethernet(&udp4((n % 70) as u8, 53)));
    let found = classes(&pcap(1, false, &(0..140).map(packet).collect::<Vec<_>>()), By::Src);
    let expected = (0..70).map(|n| (format!("src 192.0.2.{n}"), f64::from(200 + 2 * n)));
    assert_eq!(found, expected.collect::<Vec<_>>());
}

#[test]
fn flows_are_known_behind_tags_and_in_any_order() {
    let found = bursts(mixture(), "");
    let burst = found.bursts.iter().find(|burst| burst.start == 0.0).unwrap();
    let flows: Vec<_> = burst
        .flows
        .iter()
        .map(|it| (it.src.as_deref().unwrap(), it.protocol, it.dst_port))
        .collect();
    let expected = [
        ("2001:db8::1", Some(6), Some(40_000)),
        ("192.0.2.9", Some(17), Some(53)),
        ("192.0.2.10", Some(17), Some(5004)),
        ("02:02:02:02:02:02", None, None),
    ];
    assert_eq!((found.count, &flows[..]), (2, &expected[..]));
}

#[test]
fn the_flows_of_a_mirror_are_those_inside_its_tunnel() {
    let frame = tunnel((1, 2), 17, &[&VXLAN[..], &ethernet(&udp4(5, 53))].concat());
    let found = bursts(pcap(1, false, &[0, 1, 2].map(|time| (time, 550, frame.clone()))), "");
    let flow = &found.bursts[0].flows[0];
    assert_eq!((flow.src.as_deref(), flow.amount), (Some("192.0.2.5"), 1500.0));
}

#[test]
fn a_large_flow_is_counted_exactly_among_more_small_ones_than_are_kept() {
    // The sender of the small flows sends the most, though it has no large one.
    let packet = |n: u16| match n % 10 {
        0 => (n.into(), 500, ethernet(&udp4(1, 443))),
        _ => (n.into(), 64 + u32::from(n % 7), ethernet(&udp4(2, n))),
    };
    let burst =
        bursts(pcap(1, false, &(0..5000).map(packet).collect::<Vec<_>>()), "").bursts.remove(0);
    assert_eq!((burst.flows[0].amount, burst.flows[0].packets), (250_000.0, 500));
    let sender = burst.sender.unwrap();
    assert_eq!((&*sender.address, sender.amount), ("192.0.2.2", burst.amount - 250_000.0));
}

#[test]
fn merged_frames_are_doubted_and_jumbo_frames_are_not() {
    for (length, is_merged) in [(1514, false), (9014, false), (2962, true), (65_000, true)] {
        let packets = [0, 700, 900_001].map(|time| (time, length, ethernet(&udp4(1, 53))));
        let warnings = bursts(pcap(1, false, &packets), "").warnings;
        assert_eq!(
            warnings.iter().any(|it| it.code == WarningCode::Offloaded),
            is_merged,
            "{length}"
        );
    }
}
