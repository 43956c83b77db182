//! A question of size as people write it, before the unit of its source is known.

use super::plan::PlanOptions;
use super::size::SizeOptions;
use crate::advice::check_goal;
use crate::error::{Result, Setting};
use crate::units::Unit;

/// [`SizeOptions`] with figures such as `64KiB` or `1Gbps`, which become numbers only once the
/// source's unit is known. A figure that is given here replaces the one in `options`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SizeRequest {
    /// All that needs no unit.
    pub options: SizeOptions,
    /// Find the capacity, with this buffer.
    pub buffer: Option<String>,
    /// Find the buffer, at this capacity.
    pub capacity: Option<String>,
    /// The capacities that are on offer, to choose among.
    pub link_rates: Vec<String>,
}

impl SizeRequest {
    /// The options for a source in this unit.
    ///
    /// ```
    /// use burstline::{SizeRequest, Unit};
    ///
    /// let mut request = SizeRequest::default();
    /// request.buffer = Some("1kB".into());
    /// assert_eq!(request.in_unit(&Unit::bits())?.buffer, Some(8000.0));
    /// assert!(request.in_unit(&Unit::new("requests")).is_err());
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn in_unit(&self, unit: &Unit) -> Result<SizeOptions> {
        let mut options = self.options.clone();
        if let Some(text) = &self.buffer {
            options.buffer =
                Some(unit.parse_amount(text).map_err(|error| error.at_option(Setting::Buffer))?);
        }
        if let Some(text) = &self.capacity {
            options.capacity =
                Some(unit.parse_rate(text).map_err(|error| error.at_option(Setting::Capacity))?);
        }
        if !self.link_rates.is_empty() {
            let rates = self.link_rates.iter().map(|text| unit.parse_rate(text));
            options.link_rates = rates
                .collect::<Result<_>>()
                .map_err(|error| error.at_option(Setting::LinkRates))?;
        }
        Ok(options)
    }

    /// The delay to read the source for, as [`SizeOptions::reading_delay`] gives it.
    ///
    /// ```
    /// let mut request = burstline::SizeRequest::default();
    /// request.buffer = Some("64KiB".into());
    /// assert_eq!(request.reading_delay(), None);
    /// ```
    pub fn reading_delay(&self) -> Option<f64> {
        self.outline().reading_delay()
    }

    /// The same for a plan. With growth, the capacity is today's link and no part of the goal.
    ///
    /// ```
    /// let (mut request, mut plan) = (burstline::SizeRequest::default(), burstline::PlanOptions::default());
    /// (request.capacity, plan.growth) = (Some("1Gbps".into()), Some(0.3));
    /// assert_eq!(request.reading_delay_for(&plan), Some(0.02));
    /// ```
    pub fn reading_delay_for(&self, plan: &PlanOptions) -> Option<f64> {
        let mut goal = self.outline();
        goal.capacity = goal.capacity.filter(|_| plan.growth.is_none());
        goal.reading_delay()
    }

    /// Refuses a request that no source could be sized with.
    pub(crate) fn check(&self) -> Result<()> {
        self.options.check_no_sample(Setting::Each)?;
        check_goal(&self.outline())
    }

    /// The options with a 1 for each figure that needs a unit.
    pub(crate) fn outline(&self) -> SizeOptions {
        let mut options = self.options.clone();
        options.buffer = self.buffer.as_ref().and(Some(1.0)).or(options.buffer);
        options.capacity = self.capacity.as_ref().and(Some(1.0)).or(options.capacity);
        options.link_rates.extend(self.link_rates.iter().map(|_| 1.0));
        options
    }
}
