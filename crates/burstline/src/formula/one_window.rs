//! The likeliest single window: the largest P(A(t) > x + Ct) over whole t, by saddlepoint.
//!
//! An approximation for every model. The queue overflows if any window does, so it tends to be low.
//! For loss it is the largest mean excess of a window, as a share of that window's mean work.
//!
//! The saddlepoint formula is that of Lugannani and Rice, which is poor where bursts as long as the
//! window are rare. For Gaussian traffic the answer is a lower bound, which Huang and others call
//! the optimistic bound.
//!
//! In the 242 cases of the example `method_errors`, this was 0.42 times the answer of `simulate` in
//! the median, and ranged from 0.18 to 12 times. In the 188 cases where it gave no warning, the
//! median was 0.42 and the range 0.18 to 1.0.

use super::Question;
use super::scan::{Point, higher};
use crate::model::saddlepoint::Saddlepoint;
use crate::numeric::search::{peak, whole_ladder};
use crate::queue::{Estimate, Kind, Measure};
use crate::warning::FormulaWarning;

const WINDOWS_PER_OCTAVE: f64 = 3.0;
/// A mean number of bursts below this makes them rare.
const FEW: f64 = 0.05;

pub(crate) fn estimate(question: &Question) -> Estimate {
    let (window, ln_probability) = likeliest(question);
    // A Gaussian tail needs no approximation, which leaves equation 7 of Huang and others.
    let bound = question.traffic.only_gaussian().is_some() && question.measure == Measure::Overflow;
    let kind = if bound { Kind::LowerBound } else { Kind::Approximation };
    let estimate =
        Estimate::new(kind, ln_probability).with("window", window * question.traffic.slot);
    // The saddlepoint smooths over the whole number of bursts, which decides when they are few.
    let parts = &question.traffic.parts;
    let spanning: f64 =
        parts.iter().map(|part| part.bursts().map_or(1.0, |b| b.spanning(window))).sum();
    let few_meet = parts.iter().filter_map(|part| part.meeting(window)).any(|count| count < FEW);
    estimate.poor_if(spanning < FEW || few_meet, FormulaWarning::OneWindowWithRareBursts)
}

/// The likeliest window, in slots, and the logarithm of its measure.
pub(crate) fn likeliest(question: &Question) -> (f64, f64) {
    let height = |window: f64| {
        let point = Saddlepoint::solve(question.traffic, window, question.excess(window));
        let lost = || point.overshoot() / (question.traffic.mean() * window);
        point.ln_tail() + if question.measure == Measure::Loss { lost().ln() } else { 0.0 }
    };
    let mut best = Point { place: 1.0, height: f64::NEG_INFINITY };
    for window in whole_ladder(WINDOWS_PER_OCTAVE, question.longest_window()) {
        let here = height(window);
        if here > best.height {
            best = Point { place: window, height: here };
        } else if here < best.height - 3.0 && question.buffer_is_behind(window) {
            break;
        }
    }
    // The peak lies within a rung of the best, and the answer is a whole window beside it.
    let reach = WINDOWS_PER_OCTAVE.recip().exp2();
    let around =
        ((best.place / reach).max(1.0), (best.place * reach).min(question.longest_window()));
    let (place, _) = peak(around, (1e-4 * best.place).max(0.5), height);
    for window in [place.floor(), place.ceil()] {
        best = higher(best, Point::at(window, height));
    }
    (best.place, best.height)
}
