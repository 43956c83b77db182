//! What a link was sized for, in words.

use super::blocks::{Blocks, KeyFigure};
use super::words::{cell, chosen_share, money, percent};
use crate::advice::{Given, Goal};
use crate::queue::Measure;
use crate::units::{Unit, show_time};

/// A goal, with all that is needed to put it into words.
#[derive(Clone, Copy)]
pub(crate) struct Promise<'a> {
    pub goal: Goal,
    pub measure: Measure,
    pub target: f64,
    pub unit: &'a Unit,
    /// The confidence of the recommended size, if there is one.
    pub confidence: Option<f64>,
}

impl<'a> Promise<'a> {
    pub fn finds_buffer(self) -> bool {
        matches!(self.goal.given, Given::Capacity(_))
    }

    /// The name of the size that was sought.
    pub fn sought(self) -> &'static str {
        if self.finds_buffer() { "buffer" } else { "capacity" }
    }

    /// A size of that kind.
    pub fn show(self, size: f64) -> String {
        if self.finds_buffer() { self.unit.amount(size) } else { self.unit.rate(size) }
    }

    /// Of a link's two figures, the one that was sought.
    pub fn pick(self, capacity: f64, buffer: f64) -> f64 {
        if self.finds_buffer() { buffer } else { capacity }
    }

    /// The figure that was held fixed, such as "a delay of 20 ms".
    pub fn given(self) -> String {
        match self.goal.slowdown {
            Some(slowdown) => format!("a slowdown of {slowdown}, with {}", self.port()),
            None => self.figure(),
        }
    }

    /// The buffer of the port that transfers pass.
    fn port(self) -> String {
        match self.goal.given {
            Given::Delay(delay) => format!("a buffer of {}", show_time(delay)),
            _ => self.figure(),
        }
    }

    fn figure(self) -> String {
        match self.goal.given {
            Given::Buffer(0.0) => "no buffer".into(),
            Given::Delay(delay) => format!("a delay of {}", show_time(delay)),
            Given::Buffer(buffer) => format!("a buffer of {}", self.unit.amount(buffer)),
            Given::Capacity(rate) => format!("a link of {}", self.unit.rate(rate)),
        }
    }

    /// The size to act on: the recommended one, or else the one that was found.
    pub fn advice(self, recommended: Option<f64>, capacity: f64, buffer: f64) -> String {
        let sought = self.sought();
        let size = self.show(recommended.unwrap_or(self.pick(capacity, buffer)));
        match recommended {
            Some(_) => format!("the recommended {sought} is {size}, so that {}", self.clause()),
            None => format!("the traffic needs a {sought} of {size}, so that {}", self.clause()),
        }
    }

    /// What the size promises, such as "the queue exceeds 64 kB at most 0.1 % of the time".
    pub fn clause(self) -> String {
        let sureness =
            self.confidence.map(|sure| format!(", with {} confidence", chosen_share(sure)));
        let promise = match self.goal.slowdown {
            Some(slowdown) => self.in_time(slowdown),
            None => self.within_measure(),
        };
        promise + &sureness.unwrap_or_default()
    }

    fn in_time(self, slowdown: f64) -> String {
        let transfers = match self.target {
            0.0 => "all transfers".into(),
            0.1 => "nine transfers in ten".into(),
            target => format!("{} of the transfers", chosen_share(1.0 - target)),
        };
        format!("{transfers} take at most {slowdown} times as long as on a perfect link")
    }

    fn within_measure(self) -> String {
        let overflows = self.measure == Measure::Overflow;
        let subject = match self.goal.given {
            Given::Delay(0.0) | Given::Buffer(0.0) if overflows => "traffic has to queue".into(),
            Given::Delay(0.0) | Given::Buffer(0.0) => "a link with no buffer".into(),
            Given::Delay(delay) if overflows => {
                format!("the queueing delay exceeds {}", show_time(delay))
            }
            Given::Delay(delay) => format!("a buffer of {}", show_time(delay)),
            Given::Buffer(buffer) if overflows => {
                format!("the queue exceeds {}", self.unit.amount(buffer))
            }
            Given::Capacity(rate) if overflows => {
                format!("at {} the buffer overflows", self.unit.rate(rate))
            }
            Given::Buffer(_) | Given::Capacity(_) => self.given(),
        };
        let share = match self.target {
            0.0 => "none".into(),
            target => format!("at most {}", chosen_share(target)),
        };
        format!("{subject} {}", failure(self.measure, &share))
    }

    /// The title of a column that shows how often the link fails.
    pub fn share_title(self) -> &'static str {
        match self.goal.slowdown {
            Some(_) => "share of transfers too slow",
            None => share_title(self.measure),
        }
    }

    /// The same in a word.
    pub fn measure_name(self) -> String {
        self.goal.slowdown.map_or(self.measure.to_string(), |_| "slow share".into())
    }

    /// Says so if the goal is the default.
    pub fn note_default(self, blocks: &mut Blocks) {
        if self.goal.is_default {
            let is_coarse = matches!(self.goal.given, Given::Buffer(_));
            let why = if is_coarse { ", as the source is too coarse for milliseconds" } else { "" };
            let default = self.given();
            blocks.reason("Goal", format!("none was given, so it is the default: {default}{why}"));
        }
    }
}

/// The level to alert at, for a link of this capacity. `goal` names what busier polls miss.
pub(crate) fn alert(unit: &Unit, safe_utilization: f64, capacity: f64, goal: &str) -> KeyFigure {
    let link = unit.rate(capacity);
    let level = unit.rate(safe_utilization * capacity);
    let rest = format!(" of {link}, or {level}; busier polls tend to miss {goal}");
    KeyFigure::new("Alert at", percent(safe_utilization), rest)
}

/// The mean rate, and how much of a given link it fills.
pub(crate) fn mean_rate(unit: &Unit, rate: f64, utilization: f64) -> KeyFigure {
    let rest = format!(", a utilization of {}", percent(utilization));
    KeyFigure::new("Mean rate", unit.rate(rate), rest)
}

/// What is shown for the link to buy, which is nothing if none was on offer.
pub(crate) fn link_on_offer(unit: &Unit, chosen: Option<f64>, on_offer: &[f64]) -> String {
    match chosen {
        Some(rate) => unit.rate(rate),
        None if on_offer.is_empty() => String::new(),
        None => "none is enough".into(),
    }
}

/// Advice that starts with what to buy, if there was a choice.
pub(crate) fn with_offer(
    advice: String,
    unit: &Unit,
    chosen: Option<f64>,
    cost: Option<f64>,
    on_offer: &[f64],
) -> String {
    let cost = cell(cost, |cost| format!(", for {}", money(cost)));
    match chosen {
        Some(rate) => format!("buy the {} link{cost}: {advice}", unit.rate(rate)),
        None if on_offer.is_empty() => advice,
        None => format!("no link on offer is enough: {advice}"),
    }
}

/// The title of a column or an axis that shows the measure.
pub(crate) fn share_title(measure: Measure) -> &'static str {
    match measure {
        Measure::Overflow => "share of time over the limit",
        Measure::Congestion => "share of time dropping traffic",
        Measure::Loss => "share of traffic dropped",
    }
}

/// The end of a clause that says how much a link fails. For overflow, the verb comes before it.
pub(crate) fn failure(measure: Measure, share: &str) -> String {
    match measure {
        Measure::Overflow => format!("{share} of the time"),
        Measure::Congestion => format!("drops traffic {share} of the time"),
        Measure::Loss => format!("drops {share} of the traffic"),
    }
}
