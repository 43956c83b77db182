//! The speeds of ports, from a server.

use super::client::Client;
use super::fetched::Series;
use super::{FIRST_PIECE, Question, Url, ask, selector, stretch};
use crate::effort::Effort;
use crate::error::{Cause, Result, Setting};
use crate::read::lists::speeds::rate_in;
use crate::read::port::{self, Role};
use crate::read::{Listed, ReadOptions};
use crate::units::WEEK;

/// The usual speed of each port in `query`, in the stretch that `options` give for the traffic.
pub(crate) fn fetch_speeds(
    url: &Url,
    query: &str,
    options: &ReadOptions,
    effort: &Effort,
) -> Result<Vec<Listed>> {
    options.check()?;
    let option = Setting::CapacityQuery;
    let (from, to) = stretch(options)?;
    let selector = selector(Some(query), option)?;
    let client = Client::new(url, options)?;
    let first_piece = FIRST_PIECE;
    let since = |from| ask(&client, &Question { selector, option, from, to, first_piece }, effort);
    // Only the last week counts, so the whole stretch is asked for only if its end has none.
    let fetched = match since(from.max(to - WEEK)) {
        Err(error) if error.cause() == Cause::Empty && from < to - WEEK => since(from),
        other => other,
    }?;
    let speeds = fetched.ports().into_iter().filter_map(|port| {
        let newest = &fetched.series[port[0]];
        let metric = newest.labels.get("__name__").map_or("", |name| name);
        let rate = Some(usual_rate(metric, &fetched.part(&port).series)?);
        // The traffic's labels may be those of another job or replica.
        let labels = port::with_role(&newest.label_list(), |role| role != Role::Collector);
        Some(Listed { name: newest.name(), labels, rate, ..Listed::default() })
    });
    Ok(speeds.collect())
}

/// The median speed in the last week of a port's series, since a bundle is slower while a member
/// is down. A last speed above that is an upgrade, and counts at once.
pub(super) fn usual_rate(metric: &str, series: &[Series]) -> Option<String> {
    let mut samples: Vec<(f64, f64)> = series.iter().flat_map(|it| &it.samples).copied().collect();
    samples.retain(|&(_, speed)| rate_in(metric, speed).is_some());
    let &(end, last) = samples.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    samples.retain(|&(time, _)| time > end - WEEK);
    samples.sort_by(|a, b| a.1.total_cmp(&b.1));
    let (_, usual) = samples.get(samples.len() / 2)?;
    rate_in(metric, usual.max(last))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The capacity of a port that had these speeds, each for so many hours.
    fn capacity(speeds: &[(f64, usize)]) -> Option<String> {
        let hourly = speeds.iter().flat_map(|&(speed, hours)| std::iter::repeat_n(speed, hours));
        let samples = (0..).map(|hour| 3600.0 * f64::from(hour)).zip(hourly).collect();
        usual_rate("ifHighSpeed", &[Series { samples, ..Series::default() }])
    }

    #[test]
    fn a_member_that_is_down_does_not_lower_the_capacity() {
        assert_eq!(capacity(&[(20_000.0, 140), (10_000.0, 28)]).unwrap(), "20000 Mbit/s");
        assert_eq!(capacity(&[(20_000.0, 20), (0.0, 148)]).unwrap(), "20000 Mbit/s");
        assert_eq!(capacity(&[(0.0, 168)]), None);
    }

    #[test]
    fn an_upgrade_counts_at_once_and_a_downgrade_once_it_is_usual() {
        assert_eq!(capacity(&[(1000.0, 167), (10_000.0, 1)]).unwrap(), "10000 Mbit/s");
        assert_eq!(capacity(&[(10_000.0, 900), (1000.0, 100)]).unwrap(), "1000 Mbit/s");
    }
}
