//! The asymptote of the multi-server bound for an endless series (theorem 4).
//!
//! With the peak rate λ above the capacity C, P(N ≥ n) ≈ (λ/C) μ Γ(β) ((λ - C) / n)^β. This is the
//! sum over the sources of their own tails. The constant in equation 17 misses that sum, so
//! ours is tested against the bound for 3,000 sources.
//!
//! It is not the asymptote of the true tail. It warns when most of its value comes from sources
//! that are slower than the last of the series.

use super::{in_steady_state, jobs, served};
use crate::error::{Result, refuse};
use crate::formula::Question;
use crate::model::Traffic;
use crate::model::on_off::PowerLaw;
use crate::queue::{Estimate, Kind, Measure};
use crate::units::show_number;
use crate::warning::FormulaWarning;

/// The share of the asymptote that may be owed to sources which the series lacks.
const MOST_MISSING: f64 = 0.5;

pub(crate) fn applies(traffic: &Traffic, measure: Measure) -> bool {
    served(traffic, measure).is_some_and(|sources| !sources.series.is_empty())
}

pub(crate) fn estimate(question: &Question) -> Result<Estimate> {
    let sources = in_steady_state(question, "polynomial-tail")?;
    let capacity = question.link.capacity;
    let level = jobs(question.link.buffer) + 1.0;
    let mut tail = 0.0;
    let mut missing = 0.0;
    for &PowerLaw { peak, decay, weight, slowest } in &sources.series {
        if peak > capacity {
            let filling = level / (peak - capacity);
            let own = peak / capacity * weight * filling.powf(-decay);
            tail += own;
            missing += own * xsf::gammainc(decay, slowest * filling);
        }
    }
    if tail == 0.0 {
        refuse!(
            NotApplicable,
            "polynomial-tail holds only where one source outruns the server, and the capacity of \
             {} is not below the series' peak_rate; use simulate",
            show_number(capacity / question.traffic.slot)
        );
    }
    let estimate = Estimate::new(Kind::Asymptote, tail.ln());
    if missing > MOST_MISSING * tail {
        return Ok(estimate.warn(FormulaWarning::SeriesTooShort));
    }
    Ok(estimate)
}
