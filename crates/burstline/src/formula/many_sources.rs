//! The many-sources limit (equation 7 of Addie, Neame and Zukerman, 2009): the largest of the
//! Chernoff bounds of all windows.
//!
//! An asymptote for every model. Its exponent is right as the sources, the capacity and the buffer
//! grow together. It has no prefactor, so it tends to be high.
//!
//! Section 6.3 of the paper uses a form for large buffers, and finds it below the truth. We use the
//! whole rate function, in the first line of equation 7, which needs no large buffer. It lies above
//! the truth.
//!
//! In the 242 cases of the example `method_errors`, this was 5.0 times the answer of `simulate` in
//! the median, and ranged from 1.7 to 401 times. In the 121 cases where it gave no warning, the
//! median was 3.9 and the range 1.7 to 33.

use super::{Question, scan};
use crate::model::saddlepoint::Saddlepoint;
use crate::queue::{Estimate, Kind};
use crate::warning::FormulaWarning;

pub(crate) fn estimate(question: &Question) -> Estimate {
    let best = likeliest(question);
    let window = best.place;
    // A part that is not made of bursts is always there, and so counts as one.
    let parts = question.traffic.parts.iter();
    let spanning: f64 = parts.map(|part| part.bursts().map_or(1.0, |b| b.spanning(window))).sum();
    let gain = scan::gain_within_slot(best, |window| height(question, window));
    Estimate::new(Kind::Asymptote, best.height)
        .with("window", window * question.traffic.slot)
        .poor_if(spanning < 0.5, FormulaWarning::ManySourcesWithRareBursts)
        .within_slots("many-sources", gain)
        .for_measure(question)
}

/// The logarithm of the factor by which continuous time raises the probability above slotted time.
pub(super) fn gain_within_slot(question: &Question) -> f64 {
    scan::gain_within_slot(likeliest(question), |window| height(question, window))
}

fn likeliest(question: &Question) -> scan::Point {
    scan::likeliest(question, |window| height(question, window))
}

fn height(question: &Question, window: f64) -> f64 {
    -Saddlepoint::solve(question.traffic, window, question.excess(window)).exponent()
}
