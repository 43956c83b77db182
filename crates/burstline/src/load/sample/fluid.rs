//! The queue of traffic that flows evenly within each step, which is all that polls can show.

use crate::queue::{LinkSize, Measure};

/// A queue that starts empty.
pub(super) struct Fluid {
    link: LinkSize,
    is_limited: bool,
    queue: f64,
}

/// What happened in one step.
pub(super) struct Step {
    /// The share of the step in which the queue was past the buffer, or was dropping traffic.
    pub failing: f64,
    /// The traffic that was dropped, as a rate over the whole step.
    pub dropped: f64,
}

impl Fluid {
    pub(super) fn new(link: LinkSize, measure: Measure) -> Self {
        Self { link, is_limited: measure != Measure::Overflow, queue: 0.0 }
    }

    /// Lets traffic flow at `level` for `span` polls.
    pub(super) fn step(&mut self, level: f64, span: f64) -> Step {
        let start = self.queue;
        let buffer = self.link.buffer;
        let end = start + (level - self.link.capacity) * span;
        let low = start.min(end);
        let high = start.max(end);
        // The queue moves in a straight line, so its time past the buffer is a share of its rise.
        let failing = if low > buffer {
            1.0
        } else if high > buffer {
            (high - buffer) / (high - low)
        } else {
            0.0
        };
        let kept = if self.is_limited { end.min(buffer) } else { end };
        self.queue = kept.max(0.0);
        Step { failing, dropped: (end - self.queue).max(0.0) / span }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_surge_fills_the_buffer_and_then_drains() {
        // With no limit the queue runs 0, 8, 4, 0. With one it runs 0, 2, 0, 0, and drops 6.
        let run = |measure| {
            let mut fluid = Fluid::new(LinkSize { capacity: 3.0, buffer: 2.0 }, measure);
            [7.0, 1.0, 1.0].map(|level| fluid.step(level, 2.0)).map(|it| (it.failing, it.dropped))
        };
        assert_eq!(run(Measure::Overflow), [(0.75, 0.0), (1.0, 0.0), (0.5, 0.0)]);
        assert_eq!(run(Measure::Loss), [(0.75, 3.0), (0.0, 0.0), (0.0, 0.0)]);
    }
}
