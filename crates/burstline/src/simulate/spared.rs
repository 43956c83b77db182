//! A tilt of all the traffic but its rare bursts.
//!
//! Rare, large bursts hold the tilt of a window near zero, however unlikely they are. The rest of
//! the traffic is then never seen to overflow, though it may be nearly all of the answer.

use super::boost::Boost;
use crate::formula::Question;
use crate::model::saddlepoint::Saddlepoint;
use crate::model::{Process, Traffic};

/// The law is needed only if its tilt is this many times that of the whole traffic.
const STEEPER: f64 = 1.2;

pub(super) struct Spared {
    /// The parts that are drawn as they are.
    pub parts: Vec<usize>,
    pub rest: Traffic,
    pub point: Saddlepoint,
    pub ln_tail: f64,
}

impl Spared {
    /// The law for one window, if the parts that have `boosts` hide the others from the `whole` tilt.
    pub(super) fn new(
        question: &Question,
        window: f64,
        boosts: &[Boost],
        whole: &Saddlepoint,
    ) -> Option<Self> {
        let traffic = question.traffic;
        if boosts.is_empty() || boosts.len() == traffic.parts.len() {
            return None;
        }
        let parts: Vec<usize> = boosts.iter().map(|boost| boost.part).collect();
        let (mut rest, mut excess) = (Traffic::empty(traffic.slot), question.excess(window));
        for (index, part) in traffic.parts.iter().enumerate() {
            match part.bursts().filter(|_| parts.contains(&index)) {
                // Where no burst meets the window, the rest must also bring their mean.
                Some(b) => {
                    excess += b.mean() * window * (-b.arrivals * (window + b.mean_duration())).exp()
                }
                None => rest.parts.push(part.clone()),
            }
        }
        let point = Saddlepoint::solve(&rest, window, excess);
        (point.tilt > STEEPER * whole.tilt).then(|| Self {
            parts,
            rest,
            point,
            ln_tail: point.ln_tail(),
        })
    }
}
