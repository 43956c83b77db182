//! The replay beside sums that can be done by hand, and what must hold for any workload.

use proptest::prelude::*;

use super::port::Port;
use super::replay::{replay, replay_alone};
use super::workload::Workload;
use crate::testing::{assert_near, cases};
use crate::trace::transfers::{Demand, Sender, Transfer};

const SEGMENT: u64 = 1000;
const ROUND_TRIP: f64 = 0.04;

fn sender() -> Sender {
    Sender {
        transfers: 0..0,
        round_trip: ROUND_TRIP as f32,
        pace: None,
        window: None,
        segment: SEGMENT as u16,
        framing: 0,
        is_bbr: false,
    }
}

fn download(asked: f64, size: u64) -> Transfer {
    let pause = None;
    Transfer {
        asked,
        size,
        think: 0.0,
        pause,
        is_requested: true,
        has_handshake: true,
        is_whole: true,
    }
}

fn demand(senders: Vec<(Sender, Vec<Transfer>)>) -> Demand {
    let mut demand = Demand::default();
    for (sender, transfers) in senders {
        let first = demand.transfers.len() as u32;
        demand.transfers.extend(transfers);
        demand.senders.push(Sender { transfers: first..demand.transfers.len() as u32, ..sender });
    }
    demand
}

/// Each transfer's seconds, and the port, which holds 50 ms.
fn run(demand: &Demand, capacity: f64) -> (Vec<f64>, Port) {
    let workload = Workload::new(demand, 0.0..10.0, 1.0, 10.0, 0.0);
    let buffer = if capacity.is_finite() { 0.05 * capacity } else { 0.0 };
    let mut port = Port::new(capacity, buffer, buffer / 2.0, 10.0);
    (replay(&workload, &mut port, 0.0, 0).into_iter().map(f64::from).collect(), port)
}

fn alone(sender: Sender, size: u64, capacity: f64) -> f64 {
    run(&demand(vec![(sender, vec![download(0.0, size)])]), capacity).0[0]
}

#[test]
fn on_a_perfect_link_the_window_doubles_from_ten_segments() {
    // The handshake takes one round trip, and each flight one more.
    for (segments, round_trips) in
        [(1, 2.0), (10, 2.0), (11, 3.0), (30, 3.0), (31, 4.0), (150, 5.0)]
    {
        let time = alone(sender(), segments * SEGMENT, f64::INFINITY);
        assert_near(time, round_trips * ROUND_TRIP, 1e-5);
    }
}

#[test]
fn a_pace_a_window_or_the_link_sets_the_time_of_a_long_transfer() {
    let size = 20_000_000;
    assert_near(alone(Sender { pace: Some(1e6), ..sender() }, size, 1e8), 20.0, 0.02);
    assert_near(
        alone(Sender { window: Some(2e4), ..sender() }, size, 1e8),
        1000.0 * ROUND_TRIP,
        0.01,
    );
    for is_bbr in [false, true] {
        assert_near(alone(Sender { is_bbr, ..sender() }, size, 2e6), 10.0, 0.05);
    }
}

#[test]
fn a_sender_on_a_gigabit_link_sends_its_window_at_once() {
    let size = 150 * SEGMENT;
    let on_own_link = alone(Sender { pace: Some(1.2e8), ..sender() }, size, f64::INFINITY);
    assert_near(on_own_link, 5.0 * ROUND_TRIP, 0.01);
}

#[test]
fn senders_that_run_ahead_or_alone_keep_their_times() {
    let user = |at: u32| {
        let segments = u64::from(at * 7919 % 61 + 1);
        (sender(), vec![download(f64::from(at * at % 9973) / 2000.0, segments * SEGMENT)])
    };
    let demand = demand((0..5000).map(user).collect());
    let workload = Workload::new(&demand, 0.0..5.0, 1.0, 5.0, 0.0);
    // Rust 1.95 miscompiles this if two equal ports are passed by value.
    let total = |port: &mut Port| replay(&workload, port, 8e-9, 0).iter().sum::<f32>().into();
    let crowded = || Port::new(3.3e7, 2e6, 2e6, 5.0);
    let best = replay_alone(&workload, 8e-9).iter().sum::<f32>().into();
    assert_near(total(&mut Port::new(1e13, 1e9, 1e9, 5.0)), best, 1e-3);
    assert!(total(&mut crowded()) > 1.02 * best);
    assert_near(total(&mut crowded().with_senders_at(1.25e8)), total(&mut crowded()), 2e-3);
}

#[test]
fn a_sender_that_goes_by_loss_fills_the_buffer_and_bbr_does_not() {
    let time_over_half = |is_bbr| {
        let demand = demand(vec![(Sender { is_bbr, ..sender() }, vec![download(0.0, 20_000_000)])]);
        run(&demand, 2e6).1.time_over
    };
    assert!(time_over_half(false) > 7.0 && time_over_half(true) < 1.0);
}

#[test]
fn a_sender_cuts_its_window_again_if_it_goes_on_losing() {
    // Its window has grown to twice what its pace uses, so one cut does not slow it.
    let paced = Sender { pace: Some(9e5), ..sender() };
    let mut demand = demand(vec![(paced, vec![download(0.0, 9_000_000)])]);
    demand.fixed = (2000..10_000).map(|at| (f64::from(at) * 1e-3, 600)).collect();
    let (_, port) = run(&demand, 1e6);
    assert!(port.dropped < 0.03 * port.offered, "{}", port.dropped / port.offered);
}

#[test]
fn a_request_waits_for_the_last_response() {
    let next = Transfer { pause: Some(1.0), has_handshake: false, ..download(1.1, SEGMENT) };
    let (times, _) = run(&demand(vec![(sender(), vec![download(0.0, 3_000_000), next])]), 1e6);
    assert!(times[0] > 3.0);
    assert_near(times[1], ROUND_TRIP, 1e-4);
}

#[test]
fn packets_that_do_not_adapt_take_their_share_of_the_link() {
    let mut demand = demand(vec![(sender(), vec![download(0.0, 5_000_000)])]);
    demand.fixed = (0..10_000).map(|at| (f64::from(at) * 1e-3, 400)).collect();
    assert_near(run(&demand, 1e6).0[0], 5e6 / 6e5, 0.05);
}

#[test]
fn copies_add_users_in_proportion() {
    let users = (0..1000).map(|at| (sender(), vec![download(f64::from(at) / 100.0, 5000)]));
    let demand = demand(users.collect());
    for (copies, duration) in [(0.5, 10.0), (3.0, 10.0), (2.5, 4.0)] {
        let workload = Workload::new(&demand, 0.0..10.0, copies, duration, 0.0);
        assert_near(workload.bytes().0, copies * duration * 5e5, 0.01);
        assert!(workload.runs.iter().all(|run| (0.0..duration + 1e-9).contains(&run.start())));
    }
}

proptest! {
    #![proptest_config(cases(48))]

    #[test]
    fn every_byte_arrives_once_and_no_sooner_than_the_link_allows(
        users in prop::collection::vec((0.0..0.3, 1..300u64, 0.001..0.1f32, any::<bool>()), 1..30),
        capacity in 2e4..1e7,
    ) {
        let user = |&(asked, segments, round_trip, is_bbr): &(f64, u64, f32, bool)| {
            (Sender { round_trip, is_bbr, ..sender() }, vec![download(asked, segments * SEGMENT)])
        };
        let demand = demand(users.iter().map(user).collect());
        let (times, port) = run(&demand, capacity);
        let bytes: u64 = demand.transfers.iter().map(|transfer| transfer.size).sum();
        prop_assert_eq!(port.offered - port.dropped, bytes as f64);
        prop_assert!(times.iter().all(|&time| time > 0.0 && time.is_finite()));
        let longest = times.iter().copied().fold(0.0, f64::max);
        prop_assert!(0.31 + longest >= (bytes - SEGMENT) as f64 / capacity);
    }
}
