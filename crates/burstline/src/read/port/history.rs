//! The polls of one series: whether another can be of the same port, and the two as one.

use crate::numeric::median::median;
use crate::trace::clock::{Nanos, SECOND, to_nanos, to_seconds};

/// A time and a value.
pub type Point = (Nanos, f64);

/// Prometheus repeats the last sample of a series for so long after the series has ended.
const LOOK_BACK: Nanos = 300 * SECOND;

/// The known values of a series, in order of time.
pub struct History {
    points: Vec<Point>,
    /// The usual time from one poll to the next.
    step: Nanos,
    /// The time of the first point after each change from one series to another.
    seams: Vec<Nanos>,
}

impl History {
    pub fn new(mut points: Vec<Point>) -> Self {
        points.retain(|point| !point.1.is_nan());
        points.sort_by_key(|point| point.0);
        points.dedup_by_key(|point| point.0);
        let steps = points.windows(2).map(|pair| to_seconds(pair[1].0 - pair[0].0));
        let step = median(steps.collect()).map_or(0, to_nanos);
        Self { points, step, seams: Vec::new() }
    }

    pub fn first_time(&self) -> Option<Nanos> {
        self.points.first().map(|point| point.0)
    }

    pub fn last_time(&self) -> Option<Nanos> {
        self.points.last().map(|point| point.0)
    }

    /// Its points, and its seams.
    pub fn into_parts(self) -> (Vec<Point>, Vec<Nanos>) {
        (self.points, self.seams)
    }

    /// Whether both were polled at the same time for more than a moment, and showed different
    /// traffic.
    pub fn contradicts(&self, other: &Self) -> bool {
        let mut shared = 0;
        let mut different = 0;
        for &(time, value) in &other.points {
            if let Some(around) = self.around(time) {
                shared += 1;
                different += usize::from(!lies_among(value, around));
            }
        }
        // A label may change and change back, so there is room for two handovers.
        let is_brief = shared as Nanos * other.step <= 2 * LOOK_BACK.max(self.step.max(other.step));
        let is_handover = is_brief && shared * 2 < self.points.len().min(other.points.len());
        !is_handover && different * 10 > shared
    }

    /// This history, with the polls of an older one where it has none. Replicas are not woven
    /// together, since the short steps between their polls would make false peaks.
    pub fn filled_from(self, older: Self) -> Self {
        let is_new = |point: &&Point| self.around(point.0).is_none();
        let own = self.points.iter().map(|&point| (point, true));
        let others = older.points.iter().filter(is_new).map(|&point| (point, false));
        let mut all: Vec<(Point, bool)> = own.chain(others).collect();
        all.sort_by_key(|(point, _)| point.0);

        let changes = all.windows(2).filter(|pair| pair[0].1 != pair[1].1);
        let mut seams = [self.seams, older.seams].concat();
        seams.extend(changes.map(|pair| pair[1].0.0));
        seams.sort_unstable();
        Self { seams, ..Self::new(all.into_iter().map(|(point, _)| point).collect()) }
    }

    /// The poll within half a step of this time and its neighbours, if there is such a poll.
    fn around(&self, time: Nanos) -> Option<&[Point]> {
        let near = self.points.partition_point(|point| point.0 < time - self.step / 2);
        self.points.get(near).filter(|point| point.0 <= time + self.step / 2)?;
        Some(&self.points[near.saturating_sub(1)..self.points.len().min(near + 2)])
    }
}

/// Whether a value could have been polled between these points, of a counter or of a rate.
fn lies_among(value: f64, points: &[Point]) -> bool {
    let values = points.iter().map(|point| point.1);
    let low = values.clone().fold(f64::INFINITY, f64::min);
    let high = values.fold(f64::NEG_INFINITY, f64::max);
    let slack = (high - low) / 4.0;
    (low - slack..=high + slack).contains(&value)
}
