//! The bounds of Tsybakov and Georganas (equations 18 to 24 of Addie, Neame and Zukerman, 2002, and
//! 2 to 5 of 2009 for loss).
//!
//! They are for one kind of bursts, and are proved only as the buffer grows without end, for the
//! congestion and the loss of a limited queue. Both fall as the same power, but lie far apart.
//!
//! We depart from the printed text in three ways:
//!
//! - The bounds know no constant traffic, so we take it off the capacity. We use the largest ρ that
//!   is allowed, which the paper leaves open, and keep the fraction in equation 21 apart from the
//!   Pareto δ. The lower bound in section 5 of 2002 is then 5.3e-25, where 2.06e-25 is printed.
//! - The lower bound is proved for large buffers and whole slots, and can pass the truth elsewhere.
//!   Where it lies above `quasi-stationary-max`, we call it an asymptote and warn.
//! - As printed, equations 2 to 4 of 2009 change with the unit. We use r/m for the share of one
//!   burst, and C/r in equation 3. The two forms agree for r = 1 and no constant.
//!
//! Both bounds jump up each time that the capacity passes another whole burst, so `size` does not
//! always find the least capacity that meets a target.
//!
//! In the 242 cases of the example `method_errors`, the upper bound was 44 times the answer of
//! `simulate` in the median, and ranged from 0.88 to 1e14 times. In the 57 cases where it gave no
//! warning, the median was 115 and the range 0.90 to 1e7.
//!
//! In the 242 cases of the example `method_errors`, the lower bound was 1e-2 times the answer of
//! `simulate` in the median, and ranged from 1e-132 to 1e5 times. In the 43 cases where it gave no
//! warning, the median was 1e-2 and the range 1e-8 to 0.57.

use super::burst_queue::BurstQueue;
use super::{Question, quasi_stationary_max};
use crate::model::bursts::Bursts;
use crate::numeric::poisson::ln_add;
use crate::queue::{Estimate, Kind, Measure};
use crate::warning::FormulaWarning;

pub(crate) fn upper(question: &Question) -> Estimate {
    let queue = BurstQueue::of(question);
    let Bursts { arrivals, shortest, shape, .. } = queue.bursts;
    let count = queue.bursts_to_overload();
    let room = queue.room.max(0.0);
    let ln_each = (arrivals * shape).ln()
        + shape * (shortest / (shape - 1.0)).ln()
        + (shape - 1.0) * (room + 2.0).ln();
    let mut ln_weight = count * ln_each - xsf::gammaln(count + 1.0);
    if question.measure == Measure::Loss {
        let old = (queue.bursts.spanning(0.0) - arrivals).max(0.0);
        let crowd = old + xsf::xlogy(room + 1.0, old) - xsf::gammaln(room + 2.0);
        ln_weight += ln_add(2.0 * arrivals, crowd) + ln_share_of_one_burst(question, &queue);
    }
    bound(Kind::UpperBound, ln_weight, "tsybakov-georganas-upper", question)
}

pub(crate) fn lower(question: &Question) -> Estimate {
    let queue = BurstQueue::of(question);
    let Bursts { shortest, shape, .. } = queue.bursts;
    let count = queue.bursts_to_overload();
    let mean_duration = queue.bursts.mean_duration();
    // The bound rises with ρ, whose admissible range ends at the surplus.
    let active = queue.bursts.spanning(0.0);
    let load = if active <= 1.0 { active } else { queue.surplus() };
    let cycle = mean_duration + (load / mean_duration).exp_m1().recip();
    let ln_each = (shape / (shape - 1.0)).ln() + shape * shortest.ln();
    let mut ln_weight = count * ln_each - shape.ln() - (shape + count) * cycle.ln();
    if question.measure == Measure::Loss {
        ln_weight += ln_share_of_one_burst(question, &queue);
    }
    let estimate = bound(Kind::LowerBound, ln_weight, "tsybakov-georganas-lower", question);
    // The proof is for large buffers and for bursts of whole slots. Elsewhere the formula can be above
    // the truth, so it is called a bound only while the likeliest single way to overflow backs it.
    let per_work = if question.measure == Measure::Loss {
        ln_share_of_one_burst(question, &queue)
    } else {
        0.0
    };
    let way = quasi_stationary_max::likeliest(question, &queue);
    if estimate.ln_probability - per_work <= way.ln_probability {
        return estimate;
    }
    Estimate { kind: Kind::Asymptote, ..estimate }.warn(FormulaWarning::LowerBoundUnproved)
}

fn ln_share_of_one_burst(question: &Question, queue: &BurstQueue) -> f64 {
    (queue.rate / question.traffic.mean()).ln()
}

/// The power law of this weight. With no buffer, or no spare capacity, it says nothing and is 1.
fn bound(kind: Kind, ln_weight: f64, name: &str, question: &Question) -> Estimate {
    let queue = BurstQueue::of(question);
    let says_nothing = queue.buffer == 0.0 || queue.spare <= 0.0;
    let ln_bound = if says_nothing { 0.0 } else { ln_weight - queue.decay() * queue.buffer.ln() };
    Estimate::new(kind, ln_bound)
        .with("long_bursts", queue.bursts_to_overload() as u64)
        .with("decay", queue.decay())
        .for_power_law(name, question)
}
