//! The forecast of a link, from those of its directions.

use crate::ask::directions::directed;
use crate::error::Result;
use crate::forecast::{Forecast, ForecastOptions, forecast_queue};
use crate::study::{Source, Study};

directed!(Forecast, |found| {
    let highest_need = found.weeks.iter().map(|week| week.need).fold(0.0, f64::max);
    [-found.runs_out.earliest.unwrap_or(f64::INFINITY), highest_need]
});

/// The need of a link in the weeks ahead, and when it runs out, from weeks of its traffic.
///
/// ```
/// use burstline::{ForecastOptions, Source, Trace, Unit, forecast};
///
/// // Twenty weeks of hourly polls, which grow by 1 % a week from 100 bit/s.
/// let polls = (0..20 * 168).map(|hour| 360_000.0 * 1.01f64.powf(f64::from(hour) / 168.0));
/// let source = Source::Trace(Trace::from_amounts(polls.collect(), 3600.0, Unit::bits())?);
/// let mut options = ForecastOptions::default();
/// options.size.capacity = Some(150.0);
/// let found = forecast(&source, &options)?;
/// assert!(found.growth.low < 0.68 && 0.68 < found.growth.high);
/// // They pass the link in their 41st week.
/// assert!(found.runs_out.earliest < Some(40.0 * 604_800.0));
/// assert!(found.runs_out.latest > Some(40.0 * 604_800.0));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn forecast(source: &Source, options: &ForecastOptions) -> Result<Forecast> {
    Study::new(source.clone()).forecast(options)
}

impl Study {
    /// When the link runs out. See [`forecast`](crate::forecast()). A study of a model refuses.
    ///
    /// ```
    /// # use burstline::*;
    /// let polls = Trace::from_amounts(vec![86_400.0; 28], 86_400.0, Unit::bytes())?;
    /// let found = Study::new(Source::Trace(polls)).forecast(&ForecastOptions::default())?;
    /// assert!((found.weeks[0].need - 1.0).abs() < 1e-6);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn forecast(&self, options: &ForecastOptions) -> Result<Forecast> {
        let mut found = self.for_each_direction(|queue| forecast_queue(&queue.source, options))?;
        found.cover_directions(options);
        Ok(found)
    }
}
