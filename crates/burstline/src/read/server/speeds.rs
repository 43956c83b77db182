//! The speeds of ports, from a server.

use super::{Question, Url, ask, selector, stretch};
use crate::effort::Effort;
use crate::error::{Cause, Result, Setting};
use crate::read::ReadOptions;
use crate::read::lists::speeds::{Speed, rate_in};
use crate::units::WEEK;

/// The latest speed of each series of `query`, in the stretch that `options` give for the traffic.
pub(crate) fn fetch_speeds(
    url: &Url,
    query: &str,
    options: &ReadOptions,
    effort: &Effort,
) -> Result<Vec<Speed>> {
    options.check()?;
    let option = Setting::CapacityQuery;
    let (from, to) = stretch(options)?;
    let selector = selector(Some(query), option)?;
    let since = |from| ask(url, &Question { selector, option, from, to }, options, effort);
    // Only the last sample counts, so the whole stretch is asked for only if its end has none.
    let fetched = match since(from.max(to - WEEK)) {
        Err(error) if error.cause() == Cause::Empty && from < to - WEEK => since(from),
        other => other,
    }?;
    let latest = fetched.series.iter().filter_map(|series| {
        let metric = series.labels.get("__name__").map_or("", |name| name);
        let rate = series.samples.iter().rev().find_map(|&(_, value)| rate_in(metric, value))?;
        let labels = series.labels.clone().into_iter().collect();
        Some(Speed { name: series.name(), labels, rate, line: None })
    });
    Ok(latest.collect())
}
