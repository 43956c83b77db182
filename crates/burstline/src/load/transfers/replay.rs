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
    // The order of a positive float is that of its bits, below which lies the flow's place. Each
    // flow's exact time is kept apart.
    let key = |time: f64, place: usize| {
        Reverse(u128::from((time + LEAD_IN).to_bits()) << 64 | place as u128)
    };
    let mut due: BinaryHeap<Reverse<u128>> = BinaryHeap::new();
    let mut due_times: Vec<f64> = Vec::new();
    for event in 0u64.. {
        if event.is_multiple_of(BETWEEN_CHECKS) {
            crate::interrupt::check();
        }
        let now = due.peek().map_or(f64::INFINITY, |first| due_times[first.0 as usize]);
        if let Some(run) = runs.next_if(|run| run.start() <= now) {
            let jitter = JITTER * random.random::<f64>();
            let place = finished.pop().unwrap_or_else(|| {
                flows.push(Flow::new(run, jitter, line, workload.extra, VecDeque::new()));
                due_times.push(0.0);
                flows.len() - 1
            });
            let flow = &mut flows[place];
            *flow = Flow::new(run, jitter, line, workload.extra, flow.take_room());
            due_times[place] = flow.begin();
            due.push(key(due_times[place], place));
            continue;
        }
        while let Some(&(time, length)) = fixed.next_if(|packet| packet.0 <= now) {
            port.send(time, f64::from(length) + workload.extra);
        }
        let Some(mut first) = due.peek_mut() else { break };
        let place = first.0 as usize;
        let flow = &mut flows[place];
        let mut at = now;
        let next = loop {
            match flow.advance(at, port, &mut times) {
                Some(later) if port.lets_run_to(later, now) => at = later,
                next => break next,
            }
        };
        match next {
            Some(next) => {
                due_times[place] = next;
                *first = key(next, place);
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

/// The same as [`replay`] on a link that never makes them queue, where no sender meets another.
pub(super) fn replay_alone(workload: &Workload, line: f64) -> Vec<f32> {
    let mut times = vec![0.0; workload.transfers().count()];
    let mut room = VecDeque::new();
    for run in &workload.runs {
        crate::interrupt::check();
        let mut perfect = Port::new(f64::INFINITY, 0.0, 0.0, 0.0);
        let mut flow = Flow::new(run, 0.0, line, workload.extra, room);
        let mut next = Some(flow.begin());
        while let Some(now) = next {
            next = flow.advance(now, &mut perfect, &mut times);
        }
        room = flow.take_room();
    }
    times
}
