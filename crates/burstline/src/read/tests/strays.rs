//! Events with a wrong time.

use super::writers::pcap;
use super::*;
use crate::{Method, SizeOptions, Source, size};

const DAY: u64 = 86_400_000_000;

/// Uneven microseconds over about two seconds, each with a size.
fn events() -> Vec<(u64, u32)> {
    let mut time = START as u64 * 1_000_000;
    let next = |(gap, size): (f64, f64)| {
        time += (gap as u64 - 990).pow(2) / 300;
        (time, size as u32 - 500)
    };
    seeded(1, 2000).into_iter().zip(seeded(2, 2000)).map(next).collect()
}

fn table(events: &[(u64, u32)]) -> Vec<u8> {
    let row = |(time, size): &(u64, u32)| format!("{:.6},{size}\n", *time as f64 / 1e6);
    ("time,bytes\n".to_owned() + &events.iter().map(row).collect::<String>()).into()
}

/// Every third packet goes the other way.
fn capture(events: &[(u64, u32)]) -> Vec<u8> {
    let packet = |&(time, size): &(u64, u32)| {
        let [to, from] = if size % 3 == 0 { [2, 4] } else { [4, 2] };
        (time, size, [&[to; 6][..], &[from; 6], &[0; 2]].concat())
    };
    pcap(1, false, &events.iter().map(packet).collect::<Vec<_>>())
}

#[test]
fn a_far_event_is_left_out_of_the_slots_and_of_the_size() {
    let need = |trace: Trace| {
        let options = SizeOptions { method: Method::Packets, ..SizeOptions::default() };
        let found = size(&Source::Trace(trace), &options).unwrap();
        (found.recommended, found.warnings.iter().any(|it| it.code == WarningCode::Impossible))
    };
    let now = events()[0].0;
    for write in [table, capture] {
        let clean = read(write(&events()), "as=events");
        for (place, time) in [(0, now - 2 * DAY), (700, now + 365 * DAY), (2000, now - 365 * DAY)] {
            let mut events = events();
            events.insert(place, (time, 100));
            let trace = read(write(&events), "as=events");
            assert_amounts(&trace, clean.amounts());
            assert_eq!(reasons(&trace), ["stray_times"]);
            assert_eq!(need(trace), (need(clean.clone()).0, true));
        }
    }
}

#[test]
fn events_that_are_near_or_many_or_asked_for_stay() {
    let later = |count: usize, by: u64| {
        let mut events = events();
        events[2000 - count..].iter_mut().for_each(|event| event.0 += by);
        table(&events)
    };
    for (file, options) in
        [(later(1, DAY / 48), ""), (later(100, DAY), ""), (later(1, DAY), "from=0")]
    {
        assert_eq!(read(file, &format!("as=events {options}")).origin().events, 2000);
    }
}
