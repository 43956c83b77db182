//! The Gaussian rule, C = m + Kσ (equation 26 of Addie, Neame and Zukerman, 2002).
//!
//! An approximation for every model: the chance that one slot's work passes the capacity, were that
//! work Gaussian. It holds for many small sources and no buffer. For loss it is the mean excess.
//!
//! In the 242 cases of the example `method_errors`, this was 2.1 times the answer of `simulate` in
//! the median, and ranged from 1e-3 to 1e13 times. In the 39 cases where it gave no warning, the
//! median was 0.54 and the range 0.23 to 0.71.

use std::f64::consts::LN_10;

use super::Question;
use crate::model::saddlepoint::Saddlepoint;
use crate::numeric::special::{ln_normal_tail, mills_ratio};
use crate::queue::{Estimate, Kind, Measure};
use crate::warning::FormulaWarning;

pub(crate) fn estimate(question: &Question) -> Estimate {
    let deviation = question.traffic.variance(1.0).sqrt();
    let score = question.spare() / deviation;
    let mut ln_probability = ln_normal_tail(score);
    let ln_true_tail = Saddlepoint::solve(question.traffic, 1.0, question.spare()).ln_tail();
    let is_skewed = ln_true_tail - ln_probability > 0.5 * LN_10;
    if question.measure == Measure::Loss {
        // Far out the difference cancels, and one over the score is its limit.
        let overshoot =
            if score > 1e3 { score.recip() } else { mills_ratio(score).recip() - score };
        ln_probability += (overshoot * deviation / question.traffic.mean()).ln();
    }
    Estimate::new(Kind::Approximation, ln_probability)
        .with("deviations", score)
        .poor_if(is_skewed, FormulaWarning::SlotNotGaussian)
        .without_buffer(question)
}
