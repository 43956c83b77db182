//! The cases that need no method: constant traffic, and a queue that grows without end.

use super::Question;
use crate::queue::{Estimate, Kind, Measure};

/// The exact answer, if the question is one of these.
pub(crate) fn estimate(question: &Question) -> Option<Estimate> {
    let Question { traffic, link, measure, horizon } = *question;
    let surplus = -question.spare();
    let probability = if traffic.parts.is_empty() {
        let backlog = surplus * horizon.unwrap_or(f64::INFINITY) - link.buffer;
        match measure {
            _ if surplus <= 0.0 || backlog <= 0.0 => 0.0,
            Measure::Loss => surplus.min(backlog) / traffic.mean(),
            _ => 1.0,
        }
    } else if surplus >= 0.0 && horizon.is_none() && measure == Measure::Overflow {
        1.0
    } else {
        return None;
    };
    Some(Estimate::new(Kind::Exact, f64::ln(probability)))
}
