//! Measured traffic, as an amount for each slot of time.

pub(crate) mod arrivals;
pub(crate) mod bins;
pub(crate) mod ceiling;
pub(crate) mod clock;
pub(crate) mod events;
mod excerpt;
pub(crate) mod headers;
mod link;
mod metadata;
pub(crate) mod rows;
mod scratch;
mod stamps;
mod sum;
pub(crate) mod tick;
pub(crate) mod transfers;
mod write;

use serde::{Deserialize, Serialize};

pub(crate) use self::arrivals::Arrivals;
use self::bins::Binned;
pub(crate) use self::headers::{Flow, Label};
pub use self::link::LeftOut;
pub(crate) use self::link::LinkId;
pub(crate) use self::scratch::in_scratch;
use crate::error::{Result, Setting, refuse, require_positive};
use crate::units::Unit;
use crate::warning::Warning;

/// How a trace was read: the `source` of the JSON output.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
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
    /// When the first slot starts, in seconds on the file's own clock.
    pub start: f64,
    /// The column or series that was read, where the file names it.
    pub column: Option<String>,
    /// For a capture, which packets were kept.
    pub selection: Option<String>,
    /// The number of titles, totals and notes that were passed over in a table.
    pub skipped_rows: u64,
}

/// Traffic as an amount for each slot of time. A missing slot holds NaN, never zero.
#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    amounts: Vec<f64>,
    last_is_partial: bool,
    origin: Origin,
    warnings: Vec<Warning>,
    start: clock::Nanos,
    tick: Option<f64>,
    behind: arrivals::Behind,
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
        require_positive(Setting::Slot, slot)?;
        let known = amounts.iter().filter(|amount| !amount.is_nan());
        let (events, total) = known.fold((0, 0.0), |(n, sum), amount| (n + 1, sum + amount));
        if !f64::is_finite(total) {
            refuse!(Unreadable, "an amount is infinite; use NaN for a slot with no data");
        } else if events == 0 {
            refuse!(Empty, "the trace has no amounts; give at least one");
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
            start: 0.0,
            column: None,
            selection: None,
            skipped_rows: 0,
        };
        Ok(Self {
            amounts,
            last_is_partial: false,
            origin,
            warnings: Vec::new(),
            start: 0,
            tick: None,
            behind: Default::default(),
        })
    }

    pub(crate) fn from_binned(binned: Binned, origin: Origin, warnings: Vec<Warning>) -> Self {
        let Binned { amounts, last_is_partial, start, tick, .. } = binned;
        Self { amounts, last_is_partial, origin, warnings, start, tick, behind: Default::default() }
    }

    /// The amount in every slot, a last partial one included.
    ///
    /// ```
    /// # use burstline::*;
    /// let trace = Trace::from_amounts(vec![100.0, 300.0], 0.5, Unit::bytes())?;
    /// assert_eq!(trace.amounts(), [100.0, 300.0]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn amounts(&self) -> &[f64] {
        &self.amounts
    }

    /// The same amounts, with no copy made.
    ///
    /// ```
    /// # use burstline::*;
    /// let trace = Trace::from_amounts(vec![100.0, 300.0], 0.5, Unit::bytes())?;
    /// assert_eq!(trace.into_amounts(), vec![100.0, 300.0]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn into_amounts(self) -> Vec<f64> {
        self.amounts
    }

    /// The amounts that analyses use: all but a last partial slot.
    pub(crate) fn whole_slots(&self) -> &[f64] {
        &self.amounts[..self.amounts.len() - usize::from(self.last_is_partial)]
    }

    /// The length of a slot, in seconds.
    ///
    /// ```
    /// # use burstline::*;
    /// let trace = Trace::from_amounts(vec![100.0, 300.0], 0.5, Unit::bytes())?;
    /// assert_eq!(trace.slot(), 0.5);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn slot(&self) -> f64 {
        self.origin.slot
    }

    /// The finest time that the data resolve, in seconds: the tick of the clock that stamped
    /// events, or the step of rows that were spread over shorter slots.
    pub(crate) fn tick(&self) -> Option<f64> {
        self.tick
    }

    /// What the amounts count.
    ///
    /// ```
    /// # use burstline::*;
    /// let trace = Trace::from_amounts(vec![100.0, 300.0], 0.5, Unit::bytes())?;
    /// assert_eq!(trace.unit(), &Unit::bytes());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn unit(&self) -> &Unit {
        &self.origin.unit
    }

    /// How the trace was read.
    ///
    /// ```
    /// # use burstline::*;
    /// let trace = Trace::from_amounts(vec![100.0, 300.0], 0.5, Unit::bytes())?;
    /// assert_eq!(trace.origin().duration, 1.0);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The flaws found while reading.
    ///
    /// ```
    /// # use burstline::*;
    /// let polls = Input::bytes("polls", "time,bytes\n0,3\n1,\n2,1\n3,2\n");
    /// let trace = Trace::from_inputs(&[polls], &ReadOptions::default(), &Effort::default())?;
    /// assert!(trace.warnings().iter().any(|warning| warning.code == WarningCode::Gaps));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
