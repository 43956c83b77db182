//! The large-buffer power law and its weight (equations 30 and 31 of Addie, Neame and Zukerman,
//! 2009).
//!
//! An asymptote for one kind of bursts: just enough of them to overload the link last until the
//! buffer is full. It holds beyond the onset of the power law, which is often out of all reach.
//!
//! The answer jumps up each time that the capacity passes another whole burst. Several capacities
//! can therefore meet one target, and `size` does not always find the least.
//!
//! In the 242 cases of the example `method_errors`, this was 2.3 times the answer of `simulate` in
//! the median, and ranged from 1e-60 to 1e13 times. In the 57 cases where it gave no warning, the
//! median was 1.4 and the range 0.083 to 10.

use std::f64::consts::LN_10;

use super::Question;
use super::burst_queue::BurstQueue;
use crate::model::bursts::Bursts;
use crate::queue::{Estimate, Kind};

pub(crate) fn estimate(question: &Question) -> Estimate {
    let queue = BurstQueue::of(question);
    let Bursts { arrivals, shortest, shape, .. } = queue.bursts;
    let count = queue.bursts_to_overload();
    let window = queue.buffer / queue.surplus();
    let ln_tail =
        |ln_long: f64| if count > 0.0 { count * (1.0 + ln_long - count.ln()) } else { 0.0 };
    // The weight is the pure power law at a buffer of one unit.
    let ln_window = -(queue.rate * queue.surplus() * shortest).ln();
    let ln_weight = ln_tail((arrivals * shortest / (shape - 1.0)).ln() + (1.0 - shape) * ln_window);
    Estimate::new(Kind::Asymptote, ln_tail(queue.bursts.spanning(window).ln()))
        .with("long_bursts", count as u64)
        .with("duration", window * question.traffic.slot)
        .with("decay", queue.decay())
        .with("weight", Some(ln_weight.exp()).filter(|weight| weight.is_normal()))
        .with("log10_weight", ln_weight / LN_10)
        .for_power_law("large-buffer", question)
        .for_measure(question)
}
