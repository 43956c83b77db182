//! What the command, the Python package and the examples share with the library.
//!
//! None of it is public API. It may change in any release.

pub use crate::cluster::{Cluster, decode, encode};
use crate::cluster::{FOR_CAPTURES, FOR_REPLICATIONS};
use crate::error::{Result, refuse};
pub use crate::interrupt::Stop;
pub use crate::model::generate_in_memory;
pub use crate::output::write_whole;
pub use crate::report::plot;
pub use crate::sizing::{check_goal, open};
pub use crate::trace::{Data, Input, NamedSeries, describe_trace, series_in};
pub use crate::units::{parse_share, show_number, show_time};
use crate::{Effort, sizing, trace};

/// Has the replications of this effort's simulations run on a cluster.
pub fn share_replications(effort: &mut Effort, cluster: Option<Cluster>) {
    effort.cluster = cluster;
}

/// Does a unit of work that a [`Cluster`] was given, and returns its summary.
pub fn work(unit: &[u8]) -> Result<Vec<u8>> {
    match unit.split_first() {
        Some((&FOR_CAPTURES, unit)) => Ok(trace::work_on_capture(decode(unit)?)),
        Some((&FOR_REPLICATIONS, unit)) => sizing::replicate(decode(unit)?),
        _ => refuse!("a unit of work is of an unknown kind; install one version on every worker"),
    }
}
