//! The choice among the capacities that are on offer.

use super::SizeOptions;
use crate::error::{Result, Setting, refuse, require_non_negative, require_positive};

/// Rates go to amounts and back, which must not make a link that is just enough too small.
const ROUNDING: f64 = 1e-12;

/// A capacity on offer, and its price if it has one.
#[derive(Clone, Copy)]
pub(crate) struct Offer {
    pub rate: f64,
    pub price: Option<f64>,
}

/// Whether a capacity is enough for a size.
pub(crate) fn reaches(capacity: f64, size: f64) -> bool {
    capacity >= size * (1.0 - ROUNDING)
}

impl SizeOptions {
    /// The cheapest of the offers that are enough for a size, or with no prices the slowest.
    pub(crate) fn offer_for(&self, size: f64) -> Option<Offer> {
        let offer =
            |(place, &rate)| Offer { rate, price: self.prices.get::<usize>(place).copied() };
        let offers = self.link_rates.iter().enumerate().map(offer);
        let is_better = |one: Offer, best: Offer| (one.price, one.rate) < (best.price, best.rate);
        let enough = offers.filter(|offer| reaches(offer.rate, size));
        enough.reduce(|best, one| if is_better(one, best) { one } else { best })
    }

    pub(super) fn check_offers(&self) -> Result<()> {
        for &rate in &self.link_rates {
            require_positive(Setting::LinkRates, rate)?;
        }
        for &price in &self.prices {
            require_non_negative(Setting::LinkRates, price)?;
        }
        if !self.prices.is_empty() && self.prices.len() != self.link_rates.len() {
            refuse!(BadOption, "give a price for each of {}, or for none", Setting::LinkRates);
        }
        Ok(())
    }
}
