//! A tilt of all the traffic but its rare bursts.
//!
//! To tilt traffic is to draw it with a bias towards overflow. The tilt that suits a whole window
//! stays near zero if the traffic has rare, large bursts, since even a slight one makes those likely.
//! The rest of the traffic would then never be seen to overflow, though it may be nearly all of the
//! answer. So some paths tilt the rest alone, and draw the rare bursts as they are.

use super::boost::Boost;
use crate::formula::Question;
use crate::model::saddlepoint::Saddlepoint;
use crate::model::{Process, Traffic};

/// The law is needed only if its tilt is this many times that of the whole traffic.
const STEEPER: f64 = 1.2;

/// The tilt for one window of the traffic that is left once the rare bursts are set aside.
pub(super) struct PartialTilt {
    /// The parts that are drawn as they are.
    pub parts: Vec<usize>,
    /// The other parts, which are tilted.
    pub rest: Traffic,
    pub point: Saddlepoint,
    /// The logarithm of the probability that they overflow the window by themselves.
    pub ln_tail: f64,
}

impl PartialTilt {
    /// The tilt for one window, if the traffic has both rare bursts and other parts. The parts that
    /// have `boosts` are the rare bursts.
    pub(super) fn new(question: &Question, window: f64, boosts: &[Boost]) -> Option<Self> {
        let traffic = question.traffic;
        if boosts.is_empty() || boosts.len() == traffic.parts.len() {
            return None;
        }
        let parts: Vec<usize> = boosts.iter().map(|boost| boost.part).collect();
        let mut rest = Traffic::empty(traffic.slot);
        let mut excess = question.excess(window);
        for (index, part) in traffic.parts.iter().enumerate() {
            match part.bursts().filter(|_| parts.contains(&index)) {
                // Where no burst meets the window, the rest must also bring their mean.
                Some(bursts) => {
                    let none_meets = (-bursts.arrivals * (window + bursts.mean_duration())).exp();
                    excess += bursts.mean() * window * none_meets;
                }
                None => rest.parts.push(part.clone()),
            }
        }
        let point = Saddlepoint::solve(&rest, window, excess);
        Some(Self { parts, rest, point, ln_tail: point.ln_tail() })
    }

    /// Whether it finds what the tilt of the `whole` traffic would not.
    pub(super) fn is_needed_beside(&self, whole: &Saddlepoint) -> bool {
        self.point.tilt > STEEPER * whole.tilt
    }
}
