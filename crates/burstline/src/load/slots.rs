//! Measured amounts, replayed slot by slot.

use super::{Failing, Load};
use crate::error::Result;
use crate::queue::{Aim, Kind, LinkSize, Measure, Need, replay};

/// An amount for each slot, or NaN for a missing one.
#[derive(Clone, Copy)]
pub(crate) struct Slots<'a>(pub &'a [f64]);

impl Slots<'_> {
    /// The value of [`Load::least`], which for slots cannot fail.
    pub(crate) fn need(self, aim: Aim) -> f64 {
        replay::least(self.0, aim.measure, aim.unknown, aim.target)
    }
}

impl Load for Slots<'_> {
    fn failure(&self, measure: Measure, link: LinkSize) -> Result<Failing> {
        Ok(self.failures(measure, &[link])?.remove(0))
    }

    fn least(&self, aim: Aim) -> Result<Need> {
        Ok(Need::new(self.need(aim), Kind::Measurement))
    }

    fn failures(&self, measure: Measure, links: &[LinkSize]) -> Result<Vec<Failing>> {
        let shares = replay::replay(self.0, measure, links);
        Ok(shares.into_iter().map(|share| Failing::counted(Kind::Measurement, share)).collect())
    }
}
