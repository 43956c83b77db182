//! The margin for weeks of polls that are sized as a whole.

use super::{Beliefs, Calendar, ComingWeek, Outlook, Past, TOLERANCE, drift};
use crate::numeric::search::least_where;
use crate::units::WEEK;

/// Polls that span this share of a week count as one, since a few may be missing at an end.
const NEARLY_A_WEEK: f64 = 0.93;
/// Over a whole period, the polls need what about this share of its weeks pass. Their rare slots
/// gather in the busier weeks.
const BUSIER_WEEKS: f64 = 0.3;
/// Fewer weeks than this cannot tell a jumpy link from one odd week. Their allowance is at most this
/// many times the drift's point, which is a factor of 1.8 at 90 %. More gained nothing on real links.
const FEW_WEEKS: usize = 4;
const MOST_FOR_FEW: f64 = 0.38;

/// The logarithm of the factor by which a next period as long as these polls may need more than they
/// did, with this confidence. It is `None` for less than a week of them.
pub(crate) fn allowance(amounts: &[f64], calendar: Calendar, confidence: f64) -> Option<f64> {
    let span = amounts.len() as f64 * calendar.slot / WEEK;
    if span < NEARLY_A_WEEK || calendar.slot > WEEK {
        return None;
    }
    let past = Past::of(&calendar.weeks(amounts), None);
    let mut busy: Vec<f64> = past.weeks.iter().map(|week| week.levels.busy).collect();
    // No period is taken for longer than the weeks that speak for it.
    let period = span.min(past.weeks.first()?.age + 1.0).round() as usize;
    let outlook = Outlook::new(&past, &busy, Beliefs::default(), period);

    let drift = drift::point(confidence);
    let offset = |week: &ComingWeek| week.growth + week.scale * drift;
    let is_enough = |level: f64| {
        let passes = |week: &ComingWeek| outlook.chance_above(week, level - offset(week));
        outlook.coming.iter().map(passes).sum::<f64>() <= BUSIER_WEEKS * outlook.coming.len() as f64
    };
    let bounds = outlook.bounds(0.0, offset(outlook.coming.last()?));
    let coming = least_where(bounds, TOLERANCE, is_enough);

    busy.sort_by(|a, b| b.total_cmp(a));
    let measured = busy[(BUSIER_WEEKS * busy.len() as f64) as usize];
    let most = if period < FEW_WEEKS { MOST_FOR_FEW * drift } else { f64::INFINITY };
    Some((coming - measured).min(most).max(0.0))
}
