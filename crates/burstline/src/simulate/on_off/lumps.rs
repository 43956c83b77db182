//! Windows that only a few rare, long on-periods can overflow.
//!
//! An exponential tilt of such a window draws nothing but on-periods that span it. It misses those
//! that filled the queue a while ago and have ended, though they may be most of the answer. The
//! same tilt on a window that lies further back draws just those.

use crate::formula::Question;
use crate::model::Part;
use crate::model::on_off::push::Push;
use crate::model::saddlepoint::Saddlepoint;
use crate::queue::Measure;

/// Lumps matter from this share of the tilted variance on, and decide from twice that.
const LUMPY: f64 = 0.25;
/// The share of a window that a tilted on-period covers.
const COVER: f64 = 0.95;
/// A length of window whose guess is this many e-folds below the answer is not moved back.
const HOPELESS: f64 = 8.0;
const MOST_SHIFTS: u32 = 48;

/// The lumps in the tilted work of one window.
#[derive(Debug, Clone, Copy)]
pub(in crate::simulate) struct Lumps {
    size: f64,
    /// How many of them overflow the window.
    needed: f64,
    /// Their share of the variance.
    share: f64,
    tilt: f64,
}

impl Lumps {
    pub(in crate::simulate) fn new(
        question: &Question,
        window: f64,
        point: &Saddlepoint,
    ) -> Option<Self> {
        let sources = question.traffic.parts.iter().find_map(|part| part.on_off())?;
        let (size, variance) = sources.lumps(point.tilt, window);
        let share = variance / point.cumulant.curvature;
        let tilt = point.tilt;
        let needed = (point.excess / size - (1.0 - COVER)).ceil().max(1.0);
        (tilt * size > 0.0 && share > 0.0).then_some(Self { size, needed, share, tilt })
    }

    fn decide(&self) -> bool {
        self.share > LUMPY && self.tilt * self.size > 1.0
    }

    /// A guess at ln P that the window overflows, where the saddlepoint's is too high because it
    /// counts on a fraction of a lump.
    pub(in crate::simulate) fn ln_tail(&self, question: &Question, window: f64) -> Option<f64> {
        self.decide().then(|| {
            let excess = question.excess(window);
            let rounding = (COVER * self.needed * self.size - excess).max(0.0);
            let excess = excess + rounding * (self.share / LUMPY - 1.0).min(1.0);
            Saddlepoint::solve(question.traffic, window, excess).ln_tail()
        })
    }

    /// How sharp a peak the end of an on-period makes, on the scale of the window.
    pub(in crate::simulate) fn sharpness(&self) -> f64 {
        let height = self.tilt * self.size * self.share.min(1.0);
        height.min(1.0).powi(2) * height / 4.0
    }
}

/// How much too high the saddlepoint's ln P is, where only whole jobs arrive and it counts on a
/// fraction of one. At an exponential server the level to reach is whole already.
pub(in crate::simulate) fn cost_of_whole_jobs(question: &Question, window: f64, tilt: f64) -> f64 {
    let Question { traffic, link, .. } = *question;
    match &traffic.parts[..] {
        [Part::OnOff(sources)] if sources.service_noise == 0.0 => {
            let level = link.buffer + (link.capacity - traffic.constant) * window;
            tilt * (1.0 - level.rem_euclid(1.0))
        }
        _ => 0.0,
    }
}

/// A tilt of the sources' jobs alone.
#[derive(Debug, Clone, Copy)]
pub(in crate::simulate) struct PushLaw {
    pub push: Push,
    pub cumulant: f64,
    /// A guess at the logarithm of the part of the answer that it finds.
    pub ln_tail: f64,
}

impl PushLaw {
    /// The logarithm of how much likelier it makes a path whose jobs in the push, less their mean,
    /// come to `work`.
    pub(in crate::simulate) fn ln_likelihood_ratio(&self, work: f64) -> f64 {
        self.push.tilt * work - self.cumulant
    }
}

/// Tilts of windows that end some time before the present, for an answer of about
/// exp(`ln_reference`). They start and end by `horizon`, at times that pass `is_known`.
pub(in crate::simulate) fn earlier_windows(
    question: &Question,
    (horizon, ln_reference): (f64, f64),
    is_known: impl Fn(f64) -> bool,
) -> Vec<PushLaw> {
    let mut laws = Vec::new();
    // A limited queue is full only while the sources that fill it are on.
    if question.measure != Measure::Overflow {
        return laws;
    }
    let own = question.traffic.parts.iter().find(|part| part.on_off().is_some());
    let Some(own) = own else { return laws };
    // Four lengths to an octave, each with the step by which it is moved back.
    let steps = std::iter::successors(Some(1.0), |step| Some(2.0 * step));
    let lengths = steps.flat_map(|step: f64| [4.0, 5.0, 6.0, 7.0].map(|n| (n * step, step)));
    let lengths = [(1.0, 1.0), (2.0, 1.0), (3.0, 1.0)].into_iter().chain(lengths);
    for (length, step) in lengths.take_while(|&(length, _)| length < horizon) {
        let excess = question.excess(length);
        if excess <= 0.0 {
            break;
        }
        let point = Saddlepoint::solve(question.traffic, length, excess);
        let Some(lumps) = Lumps::new(question, length, &point) else { continue };
        let ln_tail = lumps.ln_tail(question, length);
        let Some(ln_tail) = ln_tail.filter(|&ln_tail| ln_tail > ln_reference - HOPELESS) else {
            continue;
        };
        // The queue drains more slowly while all but one of the sources that filled it stay on.
        let draining = (lumps.needed * lumps.size - excess) / question.spare().max(0.0);
        let furthest = 1.3 * draining.max(length * if lumps.needed > 1.0 { 3.0 } else { 0.5 });
        let tilt = point.tilt;
        let cumulant = own.cumulant(point.tilt, length).value;
        for start in (1..=MOST_SHIFTS).map(|shift| f64::from(shift) * step) {
            let end = start + length;
            if start <= furthest.max(step) && end <= horizon && is_known(start) && is_known(end) {
                laws.push(PushLaw { push: Push { start, end, tilt }, cumulant, ln_tail });
            }
        }
    }
    laws
}
