//! A yearly growth, as several commands take it.

use crate::error::{Result, Setting, refuse, require_between};

/// A larger share is far more likely to be a percentage that lacks its sign.
const MOST_GROWTH: f64 = 10.0;

/// Refuses a yearly growth that is not above `least`, or that is surely a slip.
pub(crate) fn require_growth(share: f64, least: f64) -> Result<f64> {
    if share >= MOST_GROWTH {
        refuse!(
            OutOfRange { value: share, low: least, high: MOST_GROWTH },
            "{} is {} % a year; for {share} % write {share}%",
            Setting::Growth,
            100.0 * share
        );
    }
    require_between(Setting::Growth, share, least, MOST_GROWTH)
}
