//! Reads the series of a network's demands or counters.

use std::path::Path;

use rayon::prelude::*;

use crate::batch::Tally;
use crate::effort::Effort;
use crate::error::{Cause, Result};
use crate::network::NamedSeries;
use crate::network::limits::{MOST_DEMANDS, require_at_most, require_room};
use crate::read::{Input, ReadOptions, Series, read_each_pair};
use crate::warning::Warning;

/// Series are put into slots so many at a time, and the limits are checked in between.
const BATCH: usize = 64;

/// The warnings of all the series, one for each code.
pub(super) fn flaws_of_reading<'a>(series: impl Iterator<Item = &'a NamedSeries>) -> Vec<Warning> {
    let mut tally = Tally::default();
    for demand in series {
        tally.add(demand.title(), demand.trace.warnings());
    }
    let mut flaws = tally.into_warnings();
    // The network's own warning says what missing slots did to the links.
    flaws.retain(|flaw| flaw.data().get("reason").is_none_or(|reason| reason != "missing_slots"));
    flaws
}

pub(super) const COUNTER: &str = "counter";

/// `kind` is what an error calls one of them. A counter with no readings is left out, as unpolled.
pub(super) fn read_series(
    inputs: &[Input],
    kind: &str,
    reading: &ReadOptions,
    effort: &Effort,
) -> Result<Vec<NamedSeries>> {
    let mut all = Vec::new();
    let mut values = 0;
    let mut unpolled = None;
    for input in Input::without_answers(inputs).iter() {
        let files = input.files_within()?;
        for file in files.as_deref().unwrap_or(std::slice::from_ref(input)) {
            let series = read_each_pair(file, reading, effort)?;
            let remedy = "add them up at fewer nodes";
            require_at_most(all.len() + series.len(), MOST_DEMANDS, "series of demands", remedy)?;
            let mut series = series.into_iter();
            while series.len() > 0 {
                let batch: Vec<_> = series.by_ref().take(BATCH).collect();
                let batch: Vec<_> = batch.into_par_iter().map(|it| named(it, kind, file)).collect();
                for one in batch {
                    let one = match one {
                        Err(error) if kind == COUNTER && error.cause() == Cause::Empty => {
                            unpolled = Some(error);
                            continue;
                        }
                        one => one?,
                    };
                    let slots = one.trace.amounts().len();
                    values += slots;
                    // The rest of the file will be as long, so they need not be read to be refused.
                    require_room(values + slots * series.len())?;
                    all.push(one);
                }
            }
        }
    }
    unpolled.filter(|_| all.is_empty()).map_or(Ok(all), Err)
}

fn named(series: Series, kind: &str, input: &Input) -> Result<NamedSeries> {
    crate::interrupt::check();
    let name = series.name.clone();
    let labels = series.labels.clone();
    let trace = series.into_trace().map_err(|error| match &name {
        Some(name) => error.at(format_args!("{kind} {name}")),
        None if error.place().file.is_none() => error.in_file(input.name()),
        None => error,
    })?;
    let file_name = input.path().and_then(Path::file_name).and_then(|name| name.to_str());
    let input_name = file_name.unwrap_or(input.name()).into();
    Ok(NamedSeries { file: input.name().into(), input_name, name, labels, port: None, trace })
}
