//! Measured traffic, as an amount for each slot of time.

use serde::Serialize;

use crate::error::{Result, refuse, require_positive};
use crate::units::Unit;
use crate::warning::Warning;

/// How a trace was read: the `source` of the JSON output.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Origin {
    /// The file's format, such as `pcap`.
    pub format: String,
    /// What a row was taken for, such as `events` or `amounts`.
    pub read_as: String,
    /// What the amounts count.
    pub unit: Unit,
    /// The number of packets or rows that were counted.
    pub events: u64,
    /// The sum of all amounts, those of a last partial slot included.
    pub total: f64,
    /// Seconds from the first event to the last, or the time that the rows cover.
    pub duration: f64,
    /// The length of a slot, in seconds.
    pub slot: f64,
    /// The number of slots, missing ones and a last partial one included.
    pub slots: usize,
    /// The number of slots with no data.
    pub missing_slots: usize,
}

/// Traffic as an amount for each slot of time. A missing slot holds NaN, never zero.
#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    amounts: Vec<f64>,
    last_is_partial: bool,
    origin: Origin,
    warnings: Vec<Warning>,
}

impl Trace {
    /// A trace of consecutive slots, each `slot` seconds long. NaN marks a missing slot.
    ///
    /// ```
    /// use burstline::{Trace, Unit};
    ///
    /// let trace = Trace::from_amounts(vec![100.0, f64::NAN, 300.0], 0.5, Unit::bytes())?;
    /// assert_eq!(trace.origin().total, 400.0);
    /// assert_eq!(trace.origin().missing_slots, 1);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn from_amounts(amounts: Vec<f64>, slot: f64, unit: Unit) -> Result<Self> {
        require_positive("slot", slot)?;
        if let Some(index) = amounts.iter().position(|amount| amount.is_infinite()) {
            refuse!("amount {} is infinite; use NaN for a slot with no data", index + 1);
        }
        let known = amounts.iter().filter(|amount| !amount.is_nan());
        let (events, total) = known.fold((0, 0.0), |(n, sum), amount| (n + 1, sum + amount));
        if events == 0 {
            refuse!("the trace has no amounts; give at least one");
        }
        let origin = Origin {
            format: "array".into(),
            read_as: "amounts".into(),
            unit,
            events: events as u64,
            total,
            duration: amounts.len() as f64 * slot,
            slot,
            slots: amounts.len(),
            missing_slots: amounts.len() - events,
        };
        Ok(Self { amounts, last_is_partial: false, origin, warnings: Vec::new() })
    }

    /// The amount in every slot, a last partial one included.
    pub fn amounts(&self) -> &[f64] {
        &self.amounts
    }

    /// The amounts that analyses use: all but a last partial slot.
    pub(crate) fn whole_slots(&self) -> &[f64] {
        &self.amounts[..self.amounts.len() - usize::from(self.last_is_partial)]
    }

    /// The length of a slot, in seconds.
    pub fn slot(&self) -> f64 {
        self.origin.slot
    }

    /// What the amounts count.
    pub fn unit(&self) -> &Unit {
        &self.origin.unit
    }

    /// How the trace was read.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The flaws found while reading.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// How to read a trace.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The delay that will be asked about.
    pub delay: Option<f64>,
    /// The length of a slot.
    pub slot: Option<f64>,
}

pub(crate) enum Content {
    Trace(Trace),
    Model(String),
}

pub(crate) fn read_any(paths: &[std::path::PathBuf], options: &ReadOptions) -> Result<Content> {
    let [path] = paths else { refuse!("give one file") };
    let text = std::fs::read_to_string(path)?;
    if text.starts_with('{') {
        return Ok(Content::Model(text));
    }
    let Ok(amounts) = text.split_whitespace().map(str::parse).collect() else {
        refuse!("{} must hold one amount on each line", path.display())
    };
    Trace::from_amounts(amounts, options.slot.unwrap_or(1.0), Unit::default()).map(Content::Trace)
}

impl Trace {
    pub(crate) fn tick(&self) -> Option<f64> {
        None
    }

    /// Reads a file of amounts.
    pub fn read(paths: &[std::path::PathBuf], options: &ReadOptions) -> Result<Trace> {
        match read_any(paths, options)? {
            Content::Trace(trace) => Ok(trace),
            Content::Model(_) => refuse!("this is a model, where a trace is needed"),
        }
    }
}
