//! What the user may say about a file, where the file does not.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::error::{
    Result, Setting, input_error, refuse, require_non_negative, require_positive, words,
};
use crate::trace::arrivals::PacketFilter;
use crate::trace::clock::{EPOCH_LIKE, Nanos, Window, to_nanos};
use crate::trace::events::Slotting;
use crate::units::Unit;

/// Times are kept in whole nanoseconds, and no slot is longer than a working life.
const SHORTEST_TIME: f64 = 1e-9;
const LONGEST_TIME: f64 = 1e9;
/// A larger number of seconds would be clamped on its way to nanoseconds.
const LARGEST_FIGURE: f64 = 1e18;
/// A VLAN tag has twelve bits.
const LAST_VLAN: u16 = 4095;
/// A class of service has six.
const LAST_DSCP: u8 = 63;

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
    /// What a row stands for.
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
    /// Read this long a stretch, up to `to` or else to the present, from a server. From an RRD
    /// file or an MRTG log it runs up to the last update.
    pub last: Option<f64>,
    /// The series to ask a server for, as selectors such as `ifHCInOctets{ifName="eth0"}`. With none,
    /// the traffic of snmp_exporter and node_exporter is found.
    pub query: Vec<String>,
    /// Add up the sources, or the series within them, slot by slot as one link.
    pub sum: bool,
    /// A file with a server's token. Without it, the variable `BURSTLINE_TOKEN` may hold one.
    pub token_file: Option<PathBuf>,
    /// A file with the password of the user in a server's URL, or else in the variable
    /// `BURSTLINE_USER`. Without it, the variable `BURSTLINE_PASSWORD` may hold one.
    pub password_file: Option<PathBuf>,
    /// Send a token or a password over plain HTTP to another machine too.
    pub allow_http: bool,
    /// Whose series to ask Mimir or Cortex for, in the header `X-Scope-OrgID`.
    pub tenant: Option<String>,
    /// How long to wait for each answer of a server; 30 s by default.
    pub timeout: Option<f64>,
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
    /// Keep the IP packets of this class of service, from 0 to 63.
    pub dscp: Option<u8>,
    /// Bytes to add to each packet, such as Ethernet's 24.
    pub overhead: Option<f64>,
    /// Count events and ignore their sizes.
    pub count: bool,
    /// What the values count, such as `bytes`, `kB`, `Mbit/s` or `requests`.
    pub unit: Option<String>,
    /// The speed of the port, such as `1Gbit/s`; a bare number is in the trace's unit per second.
    /// A slot above it is missing, not traffic.
    pub speed: Option<String>,
    /// The seconds in one unit of the time column, such as 0.001.
    pub time_unit: Option<f64>,
    /// Whether the day or the month comes first in a date such as 01/03/2024.
    pub date_order: Option<DateOrder>,
    /// The decimal mark, for numbers such as 1,250 that can be read both ways.
    pub decimal: Option<DecimalMark>,
    /// The delay that will be asked about. Events get a slot of at most a quarter of it.
    pub delay: Option<f64>,
    /// How far back to read a server or a store, if no stretch is given.
    pub(crate) history: Option<History>,
    /// What to keep of each packet beside its time and its size.
    pub(crate) labelling: Option<Labelling>,
}

/// What is kept of a capture's headers, in place of only the directions and the connections.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Labelling {
    Flows,
    Classes(By),
    /// The job counts a capture as a whole, and has no queue.
    Nothing,
}

/// How far back a question wants to see, in seconds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct History {
    /// So much is asked of a server.
    pub wanted: f64,
    /// A store's finest averages that go back so far are better than coarser ones that go further.
    pub enough: f64,
}

impl ReadOptions {
    /// Reads a value for [`dscp`](Self::dscp): a number, or a name such as `EF`, `AF41` or `CS6`.
    ///
    /// ```
    /// assert_eq!(burstline::ReadOptions::parse_dscp("ef")?, 46);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn parse_dscp(text: &str) -> Result<u8> {
        let is_named = |&dscp: &u8| {
            text.parse() == Ok(dscp)
                || dscp_name(dscp).is_some_and(|name| name.eq_ignore_ascii_case(text))
        };
        (0..=LAST_DSCP).find(is_named).ok_or_else(|| {
            input_error!(
                BadOption,
                "'{text}' is not a DSCP; give a number from 0 to {LAST_DSCP}, or a name such as \
                 EF, AF41 or CS6"
            )
        })
    }

    pub(super) fn check(&self) -> Result<()> {
        let times = [
            (Setting::Slot, self.slot),
            (Setting::TimeUnit, self.time_unit),
            (Setting::Last, self.last),
            (Setting::Timeout, self.timeout),
        ];
        for (option, time) in times {
            if let Some(time) = time
                && !(SHORTEST_TIME..=LONGEST_TIME).contains(&require_positive(option, time)?)
            {
                refuse!(
                    OutOfRange { value: time, low: SHORTEST_TIME, high: LONGEST_TIME },
                    "{} is {time:e} s; it must lie between 1 ns and 30 years",
                    option
                );
            }
        }
        let figures = [
            (Setting::From, self.from),
            (Setting::To, self.to),
            (Setting::Overhead, self.overhead),
        ];
        for (option, value) in figures {
            let value = require_non_negative(option, value.unwrap_or(0.0))?;
            if value > LARGEST_FIGURE {
                refuse!(
                    OutOfRange { value: value, low: 0, high: LARGEST_FIGURE },
                    "{} is too large; it must be below {LARGEST_FIGURE:e}",
                    option
                );
            }
        }
        if let Some(vlan) = self.vlan.filter(|&vlan| vlan > LAST_VLAN) {
            refuse!(
                OutOfRange { value: vlan, low: 0, high: LAST_VLAN },
                "{} must lie between 0 and {LAST_VLAN}",
                Setting::Vlan
            );
        }
        if let Some(dscp) = self.dscp.filter(|&dscp| dscp > LAST_DSCP) {
            refuse!(
                OutOfRange { value: dscp, low: 0, high: LAST_DSCP },
                "{} must lie between 0 and {LAST_DSCP}",
                Setting::Dscp
            );
        }
        if self.count && self.overhead.is_some() {
            refuse!(
                BadOption,
                "{} ignores sizes, so {} has nothing to add to; give one of them",
                Setting::Count,
                Setting::Overhead
            );
        }
        if self.last.is_some() && self.from.is_some() {
            refuse!(
                BadOption,
                "{} and {} both say where to start; give one of them",
                Setting::Last,
                Setting::From
            );
        }
        Ok(())
    }

    /// The first option that is given and that only a server could take.
    pub(super) fn first_for_server(&self) -> Option<Setting> {
        let given = [
            (Setting::Query, !self.query.is_empty()),
            (Setting::TokenFile, self.token_file.is_some()),
            (Setting::PasswordFile, self.password_file.is_some()),
            (Setting::AllowHttp, self.allow_http),
            (Setting::Tenant, self.tenant.is_some()),
            (Setting::Timeout, self.timeout.is_some()),
        ];
        given.into_iter().find_map(|(option, is_given)| is_given.then_some(option))
    }

    /// Whether any option is given that only a file of traffic could take.
    pub(super) fn says_how_to_read(&self) -> bool {
        let Self { delay, history, labelling, .. } = *self;
        *self != Self { delay, history, labelling, ..Self::default() }
    }

    pub(super) fn window(&self) -> Window {
        Window { from: self.from, to: self.to }
    }

    /// How to put events into slots, where their sizes are in this unit.
    pub(super) fn slotting(&self, unit: &Unit) -> Slotting {
        let per_byte = if *unit == Unit::bits() { 8.0 } else { 1.0 };
        Slotting {
            slot: self.slot,
            delay: self.delay,
            window: self.window(),
            extra: self.overhead.unwrap_or(0.0) * per_byte,
            counts: self.count,
        }
    }

    pub(super) fn packet_filter(&self) -> PacketFilter {
        let Self { interface, src, dst, port, vlan, dscp, .. } = self.clone();
        PacketFilter { interface, src, dst, port, vlan, dscp }
    }

    /// The filters on packets that are in force, with their values.
    pub(super) fn filters(&self) -> Vec<(Setting, String)> {
        let number = |value: Option<u16>| value.map(|value| value.to_string());
        let given = [
            (Setting::Interface, self.interface.clone()),
            (Setting::Src, self.src.clone()),
            (Setting::Dst, self.dst.clone()),
            (Setting::Port, number(self.port)),
            (Setting::Vlan, number(self.vlan)),
            (Setting::Dscp, number(self.dscp.map(u16::from))),
        ];
        given.into_iter().filter_map(|(option, value)| Some((option, value?))).collect()
    }
}

/// The standard name of a class of service (RFC 4594), if it has one.
pub(super) fn dscp_name(dscp: u8) -> Option<String> {
    match (dscp / 8, dscp % 8) {
        (5, 6) => Some("EF".into()),
        (class, 0) => Some(format!("CS{class}")),
        (class @ 1..=4, drop @ (2 | 4 | 6)) => Some(format!("AF{class}{}", drop / 2)),
        _ => None,
    }
}

/// The value of `from` or `to`, if it is a date and not a time after the start.
pub(super) fn as_date(moment: Option<f64>) -> Option<Nanos> {
    moment.map(to_nanos).filter(|&moment| moment >= EPOCH_LIKE)
}

words! {
    /// What a row of a trace stands for.
    ReadAs for Setting::ReadAs, "kind of row" {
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
    DateOrder for Setting::DateOrder, "order of dates" {
        /// 01/03/2024 is the first of March.
        DayFirst = "dmy",
        /// 01/03/2024 is the third of January.
        MonthFirst = "mdy",
    }
}

words! {
    /// The mark between the whole part of a number and its fraction.
    DecimalMark for Setting::Decimal, "decimal mark" {
        /// 1,250.5
        Point = "point",
        /// 1.250,5
        Comma = "comma",
    }
}

words! {
    /// What sorts the packets of a capture into classes.
    By for Setting::By, "kind of class" {
        /// The class of service in the IP header.
        Dscp = "dscp",
        /// The outermost VLAN tag.
        Vlan = "vlan",
        /// The interface that it was captured on.
        Interface = "interface",
        /// The IP address that it is from.
        Src = "src",
        /// The IP address that it goes to.
        Dst = "dst",
        /// The lower of its two TCP, UDP or SCTP ports, which is nearly always the service's.
        Port = "port",
    }
}
