//! The transfers that are found in a capture.

use super::connections::{SEGMENT, Talk, capture};
use super::writers::pcap;
use super::*;
use crate::testing::assert_near;
use crate::trace::transfers::{Sender, Transfer};

const SIZES: [u32; 3] = [100_300, 700, 31_000];

/// The senders and the transfers of the busier direction.
fn found(trace: &Trace) -> (Vec<Sender>, Vec<Transfer>) {
    let selection = trace.busier_direction().with_connections().unwrap();
    let demand = selection.demand().unwrap().unwrap();
    (demand.senders.clone(), demand.transfers.clone())
}

fn sizes(transfers: &[Transfer]) -> Vec<u32> {
    transfers.iter().map(|transfer| transfer.size as u32).collect()
}

fn lasting() -> Talk {
    Talk { pause: 300_000, ..Talk::of(&SIZES) }
}

#[test]
fn a_lasting_connection_has_a_transfer_for_each_request_however_it_was_captured() {
    for (name, talk, filter) in [
        ("plain", lasting(), ""),
        ("IPv6", Talk { is_v6: true, ..lasting() }, ""),
        ("no handshake", Talk { has_no_handshake: true, ..lasting() }, ""),
        ("merged", Talk { merges: Some(10), ..lasting() }, ""),
        ("QUIC", Talk { is_quic: true, ..lasting() }, ""),
        ("filtered", lasting(), "dst=192.0.2.10"),
    ] {
        let trace = read(capture(std::slice::from_ref(&talk)), filter);
        let (senders, transfers) = found(&trace);
        assert!(trace.adapts().unwrap(), "{name}");
        assert_eq!(sizes(&transfers), SIZES, "{name}");
        assert_eq!(transfers[0].has_handshake, !talk.has_no_handshake, "{name}");
        assert!(transfers.iter().all(|it| it.is_requested && it.is_whole), "{name}");
        assert_near(senders[0].round_trip.into(), 0.02, 0.01);
        assert_near(transfers[1].pause.unwrap().into(), 0.3, 0.01);
        assert_eq!((senders[0].pace, senders[0].is_bbr), (None, false), "{name}");
    }
}

#[test]
fn one_direction_alone_shows_the_sizes_and_the_round_trip() {
    for has_no_handshake in [false, true] {
        let mut packets = Talk { has_no_handshake, ..lasting() }.packets();
        packets.retain(|packet| packet.2[5] == 10);
        let (senders, transfers) = found(&read(pcap(1, false, &packets), ""));
        assert_eq!(sizes(&transfers), SIZES);
        assert_near(senders[0].round_trip.into(), 0.02, 0.01);
        assert_near(transfers[2].pause.unwrap().into(), 0.3, 0.01);
        // Nothing shows when the first was asked for, so the capture may have cut it off.
        assert_eq!(transfers[0].is_whole, !has_no_handshake);
    }
}

#[test]
fn what_is_sent_again_counts_once_and_files_may_come_in_any_order() {
    let mut packets = lasting().packets();
    let data: Vec<usize> = (0..packets.len()).filter(|&at| packets[at].1 > SEGMENT).collect();
    // One segment is lost before the capture and comes late, and another comes twice.
    packets[data[12]].0 += 21_000;
    let (time, length, headers) = packets[data[3]].clone();
    packets.push((time + 30_000, length, headers));
    packets.sort_by_key(|packet| packet.0);
    let (early, late) = packets.split_at(60);
    let files = [late, early].map(|part| pcap(1, false, part));
    let trace = read_several(&[&files[0], &files[1]], "").unwrap();
    assert_eq!(sizes(&found(&trace).1), SIZES);
}

#[test]
fn a_transfer_that_the_capture_cuts_off_is_not_whole() {
    let mut packets = Talk { pause: 300_000, ..Talk::of(&[5000, 500_000]) }.packets();
    packets.truncate(200);
    let (_, transfers) = found(&read(pcap(1, false, &packets), ""));
    assert_eq!(transfers.iter().map(|it| it.is_whole).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn a_senders_own_pace_its_window_and_bbr_are_found() {
    // Another connection shows how fast the link is.
    let other = Talk {
        start: 2_000_000,
        port: 50_000,
        round_trip: 90_000,
        is_v6: true,
        ..Talk::of(&[200_000])
    };
    let sender = |talk: Talk| found(&read(capture(&[talk, other.clone()]), "")).0.remove(0);
    let large = Talk::of(&[300_000]);
    let paced = sender(Talk { beat: Some(2000), ..large.clone() });
    assert_near(paced.pace.unwrap().into(), f64::from(SEGMENT) / 0.002, 0.01);
    assert!(!paced.is_bbr);
    let narrow = sender(Talk { window: Some(16), ..large.clone() });
    assert_eq!((narrow.window, narrow.pace), (Some(16.0 * SEGMENT as f32), None));
    assert_eq!(sender(large.clone()).window, None);
    // BBR sends 2.885 first windows in its second round trip.
    assert!(sender(Talk { beat: Some(693), ..Talk::of(&[43_000]) }).is_bbr);
}

#[test]
fn packets_of_no_working_connection_keep_their_times() {
    let template = Talk::of(&[SEGMENT]).packets().into_iter().find(|it| it.1 > SEGMENT).unwrap();
    let stuck: Vec<_> = (0..300).map(|at| (at * 20_000, template.1, template.2.clone())).collect();
    assert!(!read(pcap(1, false, &stuck), "").adapts().unwrap());

    let beside = Talk { port: 50_000, ..Talk::of(&[1_000_000]) }.packets();
    let trace = read(pcap(1, false, &[stuck, beside].concat()), "");
    let demand = trace.busier_direction().with_connections().unwrap().demand().unwrap().unwrap();
    assert_eq!((demand.fixed.len(), sizes(&demand.transfers)), (300, vec![1_000_000]));
}

#[test]
fn more_connections_than_are_kept_open_all_count() {
    let talk =
        |at: u16| Talk { start: u64::from(at) * 100_000, port: 2000 + at, ..Talk::of(&[3000]) };
    let talks: Vec<Talk> = (0..5000).map(talk).collect();
    let (senders, transfers) = found(&read(capture(&talks), ""));
    assert_eq!((senders.len(), sizes(&transfers)), (5000, vec![3000; 5000]));
}

#[test]
fn a_segment_that_repeats_the_end_of_one_transfer_starts_the_next() {
    const SEQUENCE: Range<usize> = 38..42;
    let mut packets = Talk { pause: 300_000, ..Talk::of(&[700, SEGMENT]) }.packets();
    let (.., headers) = packets.iter_mut().rfind(|packet| packet.1 > SEGMENT).unwrap();
    let sequence = u32::from_be_bytes(headers[SEQUENCE].try_into().unwrap());
    headers[SEQUENCE].copy_from_slice(&(sequence - 700).to_be_bytes());
    let (_, transfers) = found(&read(pcap(1, false, &packets), ""));
    assert_eq!(sizes(&transfers), [700, SEGMENT - 700]);
}

#[test]
fn a_sampled_capture_is_not_replayed() {
    let packets = Talk { window: Some(500), ..Talk::of(&[100_000_000]) }.packets();
    let is_kept = |(place, _): &(usize, _)| *place < 10 || place % 101 == 0;
    let sampled: Vec<_> = packets.into_iter().enumerate().filter(is_kept).map(|it| it.1).collect();
    let source = crate::Source::Trace(read(pcap(1, false, &sampled), ""));
    let error = crate::size(&source, &Default::default()).unwrap_err();
    assert!(error.to_string().contains("as if it were sampled"), "{error}");
}

#[test]
fn a_link_that_is_mostly_idle_is_sized_though_its_95th_percentile_is_zero() {
    let talk = |(start, port)| Talk { start, port, ..Talk::of(&[300_000]) };
    let talks = [(0, 4000), (1000, 4001), (600_000_000, 4002)].map(talk);
    let source = crate::Source::Trace(read(capture(&talks), ""));
    let rules = crate::size(&source, &Default::default()).unwrap().rules_of_thumb.unwrap();
    assert_eq!([rules.percentile_95, rules.achieved.percentile_95], [0.0, 1.0]);
}
