//! Reasons to doubt the counters that a network's demands are estimated from.

use serde::{Deserialize, Serialize};

use super::fleet::some_of;
use super::{WarningCode, show_clock};
use crate::error::{Setting, Text, text};
use crate::units::{Unit, show_number, show_time};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum CounterWarning {
    /// Traffic in and out differ at these nodes. The counter that fits least reads `ratio` times
    /// what the others imply, and so many of its slots were treated.
    Unbalanced {
        counter: String,
        nodes: Vec<String>,
        ratio: Option<f64>,
        treatment: Treatment,
        slots: usize,
        other_counters: Vec<String>,
    },
    /// No demands on shortest paths give these counters. The first has the mean rate `counted`, and
    /// the estimate gives it `routed`.
    Unexplained { counters: Vec<String>, counted: f64, routed: f64, unit: Unit },
    /// These links were down, the first of them from `first_at` and for `duration` in all.
    LinksDown { links: Vec<String>, first_at: f64, duration: f64 },
    /// So many slots were left out, as most counters lack them.
    FewCounters { missing: usize, slots: usize },
    /// These listed ports lack a direction among the counters, or both.
    PortsNotFound { ports: Vec<String> },
    /// These series do not say where they were counted.
    CountersNotPlaced { counters: Vec<String> },
    /// There is a demand for each direction of each link, and no other.
    DemandsLikeCounters { demands: usize },
}

/// What was done with a counter that does not fit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Treatment {
    Rescaled,
    Swapped,
    LeftOut,
    PartlyLeftOut,
}

impl CounterWarning {
    pub(super) fn words(&self) -> (WarningCode, Text) {
        match self {
            Self::Unbalanced { counter, nodes, ratio, treatment, slots, other_counters } => (
                WarningCode::Unbalanced,
                text!(
                    "the traffic into and out of {} differs, and the counter {counter} fits least{}; \
                     {}{}",
                    nodes.join(" and "),
                    ratio
                        .filter(|_| *treatment != Treatment::Swapped)
                        .map_or(String::new(), |it| {
                            format!(", at {} times what the others imply", show_number(it))
                        }),
                    treatment.words(*slots),
                    match &other_counters[..] {
                        [] => String::new(),
                        others => format!(", and also check {}", some_of(others)),
                    }
                ),
            ),
            Self::Unexplained { counters, counted, routed, unit } => (
                WarningCode::Unexplained,
                text!(
                    "the weights cannot explain the counters of {}: {} carried {}, and shortest \
                     paths give it {}; each link keeps what it counted, but the detours may be \
                     wrong, so check the weights, and look for tunnels or a link that is not listed",
                    some_of(counters),
                    counters.first().map_or("", String::as_str),
                    unit.show_rate(*counted),
                    unit.show_rate(*routed)
                ),
            ),
            Self::LinksDown { links, first_at, duration } => (
                WarningCode::LinkDown,
                text!(
                    "link {} was down for {} of the polls, first at {}{}; the demands of that time \
                     were estimated without it, and the sizes are for the whole network. If it is \
                     gone for good, take it off the list",
                    links.first().map_or("", String::as_str),
                    show_time(*duration),
                    show_clock(*first_at),
                    match links.get(1..).unwrap_or_default() {
                        [] => String::new(),
                        others => format!(", and at times so was {}", some_of(others)),
                    }
                ),
            ),
            Self::FewCounters { missing, slots } => (
                // With most of its slots gone, a load may well have lost its busiest time.
                if 2 * missing > *slots { WarningCode::TooShort } else { WarningCode::Gaps },
                text!(
                    "{missing} of the {slots} slots were left out, since most counters lack them; \
                     if those were busy times, export the counters again"
                ),
            ),
            Self::PortsNotFound { ports } => (
                WarningCode::Unmatched,
                text!(
                    "the counters lack one or both directions of {}, so that traffic is inferred \
                     from the others; spell each port as its row in a forecast is named, as in \
                     edge1 xe-0/0/1",
                    some_of(ports)
                ),
            ),
            Self::CountersNotPlaced { counters } => (
                WarningCode::Unmatched,
                text!(
                    "nothing says where {} was counted, so it is left out; name it like A>B, *>A \
                     or A>*",
                    some_of(counters)
                ),
            ),
            Self::DemandsLikeCounters { demands } => (
                WarningCode::AssumedAmounts,
                text!(
                    "the {demands} demands are just the directions of the links; if they are the \
                     links' own counters, the sizes are wrong, so give them as {}",
                    Setting::Counters
                ),
            ),
        }
    }
}

impl Treatment {
    /// What was done to so many slots, and the remedy.
    fn words(self, slots: usize) -> String {
        match self {
            Self::Rescaled => "it was scaled to fit, so check its unit".into(),
            Self::Swapped => "it fits once its two directions change places, which was done, so \
                check which is in and which is out"
                .into(),
            Self::LeftOut => "it was left out, with any that the balance cannot tell from it, so \
                check that it is the right port and that none is missing"
                .into(),
            Self::PartlyLeftOut => {
                format!("{slots} of its polls were left out, so check its poller")
            }
        }
    }
}
