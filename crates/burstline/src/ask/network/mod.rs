//! A whole network, from its list of links and the inputs that hold its demands.

mod document;
mod request;

use std::path::Path;

use rayon::prelude::*;

pub use self::request::NetworkRequest;
use crate::advice::SizeOptions;
use crate::batch::Tally;
use crate::effort::Effort;
use crate::error::{Job, Result, refuse};
use crate::method::Method;
use crate::network::limits::{MOST_DEMANDS, require_at_most, require_room};
use crate::network::{NamedSeries, Network, Topology, size_network};
use crate::read::{Input, ReadOptions, Series, read_each_pair};
use crate::warning::Warning;

/// Series are put into slots so many at a time, and the limits are checked in between.
const BATCH: usize = 64;

/// The capacity that each link of a network needs, when any one link or node fails.
///
/// The first input lists the links: a table of `source`, `target` and optionally `weight` and
/// `capacity`, node-link JSON, GraphML, GML or SNDlib's native format.
/// The others hold the demands: series that are named
/// like `A>B`, or tables with columns of sources and targets. A folder stands for its files, and
/// series of one pair are joined in time.
///
/// Traffic takes the shortest paths, split equally at each hop. A link's load is the sum of its
/// demands slot by slot, and is replayed and given a margin as in [`size`](crate::size).
///
/// ```
/// use burstline::{Input, NetworkRequest, network};
///
/// let links = Input::bytes("links", "source,target\nA,B\nB,C\nA,C\n");
/// let demands = Input::bytes("demands", "time,A>B,A>C\n0,9,1\n1,2,7\n2,3,3\n");
/// let mut request = NetworkRequest::default();
/// request.files.inputs = vec![links, demands];
/// let found = network(&request)?;
/// let link = &found.links[0];
/// assert_eq!((link.replay, link.worst.replay, link.sum_of_peaks), (9.0, 10.0, 16.0));
/// assert_eq!(link.worst.failure.nodes, ["A", "C"]);
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn network(request: &NetworkRequest) -> Result<Network> {
    let NetworkRequest { files, options, figures, .. } = request;
    let Some((links, demands)) = files.inputs.split_first() else {
        refuse!(Missing, "no links were given; give a table or a graph");
    };
    let size = SizeOptions { method: Method::Replay, capacity: None, ..options.size.clone() };
    let outline = figures.outline(&size);
    outline.check_no_sample(Job::Network)?;
    outline.check_for_replay("a network replays each load")?;
    // Bad options are refused before the demands are read, which may take long.
    options.check()?;

    let reading = files.reading_for(outline.reading_delay());
    let topology = Topology::read(links, reading.decimal)?;
    let series = read_demands(demands, &reading, &size.effort)?;
    let flaws = flaws_of_reading(&series);
    let mut found =
        size_network(topology, series, options, |unit| figures.applied_to(&size, unit))?;
    found.warnings.extend(flaws);
    Ok(found)
}

/// The warnings of all the demands, one for each code.
fn flaws_of_reading(series: &[NamedSeries]) -> Vec<Warning> {
    let mut tally = Tally::default();
    for demand in series {
        tally.add(demand.title(), demand.trace.warnings());
    }
    let mut flaws = tally.into_warnings();
    // The network's own warning says what missing slots did to the links.
    flaws.retain(|flaw| flaw.data().get("reason").is_none_or(|reason| reason != "missing_slots"));
    flaws
}

fn read_demands(
    inputs: &[Input],
    reading: &ReadOptions,
    effort: &Effort,
) -> Result<Vec<NamedSeries>> {
    let mut all = Vec::new();
    let mut values = 0;
    for input in inputs {
        let files = input.files_within()?;
        for file in files.as_deref().unwrap_or(std::slice::from_ref(input)) {
            let series = read_each_pair(file, reading, effort)?;
            let remedy = "add them up at fewer nodes";
            require_at_most(all.len() + series.len(), MOST_DEMANDS, "series of demands", remedy)?;
            let mut series = series.into_iter();
            while series.len() > 0 {
                let batch: Vec<_> = series.by_ref().take(BATCH).collect();
                let batch: Vec<_> = batch.into_par_iter().map(|it| named(it, file)).collect();
                for one in batch {
                    let one = one?;
                    let slots = one.trace.amounts().len();
                    values += slots;
                    // The rest of the file will be as long, so they need not be read to be refused.
                    require_room(values + slots * series.len())?;
                    all.push(one);
                }
            }
        }
    }
    Ok(all)
}

fn named(series: Series, input: &Input) -> Result<NamedSeries> {
    crate::interrupt::check();
    let name = series.name.clone();
    let labels = series.labels.clone();
    let trace = series.into_trace().map_err(|error| match &name {
        Some(name) => error.at(format_args!("demand {name}")),
        None if error.place().file.is_none() => error.in_file(input.name()),
        None => error,
    })?;
    let file_name = input.path().and_then(Path::file_name).and_then(|name| name.to_str());
    let input_name = file_name.unwrap_or(input.name()).into();
    Ok(NamedSeries { file: input.name().into(), input_name, name, labels, trace })
}
