//! The search for the likeliest window, where it need not be a whole number of slots.

use super::Question;
use crate::numeric::search::peak;

/// The step of a scan, in the logarithm of the window.
pub(super) const STEP: f64 = 0.5 * std::f64::consts::LN_2;
/// Only so many of the scan's peaks are refined, the highest first.
const MOST_PEAKS: usize = 3;

/// A place that a search has tried.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Point {
    /// A window in slots, unless the search is for a number of long bursts.
    pub place: f64,
    /// The logarithm of the probability there.
    pub height: f64,
}

impl Point {
    pub(super) fn at(place: f64, height: impl Fn(f64) -> f64) -> Self {
        Self { place, height: height(place) }
    }
}

/// The window up to the horizon at which `height` is greatest, and that height.
pub(super) fn likeliest(question: &Question, height: impl Fn(f64) -> f64) -> Point {
    let mut points = Vec::new();
    let mut best = f64::NEG_INFINITY;
    let mut window = shortest_window(question);
    loop {
        let here = height(window);
        points.push(Point { place: window, height: here });
        best = best.max(here);
        let is_past = here < best - 3.0 && window > 1.0 && question.buffer_is_behind(window);
        if is_past || window >= question.longest_window() {
            return refine_peaks(&points, |bracket| climb(bracket, &height));
        }
        window = (window * STEP.exp()).min(question.longest_window());
    }
}

/// How much higher `height` is at its peak than at one slot, if the peak is within a slot.
pub(super) fn gain_within_slot(top: Point, height: impl Fn(f64) -> f64) -> f64 {
    if top.place < 1.0 { top.height - height(1.0) } else { 0.0 }
}

/// A window far too short to fill the buffer, or as good as an instant if there is none.
pub(super) fn shortest_window(question: &Question) -> f64 {
    let bursts = || question.traffic.parts.iter().filter_map(|part| part.bursts());
    let instant =
        1e-7 * bursts().fold(1.0, |least, b| b.shortest.min(b.arrivals.recip()).min(least));
    let swing = bursts().map(|b| b.rate * (1.0 + b.spanning(0.0).sqrt())).sum::<f64>();
    let fastest = question.spare().abs() + question.traffic.variance(1.0).sqrt() + swing;
    (1e-3 * question.link.buffer / fastest).max(instant).min(0.5 * question.longest_window())
}

/// The best of a scan's points, and of what `refine` finds between the neighbours of its peaks.
pub(super) fn refine_peaks(points: &[Point], refine: impl Fn((f64, f64)) -> Point) -> Point {
    let before = |i: usize| points[i.saturating_sub(1)];
    let after = |i: usize| points[(i + 1).min(points.len() - 1)];
    let is_peak =
        |&i: &usize| points[i].height >= before(i).height && points[i].height >= after(i).height;
    let mut peaks: Vec<usize> = (0..points.len()).filter(is_peak).collect();
    peaks.sort_by(|&a, &b| points[b].height.total_cmp(&points[a].height));
    let refined = peaks.iter().take(MOST_PEAKS).map(|&i| refine((before(i).place, after(i).place)));
    let lowest = Point { height: f64::NEG_INFINITY, ..points[0] };
    points.iter().copied().chain(refined).fold(lowest, higher)
}

/// The peak of `height` between two windows.
pub(super) fn climb((short, long): (f64, f64), height: impl Fn(f64) -> f64) -> Point {
    let (place, top) = peak((short.ln(), long.ln()), 1e-5, |place| height(place.exp()));
    Point { place: place.exp(), height: top }
}

pub(super) fn higher(best: Point, other: Point) -> Point {
    if other.height > best.height { other } else { best }
}
