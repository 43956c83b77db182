//! Clocks, sections and filters.

use super::writers::{pcap, pcapng};
use super::*;

const MAC: [u8; 6] = [0, 0, 0x5e, 0, 0x53, 1];

pub(super) fn udp4(source: u8, port: u16) -> Vec<u8> {
    let header = [0x45, 0, 0, 28, 0, 0, 0, 0, 64, 17, 0, 0, 192, 0, 2, source, 198, 51, 100, 7];
    [&header[..], &[0x9c, 0x40], &port.to_be_bytes()].concat()
}

/// From 2001:db8::1 to 2001:db8::2, with a hop-by-hop header before TCP.
pub(super) fn tcp6(port: u16) -> Vec<u8> {
    let address = |last| std::net::Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, last).octets();
    let header = [0x60, 0, 0, 0, 0, 28, 0, 64];
    let hop = [6, 0, 0, 0, 0, 0, 0, 0];
    [&header[..], &address(1), &address(2), &hop, &port.to_be_bytes(), &[0x9c, 0x40]].concat()
}

#[test]
fn filters_agree_on_every_kind_of_link() {
    for link in [1, 113, 276, 101, 0] {
        let frame = |packet: Vec<u8>| {
            let kind = if packet[0] == 0x45 { [8, 0] } else { [0x86, 0xdd] };
            let header = match link {
                1 => [&[2; 6][..], &MAC, &kind].concat(),
                113 => [&[0, 0, 0, 1, 0, 6][..], &MAC, &[0, 0], &kind].concat(),
                276 => [&kind[..], &[0, 0, 0, 0, 0, 3, 0, 1, 0, 6], &MAC, &[0, 0]].concat(),
                0 => vec![2, 0, 0, 0],
                _ => Vec::new(),
            };
            [header, packet].concat()
        };
        let packets = [(100, udp4(1, 53)), (200, udp4(130, 443)), (400, tcp6(443))];
        // A cooked header is longer than the Ethernet header that it stands for.
        let longer = [(113, 2), (276, 6)].into_iter().find(|it| it.0 == link).map_or(0, |it| it.1);
        let records = packets.map(|(length, packet)| (0, length + longer, frame(packet)));
        let file = pcap(link, false, &records);
        for (filter, total) in [
            ("", 700.0),
            ("src=192.0.2.1", 100.0),
            ("src=192.0.2.128/25", 200.0),
            ("dst=198.51.100.0/24", 300.0),
            ("dst=2001:db8::2", 400.0),
            ("port=443", 600.0),
            ("port=443 src=0.0.0.0/0 overhead=24", 224.0),
            ("port=40000 count=1", 3.0),
        ] {
            assert_eq!(read(&file, filter).origin().total, total, "{link} {filter}");
        }
        assert_refused(&file, "dst=192.0.2.1", Cause::Empty, &["none of the 3 packets"]);
        match link {
            101 | 0 => {
                assert_refused(&file, "src=00:00:5e:00:53:01", Cause::BadOption, &["MAC"]);
            }
            _ => assert_eq!(read(&file, "src=00-00-5E-00-53-01").origin().total, 700.0),
        }
    }
}

#[test]
fn either_of_two_stacked_tags_is_the_vlan() {
    let frame = |tags: &[u8]| [&[2; 12][..], tags, &[8, 0], &udp4(1, 53)].concat();
    let tags: [&[u8]; 3] = [&[], &[0x81, 0, 0xe0, 7], &[0x88, 0xa8, 0, 9, 0x81, 0, 0, 7]];
    let packets: Vec<_> = tags.iter().zip([100, 200, 400]).map(|(t, n)| (0, n, frame(t))).collect();
    let total = |filter| read(pcap(1, true, &packets), filter).origin().total;
    assert_eq!([total("vlan=7"), total("vlan=9 port=53"), total("port=53")], [600.0, 400.0, 700.0]);
}

#[test]
fn a_packet_too_short_to_filter_is_reported() {
    let file = pcap(101, false, &[(0, 100, udp4(1, 53)), (0, 200, udp4(1, 53)[..20].to_vec())]);
    let trace = read(file, "port=53");
    assert_eq!((trace.origin().total, codes(&trace)), (100.0, vec![WarningCode::Truncated]));
}

#[test]
fn sections_and_interfaces_keep_their_own_clocks() {
    let clocks = [("eth0", 12, 1000), ("wan", 128 + 20, 999)];
    let first = pcapng(true, &clocks, &[(0, 0, 100), (1, 5 << 19, 200)]);
    let file = [first, pcapng(false, &[("wan", 0, -2)], &[(0, 1004, 300)])].concat();
    assert_amounts(&read(&file, "slot=1"), &[100.0, 200.0, 300.0]);
    assert_eq!(read(&file, "interface=wan").origin().total, 500.0);
    assert!(read(&file, "").origin().selection.as_ref().unwrap().contains("not filtered"));
    let error =
        assert_refused(&file, "interface=lan", Cause::Empty, &["--interface lan", "eth0", "wan"]);
    assert!(
        error.option() == Some(Setting::Interface) && error.choices() == ["eth0", "wan"],
        "{error:?}"
    );
}

#[test]
fn rotated_files_join_in_any_order_and_a_lost_one_is_missing() {
    let part = |second: u64| {
        let packets = (0..1000).map(|milli| (second * 1_000_000 + milli * 1000, 10, vec![]));
        pcap(1, false, &packets.collect::<Vec<_>>())
    };
    let trace = read_several(&[&part(3), &part(0), &part(1)], "slot=1").unwrap();
    assert_amounts(&trace, &[1e4, 1e4, NAN, 1e4]);
    assert_eq!(codes(&trace), [WarningCode::Gaps]);
    assert_amounts(&read(part(5), "slot=0.25 from=0.25 to=0.75"), &[2500.0, 2500.0]);
}

#[test]
fn a_cut_or_corrupt_capture_says_where() {
    let mut file = pcap(1, false, &[(0, 100, vec![0; 4]), (1, 200, vec![0; 4])]);
    let trace = read(&file[..file.len() - 1], "");
    assert_eq!((trace.origin().total, codes(&trace)), (100.0, vec![WarningCode::Truncated]));
    file[55] = 0x7f;
    let error = assert_refused(file, "", Cause::Unreadable, &["byte 44", "corrupt"]);
    assert_eq!(error.place().byte, Some(44));
}

pub(super) fn ethernet(packet: &[u8]) -> Vec<u8> {
    [&[2; 6][..], &MAC, &[8, 0], packet].concat()
}

/// A frame from 203.0.113.`ends.0` to 203.0.113.`ends.1` with this IP protocol.
pub(super) fn tunnel(ends: (u8, u8), protocol: u8, payload: &[u8]) -> Vec<u8> {
    let start = [0x45, 0, 0, 0, 0, 0, 0, 0, 64, protocol, 0, 0];
    ethernet(&[&start[..], &[203, 0, 113, ends.0, 203, 0, 113, ends.1], payload].concat())
}

pub(super) const VXLAN: [u8; 16] = [0xff, 0, 0x12, 0xb5, 0, 0, 0, 0, 8, 0, 0, 0, 0, 0, 7, 0];

#[test]
fn a_mirror_counts_the_packets_inside_its_tunnel() {
    let erspan_3 = |last: u8, more| [&[0, 0, 0x22, 0xeb][..], &[0; 11], &[last], more].concat();
    for (protocol, header, has_ethernet) in [
        (17, VXLAN.to_vec(), true),
        (47, vec![0, 0, 8, 0], false),
        (47, vec![0x20, 0, 0x65, 0x58, 0, 0, 0, 9], true),
        (47, vec![0, 0, 0x88, 0xbe], true),
        (47, [&[0x10, 0, 0x88, 0xbe][..], &[0; 12]].concat(), true),
        (47, erspan_3(0, &[]), true),
        (47, erspan_3(1, &[0; 8]), true),
    ] {
        let overhead = 34 + header.len() as u32;
        // More packets than those by which the capture is judged.
        let packets = (0..1200).map(|number| {
            let packet = udp4(1 + (number % 2) as u8, 53);
            let inner = if has_ethernet { ethernet(&packet) } else { packet };
            (number, 100 + overhead, tunnel((1, 2), protocol, &[&header[..], &inner].concat()))
        });
        let file = pcap(1, false, &packets.collect::<Vec<_>>());
        let all = read(&file, "");
        let total = |filter| read(&file, filter).origin().total;
        assert_eq!((all.origin().total, codes(&all)), (120_000.0, vec![WarningCode::Mirrored]));
        assert_eq!(total("src=192.0.2.1 port=53"), 60_000.0, "{header:?}");
        assert_eq!(total("dst=203.0.113.2"), f64::from(1200 * (100 + overhead)));
    }
}

#[test]
fn a_tunnel_that_runs_both_ways_is_traffic_of_the_link() {
    let payload = [&VXLAN[..], &ethernet(&udp4(1, 53))].concat();
    let file = pcap(1, false, &[(1, 2), (2, 1)].map(|ends| (0, 150, tunnel(ends, 17, &payload))));
    let trace = read(&file, "");
    assert_eq!((trace.origin().total, codes(&trace)), (300.0, vec![]));
    assert_eq!(read(&file, "src=192.0.2.1").origin().total, 200.0);
}

#[test]
fn a_mirrored_packet_that_was_split_counts_once_and_whole() {
    let mut inner = udp4(1, 53);
    inner[2..4].copy_from_slice(&1500u16.to_be_bytes());
    let first = tunnel((1, 2), 17, &[&VXLAN[..], &ethernet(&inner)].concat());
    let mut rest = tunnel((1, 2), 17, &[0; 8]);
    rest[21] = 185;
    let origin = read(pcap(1, false, &[(0, 1514, first), (1, 84, rest)]), "").origin().clone();
    assert_eq!((origin.events, origin.total), (1, 1514.0));
}

#[test]
fn a_packet_on_a_bond_and_its_port_counts_once() {
    let cooked = |link, interface: u8, kind: u8, source: u8| {
        let header = match link {
            113 => [&[0, kind, 0, 1, 0, 6][..], &MAC, &[0, 0, 8, 0]].concat(),
            _ => [&[8, 0, 0, 0, 0, 0, 0, interface, 0, 1, kind, 6][..], &MAC, &[0, 0]].concat(),
        };
        [header, udp4(source, 53), vec![0; 4]].concat()
    };
    for link in [113, 276] {
        // A packet comes in by a port and its bond, is bridged out, and is sent again much later.
        let seen = [(0, 2, 0, 1), (1, 2, 0, 9), (2, 5, 0, 1), (5, 7, 4, 1), (900_000, 5, 0, 1)];
        let packets = seen.map(|(time, on, kind, from)| (time, 100, cooked(link, on, kind, from)));
        let trace = read(pcap(link, false, &packets), "");
        assert_eq!(
            (trace.origin().events, codes(&trace)),
            (4, vec![WarningCode::DuplicatePackets])
        );
        let flood: Vec<_> = (0..50).map(|time| (time, 100, cooked(link, 2, 0, 1))).collect();
        assert_eq!(read(pcap(link, false, &flood), "").origin().events, 50);
    }
}

/// A little-endian pcapng block of these words.
pub(super) fn block(kind: u32, words: &[u32]) -> Vec<u8> {
    let length = [12 + 4 * words.len() as u32];
    [&[kind][..], &length, words, &length].concat().into_iter().flat_map(u32::to_le_bytes).collect()
}

#[test]
fn lost_packets_are_reported_for_the_interfaces_that_are_kept() {
    let count = |code: u32, count| [code | 8 << 16, count, 0];
    let file = [
        pcapng(false, &[("eth0", 6, 0), ("eth1", 6, 0)], &[(1, 0, 100)]),
        block(6, &[&[0, 0, 5, 0, 100][..], &count(4, 3)].concat()),
        block(5, &[&[0, 0, 0][..], &count(5, 1)].concat()),
        block(5, &[&[0, 0, 0][..], &count(5, 4), &count(7, 6)].concat()),
    ]
    .concat();
    let trace = read(&file, "");
    assert_eq!(codes(&trace), [WarningCode::DroppedPackets]);
    assert_eq!(trace.warnings()[0].data()["dropped"], 10);
    assert_eq!(codes(&read(&file, "interface=eth1")), []);
}

#[test]
fn an_erf_header_is_not_counted_and_its_losses_are_reported() {
    let record = |kind: u8, lost: u8, extension: &[u8]| {
        let header = [&[0; 8][..], &[kind, 0, 0, 0, 0, lost, 0, 200], extension, &[0, 0]].concat();
        (0, 500, [header, ethernet(&udp4(1, 53))].concat())
    };
    let file = pcap(197, false, &[record(2, 0, &[]), record(0x82, 3, &[1; 8]), record(27, 0, &[])]);
    let trace = read(file, "src=192.0.2.1");
    assert_eq!((trace.origin().total, codes(&trace)), (400.0, vec![WarningCode::DroppedPackets]));
}

#[test]
fn blocks_without_a_packet_do_not_run_on() {
    let filler = block(0xbad, &vec![0; 1 << 18]).repeat(70);
    let error = refusal([pcapng(false, &[("eth0", 6, 0)], &[(0, 0, 100)]), filler].concat(), "");
    assert!(matches!(error.cause(), Cause::TooLarge { .. }), "{error}");
}

#[test]
fn a_capture_that_is_binned_directly_gives_the_usual_trace() {
    let file = tempfile::NamedTempFile::new().unwrap();
    // Neighbours are out of order, some share a time, and some slots are empty.
    let packet =
        |n: u64| (50 + (n ^ 1) / 3 * 70 + n / 900 * 9000, 60 + n as u32 % 97, udp4(n as u8, 53));
    // The first tens of thousands take another way, as they show the clock's tick.
    let mut packets: Vec<_> = (0..80_000).map(packet).collect();
    let direct = |packets: &[_], given: &str| {
        std::fs::write(&file, pcap(101, false, packets)).unwrap();
        let inputs = [crate::Input::file(&file)];
        crate::read::bin_directly(&inputs, &options(given), &crate::Effort::default())
    };
    for given in ["slot=0.001", "slot=9 count=1", "slot=0.00007 overhead=24"] {
        assert_eq!(direct(&packets, given), Some(read(pcap(101, false, &packets), given)));
    }
    packets[79_000].0 = 0;
    assert_eq!(direct(&packets, "slot=0.001"), None);
}
