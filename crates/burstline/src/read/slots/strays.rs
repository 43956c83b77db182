//! Rows whose time is wrong, as with a mistyped year, and that would stretch a trace far out.

use std::collections::BinaryHeap;

use jiff::tz::Offset;

use super::cadence::Cadence;
use super::steps::Steps;
use crate::error::Result;
use crate::read::Facts;
use crate::trace::clock::{Nanos, SECOND, to_seconds};
use crate::trace::rows::Rows;
use crate::warning::{ReadingWarning, Warning};

/// A stray lies at least so many steps from the rest.
const FAR: Nanos = 20;
/// Fewer rows do not show where the rest is.
const FEWEST_ROWS: u64 = 20;
/// At each end, one row in so many may be a stray, up to a limit. Fewer are taken for strays by
/// their distance alone.
const ONE_IN: u64 = 20;
const BY_DISTANCE_ONE_IN: u64 = 100;
const MOST_STRAYS: u64 = 1000;
/// Events come unevenly, so a stray among them lies so many times as far off as the rest is long, and
/// an hour at the least.
const FAR_FOR_EVENTS: Nanos = 10;
pub const NEAREST_STRAY_EVENT: Nanos = 3600 * SECOND;
/// Fewer events than this leave long silences by chance.
const FEWEST_EVENTS: u64 = 1000;

/// The rows without their strays, if there are any. They must be in order of time.
///
/// A few rows far beyond an end may also be polls after an outage. So they are strays only if they
/// are further off than the rest is long, or if another year would put them in empty places.
pub fn leave_out(
    rows: &Rows,
    steps: &Steps,
    facts: &Facts,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Rows>> {
    if rows.count < FEWEST_ROWS || steps.longest_unusual <= FAR * steps.median {
        return Ok(None);
    }
    // Rows that were rolled up lie far apart, and yet belong.
    let far = FAR * Cadence::of(rows, steps, facts)?.map_or(steps.median, |it| it.longest_step());
    let [head, tail] = ends(rows, (rows.count / ONE_IN).clamp(1, MOST_STRAYS))?;
    let first = inner_edge(&head, far);
    let last = inner_edge(&tail, far);
    let beyond = head.iter().chain(&tail).filter(|time| !(first..=last).contains(time)).count();
    let body = Body { first, last, step: steps.median, reach: beyond as Nanos * steps.median };
    let mut strays = body.strays_among(&head, body.first, rows)?;
    strays.extend(body.strays_among(&tail, body.last, rows)?);
    strays.sort_unstable();
    let Some(&first) = strays.first() else { return Ok(None) };

    let kept = rows.filtered(|row| strays.binary_search(&row.time).is_err())?;
    let rows = rows.count - kept.count;
    warnings.push(ReadingWarning::StrayTimes { rows, first_at: to_seconds(first) }.into());
    Ok(Some(kept))
}

/// Takes the strays among events, which may be in any order, out of the time that the rows span.
pub fn narrow_events(rows: &mut Rows) -> Result<Option<Warning>> {
    if rows.count < FEWEST_EVENTS
        || rows.step_bound <= NEAREST_STRAY_EVENT
        || !rows.span_only_themselves
    {
        return Ok(None);
    }
    let most = (rows.count / BY_DISTANCE_ONE_IN).min(MOST_STRAYS) as usize;
    let head = outermost(rows, most, 1)?;
    let tail = outermost(rows, most, -1)?;
    let far = (FAR_FOR_EVENTS * (tail[most] - head[most])).max(NEAREST_STRAY_EVENT);
    let body = inner_edge(&head, far)..=inner_edge(&tail, far);
    let strays = head.iter().chain(&tail).filter(|time| !body.contains(time));
    let Some(&first) = strays.clone().min() else { return Ok(None) };

    let mut latest_end = Nanos::MIN;
    rows.each(|row| {
        if row.span > 0 && body.contains(&row.time) {
            latest_end = latest_end.max(row.time + row.span);
        }
    })?;
    rows.latest_end = latest_end;
    (rows.earliest, rows.latest) = body.clone().into_inner();
    let rows = strays.count() as u64;
    Ok(Some(ReadingWarning::StrayTimes { rows, first_at: to_seconds(first) }.into()))
}

/// One more than so many of the earliest times, or for a `sign` of -1 the latest, from the outside in.
fn outermost(rows: &Rows, most: usize, sign: Nanos) -> Result<Vec<Nanos>> {
    let mut kept = BinaryHeap::from(vec![Nanos::MAX; most + 1]);
    rows.each(|row| {
        if let Some(mut innermost) = kept.peek_mut().filter(|it| sign * row.time < **it) {
            *innermost = sign * row.time;
        }
    })?;
    Ok(kept.into_sorted_vec().into_iter().map(|time| sign * time).collect())
}

/// The times of one more than so many rows at each end, from the outside in.
fn ends(rows: &Rows, most: u64) -> Result<[Vec<Nanos>; 2]> {
    let mut tail = Vec::new();
    let mut left = rows.count;
    rows.each(|row| {
        left -= 1;
        if left <= most {
            tail.push(row.time);
        }
    })?;
    tail.reverse();
    Ok([rows.first_times(most as usize + 1)?, tail])
}

/// The time just within the innermost gap of an end, or its outermost time if it has no gap.
fn inner_edge(end: &[Nanos], far: Nanos) -> Nanos {
    end.windows(2).rfind(|pair| (pair[1] - pair[0]).abs() > far).map_or(end[0], |pair| pair[1])
}

/// The rows that lie together.
struct Body {
    first: Nanos,
    last: Nanos,
    step: Nanos,
    /// The rows beyond its ends would cover so much time if they lay next to it.
    reach: Nanos,
}

impl Body {
    /// The strays among the times of an end that lie beyond this edge of the body.
    fn strays_among(&self, end: &[Nanos], edge: Nanos, rows: &Rows) -> Result<Vec<Nanos>> {
        let beyond = end.iter().copied().take_while(|&time| time != edge);
        let are_few = beyond.clone().count() as u64 <= (rows.count / BY_DISTANCE_ONE_IN).max(1);
        let (mut strays, near): (Vec<_>, Vec<_>) =
            beyond.partition(|time| are_few && (time - edge).abs() > self.last - self.first);
        // Each place that another year gives, with the time that would move there.
        let moved = |&time: &Nanos| self.in_other_years(time).map(move |place| (place, time));
        let mut places: Vec<(Nanos, Nanos)> = near.iter().flat_map(moved).collect();
        if places.is_empty() {
            return Ok(strays);
        }
        places.sort_unstable();
        let mut is_taken = vec![false; places.len()];
        rows.each(|row| {
            let from = places.partition_point(|&(place, _)| place < row.time - self.step / 2);
            let to = places.partition_point(|&(place, _)| place <= row.time + self.step / 2);
            is_taken[from..to].fill(true);
        })?;
        let empty = places.iter().zip(is_taken).filter(|&(_, is_taken)| !is_taken);
        strays.extend(empty.map(|(&(_, time), _)| time));
        Ok(strays)
    }

    /// The same day and time of day in each year that puts it in the body, or next to it.
    fn in_other_years(&self, time: Nanos) -> impl Iterator<Item = Nanos> {
        let civil = |time: Nanos| {
            let moment = jiff::Timestamp::from_second((time / SECOND).try_into().ok()?).ok()?;
            Some(Offset::UTC.to_datetime(moment))
        };
        let within = self.first - self.reach..=self.last + self.reach;
        let bounds = civil(*within.start()).zip(civil(*within.end()));
        let years = bounds.into_iter().flat_map(|(first, last)| first.year()..=last.year());
        let in_year = move |year: i16| {
            let own = civil(time)?;
            let shift = own.with().year(year).build().ok()?.duration_since(own);
            Some(time + shift.as_nanos())
        };
        years.filter_map(in_year).filter(move |place| within.contains(place))
    }
}
