//! Figures as people write them, before the unit of their source is known.

use serde::{Deserialize, Serialize};

use super::{Argument, Takes};
use crate::advice::SizeOptions;
use crate::error::{Result, Setting, input_error};
use crate::units::Unit;

/// Figures such as `64KiB` or `1Gbps`, which become numbers only once a source's unit is known. One
/// that is given here replaces the number in a request's options.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Figures {
    /// The buffer.
    pub buffer: Option<String>,
    /// The link's capacity.
    pub capacity: Option<String>,
    /// The capacities that are on offer. Each may have its price, as in `10Gbps=1100`.
    pub link_rates: Vec<String>,
}

impl Takes for Figures {
    fn take(&mut self, argument: &Argument) -> Result<bool> {
        match argument.option {
            Setting::Buffer => self.buffer = Some(argument.words()),
            Setting::Capacity => self.capacity = Some(argument.words()),
            Setting::LinkRates => self.link_rates = argument.list(|text| Ok(text.into()))?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}

impl Figures {
    pub(crate) fn buffer_in(&self, unit: &Unit) -> Result<Option<f64>> {
        let buffer = self.buffer.as_deref().map(|text| unit.parse_amount(text));
        buffer.transpose().map_err(|error| error.at_option(Setting::Buffer))
    }

    pub(crate) fn capacity_in(&self, unit: &Unit) -> Result<Option<f64>> {
        let capacity = self.capacity.as_deref().map(|text| unit.parse_link_rate(text));
        capacity.transpose().map_err(|error| error.at_option(Setting::Capacity))
    }

    /// The price of each capacity on offer, or none at all.
    pub(crate) fn prices(&self) -> Result<Vec<f64>> {
        let price = |text: &String| {
            let price =
                text.split_once('=').and_then(|(_, price)| price.trim().parse::<f64>().ok());
            price.filter(|price| price.is_finite() && *price >= 0.0).ok_or_else(|| {
                input_error!(
                    BadOption,
                    "{}: '{text}' has no price; give each speed one as a plain number, as in \
                     10Gbps=1100,100Gbps=9000",
                    Setting::LinkRates
                )
            })
        };
        let has_any = self.link_rates.iter().any(|text| text.contains('='));
        self.link_rates.iter().filter(|_| has_any).map(price).collect()
    }

    /// The options with these figures, for a source in this unit.
    pub(crate) fn applied_to(&self, options: &SizeOptions, unit: &Unit) -> Result<SizeOptions> {
        let mut options = options.clone();
        options.buffer = self.buffer_in(unit)?.or(options.buffer);
        options.capacity = self.capacity_in(unit)?.or(options.capacity);
        if !self.link_rates.is_empty() {
            let rates: Result<_> =
                self.link_rates.iter().map(|text| unit.parse_link_rate(rate_in(text))).collect();
            options.prices = self.prices()?;
            options.link_rates = rates.map_err(|error| error.at_option(Setting::LinkRates))?;
        }
        Ok(options)
    }

    /// The options with a 1 for each of these figures. That shows what kind of goal they are, so
    /// that they can be checked, and the slots chosen, before anything is read.
    pub(crate) fn outline(&self, options: &SizeOptions) -> SizeOptions {
        let mut options = options.clone();
        options.buffer = self.buffer.as_ref().and(Some(1.0)).or(options.buffer);
        options.capacity = self.capacity.as_ref().and(Some(1.0)).or(options.capacity);
        if !self.link_rates.is_empty() {
            options.link_rates = vec![1.0; self.link_rates.len()];
            options.prices.clear();
        }
        options
    }
}

/// A capacity on offer, without its price.
fn rate_in(offer: &str) -> &str {
    offer.split_once('=').map_or(offer, |(rate, _)| rate)
}
