//! What is amiss between many links and their capacities.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use super::moment::Day;
use crate::error::{Setting, Text, text};
use crate::units::Unit;

/// A message names so many links, and its data has them all.
const MOST_NAMED: usize = 5;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum FleetWarning {
    /// These rows of the table of capacities are for no link.
    UnusedCapacities { names: Vec<String> },
    /// No capacity is listed for these links. They have the common one, if that was given.
    NoCapacity { names: Vec<String>, has_default: bool },
    /// The link's 95th percentile is far above its listed capacity.
    AboveCapacity { rate: f64, capacity: f64, unit: Unit },
    /// A sum has slots that some member lacks. `shortest` is the member with the least data.
    MembersLack { missing_slots: usize, slots: usize, shortest: String },
    /// Traffic was to come or leave on a day that the data cover.
    PastAddition { on: Day },
    /// The link's data end long before those of the fleet.
    Stale { ends: Day, fleet_ends: Day },
}

impl FleetWarning {
    pub(super) fn words(&self) -> (WarningCode, Text) {
        match self {
            Self::UnusedCapacities { names } => (
                WarningCode::Unmatched,
                text!(
                    "{} lists {}, but no link takes its capacity from there; use the names in the \
                     first column of the answer",
                    Setting::Capacities,
                    some_of(names)
                ),
            ),
            Self::NoCapacity { names, has_default: true } => (
                WarningCode::Unmatched,
                text!(
                    "no capacity is listed for {}, so {} was used; check that it is right there",
                    some_of(names),
                    Setting::Capacity
                ),
            ),
            Self::NoCapacity { names, has_default: false } => (
                WarningCode::Unmatched,
                text!(
                    "no capacity is listed for {}, and without one there is no date; add to {}, or \
                     give {} for all such links",
                    some_of(names),
                    Setting::Capacities,
                    Setting::Capacity
                ),
            ),
            Self::AboveCapacity { rate, capacity, unit } => (
                WarningCode::Impossible,
                text!(
                    "the 95th percentile is {}, far more than the listed capacity of {} can carry; \
                     check that capacity, and the units of both",
                    unit.show_rate(*rate),
                    unit.show_rate(*capacity)
                ),
            ),
            Self::MembersLack { missing_slots, slots, shortest } => (
                WarningCode::Gaps,
                text!(
                    "{missing_slots} of the sum's {slots} slots are missing, since a member has no \
                     data for them; '{shortest}' has the least, so check that it is polled"
                ),
            ),
            Self::PastAddition { on } => (
                WarningCode::SetAside,
                text!(
                    "the data already cover {on}, so the traffic that {} gives for that day was not \
                     counted again; remove it, or move its date if it is still to come",
                    Setting::Add
                ),
            ),
            Self::Stale { ends, fleet_ends } => (
                WarningCode::Stale,
                text!(
                    "the data end on {ends}, and those of other links on {fleet_ends}, so this \
                     forecast is old; check that the link is still in use and polled"
                ),
            ),
        }
    }
}

pub(super) fn some_of(names: &[String]) -> String {
    let shown: Vec<_> = names.iter().take(MOST_NAMED).map(|name| format!("'{name}'")).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
