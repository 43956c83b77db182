//! `burstline size --each`

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use burstline::internal::{check_goal, decode, show_number, show_time, write_whole};
use burstline::{Error, Result, Warning};
use clap::Args;
use rayon::prelude::*;
use serde::Serialize;
use serde_json::value::RawValue;

use super::Common;
use super::link::{CSV_HEADER, HEADER, Link, Row};
use super::size::Size;
use crate::answer::Answer;
use crate::host::Work;
use crate::{reading, terminal};

const HEADING: &str = "Many links";

#[derive(Args)]
pub struct EachArgs {
    /// Size each file, and each column or series in it, as a link of its own
    #[arg(long, conflicts_with = "report", help_heading = HEADING)]
    pub each: bool,
    /// Print the table as CSV, in seconds and each source's own unit
    #[arg(long, requires = "each", conflicts_with = "json", help_heading = HEADING)]
    csv: bool,
    /// Write that CSV to this file
    #[arg(short, long, value_name = "FILE", requires = "each", help_heading = HEADING)]
    output: Option<PathBuf>,
}

#[derive(Serialize)]
struct Links {
    rows: Vec<Box<RawValue>>,
    failed: usize,
    warnings: Vec<Warning>,
}

pub fn run(size: &Size, common: &Common) -> Result<Answer> {
    let (inputs, reading) = (size.source.inputs(common), size.goal.reading(&size.source)?);
    let output = size.many.output.as_deref().filter(|path| *path != Path::new("-"));
    output.iter().try_for_each(|path| reading::check_output(&inputs, path))?;
    if size.goal.method.one().is_none() {
        return Err(Error::input("--each sizes by one method; name it").at("--method"));
    }
    let goal = size.goal.outline();
    check_goal(&goal)?;
    let listed = inputs.par_iter().map(|input| Link::all_in(input, &reading, inputs.len() == 1));
    let links: Vec<Link> = listed.flatten_iter().collect();
    let rows = match common.host.as_ref().and_then(|host| host.cluster.as_ref()) {
        Some(cluster) => {
            let unit = |link: &Link| Work::Link(common.words.clone(), link.portable()).encode();
            let summaries = cluster(links.iter().map(unit).collect());
            summaries.iter().map(|summary| decode(summary)).collect::<Result<_>>()?
        }
        None => size_here(&links, size, common),
    };

    let lines = std::iter::once(CSV_HEADER).chain(rows.iter().map(|row| &*row.csv));
    let csv: String = lines.flat_map(|line| [line, "\n"]).collect();
    let (warnings, failed) =
        (summary(&rows), rows.iter().filter(|row| row.error.is_some()).count());
    let is_failure = failed == rows.len();
    let outcome = format!("{} of {} links", rows.len() - failed, rows.len());
    if let Some(path) = output {
        write_whole(path, |out| Ok(out.write_all(csv.as_bytes())?))?;
    } else if (size.many.csv || size.many.output.is_some()) && common.prints_text() {
        terminal::write(|out| Ok(out.write_all(csv.as_bytes())?))?;
        terminal::complain("sized", &outcome);
        return Ok(Answer::printed(warnings).failing(is_failure));
    }
    let (json, cells): (Vec<_>, Vec<_>) = rows.into_iter().map(|row| (row.json, row.cells)).unzip();
    let json = json.into_iter().map(RawValue::from_string).collect::<serde_json::Result<_>>();
    let links = Links { rows: json.map_err(std::io::Error::from)?, failed, warnings };
    let mut answer = Answer::new(links.warnings.clone(), links, |page, _| {
        let delay = goal.delay.map(|delay| format!(" with a delay of {}", show_time(delay)));
        let (target, delay) = (show_number(goal.target), delay.unwrap_or_default());
        page.field("Target", format!("{} at most {target}{delay}", goal.measure));
        page.field("Sized", outcome);
        output.iter().for_each(|path| page.field("Wrote", path.display().to_string()));
        page.table(&HEADER, &cells);
    });
    answer.csv = Some(csv);
    Ok(answer.failing(is_failure))
}

/// Each thread takes one link at a time. A parallel iterator would let a thread that waits start
/// another link, and then another, with all their traces in memory.
fn size_here(links: &[Link], size: &Size, common: &Common) -> Vec<Row> {
    let (next, bar) = (AtomicUsize::new(0), common.bar());
    let take = || {
        let index = next.fetch_add(1, Relaxed);
        let link = links.get(index)?;
        bar.iter().for_each(|show| show("sizing", index as f64 / links.len() as f64));
        Some((index, link.size(size, common)))
    };
    let by_thread = rayon::broadcast(|_| std::iter::from_fn(take).collect::<Vec<_>>());
    let mut rows: Vec<_> = by_thread.into_iter().flatten().collect();
    rows.sort_by_key(|&(index, _)| index);
    rows.into_iter().map(|(_, row)| row).collect()
}

/// One warning for each code, with the words of the first link that raised it.
fn summary(rows: &[Row]) -> Vec<Warning> {
    let mut all: Vec<Warning> = Vec::new();
    for (row, warning) in rows.iter().flat_map(|row| row.warnings.iter().map(move |w| (row, w))) {
        if all.iter().all(|known| known.code != warning.code) {
            let has = |row: &&Row| row.warnings.iter().any(|own| own.code == warning.code);
            let (mut first, name) = (warning.clone(), &row.name);
            first.message = match rows.iter().filter(has).count() - 1 {
                0 => format!("{name}: {}", warning.message),
                more => format!("{name} and {more} more: {}", warning.message),
            };
            all.push(first);
        }
    }
    all
}
