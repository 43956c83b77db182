//! Stores that keep recent traffic finely and older traffic as ever longer averages.

mod discarded;
mod history;
mod links;
pub mod mrtg;
mod peaks;
pub mod rrd;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::links::links_among;
use crate::error::{Result, Setting, input_error, refuse};
use crate::read::each::Part;
use crate::read::options::as_date;
use crate::read::quantity::Scale;
use crate::read::{Facts, ReadAs, Sink};
use crate::trace::clock::{Nanos, to_nanos, to_seconds};
use crate::trace::rows::Row;
use crate::warning::StoreWarning;

/// A message that lists more series than this is too long to read.
const MOST_LISTED: usize = 40;

/// One of the series in a store.
#[derive(Clone)]
struct Series {
    name: String,
    /// What chooses it beside its name.
    number: usize,
    /// Its unit, by its name or by the custom of the tool.
    scale: Scale,
    /// It is stored as it was measured, so it need not be a rate.
    is_gauge: bool,
    /// The store keeps no rate above this.
    maximum: Option<f64>,
}

/// The mean rates of one series in steps of one length, oldest first.
struct Archive {
    step: Nanos,
    /// The number of polls that each step is the mean of, if the store says.
    polls: Option<u64>,
    /// When the last step ends.
    end: Nanos,
    rates: Vec<f64>,
    /// The highest poll in each step, if the store keeps it.
    peaks: Option<Vec<f64>>,
}

impl Archive {
    fn start(&self) -> Nanos {
        self.end - self.step * self.rates.len() as Nanos
    }

    /// When the step of this index ends.
    fn end_of(&self, row: usize) -> Nanos {
        self.start() + self.step * (row + 1) as Nanos
    }

    /// The first time from this one on at which a step of this length ends.
    fn edge_from(&self, time: Nanos) -> Nanos {
        time + (self.end - time).rem_euclid(self.step)
    }

    /// Each rate, with the time at which its step ends.
    fn rows(&self) -> impl Iterator<Item = Row> {
        self.rates.iter().enumerate().map(|(row, &rate)| Row::new(self.end_of(row), rate))
    }

    fn first_known_end(&self) -> Option<Nanos> {
        self.rows().find(|row| !row.value.is_nan()).map(|row| row.time)
    }
}

/// Reads the series that is wanted, or leaves a part for each. `archives` gives those of the
/// series of one index.
fn read_store(
    format: &'static str,
    all: Vec<Series>,
    sink: &mut Sink,
    archives: impl Fn(usize, &mut Sink) -> Result<Vec<Archive>> + Send + Sync + 'static,
) -> Result<Facts> {
    let links = links_among(&all, sink.options.unit.is_some());
    let names: Vec<_> = links.into_iter().map(|at| all[at].name.clone()).collect();
    let read = Arc::new(move |sink: &mut Sink| {
        let index = choose_series(&all, sink)?;
        hand_over(format, &all[index], archives(index, sink)?, sink)
    });
    if !sink.wants_parts() || names.len() < 2 {
        sink.has_one_series()?;
        return read(sink);
    }
    sink.leave_parts(names.into_iter().map(|name| {
        let read = read.clone();
        let replay = Box::new(move |sink: &mut Sink| read(sink));
        let title = name.clone();
        Part { column: name.clone(), name, labels: Vec::new(), title, about: Vec::new(), replay }
    }));
    Ok(Facts::new(format))
}

/// The index of the series that the user chose, or of the only one with traffic.
fn choose_series(all: &[Series], sink: &Sink) -> Result<usize> {
    let links = links_among(all, sink.options.unit.is_some());
    let names = || links.iter().map(|&index| all[index].name.clone());
    let shown = all.iter().take(MOST_LISTED).map(|it| format!("{} '{}'", it.number, it.name));
    let list = shown.collect::<Vec<_>>().join(", ");
    let error = match (&sink.options.column, &links[..]) {
        (None, &[only]) => return Ok(only),
        (None, []) => refuse!(
            WrongSource,
            "this file holds no traffic, but levels such as those of a CPU or of memory: {list}; if \
             one is traffic after all, give its {}",
            Setting::Unit
        ),
        (None, _) => input_error!(
            Ambiguous,
            "there are several series; choose one with {}: {list}",
            Setting::Column
        ),
        (Some(wanted), _) => {
            let found = (all.iter().position(|series| series.name == *wanted))
                .or_else(|| all.iter().position(|it| it.name.eq_ignore_ascii_case(wanted)))
                .or_else(|| all.iter().position(|series| wanted.parse() == Ok(series.number)));
            if let Some(index) = found {
                return Ok(index);
            }
            input_error!(
                BadOption,
                "there is no series '{wanted}'; give {} one of {list}",
                Setting::Column
            )
        }
    };
    Err(error.with_choices(Setting::Column, names()))
}

/// Passes on the finest of a series' archives that covers the stretch that was asked for.
fn hand_over(
    format: &'static str,
    series: &Series,
    mut archives: Vec<Archive>,
    sink: &mut Sink,
) -> Result<Facts> {
    let options = sink.options;
    if options.time_column.is_some() || options.time_unit.is_some() {
        refuse!(
            BadOption,
            "this file has its own times; leave out {} and {}",
            Setting::TimeColumn,
            Setting::TimeUnit
        );
    } else if !series.is_gauge && options.read_as.is_some_and(|given| given != ReadAs::Rates) {
        refuse!(
            BadOption,
            "this file keeps rates, even of a counter; leave out {}",
            Setting::ReadAs
        );
    }
    // The unit is only a custom, so an option that contradicts it wins.
    let scale = (series.scale.clone().with_option(options))
        .or_else(|_| Scale::default().with_option(options))?;
    archives.retain(|archive| archive.first_known_end().is_some());
    archives.sort_by_key(|archive| (archive.step, archive.start()));
    let Some(oldest) = archives.iter().filter_map(Archive::first_known_end).min() else {
        refuse!(Empty, "'{}' has no known value; check that it is being polled", series.name);
    };
    let end = as_date(options.to);
    let since = options.last.map(|last| end.unwrap_or(archives[0].end) - to_nanos(last));
    let start = since.or(as_date(options.from)).map(|start| start.max(oldest));
    let covers = |archive: &&Archive| {
        start.is_none_or(|start| archive.start() <= start)
            && end.is_none_or(|end| archive.start() < end)
    };
    let finest = &archives[0];
    let chosen = match options.history.filter(|_| start.is_none()) {
        Some(history) => {
            history::finest_for(history.enough, &archives, oldest, end.unwrap_or(finest.end))
        }
        None => archives.iter().find(covers).unwrap_or(finest),
    };
    let fine_from = to_seconds(finest.start());
    let wants_polls = options.slot.is_none_or(|slot| to_nanos(slot) < chosen.step);
    let rebuilt = wants_polls.then(|| peaks::rebuild(chosen, &archives)).flatten();
    if let Some(polls) = &rebuilt {
        let step = to_seconds(chosen.step);
        sink.warn(StoreWarning::RebuiltPolls { step, poll: to_seconds(polls.step) });
    } else if chosen.step > finest.step {
        let measured = options
            .history
            .filter(|_| options.slot.is_none())
            .map(|_| history::peaks_hidden(chosen, finest));
        let step = to_seconds(chosen.step);
        let finest = to_seconds(finest.step);
        sink.warn(measured.flatten().unwrap_or(StoreWarning::Averaged { step, finest, fine_from }));
    } else if let Some(polls @ 2..) = chosen.polls {
        sink.warn(StoreWarning::OnlyAverages { step: to_seconds(chosen.step), polls });
    }
    if chosen.step == finest.step && start.is_none() && oldest <= finest.start() {
        let older = archives.iter().find(|archive| archive.start() < finest.start());
        let step = to_seconds(older.unwrap_or(finest).step);
        sink.warn(StoreWarning::OlderLeftOut { step, fine_from });
    }
    let chosen = rebuilt.as_ref().unwrap_or(chosen);
    // A new file is full of rows that were never written, and these are no gaps in the record.
    let first = chosen.first_known_end().unwrap_or(chosen.end);
    let last = chosen.rows().filter(|row| !row.value.is_nan()).last().map_or(first, |it| it.time);
    let is_wanted = |row: &Row| since.is_none_or(|since| row.time > since);
    let written = chosen.rows().filter(|row| (first..=last).contains(&row.time));
    let mut rows: Vec<Row> = written.filter(is_wanted).collect();
    if let Some(warning) = discarded::restore(&mut rows, series, chosen, options) {
        sink.warn(warning);
    }
    for row in rows {
        sink.rows.push(Row { value: row.value * scale.factor, ..row })?;
    }
    Ok(Facts {
        meaning: Some(ReadAs::Rates),
        unit: scale.unit,
        factor: Some(scale.factor),
        column: Some(series.name.clone()),
        times_are_ends: true,
        ..Facts::new(format)
    })
}
