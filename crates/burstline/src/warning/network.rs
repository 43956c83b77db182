//! Reasons to doubt the sizes of a network's links.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use super::fleet::some_of;
use crate::error::{Setting, Text, text};
use crate::units::{Unit, show_number};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum NetworkWarning {
    /// A failure leaves so many demands between working nodes with no path, and others do too.
    CutOff { failure: String, demands: usize, more_failures: usize },
    /// Nodes that fail take their own demands with them, and no others.
    OwnDemandsLost { failures: usize },
    /// Under a failure only so many slots of a link's load are known, and `demand` lacks most.
    SlotsLeftOut { link: String, failure: String, demand: String, known: usize, slots: usize },
    /// With the demands that are known in their missing slots, these links need `at_least` so much.
    /// The first does so under `failure`, and its worst need without those slots is `found`.
    HiddenNeeds { links: Vec<String>, at_least: Vec<f64>, failure: String, found: f64, unit: Unit },
    /// Each of these nodes has one link and no demand, as a misspelt one has.
    DeadEnds { nodes: Vec<String> },
    /// Nothing reads these columns of the list of links.
    UnusedColumns { columns: Vec<String> },
    /// A link's load has too few slots to show its drift.
    TooFewForMargin { slots: usize },
    /// The slots of a link's load show no probability below `rarest`.
    BeyondLoads { slots: usize, rarest: f64 },
    /// A capacity had no unit, and is far too small for the link's mean load to be in this one.
    TinyCapacity { link: String, capacity: f64, unit: Unit },
}

impl NetworkWarning {
    pub(super) fn words(&self) -> (WarningCode, Text) {
        match self {
            Self::CutOff { failure, demands, more_failures } => (
                WarningCode::CutOff,
                text!(
                    "the failure of {failure} leaves {demands} of the demands with no path{}, and \
                     their traffic is left out; no size can mend that, only a second route",
                    match more_failures {
                        0 => String::new(),
                        1 => ", as 1 other failure does".into(),
                        more => format!(", as {more} other failures do"),
                    }
                ),
            ),
            Self::OwnDemandsLost { .. } => (
                WarningCode::CutOff,
                text!(
                    "the demands to and from a node that fails are left out, though all others \
                     keep a path; if its customers would move to another node, allow for that"
                ),
            ),
            Self::SlotsLeftOut { link, failure, demand, known, slots } => (
                // With most of its slots gone, a load may well have lost its busiest time.
                if 2 * known < *slots { WarningCode::TooShort } else { WarningCode::Gaps },
                text!(
                    "a slot that a demand lacks is left out for every link that carries it, which \
                     leaves {link} only {known} of {slots} slots with {failure} failed, and \
                     {demand} lacks most; where no value means no traffic, write 0"
                ),
            ),
            Self::HiddenNeeds { links, at_least, failure, found, unit } => (
                WarningCode::Gaps,
                text!(
                    "gaps hide some of the need of {}: with the demands that are known in the slots \
                     left out, {} needs at least {} with {failure} failed, and not {}; verdicts and \
                     recommended sizes allow for that, but not for the missing traffic, so fill the \
                     gaps",
                    some_of(links),
                    links.first().map_or("", String::as_str),
                    unit.show_rate(at_least.first().copied().unwrap_or(*found)),
                    unit.show_rate(*found)
                ),
            ),
            Self::DeadEnds { nodes } => (
                WarningCode::Unmatched,
                text!(
                    "no demand starts or ends at {}, and no traffic can pass through; if a name is \
                     misspelt in the list of links, correct it",
                    some_of(nodes)
                ),
            ),
            Self::UnusedColumns { columns } => (
                WarningCode::Unmatched,
                text!(
                    "the list of links has {}, which nothing reads; to have a column used, call it \
                     weight, capacity, srlg or port",
                    columns.iter().map(|title| format!("'{title}'")).collect::<Vec<_>>().join(", ")
                ),
            ),
            Self::TooFewForMargin { slots } => (
                WarningCode::TooShort,
                text!(
                    "the slots of a link's load are too few ({slots}) to set a margin by, so it \
                     has no recommended size; give the demands for a longer time"
                ),
            ),
            Self::BeyondLoads { slots, rarest } => (
                WarningCode::BeyondData,
                text!(
                    "the {slots} slots of a link's load show nothing rarer than {}, so its need is \
                     what the busiest of them took; measure for longer, or give a commoner {}",
                    show_number(*rarest),
                    Setting::Target
                ),
            ),
            Self::TinyCapacity { link, capacity, unit } => (
                WarningCode::AssumedAmounts,
                text!(
                    "the capacity of {link} has no unit and was taken for {}, which is far below its \
                     mean load; write the unit in the list of links, as in 1Gbit/s",
                    unit.show_rate(*capacity)
                ),
            ),
        }
    }
}
