//! What crossed the wire, and in which direction.

use super::captures::{block, ethernet, tunnel, udp4};
use super::connections::{Talk, capture};
use super::writers::{pcap, pcapng};
use super::*;

/// A whole IPv4 packet's headers, with this length and a number of its own.
fn numbered(number: u16, length: u16) -> Vec<u8> {
    let mut packet = [udp4(1, 53), vec![0; 4]].concat();
    packet[2..6].copy_from_slice(&[length.to_be_bytes(), number.to_be_bytes()].concat());
    packet
}

/// The name and the bytes of each queue.
fn queues(trace: &Trace) -> Vec<(Option<&str>, f64)> {
    trace.queues().iter().map(|queue| (queue.direction(), queue.origin().total)).collect()
}

/// A frame between the hosts whose addresses end so.
fn between(from: u8, to: [u8; 6]) -> Vec<u8> {
    [&to[..], &[2, 0, 0, 0, 0, from], &[0x88, 0xb5]].concat()
}

fn host(last: u8) -> [u8; 6] {
    [2, 0, 0, 0, 0, last]
}

#[test]
fn hosts_behind_a_router_fall_into_two_sides() {
    let mut packets = Vec::new();
    for at in 0..300 {
        let own = 10 + (at % 30) as u8;
        packets.push((at * 1000, 1000, between(1, host(own))));
        packets.push((at * 1000 + 1, 100, between(own, host(1))));
    }
    // A broadcast goes by its sender, and a little talk within one side counts with the busier.
    packets.push((5, 60, between(11, [0xff; 6])));
    packets.push((6, 70, between(11, host(12))));
    let trace = read(pcap(1, false, &packets), "");
    let expected =
        [(Some("to 02:00:00:00:00:01"), 30_060.0), (Some("from 02:00:00:00:00:01"), 300_070.0)];
    assert_eq!((trace.origin().total, queues(&trace)), (330_130.0, expected.into()));
    assert!(trace.queues().iter().all(|it| it.origin().duration == trace.origin().duration));
    assert_eq!(queues(&read(pcap(1, false, &packets), "src=02:00:00:00:00:01")), [(None, 3e5)]);
}

#[test]
fn hosts_that_all_talk_to_each_other_share_one_queue_and_say_so() {
    let packet = |at: u64| (at, 100, between((at % 3) as u8, host(((at + 1) % 3) as u8)));
    let trace = read(pcap(1, false, &(0..90).map(packet).collect::<Vec<_>>()), "");
    assert_eq!((queues(&trace), codes(&trace)), (vec![(None, 9000.0)], vec![]));
    assert_eq!(codes(&trace.queues()[0]), [WarningCode::NoDirections]);
}

#[test]
fn flags_and_cooked_headers_name_the_directions() {
    let expected = [(Some("in"), 300.0), (Some("out"), 500.0)];
    let flagged = |time, length, flags| block(6, &[0, 0, time, 0, length, 2 | 4 << 16, flags]);
    let blocks = [flagged(1, 100, 1), flagged(2, 500, 2), flagged(3, 204, 1 | 4 << 5)];
    let file = [pcapng(false, &[("eth0", 6, 0)], &[]), blocks.concat()].concat();
    assert_eq!(queues(&read(file, "")), expected);
    let cooked = |kind: u8| [&[0, kind, 0, 1, 0, 6][..], &[0; 8], &[8, 6]].concat();
    let file = pcap(113, false, &[(0, 102, cooked(0)), (1, 502, cooked(4)), (2, 202, cooked(1))]);
    assert_eq!(queues(&read(file, "")), expected);
}

#[test]
fn a_filter_keeps_the_span_of_its_capture() {
    let packet = |at: u64| (at * 100_000, 100, ethernet(&udp4(1 + u8::from(at == 50), 53)));
    let packets: Vec<_> = (0..=100).map(packet).collect();
    for filter in ["src=192.0.2.2", "src=192.0.2.2 port=53"] {
        assert_eq!(read(pcap(1, false, &packets), filter).origin().duration, 10.0);
    }
    // The file in the middle has none of the packets, and is no hole for that.
    let files: Vec<_> = packets.chunks(34).map(|part| pcap(1, false, part)).collect();
    let rotated = read_several(&[&files[0], &files[1], &files[2]], "src=192.0.2.2").unwrap();
    assert_eq!((rotated.origin().duration, rotated.origin().missing_slots), (10.0, 0));
    let both = pcapng(false, &[("a", 0, 0), ("b", 0, 0)], &[(0, 0, 60), (1, 4, 60), (0, 9, 60)]);
    assert_eq!(read(both, "interface=b").origin().duration, 9.0);
}

#[test]
fn a_captures_own_headers_and_the_checksum_are_not_counted() {
    let packet = numbered(0, 86);
    let radiotap = |flags: u8| [&[0, 0, 18, 0, 3, 0, 0, 0][..], &[0; 8], &[flags, 0]].concat();
    let tun = [&[8, 0, 0, 0, 0, 0, 0, 3, 0xff, 0xfe, 0, 0][..], &[0; 8], &packet].concat();
    for (link, length, data, on_wire) in [
        (127, 118, radiotap(0), 100.0),
        (127, 122, radiotap(0x10), 100.0),
        (276, 106, tun, 86.0),
        (0x2400_0001, 104, Vec::new(), 100.0),
        (1, 104, ethernet(&packet), 100.0),
        (1, 100, ethernet(&packet), 100.0),
    ] {
        let packets: Vec<_> = (0..20).map(|at| (at * 50_000, length, data.clone())).collect();
        let total = read(pcap(link, false, &packets), "overhead=24").origin().total;
        assert_eq!(total, 20.0 * (on_wire + 24.0), "{link} {length}");
    }
}

#[test]
fn a_mirrors_repeats_are_left_out_and_a_senders_own_are_not() {
    let twice =
        |at: u16| [0, 3].map(|late| (u64::from(at) * 500 + late, 100, ethernet(&numbered(at, 86))));
    let trace = read(pcap(1, false, &(0..1500).flat_map(twice).collect::<Vec<_>>()), "");
    assert_eq!((trace.origin().events, codes(&trace)), (1500, vec![WarningCode::DuplicatePackets]));
    let flood: Vec<_> = (0..1500).map(|at| (at, 100, ethernet(&numbered(0, 86)))).collect();
    assert_eq!(read(pcap(1, false, &flood), "").origin().events, 1500);
}

#[test]
fn geneve_and_erspan_with_bare_ip_are_opened() {
    let udp = [0xff, 0, 0x17, 0xc1, 0, 0, 0, 0];
    let geneve = |kind: [u8; 2]| [&udp[..], &[2, 0], &kind, &[0; 12]].concat();
    let erspan = [&[0, 0, 0x22, 0xeb][..], &[0; 10], &[8, 0]].concat();
    for (protocol, header, inner) in [
        (17, geneve([0x65, 0x58]), ethernet(&udp4(1, 53))),
        (17, geneve([8, 0]), udp4(1, 53)),
        (47, erspan, udp4(1, 53)),
    ] {
        let frame = tunnel((1, 2), protocol, &[&header[..], &inner].concat());
        let file = pcap(1, false, &[(0, 134 + header.len() as u32, frame)]);
        assert_eq!(read(file, "src=192.0.2.1 port=53").origin().total, 100.0, "{header:?}");
    }
}

#[test]
fn a_merged_frame_is_its_packets_in_a_queue() {
    let down = |merges| {
        // With no stamps, a full packet of 1,500 bytes carries 1,460.
        let trace = read(capture(&[Talk { merges, ..Talk::of(&[14_480]) }]), "dst=192.0.2.10");
        let queue = trace.queues()[0].origin().clone();
        (trace.origin().events, queue.events, queue.total)
    };
    let (_, packets, bytes) = down(None);
    assert_eq!(down(Some(10)), (2, packets, bytes));
}
