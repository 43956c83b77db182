//! How big a link, or its buffer, must be.

mod all_methods;
mod case;
mod document;
mod episode;
mod interval;
pub(super) mod links;
mod loads;
mod request;
mod result;
mod transfers;

use std::sync::Arc;

pub use self::all_methods::{AllSizes, MethodSize, size_by_all};
use self::case::Case;
pub use self::links::{LinkRow, Links, size_each};
pub use self::request::SizeRequest;
pub use self::result::{Alert, Sizing};
use super::directions::directed;
use crate::advice::Goal;
pub use crate::advice::SizeOptions;
use crate::error::Result;
use crate::load::packets::PacketQueue;
use crate::method::Method;
use crate::queue::Aim;
use crate::study::{SizedPart, Source, Study, finer};

/// Beside a replay of packets, slots serve only to choose the margin, and so many are ample.
const SLOTS_FOR_MARGIN: f64 = 1e6;

directed!(Sizing, |found| {
    let sought = found.promise().pick(found.capacity, found.buffer);
    [found.recommended.unwrap_or(sought), found.mean_rate]
});

/// The least capacity, or the least buffer, that meets a target.
///
/// ```
/// use burstline::{Model, Ppbp, SizeOptions, Source, Unit, size};
///
/// let model = Model::new(1.0, Unit::default(), vec![Ppbp::new(10.0, 1.0, 1.0, 1.5)?.into()])?;
/// let mut options = SizeOptions::default();
/// options.delay = Some(3.0);
/// options.target = 1e-9;
/// let answer = size(&Source::Model(model), &options)?;
/// assert!((45.0..50.0).contains(&answer.capacity));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn size(source: &Source, options: &SizeOptions) -> Result<Sizing> {
    Study::new(source.clone()).size(options)
}

impl Study {
    /// Like [`size`], with what this study has found already.
    pub fn size(&self, options: &SizeOptions) -> Result<Sizing> {
        self.for_each_direction(|queue| queue.size_queue(options))
    }

    fn size_queue(&self, options: &SizeOptions) -> Result<Sizing> {
        let options = &options.for_source(&self.source)?;
        options.check_for_sample()?;
        if options.method == Method::Packets {
            PacketQueue::of(self.source.trace())?;
            PacketQueue::check_measure(options.measure)?;
        }
        let goal = Goal::of(&self.source, options)?;
        let finer = self.finer_for(goal, options)?;
        let case = Case::new(finer.as_deref().unwrap_or(self), goal, options)?;
        let part = || SizedPart::of(case.study, case.aim);
        match (&options.sample, options.method, &self.source) {
            (Some(sample), ..) => loads::with_sample(&case, sample),
            (None, Method::Packets, _) => loads::by_packets(&case, part()),
            (None, Method::Transfers, _) => transfers::by_transfers(&case),
            (None, Method::Replay, Source::Trace(_)) => loads::by_replay(&case, part()),
            (None, ..) => loads::by_model(&case, part()),
        }
    }

    /// The study in slots fit for this goal, if those are finer than its own.
    fn finer_for(&self, goal: Goal, options: &SizeOptions) -> Result<Option<Arc<Self>>> {
        // A sample brings its own fine slots, and transfers need none.
        if options.sample.is_some() || options.method == Method::Transfers {
            return Ok(None);
        }
        let Aim { measure, target, .. } = goal.aim(options, self.source.slot())?;
        let is_by_packets = options.method == Method::Packets;
        let most_slots = if is_by_packets { SLOTS_FOR_MARGIN } else { finer::MOST_SLOTS };
        self.finer_by(|trace| finer::for_goal(trace, goal.given, measure, target, most_slots))
    }

    /// The study that gave this answer, if not this one.
    fn finer_as_in(&self, found: &Sizing) -> Option<Arc<Self>> {
        let slot = found.source.as_ref()?.slot;
        self.finer_by(|trace| trace.in_finer_slots(slot)).ok()?
    }
}
