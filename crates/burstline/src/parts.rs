//! Parts of the analysis by themselves, for amounts that a program already holds.
//!
//! Time is in slots, and NaN marks a missing one.

use crate::error::{Result, Setting, refuse, require_non_negative};
use crate::queue::{LinkSize, Measure};
use crate::statistics::Interval;
use crate::statistics::hurst::{wavelet, whittle};

/// The wavelet estimate of the Hurst parameter, or `None` for amounts too few or too flat.
///
/// [`inspect`](crate::inspect) gives it too, and warns of the trends and shifts that mislead it.
///
/// ```
/// use burstline::{Fgn, Model, Unit, parts};
///
/// let noise = Model::new(1.0, Unit::default(), vec![Fgn::new(0.8, 1.0)?.into()])?;
/// let found = parts::wavelet_hurst(noise.sample(50_000, 1)?.amounts());
/// assert!(found.is_some_and(|hurst| (hurst.estimate - 0.8).abs() < 0.02));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn wavelet_hurst(amounts: &[f64]) -> Option<Interval> {
    wavelet::hurst(amounts)
}

/// Whittle's estimate, which assumes fractional Gaussian noise. It is `None` too for amounts that
/// are steeper than any such noise.
///
/// ```
/// assert_eq!(burstline::parts::whittle_hurst(&[7.0; 1000]), None);
/// ```
pub fn whittle_hurst(amounts: &[f64]) -> Option<Interval> {
    whittle::hurst(amounts)
}

/// The measure that the amounts give at each link: an amount served in a slot, and a buffer.
///
/// ```
/// use burstline::{Measure, parts};
///
/// let shares = parts::replay(&[5.0, 3.0, 0.0, 0.0], Measure::Overflow, &[(2.0, 2.0), (4.0, 2.0)]);
/// assert_eq!(shares?, [0.5, 0.0]);
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn replay(amounts: &[f64], measure: Measure, links: &[(f64, f64)]) -> Result<Vec<f64>> {
    // A fold vectorises, where a search for the first would not.
    if amounts.iter().fold(false, |found, amount| found | amount.is_infinite()) {
        refuse!(Unreadable, "an amount is infinite; use NaN for a slot with no data");
    } else if amounts.iter().all(|amount| amount.is_nan()) {
        refuse!(Empty, "there are no amounts; give at least one");
    }
    let link = |&(capacity, buffer): &(f64, f64)| {
        let capacity = require_non_negative(Setting::Capacity, capacity)?;
        Ok(LinkSize { capacity, buffer: require_non_negative(Setting::Buffer, buffer)? })
    };
    let links = links.iter().map(link).collect::<Result<Vec<_>>>()?;
    Ok(crate::queue::replay::replay(amounts, measure, &links))
}
