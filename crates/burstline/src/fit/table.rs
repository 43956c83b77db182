//! The buffers and targets at which a model is held to a trace.
//!
//! Amounts are in standard deviations of a slot, and a capacity less the mean is called a spare.

/// The trace speaks for itself at a target only if it passes the buffer in this many slots there.
const FEWEST_OVER: f64 = 5.0;
/// The commonest target. It shows the bulk of the traffic, on which rarer events stand.
const COMMONEST: f64 = 0.06;
/// Rounding hides rarer targets than this from the quick formula, so a longer trace is fitted as if
/// it had so many slots.
const MOST_SLOTS: f64 = 1e7;
/// A model with large pulses needs capacity in steps, which must not hide between two targets.
const TARGETS_PER_DECADE: f64 = 5.0;
/// Even a short trace gets so many targets before the edge.
const FEWEST_TARGETS: f64 = 3.0;
/// The smallest buffer but none.
const SMALLEST_BUFFER: f64 = 0.3;
/// The largest buffer holds so many mean slots, within the limits that follow.
const DEEPEST_IN_MEANS: f64 = 100.0;
const DEEPEST_AT_LEAST: f64 = 30.0;
const DEEPEST_AT_MOST: f64 = 300.0;
/// It is also no more than this share of the trace's length, lest it hold all the traffic.
const DEEPEST_SHARE: f64 = 0.1;
/// So many buffers follow the one of size zero.
const BUFFERS: i32 = 6;

/// Buffers and targets at a horizon. Cells are listed by target, and then by buffer.
pub(super) struct Table {
    pub buffers: Vec<f64>,
    /// They fall. The last is the edge of the data, where one slot of the trace may overflow.
    pub targets: Vec<f64>,
    pub horizon: f64,
}

impl Table {
    /// The cells for a trace of `length` slots, of which `known` have data.
    pub(super) fn for_trace(length: usize, known: usize, mean: f64) -> Self {
        let slots = (known as f64).min(MOST_SLOTS);
        let rarest = (FEWEST_OVER / slots).min(COMMONEST / 2.0);
        let steps =
            (TARGETS_PER_DECADE * (COMMONEST / rarest).log10()).round().max(FEWEST_TARGETS - 1.0);
        let shown =
            (0..=steps as i32).map(|i| COMMONEST * (rarest / COMMONEST).powf(f64::from(i) / steps));
        let deepest = (DEEPEST_IN_MEANS * mean).clamp(DEEPEST_AT_LEAST, DEEPEST_AT_MOST);
        let range = deepest.min(DEEPEST_SHARE * known as f64) / SMALLEST_BUFFER;
        let buffer = |i| SMALLEST_BUFFER * range.powf(f64::from(i) / f64::from(BUFFERS - 1));
        Self {
            buffers: std::iter::once(0.0).chain((0..BUFFERS).map(buffer)).collect(),
            targets: shown.chain([slots.recip()]).collect(),
            horizon: length as f64,
        }
    }

    /// The buffer and the target of each cell.
    pub(super) fn cells(&self) -> Vec<(f64, f64)> {
        self.targets.iter().flat_map(|&p| self.buffers.iter().map(move |&x| (x, p))).collect()
    }

    /// The number of cells before those at the edge of the data.
    pub(super) fn shown_cells(&self) -> usize {
        (self.targets.len() - 1) * self.buffers.len()
    }
}
