//! Every answer about packets, against a slow and plain queue that steps through time.

use std::collections::VecDeque;

use proptest::prelude::*;

use crate::testing::{assert_near, cases};
use crate::*;

/// The microsecond at which a packet arrives, and the microseconds that it takes to send.
type Packet = (u32, u32);

/// What the plain queue saw. Amounts are in the microseconds that they take to send.
#[derive(Default)]
struct Seen {
    dropped: Vec<u32>,
    delays: Vec<u32>,
    ticks_over_buffer: u32,
    /// The last packet has come, and the backlog is within the buffer.
    end: u32,
    /// The start, the peak, the amount and the packets of each busy period.
    periods: Vec<[u32; 4]>,
}

fn plain_queue(packets: &[Packet], buffer: u32, drops: bool) -> Seen {
    let mut seen = Seen::default();
    let mut queue = VecDeque::<Packet>::new();
    let backlog = |queue: &VecDeque<Packet>| queue.iter().map(|packet| packet.1).sum::<u32>();
    let last = packets.iter().map(|packet| packet.0).max().unwrap();
    seen.end = last;
    for now in 0..=last + packets.iter().map(|packet| packet.1).sum::<u32>() {
        for &(_, size) in packets.iter().filter(|packet| packet.0 == now) {
            if drops && backlog(&queue) + size > buffer {
                seen.dropped.push(size);
                continue;
            } else if queue.is_empty() {
                seen.periods.push([now, 0, 0, 0]);
            }
            queue.push_back((now, size));
            let [_, peak, amount, count] = seen.periods.last_mut().unwrap();
            *peak = backlog(&queue).max(*peak);
            *amount += size;
            *count += 1;
        }
        if backlog(&queue) > buffer {
            seen.ticks_over_buffer += 1;
            seen.end = last.max(now + 1);
        }
        if let Some((arrived, left)) = queue.front_mut() {
            *left -= 1;
            if *left == 0 {
                seen.delays.push(now + 1 - *arrived);
                queue.pop_front();
            }
        }
    }
    seen
}

/// The packets as a table, on a link that sends so many bytes in a microsecond.
fn table(packets: &[Packet], rate: u32) -> ([Input; 1], ReadOptions) {
    let row = |&(time, size): &Packet| format!("0.{time:06},{}\n", size * rate);
    let text = "time,bytes\n".to_owned() + &packets.iter().map(row).collect::<String>();
    // Long slots spare these tests the statistics of many.
    let reading =
        ReadOptions { read_as: Some(ReadAs::Events), slot: Some(1e-4), ..Default::default() };
    ([Input::bytes("packets", text)], reading)
}

fn source(packets: &[Packet], rate: u32) -> Source {
    let (inputs, reading) = table(packets, rate);
    Source::from_inputs(&inputs, &reading, &Effort::default()).unwrap()
}

fn replay(source: &Source, measure: Measure, capacity: f64, buffer: f64) -> Probability {
    let buffers = vec![buffer];
    let methods = vec![Method::Packets];
    let options = OverflowOptions { capacity, buffers, methods, measure, ..Default::default() };
    overflow(source, &options).unwrap().results.remove(0)
}

proptest! {
    #![proptest_config(cases(64))]

    #[test]
    fn a_guess_changes_no_size(
        packets in prop::collection::vec((0..3000u32, 1..30u32), 20..200),
        target in prop::sample::select(vec![0.0, 0.01, 0.2]),
        share in 0.3..1.5f64,
    ) {
        use crate::queue::Unknown::*;
        let source = source(&packets, 1);
        let queue = super::PacketQueue::of(source.trace()).unwrap();
        for unknown in [CapacityForDelay(5e-5), CapacityForBuffer(900.0), BufferForCapacity(1.5e6)] {
            let least = |guess| {
                let port = queue.least(Measure::Overflow, unknown, target, guess).unwrap();
                if matches!(unknown, BufferForCapacity(_)) { port.buffer } else { port.capacity }
            };
            let size = least(None);
            let guessed = least(Some(share * size).filter(|&guess| guess > 1e-3));
            prop_assert!((guessed - size).abs() <= 3e-6 * size, "{unknown:?}: {guessed} {size}");
        }
    }
}

fn goal(measure: Measure, target: f64) -> SizeOptions {
    SizeOptions { measure, target, method: Method::Packets, ..Default::default() }
}

/// Packets in no order, some of which share a time. The first comes at 0, and another much later.
fn packets() -> impl Strategy<Value = Vec<Packet>> {
    let some = prop::collection::vec((0..400u32, 1..16u32), 1..70);
    some.prop_map(|some| [&some[..], &[(0, 3), (500, 3)]].concat())
}

fn is_close(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 1e-6 * expected.abs()
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn a_replay_agrees_with_the_plain_queue(
        packets in packets(), buffer in 3..60u32, rate in 1..200u32, drops: bool,
    ) {
        let seen = plain_queue(&packets, buffer, drops);
        let measure = if drops { Measure::Loss } else { Measure::Overflow };
        let capacity = f64::from(rate) * 1e6;
        let bytes = f64::from(buffer * rate);
        let found = replay(&source(&packets, rate), measure, capacity, bytes);
        let sent: u32 = packets.iter().map(|&(_, size)| size).sum();
        let part = if drops { seen.dropped.iter().sum() } else { seen.ticks_over_buffer };
        let whole = if drops { sent } else { seen.end };
        prop_assert!(is_close(found.probability, f64::from(part) / f64::from(whole)), "{found:?}");
        let met: PacketReplay = serde_json::from_value(found.details.into()).unwrap();
        prop_assert_eq!(met.dropped_packets, drops.then_some(seen.dropped.len() as u64));
        let mut delays = seen.delays;
        delays.sort_unstable();
        for (delay, percent) in [(met.median_delay, 50), (met.p99_delay, 99), (met.worst_delay, 100)] {
            let expected = delays[(delays.len() * percent).div_ceil(100) - 1];
            assert_near(delay.unwrap() * 1e6, expected.into(), 1e-3);
        }
    }

    #[test]
    fn microbursts_are_the_plain_queues_busy_periods(
        packets in packets(), buffer in 3..60u32, rate in 1..200u32, top in 1..6usize,
    ) {
        let seen = plain_queue(&packets, buffer, false);
        let limited = plain_queue(&packets, buffer, true);
        let (inputs, reading) = table(&packets, rate);
        let rate = f64::from(rate);
        let capture = Capture::from_inputs(&inputs, &reading, &Effort::default()).unwrap();
        let capacity = rate * 1e6;
        let bytes = Some(f64::from(buffer) * rate);
        let port = MicroburstOptions { capacity, buffer: bytes, top, ..Default::default() };
        let found = microbursts(&capture, &port).unwrap();

        let mut periods: Vec<_> = seen.periods.into_iter().filter(|it| it[1] > buffer).collect();
        periods.sort_by_key(|period| std::cmp::Reverse(period[1]));
        prop_assert_eq!((found.count as usize, found.bursts.len()), (periods.len(), top.min(periods.len())));
        prop_assert_eq!(found.dropped_packets as usize, limited.dropped.len());
        prop_assert!(is_close(found.time_over_buffer * 1e6, seen.ticks_over_buffer.into()));
        for (burst, as_bad) in found.bursts.iter().zip(&periods) {
            let figures = [burst.start * 1e6, burst.peak_queue / rate, burst.duration * 1e6, burst.packets as f64];
            let period = figures.map(|figure| figure.round() as u32);
            prop_assert!(periods.contains(&period) && period[1] == as_bad[1], "{burst:?}");
        }
        prop_assert_eq!(found.cure.map(|cure| (cure.buffer / rate).round() as u32), periods.first().map(|it| it[1]));
    }

    #[test]
    fn a_size_meets_its_target_and_a_smaller_one_does_not(
        packets in packets(), given in 0..3u8, drops: bool,
        target in prop::sample::select(vec![0.0, 0.03, 0.2]),
    ) {
        let measure = if drops { Measure::Loss } else { Measure::Overflow };
        let source = source(&packets, 100);
        let mut options = goal(measure, target);
        match given {
            0 => options.capacity = Some(1e8),
            1 => options.delay = Some(2e-5),
            _ => options.buffer = Some(6000.0),
        }
        let found = size(&source, &options).unwrap();
        let share = |factor: f64| {
            let capacity = options.capacity.unwrap_or(found.capacity * factor);
            let buffer = options.buffer.unwrap_or(found.buffer * factor);
            replay(&source, measure, capacity, buffer).probability
        };
        prop_assert!(share(1.0) <= target, "{found:?}");
        prop_assert!(share(1.0 - 1e-5) > target || found.capacity <= found.mean_rate || found.buffer == 0.0, "{found:?}");
    }
}

#[test]
fn a_size_that_meets_the_target_by_luck_is_passed_over() {
    // A buffer of 1,000 refuses the packet of 150, and so has room for that of 900 later on. One of
    // 1,050 takes the small packet, and must then refuse the large one.
    let source = source(&[(0, 900), (1, 150), (850, 900), (9000, 50)], 1);
    let lost = |buffer| (replay(&source, Measure::Loss, 1e6, buffer).probability * 2000.0).round();
    assert_eq!([1000.0, 1050.0, 1100.0].map(lost), [150.0, 900.0, 0.0]);
    let options = SizeOptions { capacity: Some(1e6), ..goal(Measure::Loss, 0.1) };
    assert_near(size(&source, &options).unwrap().buffer, 1100.0, 1e-5);
}

#[test]
fn no_capacity_helps_a_buffer_that_one_instant_fills() {
    let options = SizeOptions { buffer: Some(2000.0), ..goal(Measure::Loss, 0.0) };
    let error = size(&source(&[(0, 1500), (0, 1500), (900, 64)], 1), &options).unwrap_err();
    assert!(error.to_string().contains("3 kB arrive at one instant"), "{error}");
}

#[test]
fn a_clock_that_is_coarse_beside_the_buffer_is_doubted() {
    let packets: Vec<Packet> = (0..300).map(|index| (index / 3 * 1000, 100)).collect();
    let doubts = |buffer| replay(&source(&packets, 1), Measure::Loss, 1e6, buffer).doubts;
    assert_eq!([doubts(250.0), doubts(25_000.0)], [vec![WarningCode::BelowResolution], vec![]]);
}
