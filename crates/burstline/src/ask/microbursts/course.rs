//! The backlog over time, for the page.

use std::cmp::Reverse;

use super::periods::Period;
use crate::error::Result;
use crate::load::packets::queue::{NANOS_PER_SECOND, PacketQueue, Port, drained};

/// About as many as a chart is wide.
const COLUMNS: usize = 400;
/// So many of the worst bursts get a chart of their own.
const CHARTED_BURSTS: usize = 5;

/// The highest backlog in each of many equal parts of a stretch of time.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Course {
    /// The seconds of one part.
    pub step: f64,
    pub peaks: Vec<f64>,
}

/// The course over the whole capture, which lasts so many nanoseconds, and over the first periods.
pub(super) fn follow(
    queue: PacketQueue,
    port: Port,
    length: f64,
    worst: &[Period],
) -> Result<Vec<Course>> {
    let rate = port.rate();
    let mut whole = Pen::new(0, length.max(1.0));
    let charted = &worst[..worst.len().min(CHARTED_BURSTS)];
    let mut pens: Vec<Pen> =
        charted.iter().map(|it| Pen::new(it.first, it.amount / rate)).collect();
    // The next period is the last in this list, so that each is popped once it has passed.
    let mut to_come: Vec<_> = charted.iter().zip(&mut pens).collect();
    to_come.sort_by_key(|(period, _)| Reverse(period.first));
    let mut last = 0;
    let mut backlog = 0.0;
    queue.arrivals.each(|time, size| {
        backlog = drained(backlog, rate * (time - last) as f64) + size;
        last = time;
        whole.mark(time, backlog, rate);
        to_come.pop_if(|(period, _)| period.last < time);
        if let Some((_, pen)) = to_come.last_mut().filter(|(period, _)| period.first <= time) {
            pen.mark(time, backlog, rate);
        }
    })?;
    Ok(std::iter::once(whole).chain(pens).map(|pen| pen.finish(rate)).collect())
}

/// Draws one course. Its times are nanoseconds since `start`.
struct Pen {
    start: i64,
    step: f64,
    peaks: Vec<f64>,
    /// The part that is being drawn: when it ends, and its peak so far.
    edge: f64,
    peak: f64,
    /// The time of the last packet, and the backlog just after it.
    last_time: f64,
    last_backlog: f64,
}

impl Pen {
    fn new(start: i64, length: f64) -> Self {
        let step = length / COLUMNS as f64;
        Self {
            start,
            step,
            peaks: Vec::new(),
            edge: step,
            peak: 0.0,
            last_time: 0.0,
            last_backlog: 0.0,
        }
    }

    #[inline(always)]
    fn mark(&mut self, time: i64, backlog: f64, rate: f64) {
        let time = (time - self.start) as f64;
        while time > self.edge && self.peaks.len() + 1 < COLUMNS {
            self.next_part(rate);
        }
        if backlog > self.peak {
            self.peak = backlog;
        }
        self.last_time = time;
        self.last_backlog = backlog;
    }

    /// A part starts with what is left of the last packet's backlog.
    #[cold]
    fn next_part(&mut self, rate: f64) {
        self.peaks.push(self.peak);
        self.peak = drained(self.last_backlog, rate * (self.edge - self.last_time));
        self.edge += self.step;
    }

    fn finish(mut self, rate: f64) -> Course {
        while self.peaks.len() < COLUMNS {
            self.next_part(rate);
        }
        Course { step: self.step / NANOS_PER_SECOND, peaks: self.peaks }
    }
}
