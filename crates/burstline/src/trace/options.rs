//! What the user may say about a file, where the file does not.

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, refuse, require_non_negative, require_positive};

/// How to read a trace. The default lets the file speak for itself. Times are in seconds.
///
/// ```
/// let mut options = burstline::ReadOptions::default();
/// options.read_as = Some("counter".parse()?);
/// options.slot = Some(60.0);
/// # Ok::<(), burstline::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What a row stands for: the command's `--as`.
    pub read_as: Option<ReadAs>,
    /// The length of a slot. Rows with no time are one slot each.
    pub slot: Option<f64>,
    /// The column of values, by name or by number from 1, or a series by its label, as in
    /// `eth0` or `in{interface=eth0}`.
    pub column: Option<String>,
    /// The column of times, by name or by number from 1; `none` takes the rows in order.
    pub time_column: Option<String>,
    /// The sheet of a workbook, by name or by number from 1.
    pub sheet: Option<String>,
    /// Where to start: seconds after the trace's start or, from 1e9 up, since 1970.
    pub from: Option<f64>,
    /// Where to stop, counted like `from`.
    pub to: Option<f64>,
    /// Keep the packets of this interface, by name or by number from 0.
    pub interface: Option<String>,
    /// Keep the packets from this MAC address, IP address or prefix.
    pub src: Option<String>,
    /// Keep the packets to this MAC address, IP address or prefix.
    pub dst: Option<String>,
    /// Keep the packets from or to this TCP, UDP or SCTP port.
    pub port: Option<u16>,
    /// Keep the packets with this VLAN tag.
    pub vlan: Option<u16>,
    /// Bytes to add to each packet, such as Ethernet's 24.
    pub overhead: Option<f64>,
    /// Count events and ignore their sizes.
    pub count: bool,
    /// What the values count, such as `bytes`, `kB`, `Mbit/s` or `requests`.
    pub unit: Option<String>,
    /// The seconds in one unit of the time column, such as 0.001.
    pub time_unit: Option<f64>,
    /// Whether the day or the month comes first in a date such as 01/03/2024.
    pub date_order: Option<DateOrder>,
    /// The decimal mark, for numbers such as 1,250 that can be read both ways.
    pub decimal: Option<DecimalMark>,
    /// The delay that will be asked about. Events get a slot of at most a quarter of it.
    pub delay: Option<f64>,
}

impl ReadOptions {
    pub(super) fn check(&self) -> Result<()> {
        for (name, time) in [("--slot", self.slot), ("--time-unit", self.time_unit)] {
            if let Some(time) = time
                && !(1e-9..=1e9).contains(&require_positive(name, time)?)
            {
                refuse!("{name} is {time:e} s; it must lie between 1 ns and 30 years");
            }
        }
        for (name, value) in
            [("--from", self.from), ("--to", self.to), ("--overhead", self.overhead)]
        {
            if require_non_negative(name, value.unwrap_or(0.0))? > 1e18 {
                refuse!("{name} is too large; it must be below 1e18");
            }
        }
        if self.vlan.is_some_and(|vlan| vlan > 4095) {
            refuse!("--vlan must lie between 0 and 4095");
        }
        if self.count && self.overhead.is_some() {
            refuse!("--count ignores sizes, so --overhead has nothing to add to; give one of them");
        }
        Ok(())
    }

    /// Whether any option is given that only a file of traffic could take.
    pub(super) fn says_how_to_read(&self) -> bool {
        *self != Self { delay: self.delay, ..Self::default() }
    }

    /// The filters on packets that are in force, as they would be typed.
    pub(super) fn filters(&self) -> Vec<String> {
        let number = |value: Option<u16>| value.map(|value| value.to_string());
        let given = [
            ("interface", self.interface.clone()),
            ("src", self.src.clone()),
            ("dst", self.dst.clone()),
            ("port", number(self.port)),
            ("vlan", number(self.vlan)),
        ];
        given.into_iter().filter_map(|(name, value)| Some(format!("--{name} {}", value?))).collect()
    }
}

/// Defines an option that takes one of a few words.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($(#[$each:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $name { $($(#[$each])* #[serde(rename = $word)] $variant,)* }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                match text.to_lowercase().as_str() {
                    $($word => Ok(Self::$variant),)*
                    _ => refuse!("'{text}' is not one of {}", [$($word),*].join(", ")),
                }
            }
        }

        impl Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$variant => $word,)* })
            }
        }
    };
}

words! {
    /// What a row of a trace stands for.
    ReadAs {
        /// An arrival, with its size.
        Events = "events",
        /// The time since the last arrival.
        Gaps = "gaps",
        /// An amount spread over a duration.
        Flows = "flows",
        /// The amount in a slot.
        Amounts = "amounts",
        /// The mean rate in a slot.
        Rates = "rates",
        /// A running total.
        Counter = "counter",
    }
}

words! {
    /// The order of the day and the month in a date.
    DateOrder {
        /// 01/03/2024 is the first of March.
        DayFirst = "dmy",
        /// 01/03/2024 is the third of January.
        MonthFirst = "mdy",
    }
}

words! {
    /// The mark between the whole part of a number and its fraction.
    DecimalMark {
        /// 1,250.5
        Point = "point",
        /// 1.250,5
        Comma = "comma",
    }
}
