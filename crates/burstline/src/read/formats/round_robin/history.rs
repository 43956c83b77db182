//! The archive that goes back far enough, and how much of the peaks it hides.

use super::Archive;
use crate::trace::clock::{Nanos, to_nanos, to_seconds};
use crate::units::{DAY, WEEK};
use crate::warning::StoreWarning;

/// Growth shows only between two weeks.
const FEWEST_WEEKS: f64 = 2.0;
/// Peaks are compared at the level that this share of the steps passes, as in the default goal.
const PEAK_SHARE: f64 = 0.01;

/// The finest archive with `enough` seconds before `end`, or with all that is known since `oldest`.
/// Means of whole days hide even the busy hour, so they are the last resort.
pub(super) fn finest_for(enough: f64, archives: &[Archive], oldest: Nanos, end: Nanos) -> &Archive {
    let reaches = |weeks: f64| {
        move |archive: &&Archive| {
            archive.start() <= oldest.max(end - to_nanos(weeks * WEEK)) && archive.start() < end
        }
    };
    let mut within_day = archives.iter().filter(|archive| archive.step < to_nanos(DAY));
    let longest = within_day.clone().min_by_key(|archive| archive.start());
    (within_day.find(reaches(enough / WEEK)))
        .or(longest.filter(reaches(FEWEST_WEEKS)))
        .or_else(|| archives.iter().find(reaches(enough / WEEK)))
        .unwrap_or(&archives[0])
}

/// Compares the peaks of two archives over the time that both hold.
pub(super) fn peaks_hidden(coarse: &Archive, fine: &Archive) -> Option<StoreWarning> {
    let from = fine.start().max(coarse.start());
    let to = fine.end.min(coarse.end);
    let peak = |archive: &Archive| {
        let rows = archive.rows().filter(|row| row.time - archive.step >= from && row.time <= to);
        let mut rates: Vec<f64> = rows.map(|row| row.value).filter(|it| !it.is_nan()).collect();
        rates.sort_unstable_by(|a, b| b.total_cmp(a));
        rates.get((PEAK_SHARE * rates.len() as f64) as usize).copied().filter(|&it| it > 0.0)
    };
    Some(StoreWarning::PeaksHidden {
        step: to_seconds(coarse.step),
        finest: to_seconds(fine.step),
        overlap: to_seconds(to - from),
        share: (peak(coarse)? / peak(fine)?).min(1.0),
    })
}
