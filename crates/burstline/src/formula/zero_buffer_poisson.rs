//! The Poisson rule (equation 17 of Addie, Neame and Zukerman, 2002).
//!
//! An approximation for one kind of bursts: the chance that those active at an instant exceed the
//! capacity. It is the congestion with no buffer as slots become short beside bursts. For loss it
//! is their mean excess.
//!
//! In the 242 cases of the example `method_errors`, this was 6.8 times the answer of `simulate` in
//! the median, and ranged from 0.41 to 1e13 times. In the 45 cases where it gave no warning, the
//! median was 0.63 and the range 0.41 to 3.5.

use super::Question;
use super::burst_queue::BurstQueue;
use crate::numeric::poisson;
use crate::queue::{Estimate, Kind, Measure};
use crate::warning::FormulaWarning;

pub(crate) fn estimate(question: &Question) -> Estimate {
    let BurstQueue { bursts, rate, room, .. } = BurstQueue::of(question);
    let active = bursts.spanning(0.0);
    let ln_probability = match question.measure {
        Measure::Loss => {
            poisson::ln_mean_excess(room, active) + (rate / question.traffic.mean()).ln()
        }
        _ => poisson::ln_tail(room.floor() + 1.0, active),
    };
    Estimate::new(Kind::Approximation, ln_probability)
        .with("mean_active_bursts", active)
        .poor_if(bursts.shortest < 0.5, FormulaWarning::BurstsShorterThanSlot)
        .without_buffer(question)
}
