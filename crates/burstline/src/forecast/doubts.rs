//! What a history of weeks says against its forecast.

use super::history::History;
use super::timing::FURTHEST_DATE;
use super::{ForecastOptions, PastWeek, SetAside, Step};
use crate::error::{Job, Result, Setting, refuse, text};
use crate::trace::Trace;
use crate::units::{WEEK, show_time};
use crate::warning::{Day, FleetWarning, ForecastWarning, Warning};

/// With fewer weeks than this, the range rests more on what is usual than on this link.
const AMPLE_WEEKS: usize = 8;
/// A week that passed the link is named if it is among so many last ones.
const RECENT_WEEKS: usize = 8;

/// One wrong time, such as milliseconds among seconds, would be taken for the start or the end of the
/// history, and growth would be carried across all the years between.
pub(super) fn refuse_vast_gap(trace: &Trace) -> Result<()> {
    let amounts = trace.whole_slots();
    let slot = trace.slot();
    if amounts.len() as f64 * slot <= FURTHEST_DATE {
        return Ok(());
    }
    let known = amounts.iter().enumerate().filter(|(_, amount)| !amount.is_nan()).map(|it| it.0);
    let nexts = known.clone().skip(1).chain([amounts.len()]);
    let is_vast = |&(last, next): &(usize, usize)| (next - last) as f64 * slot > FURTHEST_DATE;
    let Some((last, next)) = known.zip(nexts).find(is_vast) else { return Ok(()) };
    refuse!(
        Unreadable,
        "there are no data for {} after {}, so a time may be wrong; correct it, or choose the \
         history with {} or {}",
        show_time((next - last) as f64 * slot),
        Day(trace.origin().start + last as f64 * slot),
        Setting::From,
        Setting::To
    );
}

/// A date would lie decades after the end of a trace whose clock starts at zero, and never count.
pub(super) fn require_dates(trace: &Trace, options: &ForecastOptions) -> Result<()> {
    let has_date = |time: f64| Day(time).date().is_some();
    if !has_date(trace.origin().start) && options.additions.iter().any(|it| has_date(it.start)) {
        refuse!(
            BadOption,
            "{} has a date, and the trace has none; give its rows their times",
            Setting::Add
        );
    }
    Ok(())
}

/// Growth shows only between two weeks, so one is enough only if the growth is given.
pub(super) fn require_weeks(
    trace: &Trace,
    history: &History,
    options: &ForecastOptions,
) -> Result<()> {
    let fewest = if options.growth.is_some() { 1.0 } else { 2.0 };
    let in_words = if options.growth.is_some() { "a week" } else { "two weeks" };
    let is_idle = |week: &PastWeek| week.set_aside == Some(SetAside::Idle);
    if history.usable_weeks().round() >= fewest {
        return Ok(());
    } else if history.weeks.iter().any(is_idle) {
        refuse!(
            Empty,
            "the link is idle in {} of its {} weeks, and a forecast needs {in_words} with traffic",
            history.weeks.iter().filter(|week| is_idle(week)).count(),
            history.weeks.len()
        );
    }
    let origin = trace.origin();
    let is_part =
        trace.warnings().iter().any(|it| it.data().get("reason") == Some(&"older_left_out".into()));
    let longer = if is_part {
        text!("read the file's older averages with {}", Setting::Last.set_to("60d"))
    } else {
        text!("give a longer history")
    };
    refuse!(
        TooShort { needed: (fewest * WEEK / origin.slot).ceil() },
        "the trace holds {} of traffic, and a forecast needs at least {in_words}; {}, or use {} \
         to size the link for this traffic",
        show_time(origin.duration - origin.missing_slots as f64 * origin.slot),
        longer,
        Job::Size
    );
}

pub(super) fn of(
    history: &History,
    steps: &[Step],
    trace: &Trace,
    options: &ForecastOptions,
) -> Vec<Warning> {
    let unit = trace.unit();
    let mut doubts = Vec::from_iter(over_capacity(history, trace, options));
    for ceiling in &history.past.ceilings {
        let first = ceiling.weeks.first().map(|&place| history.past.weeks[place].number);
        doubts.push(ForecastWarning::FullLink {
            level: ceiling.level / trace.slot(),
            weeks: ceiling.weeks.len(),
            from: first.map(|number| Day(history.start_of(number))),
            unit: unit.clone(),
        });
    }
    let weeks = history.usable_weeks().round() as usize;
    if weeks < AMPLE_WEEKS {
        doubts.push(ForecastWarning::FewWeeks { weeks });
    }
    if history.past.trend.is_seasonal() {
        doubts.push(ForecastWarning::Seasons);
    }
    for &Step { start, change, is_settled } in steps {
        doubts.push(ForecastWarning::Step { at: Day(start), change, is_settled });
    }

    let high = history.weeks.iter().filter(|week| week.set_aside == Some(SetAside::High));
    let needs = high.clone().filter_map(|week| Some((week.need?, week.start)));
    if let Some((need, start)) = needs.max_by(|a, b| a.0.total_cmp(&b.0)) {
        let weeks = high.count();
        doubts.push(ForecastWarning::HighWeeks {
            weeks,
            highest_at: Day(start),
            need,
            unit: unit.clone(),
        });
    }
    let is_unused =
        |week: &&PastWeek| matches!(week.set_aside, Some(SetAside::Missing | SetAside::Idle));
    let unused: Vec<&PastWeek> = history.weeks.iter().rev().take_while(is_unused).collect();
    if let [_, .., first] = unused[..] {
        doubts.push(ForecastWarning::QuietEnd { weeks: unused.len(), from: Day(first.start) });
    }
    let past = options.additions.iter().filter(|addition| addition.start < history.end);
    let past = past.map(|addition| FleetWarning::PastAddition { on: Day(addition.start) }.into());
    doubts.into_iter().map(Warning::from).chain(past).collect()
}

/// The recent weeks that needed more than today's link, if any did.
fn over_capacity(
    history: &History,
    trace: &Trace,
    options: &ForecastOptions,
) -> Option<ForecastWarning> {
    let capacity = options.limit * options.size.capacity?;
    let recent = history.past.weeks.iter().zip(&history.needs).rev().take(RECENT_WEEKS);
    let over: Vec<_> = recent.clone().filter(|&(_, &need)| need > capacity).collect();
    let &(latest, &need) = over.first()?;
    Some(ForecastWarning::OverCapacity {
        weeks: over.len(),
        of_weeks: recent.count(),
        latest_at: Day(history.start_of(latest.number)),
        need,
        capacity,
        unit: trace.unit().clone(),
    })
}
