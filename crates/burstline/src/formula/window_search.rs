//! The search for the window that best splits long bursts from short ones.
//!
//! A probability built on that split is not smooth in the window. It jumps up wherever the window
//! becomes long enough for one long burst fewer to fill the buffer, and then sinks until the next
//! jump. An even scan would land anywhere between two jumps. So this search goes from jump to jump,
//! where the heights do vary smoothly, and then looks closely around the highest.

use super::Question;
use super::burst_queue::BurstQueue;
use super::scan::{self, Point, STEP, climb, higher};
use crate::numeric::poisson;
use crate::numeric::search::{least_where, peak};

/// So many jumps on each side of the best are looked at one by one.
const NEAR: f64 = 3.0;
/// Once the window is this many times the time to fill the buffer, the buffer no longer changes how
/// many long bursts are needed, and only the last two jumps are still to come.
const SETTLED: f64 = 300.0;
/// The scan ends when no longer window can come within this of the best logarithm, about 1 in 150.
const OUT_OF_REACH: f64 = 5.0;
/// This far below the best logarithm a window cannot matter, so the scan speeds up.
const HOPELESS: f64 = 100.0;
/// The factor by which each step then grows: slowly, so that a later peak is not stepped over.
const SPEED_UP: f64 = 1.1;

impl BurstQueue {
    /// The rate that the short bursts must add to their mean, beside `count` long ones, to fill the
    /// buffer within the window. `long` is the mean number of long ones.
    pub(super) fn shortfall(&self, count: f64, window: f64, long: f64) -> f64 {
        (self.spare - count) + long + self.buffer / window
    }

    /// The fewest long bursts that fill the buffer within the window with no such help.
    pub(super) fn enough(&self, window: f64) -> f64 {
        let long = self.bursts.spanning(window);
        let count = self.shortfall(0.0, window, long).ceil().max(0.0);
        // The shortfall rounds differently at each count, so the count is checked.
        if self.shortfall(count, window, long) > 0.0 { count + 1.0 } else { count }
    }

    /// The shortest window between two for which `count` long bursts are enough.
    fn jump(&self, count: f64, (short, long): (f64, f64)) -> f64 {
        least_where((short, long), 0.0, |w| {
            self.shortfall(count, w, self.bursts.spanning(w)) <= 0.0
        })
    }
}

/// The window up to the horizon at which `height` is greatest, and that height.
pub(super) fn likeliest(question: &Question, height: impl Fn(f64) -> f64) -> Point {
    let queue = BurstQueue::of(question);
    let longest = question.longest_window();
    let settled = SETTLED * queue.bursts.shortest.max(queue.buffer / queue.spare.abs().min(1.0));
    let mut points = Vec::new();
    let mut best = f64::NEG_INFINITY;
    let mut window = scan::shortest_window(question);
    let mut step = STEP;
    loop {
        let next = (window * step.exp()).min(longest);
        // The first jump within this step stands for the step, if there is one.
        let count = queue.enough(window) - 1.0;
        let place =
            if count >= queue.enough(next) { queue.jump(count, (window, next)) } else { window };
        let here = height(place);
        points.push(Point { place, height: here });
        best = best.max(here);
        let fewest_bursts = queue.bursts_to_overload() - 1.0;
        let ceiling = poisson::ln_tail(fewest_bursts, queue.bursts.spanning(window));
        if window >= longest || (window > settled && ceiling < best - OUT_OF_REACH) {
            // The peak need not lie beside the highest jump, so look a step further each way.
            let wider =
                |(short, long): (f64, f64)| (short / STEP.exp(), (long * STEP.exp()).min(longest));
            return scan::refine_peaks(&points, |bracket| refine(&queue, wider(bracket), &height));
        }
        if window > settled || here < best - HOPELESS {
            step *= SPEED_UP;
        } else {
            step = STEP;
        }
        window = next;
    }
}

fn refine(queue: &BurstQueue, bracket: (f64, f64), height: &impl Fn(f64) -> f64) -> Point {
    let (short, long) = bracket;
    let fewest = queue.enough(long);
    let most = queue.enough(short) - 1.0;
    let edge = |count: f64| {
        if count > most {
            short
        } else if count < fewest {
            long
        } else {
            queue.jump(count, bracket)
        }
    };
    let at_edge = |count: f64| Point { place: count, height: height(edge(count)) };
    let mut middle = (fewest + most) / 2.0;
    if most - fewest > 2.0 * NEAR {
        let tolerance = (1e-6 * (most - fewest)).max(NEAR + 1.0);
        (middle, _) = peak((fewest, most), tolerance, |count| at_edge(count.round()).height);
    }
    let near = (-4..=4).map(|offset| middle.round() + f64::from(offset));
    let near = near.filter(|count| (fewest - 1.0..=most + 1.0).contains(count));
    let lowest = Point { place: most + 1.0, height: f64::NEG_INFINITY };
    let best = near.map(at_edge).fold(lowest, higher);
    let counts = [2.0, 1.0, 0.0, -1.0, -2.0].map(|offset| best.place + offset);
    let between_jumps = counts.map(|count| (edge(count + 1.0), edge(count)));
    let flanks =
        between_jumps.into_iter().filter(|(short, long)| long > short).map(|t| climb(t, height));
    let jumps = counts.into_iter().filter(|count| (fewest..=most).contains(count));
    let beside_jumps = jumps.map(|count| climb(hill_at(edge(count), bracket, height), height));
    let best_jump = Point { place: edge(best.place), ..best };
    flanks.chain(beside_jumps).fold(best_jump, higher)
}

/// Two windows around the peak that is uphill from a jump. Help from the short bursts moves a peak
/// off its jump, often by too little for a search of the whole stretch between jumps to see.
fn hill_at(jump: f64, (short, long): (f64, f64), height: &impl Fn(f64) -> f64) -> (f64, f64) {
    let end = |mut step: f64| {
        let mut last = height(jump);
        loop {
            let window = (jump * step.exp()).clamp(short, long);
            let here = height(window);
            if here <= last || here.is_nan() {
                return window;
            }
            last = here;
            step *= 2.0;
        }
    };
    (end(-1e-4), end(1e-4))
}
