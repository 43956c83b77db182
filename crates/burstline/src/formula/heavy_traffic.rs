//! The heavy-traffic limit of Tsoukatos and Makowski (section 3.3 of Addie, Neame and Zukerman,
//! 2009): a Mittag-Leffler law.
//!
//! An asymptote for one kind of bursts, as the spare capacity becomes small beside one burst.
//!
//! In the 242 cases of the example `method_errors`, this was 55 times the answer of `simulate` in
//! the median, and ranged from 1.1 to 1e13 times. In the 25 cases where it gave no warning, the
//! median was 2.2 and the range 1.1 to 2.7.

use std::f64::consts::PI;

use super::Question;
use super::burst_queue::BurstQueue;
use crate::model::bursts::Bursts;
use crate::queue::{Estimate, Kind};
use crate::warning::FormulaWarning;

pub(crate) fn estimate(question: &Question) -> Estimate {
    let BurstQueue { bursts, spare, buffer, .. } = BurstQueue::of(question);
    let Bursts { arrivals, shortest, shape, .. } = bursts;
    let scale = arrivals * shortest * xsf::gamma(2.0 - shape) / (shape - 1.0);
    let argument = (buffer / shortest).powf(shape - 1.0) * spare.max(0.0) / scale;
    Estimate::new(Kind::Asymptote, mittag_leffler(shape - 1.0, argument).ln())
        .poor_if(spare >= 1.0, FormulaWarning::TrafficNotHeavy)
        .in_steady_state("heavy-traffic", question, buffer / spare.abs().min(1.0))
        .for_measure(question)
}

/// E_a(-z) for 0 < a < 1 and z ≥ 0, to about eight digits however small it is.
///
/// It is the chance that X^a Y > z, for X exponential and Y of Lamperti's law, whose distribution
/// function is an angle. The trapezoid rule in ln X converges geometrically.
fn mittag_leffler(order: f64, argument: f64) -> f64 {
    let (sine, cosine) = (order * PI).sin_cos();
    let step = (1.0 - order).clamp(1e-3, 0.25);
    let term = |place: f64| {
        let power = (order * place).exp();
        (power * sine).atan2(argument + power * cosine) * (place - place.exp()).exp()
    };
    // Outside -24 to 4, the density of ln X is negligible.
    let sum: f64 = (0..(28.0 / step) as u32).map(|i| term(f64::from(i) * step - 24.0)).sum();
    (sum * step / (order * PI)).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn mittag_leffler_matches_its_closed_form_its_series_and_its_tail() {
        for z in [0.0, 0.01, 1.0, 30.0, 1e40] {
            assert_near(mittag_leffler(0.5, z), xsf::erfcx(z), 1e-7);
        }
        for order in [0.02, 0.18, 0.7, 0.99] {
            let term = |k: i32| (-0.8f64).powi(k) / xsf::gamma(1.0 + order * f64::from(k));
            assert_near(mittag_leffler(order, 0.8), (0..150).map(term).sum(), 1e-7);
            assert_near(mittag_leffler(order, 1e12), 1e-12 / xsf::gamma(1.0 - order), 1e-7);
        }
    }
}
