//! The queues that a trace's traffic meets: one for each direction of its link.

use std::sync::Arc;

use super::Arrivals;
use crate::error::{Result, Setting, input_error, refuse};
use crate::trace::headers::Selection;
use crate::trace::{LinkId, Trace};
use crate::units::Unit;
use crate::warning::Warning;

/// Events that are larger than so many bytes on average are no packets.
const LARGEST_PACKET: f64 = 1600.0;
/// Nor are those of a log whose clock ticks less often than this, in seconds.
const COARSEST_TICK: f64 = 1e-4;

impl Trace {
    /// The traces that a question about a queue is for, if that is not this one as it is.
    pub(crate) fn queues(&self) -> &[Self] {
        &self.behind.queues
    }

    /// The direction that it is, if its link has two.
    pub(crate) fn direction(&self) -> Option<&str> {
        self.behind.direction.as_deref()
    }

    /// The direction that carries more, for a job that has room for only one.
    pub(crate) fn busier_direction(&self) -> &Self {
        let by_total = |a: &&Self, b: &&Self| a.origin.total.total_cmp(&b.origin.total);
        self.queues().iter().max_by(by_total).unwrap_or(self)
    }

    /// The trace of a link that has these directions. To a job that knows of none, it is the busier.
    pub(crate) fn of_directions(mut queues: Vec<Self>) -> Result<Self> {
        if queues.len() == 1 {
            return Ok(queues.remove(0));
        } else if let [inbound, outbound] = &queues[..]
            && inbound.unit() != outbound.unit()
        {
            refuse!(
                WrongSource,
                "one direction is in {} and the other in {}; say what both count with {}",
                inbound.unit(),
                outbound.unit(),
                Setting::Unit
            );
        }
        let busier = queues.iter().max_by(|a, b| a.origin.total.total_cmp(&b.origin.total));
        let busier = busier.ok_or_else(|| input_error!(Empty, "the link has no traffic"))?;
        Ok(busier.clone().without_events().with_queues(queues))
    }

    /// The reverse of [`Self::of_directions`].
    pub(crate) fn into_directions(self) -> Vec<Self> {
        if self.queues().is_empty() { vec![self] } else { self.queues().to_vec() }
    }

    /// The same trace as one direction of a link.
    pub(crate) fn in_direction(mut self, direction: &str) -> Self {
        self.behind.direction = Some(direction.into());
        self
    }

    /// Refuses polls in two directions, for a job that describes one series. A capture has a whole.
    pub(crate) fn require_one_direction(&self) -> Result<()> {
        if self.queues().len() > 1 && self.origin.selection.is_none() {
            refuse!(Ambiguous, "the link has two directions; choose one with {}", Setting::Column);
        }
        Ok(())
    }

    /// The link that it was read as, if it was found among several.
    pub(crate) fn link(&self) -> Option<&LinkId> {
        self.behind.link.as_deref()
    }

    pub(crate) fn of_link(mut self, link: LinkId) -> Self {
        self.behind.link = Some(Arc::new(link));
        self
    }

    pub(crate) fn with_queues(mut self, queues: Vec<Self>) -> Self {
        self.behind.queues = queues.into();
        self
    }

    /// The same trace as one of the queues of `whole`, with these further doubts.
    pub(crate) fn into_queue(
        mut self,
        direction: Option<String>,
        whole: &Self,
        doubts: &[Warning],
    ) -> Self {
        // The parts of a merged frame share its time, which must not pass for a coarse clock.
        self.tick = whole.tick;
        self.behind.direction = direction;
        self.warnings.extend_from_slice(doubts);
        self
    }

    /// The same trace, whose events are these packets of a capture.
    pub(crate) fn of_packets(mut self, selection: Selection) -> Self {
        let with_headers = |own: Arc<Arrivals>| {
            Arc::new(Arrivals { selection: Some(selection), ..Arc::unwrap_or_clone(own) })
        };
        self.behind.arrivals = self.behind.arrivals.map(with_headers);
        self
    }

    /// Whether its events are packets: those of a capture, or of a table that was made from one.
    pub(crate) fn has_packets(&self) -> bool {
        let bytes = self.unit().measured_in(&Unit::bytes()).map(|each| each * self.origin.total);
        let are_small = bytes.is_some_and(|all| all <= LARGEST_PACKET * self.origin.events as f64);
        let is_like_capture = are_small && self.tick.is_some_and(|tick| tick <= COARSEST_TICK);
        self.arrivals().is_some() && (self.origin.selection.is_some() || is_like_capture)
    }

    /// Whether it has packets, and no slot was asked for. Its own need and its own loss are then
    /// those of the packets, which slots would understate.
    pub(crate) fn goes_by_packets(&self) -> bool {
        self.has_packets() && self.arrivals().is_some_and(|it| it.slotting.slot.is_none())
    }
}
