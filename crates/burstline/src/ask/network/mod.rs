//! A whole network, from its list of links and the inputs that hold its demands.

mod document;
mod ports;
mod request;
mod series;

use self::ports::read_counters;
pub use self::request::NetworkRequest;
use self::series::{flaws_of_reading, read_series};
use crate::advice::SizeOptions;
use crate::ask::forecast::forecast;
use crate::error::{Job, Result, refuse};
use crate::method::Method;
use crate::network::limits::require_room_to_estimate;
use crate::network::{Measurements, Network, Topology, size_network};

/// The capacity that each link of a network needs, when any one link or node fails.
///
/// The first input lists the links: a table of `source`, `target` and optionally `weight`,
/// `capacity`, `srlg` and `port`; node-link JSON, GraphML, GML or SNDlib's native format.
/// The others hold the demands: series that are named
/// like `A>B`, or tables with columns of sources and targets. A folder stands for its files, and
/// series of one pair are joined in time.
///
/// With [`counters`](NetworkRequest::counters), the demands are estimated from the ports' polls, and
/// each worst need gets a range. Any demands that are given too narrow it.
///
/// Traffic takes the shortest paths, split equally at each hop. A link's load is the sum of its
/// demands slot by slot, and is replayed and given a margin as in [`size`](crate::size). With two
/// weeks of polls or more, each link also gets a [`forecast`] under its worst failure.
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
    let NetworkRequest { files, counters, options, figures, .. } = request;
    let Some((links, demands)) = files.inputs.split_first() else {
        refuse!(Missing, "no links were given; give a table or a graph");
    };
    let size = SizeOptions { method: Method::Replay, capacity: None, ..options.size.clone() };
    let outline = figures.outline(&size);
    outline.check_no_sample(Job::Network)?;
    outline.check_for_replay("a network replays each load")?;
    // Bad options are refused before the demands are read, which may take long.
    options.check()?;
    figures.prices()?;

    let reading = files.reading_for(outline.reading_delay());
    let topology = Topology::read(links, reading.decimal)?;
    let mut polls = None;
    if !counters.is_empty() {
        require_room_to_estimate(&topology)?;
        polls = Some(read_counters(counters, &topology, &reading, &size.effort)?);
    }
    let demands = read_series(demands, "demand", &reading, &size.effort)?;
    let flaws = flaws_of_reading(demands.iter().chain(polls.iter().flatten()));
    let series = Measurements { demands, counters: polls };
    let mut found =
        size_network(topology, series, options, |unit| figures.applied_to(&size, unit), forecast)?;
    found.warnings.extend(flaws);
    Ok(found)
}
