//! Clocks, sections and filters.

use super::writers::{pcap, pcapng};
use super::*;

const MAC: [u8; 6] = [0, 0, 0x5e, 0, 0x53, 1];

fn udp4(source: u8, port: u16) -> Vec<u8> {
    let header = [0x45, 0, 0, 28, 0, 0, 0, 0, 64, 17, 0, 0, 192, 0, 2, source, 198, 51, 100, 7];
    [&header[..], &[0x9c, 0x40], &port.to_be_bytes()].concat()
}

/// From 2001:db8::1 to 2001:db8::2, with a hop-by-hop header before TCP.
fn tcp6(port: u16) -> Vec<u8> {
    let address = |last| std::net::Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, last).octets();
    let (header, hop) = ([0x60, 0, 0, 0, 0, 28, 0, 64], [6, 0, 0, 0, 0, 0, 0, 0]);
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
        let file = pcap(link, false, &packets.map(|(length, packet)| (0, length, frame(packet))));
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
