//! The Gaussian formula of Addie, Mannersalo and Norros (equation 15 of Addie and others, 2002).
//!
//! An approximation for every model, from its mean and its variance-time curve alone. It is the
//! central-limit estimate: it holds for many small sources, and is far too low for a few large ones.
//!
//! In the 242 cases of the example `method_errors`, this was 0.31 times the answer of `simulate` in
//! the median, and ranged from 1e-3886 to 103 times. In the 107 cases where it gave no warning, the
//! median was 1.7 and the range 0.31 to 15.

use std::f64::consts::LN_10;

use super::{Question, scan};
use crate::model::saddlepoint::Saddlepoint;
use crate::queue::{Estimate, Kind};
use crate::warning::FormulaWarning;

pub(crate) fn estimate(question: &Question) -> Estimate {
    let best = likeliest(question);
    let window = best.place;
    let gain = scan::gain_within_slot(best, |window| height(question, window));
    // Chernoff's bound knows the true law of the window's work.
    let point = Saddlepoint::solve(question.traffic, window, question.excess(window));
    Estimate::new(Kind::Approximation, best.height)
        .with("window", window * question.traffic.slot)
        .poor_if(-point.exponent() - best.height > LN_10, FormulaWarning::WindowNotGaussian)
        .within_slots("gaussian", gain)
        .for_measure(question)
}

pub(super) fn likeliest(question: &Question) -> scan::Point {
    scan::likeliest(question, |window| height(question, window))
}

fn height(question: &Question, window: f64) -> f64 {
    let score = question.excess(window).max(0.0) / question.traffic.variance(window).sqrt();
    -0.5 * score * score
}
