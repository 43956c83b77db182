//! Sends a workload through a port, one event after another.

use std::cmp::Reverse;
use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, VecDeque};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::flow::Flow;
use super::port::Port;
use super::workload::Workload;

/// Each repeat starts every sender up to so many seconds later. That decides who is dropped, and
/// nothing else, so the repeats even out the luck of one replay.
const JITTER: f64 = 0.002;
/// The replay looks whether it was stopped after each so many events.
const BETWEEN_CHECKS: u64 = 1 << 16;
/// Times are moved by this before they are compared as whole numbers, so that none is negative.
const LEAD_IN: f64 = 1e3;

/// The seconds that each transfer took, in the order of their places. A sender's own link takes
/// `line` seconds for a byte.
pub(super) fn replay(workload: &Workload, port: &mut Port, line: f64, repeat: u64) -> Vec<f32> {
    let mut times = vec![0.0; workload.transfers().count()];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(repeat);
    let mut runs = workload.runs.iter().peekable();
    let mut fixed = workload.fixed.iter().peekable();
    let mut flows: Vec<Flow> = Vec::new();
    let mut finished: Vec<usize> = Vec::new();
    // The order of a positive float is that of its bits. Each flow's exact time is kept apart.
    let key = |time: f64| (time + LEAD_IN).to_bits();
    let mut due: BinaryHeap<Reverse<(u64, usize)>> = BinaryHeap::new();
    let mut due_times: Vec<f64> = Vec::new();
    for event in 0u64.. {
        if event.is_multiple_of(BETWEEN_CHECKS) {
            crate::interrupt::check();
        }
        let now = due.peek().map_or(f64::INFINITY, |first| due_times[first.0.1]);
        if let Some(run) = runs.next_if(|run| run.start() <= now) {
            let place = finished.pop();
            let room = place.map_or_else(VecDeque::new, |place| flows[place].take_room());
            let flow = Flow::new(run, JITTER * random.random::<f64>(), line, workload.extra, room);
            let time = flow.first_time();
            match place {
                Some(place) => {
                    flows[place] = flow;
                    due_times[place] = time;
                }
                None => {
                    flows.push(flow);
                    due_times.push(time);
                }
            }
            due.push(Reverse((key(time), place.unwrap_or(flows.len() - 1))));
            continue;
        }
        while let Some(&(time, length)) = fixed.next_if(|packet| packet.0 <= now) {
            port.send(time, f64::from(length) + workload.extra);
        }
        let Some(mut first) = due.peek_mut() else { break };
        let place = first.0.1;
        match flows[place].advance(now, port, &mut times) {
            Some(next) => {
                due_times[place] = next;
                first.0.0 = key(next);
            }
            None => {
                PeekMut::pop(first);
                finished.push(place);
            }
        }
    }
    port.sample_until(f64::INFINITY);
    times
}
