//! A whole network, from its list of links and the inputs that hold its demands.

pub(crate) mod document;

use std::path::Path;

use rayon::prelude::*;

use super::request::SizeRequest;
use crate::batch::table::Tally;
use crate::error::{Result, Setting, refuse};
use crate::method::Method;
use crate::network::limits::{MOST_DEMANDS, require_at_most, require_room};
use crate::network::{NamedSeries, Network, NetworkOptions, Topology, size_network};
use crate::read::ReadOptions;
use crate::read::{Input, Series, read_each_pair};

/// Series are put into slots so many at a time, and the limits are checked in between.
const BATCH: usize = 64;

/// The capacity that each link of a network needs, when any one link or node fails.
///
/// `links` is a table of `source`, `target` and optionally `weight` and `capacity`, or node-link
/// JSON, or GraphML. `demands` hold series that are named like `A>B`, or tables with columns of
/// sources and targets. A folder stands for its files, and series of one pair are joined in time.
///
/// Traffic takes the shortest paths, split equally at each hop. A link's load is the sum of its
/// demands slot by slot, and is replayed and given a margin as in [`size`](crate::size).
///
/// ```
/// use burstline::{Input, NetworkOptions, network};
///
/// let links = Input::bytes("links", "source,target\nA,B\nB,C\nA,C\n");
/// let demands = Input::bytes("demands", "time,A>B,A>C\n0,9,1\n1,2,7\n2,3,3\n");
/// let found = network(&links, &[demands], &NetworkOptions::default())?;
/// let link = &found.links[0];
/// assert_eq!((link.replay, link.worst.replay, link.sum_of_peaks), (9.0, 10.0, 16.0));
/// assert_eq!(link.worst.failure.nodes, ["A", "C"]);
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn network(links: &Input, demands: &[Input], options: &NetworkOptions) -> Result<Network> {
    if options.delay.is_some() && options.buffer.is_some() {
        refuse!(BadOption, "give {} or {}, not both", Setting::Delay, Setting::Buffer);
    }
    let request = request(options);
    request.check()?;
    options.growth_factor()?;
    let mut reading = options.reading.clone();
    reading.delay = reading.delay.or(request.reading_delay());
    let topology = Topology::read(links, reading.decimal)?;
    let series = read_demands(demands, &reading, options)?;
    let mut tally = Tally::default();
    series.iter().for_each(|demand| tally.add(demand.title(), demand.trace.warnings()));
    let mut flaws = tally.into_warnings();
    // The network's own warning says what missing slots did to the links.
    flaws.retain(|flaw| flaw.data().get("reason").is_none_or(|reason| reason != "missing_slots"));
    let mut found = size_network(topology, series, options, |unit| request.in_unit(unit))?;
    found.warnings.extend(flaws);
    Ok(found)
}

fn request(options: &NetworkOptions) -> SizeRequest {
    let (buffer, link_rates) = (options.buffer.clone(), options.link_rates.clone());
    let mut request = SizeRequest { buffer, link_rates, ..SizeRequest::default() };
    let size = &mut request.options;
    (size.delay, size.target, size.confidence) =
        (options.delay, options.target, options.confidence);
    size.method = Method::Replay;
    request
}

fn read_demands(
    inputs: &[Input],
    reading: &ReadOptions,
    options: &NetworkOptions,
) -> Result<Vec<NamedSeries>> {
    let (mut all, mut values) = (Vec::new(), 0);
    for input in inputs {
        let files = input.files_within()?;
        for file in files.as_deref().unwrap_or(std::slice::from_ref(input)) {
            let series = read_each_pair(file, reading, &options.effort)?;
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
    let (name, labels) = (series.name.clone(), series.labels.clone());
    let trace = series.into_trace().map_err(|error| match &name {
        Some(name) => error.at(format_args!("demand {name}")),
        None if error.place().file.is_none() => error.in_file(input.name()),
        None => error,
    })?;
    let file_name = input.path().and_then(Path::file_name).and_then(|name| name.to_str());
    let input_name = file_name.unwrap_or(input.name()).into();
    Ok(NamedSeries { file: input.name().into(), input_name, name, labels, trace })
}
