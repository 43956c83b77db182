//! The busy periods in which a queue with no limit passes the buffer.

use std::hint::select_unpredictable as select;

use crate::error::Result;
use crate::load::packets::queue::{PacketQueue, Port, ROUNDING, drained, larger};

/// A stretch in which the queue is never empty.
#[derive(Clone, Copy, Default)]
pub(super) struct Period {
    /// When its first and its last packet arrive, in nanoseconds since the capture's start. A packet
    /// is of this period if, and only if, its time lies between them.
    pub first: i64,
    pub last: i64,
    pub peak: f64,
    pub amount: f64,
    pub packets: u64,
    /// The amount that the port sends while the backlog is past the buffer.
    pub sent_while_over: f64,
    /// What a queue that is limited to the buffer drops meanwhile.
    pub dropped: f64,
    pub dropped_packets: u64,
}

/// The sums over all the periods that pass the buffer, and the worst of them.
#[derive(Default)]
pub(super) struct Periods {
    pub count: u64,
    /// The largest backlog, even if it is within the buffer.
    pub peak: f64,
    pub sent_while_over: f64,
    pub dropped: f64,
    pub dropped_packets: u64,
    /// The highest peak first, and of equal peaks the earliest.
    pub worst: Vec<Period>,
}

/// Runs the packets through the port, and keeps the `top` worst periods.
pub(super) fn find(queue: PacketQueue, port: Port, top: usize) -> Result<Periods> {
    let rate = port.rate();
    let limit = port.limit();
    let mut all = Periods::default();
    let mut period = Period::default();
    // The limited queue never holds more than the other, so it is empty between periods too.
    let mut backlog = 0.0;
    let mut limited = 0.0;
    queue.arrivals.each(|time, size| {
        let sent = rate * (time - period.last) as f64;
        let is_new = drained(backlog, sent) <= ROUNDING * period.peak;
        if period.peak > limit {
            period.sent_while_over += sent.min(drained(backlog, limit));
            if is_new {
                all.add(std::mem::take(&mut period), top);
            }
        }
        // Whether a packet finds the queue empty is too hard to predict for a branch.
        period.first = select(is_new, time, period.first);
        period.packets = select(is_new, 0, period.packets) + 1;
        period.amount = select(is_new, 0.0, period.amount) + size;
        period.peak = select(is_new, 0.0, period.peak);
        backlog = drained(backlog, sent);
        limited = drained(limited, sent);
        backlog += size;
        if limited + size > limit {
            period.dropped += size;
            period.dropped_packets += 1;
        } else {
            limited += size;
        }
        period.last = time;
        period.peak = larger(period.peak, backlog);
        all.peak = larger(all.peak, backlog);
    })?;
    if period.peak > limit {
        period.sent_while_over += drained(backlog, limit);
        all.add(period, top);
    }
    all.keep_worst(top);
    Ok(all)
}

impl Periods {
    #[inline(never)]
    fn add(&mut self, period: Period, top: usize) {
        self.count += 1;
        self.sent_while_over += period.sent_while_over;
        self.dropped += period.dropped;
        self.dropped_packets += period.dropped_packets;
        self.worst.push(period);
        if self.worst.len() / 2 > top {
            self.keep_worst(top);
        }
    }

    #[cold]
    fn keep_worst(&mut self, top: usize) {
        self.worst.sort_by(|a, b| b.peak.total_cmp(&a.peak));
        self.worst.truncate(top);
    }
}
