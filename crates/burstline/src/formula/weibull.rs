//! The Weibull tail of a queue of Gaussian traffic (Huang and others, equation 6 and proposition 1).
//!
//! An asymptote: its logarithm is right as the buffer grows, in the steady state. It sees only the
//! sources of the largest H, and of FARIMA only the long memory.
//!
//! With μ the capacity less the mean and c = μ/H - μ, it is exp(-x^(2-2H) c^(2H-2) (c + μ)² / 2σ²).
//! It warns where the horizon or the shorter memory would change the answer tenfold.

use super::Question;
use crate::model::Process;
use crate::queue::{Estimate, Kind};
use crate::warning::FormulaWarning;

/// The factor by which the probability may move before the asymptote is called poor, as a logarithm.
const TOLERANCE: f64 = std::f64::consts::LN_10;

pub(crate) fn estimate(question: &Question) -> Estimate {
    let gaussian = question.traffic.only_gaussian().expect("weibull applies to Gaussian traffic");
    let h = gaussian.hurst();
    let x = question.link.buffer;
    let mu = question.spare();
    if mu <= 0.0 {
        return Estimate::new(Kind::Asymptote, 0.0).warn(FormulaWarning::WeibullOverloaded);
    }
    let c = mu / h - mu;
    let window = x / c;
    let ln_probability =
        -0.5 * (window.powf(1.0 - h) * (c + mu)).powi(2) / gaussian.long_run_variance();
    // The same exponent from the whole variance-time curve, within the horizon.
    let ln_whole = super::gaussian::likeliest(question).height;
    let is_far = (ln_probability - ln_whole).abs() > TOLERANCE;
    let doubt = if question.horizon.is_some_and(|horizon| horizon < window) {
        FormulaWarning::WeibullBeforeSteadyState
    } else {
        FormulaWarning::WeibullWithShorterMemory
    };
    let ln_at_one_slot = -0.5 * (x + mu).powi(2) / gaussian.variance(1.0);
    let gain = if window < 1.0 { ln_probability - ln_at_one_slot } else { 0.0 };
    Estimate::new(Kind::Asymptote, ln_probability)
        .with("hurst", h)
        .with("window", window * question.traffic.slot)
        .poor_if(is_far, doubt)
        .within_slots("weibull", gain)
}
