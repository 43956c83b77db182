//! The many-sources limit (equation 7 of Addie, Neame and Zukerman, 2009): the largest of the
//! Chernoff bounds of all windows.
//!
//! An asymptote for every model. Its exponent is right as the sources, the capacity and the buffer
//! grow together. It has no prefactor, so it tends to be high.

use super::{Question, scan};
use crate::model::saddlepoint::Saddlepoint;
use crate::queue::{Estimate, Kind};

pub(crate) fn estimate(question: &Question) -> Estimate {
    let height =
        |window| -Saddlepoint::solve(question.traffic, window, question.excess(window)).exponent();
    let (window, ln_probability) = scan::likeliest(question, height);
    let parts = question.traffic.parts.iter();
    let spanning: f64 = parts.map(|part| part.bursts().map_or(1.0, |b| b.spanning(window))).sum();
    let message = "many-sources treats a fraction of a burst as possible, so it is far too high \
                   when bursts as long as the window are rare, as here; use simulate";
    Estimate::new(Kind::Asymptote, ln_probability)
        .with("window", window * question.traffic.slot)
        .poor_if(spanning < 0.5, message)
        .within_slots("many-sources", window, height(1.0))
        .for_measure(question)
}
