//! The search for the likeliest window, where it need not be a whole number of slots.

use super::Question;
use crate::numeric::search::peak;

/// The step of a scan, in the logarithm of the window.
pub(super) const STEP: f64 = 0.5 * std::f64::consts::LN_2;
/// Only so many of the scan's peaks are refined, the highest first.
const MOST_PEAKS: usize = 3;

/// A window in slots, and the logarithm of a probability that goes with it.
pub(super) type Point = (f64, f64);

/// The window up to the horizon at which `height` is greatest, and that height.
pub(super) fn likeliest(question: &Question, height: impl Fn(f64) -> f64) -> Point {
    let (mut points, mut best) = (Vec::new(), f64::NEG_INFINITY);
    let mut window = shortest_window(question);
    loop {
        let here = height(window);
        points.push((window, here));
        best = best.max(here);
        let is_past = here < best - 3.0 && window > 1.0 && question.buffer_is_behind(window);
        if is_past || window >= question.longest_window() {
            return refine_peaks(&points, |bracket| climb(bracket, &height));
        }
        window = (window * STEP.exp()).min(question.longest_window());
    }
}

/// How much higher `height` is at its peak than at one slot, if the peak is within a slot.
pub(super) fn gain_within_slot((window, top): Point, height: impl Fn(f64) -> f64) -> f64 {
    if window < 1.0 { top - height(1.0) } else { 0.0 }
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
    let around = |i: usize| (points[i.saturating_sub(1)], points[(i + 1).min(points.len() - 1)]);
    let is_peak = |&i: &usize| points[i].1 >= around(i).0.1 && points[i].1 >= around(i).1.1;
    let mut peaks: Vec<usize> = (0..points.len()).filter(is_peak).collect();
    peaks.sort_by(|&a, &b| points[b].1.total_cmp(&points[a].1));
    let refined = peaks.iter().take(MOST_PEAKS).map(|&i| refine((around(i).0.0, around(i).1.0)));
    points.iter().copied().chain(refined).fold((points[0].0, f64::NEG_INFINITY), higher)
}

/// The peak of `height` between two windows.
pub(super) fn climb((short, long): (f64, f64), height: impl Fn(f64) -> f64) -> Point {
    let (place, top) = peak((short.ln(), long.ln()), 1e-5, |place| height(place.exp()));
    (place.exp(), top)
}

pub(super) fn higher(best: Point, other: Point) -> Point {
    if other.1 > best.1 { other } else { best }
}
