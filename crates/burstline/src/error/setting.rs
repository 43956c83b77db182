//! The options and jobs that a message can name, and how each front end spells them.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::spelling::Spelling;

/// Defines [`Setting`] from one list, so that a new option takes one entry.
macro_rules! settings {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// An option that an error or a warning names. In JSON it is the name of its field in this library.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Setting { $($(#[$doc])* #[serde(rename = $name)] $variant,)* }

        impl Setting {
            const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name of the option's field in this library.
            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

settings! {
    /// Known traffic that comes or leaves on a date.
    Add = "add",
    /// Whether a secret may go over plain HTTP to another machine.
    AllowHttp = "allow_http",
    /// The time scales to inspect.
    At = "at",
    /// The most work that a simulation may do.
    Budget = "budget",
    /// The size of the buffer.
    Buffer = "buffer",
    /// The table of the links' capacities.
    Capacities = "capacities",
    /// The rate of the link.
    Capacity = "capacity",
    /// The series to ask a server for the links' capacities.
    CapacityQuery = "capacity_query",
    /// The column of values, or the series.
    Column = "column",
    /// How sure the recommendation is to be.
    Confidence = "confidence",
    /// The multiples of today's sources to plan for.
    Copies = "copies",
    /// Whether to count events and ignore their sizes.
    Count = "count",
    /// The polls of a network's ports.
    Counters = "counters",
    /// Whether the day or the month comes first in a date.
    DateOrder = "date_order",
    /// The decimal mark.
    Decimal = "decimal",
    /// The longest wait in the queue.
    Delay = "delay",
    /// The address that packets go to.
    Dst = "dst",
    /// How long generated traffic lasts.
    Duration = "duration",
    /// Whether to size each link by itself.
    Each = "each",
    /// What fails in a network.
    Failures = "failures",
    /// The kind of model to fit.
    Family = "family",
    /// The number of periods in a backtest.
    Folds = "folds",
    /// Where the stretch to keep starts.
    From = "from",
    /// The growth of the traffic in a year.
    Growth = "growth",
    /// The time at which the queue is asked about.
    Horizon = "horizon",
    /// The interface whose packets are kept.
    Interface = "interface",
    /// The length of the most recent stretch to read.
    Last = "last",
    /// The rates at which links are sold.
    LinkRates = "link_rates",
    /// What counts as a failure of the link.
    Measure = "measure",
    /// How the answer is found.
    Method = "method",
    /// The file for Prometheus's text format.
    Metrics = "metrics",
    /// The file to write.
    Output = "output",
    /// The bytes to add to each packet.
    Overhead = "overhead",
    /// The size of generated packets.
    PacketSize = "packet_size",
    /// The file with a server's password.
    PasswordFile = "password_file",
    /// The port whose packets are kept.
    Port = "port",
    /// The relative standard error that a simulation aims for.
    Precision = "precision",
    /// The series to ask a server for.
    Query = "query",
    /// What a row stands for.
    ReadAs = "read_as",
    /// The file for the HTML report.
    Report = "report",
    /// A short, fine measurement of the link that polls are from.
    Sample = "sample",
    /// The length of a slot in that sample.
    SampleSlot = "sample_slot",
    /// The seed of the random numbers.
    Seed = "seed",
    /// Which kind of queue serves the traffic.
    Service = "service",
    /// The sheet of a workbook.
    Sheet = "sheet",
    /// The length of a slot.
    Slot = "slot",
    /// How many slots to generate.
    Slots = "slots",
    /// How many times its best time a transfer may take.
    Slowdown = "slowdown",
    /// Whether the sources, or the series in them, are added up as one link.
    Sum = "sum",
    /// How much of each generated packet is stored.
    SnapLength = "snap_length",
    /// The speed of the port that was measured.
    Speed = "speed",
    /// The address that packets come from.
    Src = "src",
    /// How often the link may fail.
    Target = "target",
    /// Whose series a server is asked for.
    Tenant = "tenant",
    /// The number of threads.
    Threads = "threads",
    /// The column of times.
    TimeColumn = "time_column",
    /// The unit of the time column.
    TimeUnit = "time_unit",
    /// How long to wait for a server.
    Timeout = "timeout",
    /// Where the stretch to keep ends.
    To = "to",
    /// The file with a server's token.
    TokenFile = "token_file",
    /// What the values count.
    Unit = "unit",
    /// The VLAN whose packets are kept.
    Vlan = "vlan",
    /// How many years to plan for.
    Years = "years",
    /// How far to look into the future.
    Ahead = "ahead",
    /// How long an upgrade takes.
    LeadTime = "lead_time",
    /// The share of a link that counts as full.
    Limit = "limit",
    /// What sorts the packets of a capture into classes.
    By = "by",
    /// The class of service whose packets are kept.
    Dscp = "dscp",
    /// Whether a plan skips its check of the Gaussian rule.
    NoGaussianRule = "no_gaussian_rule",
    /// How many of the worst bursts to list.
    Top = "top",
}

impl Setting {
    /// The name to type in a front end: a field, a flag or a keyword.
    ///
    /// ```
    /// use burstline::{Setting, Spelling};
    ///
    /// assert_eq!(Setting::TimeColumn.name_in(Spelling::Command), "--time-column");
    /// assert_eq!(Setting::From.name_in(Spelling::Python), "from_");
    /// ```
    pub fn name_in(self, spelling: Spelling) -> String {
        match (spelling, self) {
            (Spelling::Command, Self::ReadAs) => "--as".into(),
            (Spelling::Command, Self::Output) => "-o".into(),
            (Spelling::Command, _) => format!("--{}", self.name().replace('_', "-")),
            // Python reserves `as` and `from`.
            (Spelling::Python, Self::ReadAs) => "as_".into(),
            (Spelling::Python, Self::From) => "from_".into(),
            (Spelling::Python | Spelling::Rust, _) => self.name().into(),
        }
    }

    /// The option that a front end spells so.
    ///
    /// ```
    /// use burstline::{Setting, Spelling};
    ///
    /// assert_eq!(Setting::named("as_", Spelling::Python), Some(Setting::ReadAs));
    /// ```
    pub fn named(name: &str, spelling: Spelling) -> Option<Self> {
        Self::ALL.iter().copied().find(|option| option.name_in(spelling) == name)
    }

    /// The option with a value, for a message: `--method replay`, or `method="replay"`.
    pub(crate) fn set_to(self, value: impl Display) -> Mention {
        Mention::Setting(self, Some(value.to_string()))
    }
}

/// A job that a message can recommend.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Job {
    Backtest,
    Bin,
    Fit,
    Forecast,
    Generate,
    Network,
    Overflow,
    Plan,
    Size,
}

impl Job {
    /// The job with one of its options, for a message: `plan --growth`.
    pub(crate) fn with(self, setting: Setting) -> Mention {
        Mention::Job(self, Some(setting))
    }

    /// The same with a value: `fit --family ppbp`.
    pub(crate) fn with_value(self, setting: Setting, value: &str) -> Mention {
        Mention::JobWithValue(self, setting, value.into())
    }

    fn name(self) -> &'static str {
        match self {
            Self::Backtest => "backtest",
            Self::Bin => "bin",
            Self::Fit => "fit",
            Self::Forecast => "forecast",
            Self::Generate => "generate",
            Self::Network => "network",
            Self::Overflow => "overflow",
            Self::Plan => "plan",
            Self::Size => "size",
        }
    }
}

/// A part of a message that each front end spells in its own way.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Mention {
    /// An option, perhaps with a value.
    Setting(Setting, Option<String>),
    /// A job, perhaps with one of its options.
    Job(Job, Option<Setting>),
    JobWithValue(Job, Setting, String),
}

impl Mention {
    pub(super) fn spelt(&self, spelling: Spelling) -> String {
        match self {
            Self::Setting(setting, value) => {
                let name = setting.name_in(spelling);
                match (spelling, value) {
                    (Spelling::Command, None) => name,
                    (Spelling::Command, Some(value)) => format!("{name} {value}"),
                    (Spelling::Python, None) if matches!(setting, Setting::Each | Setting::Sum) => {
                        format!("`{name}=True`")
                    }
                    (Spelling::Python, None) => format!("`{name}=`"),
                    (Spelling::Python, Some(value)) => format!("`{name}={}`", in_python(value)),
                    (Spelling::Rust, None) => format!("`{name}`"),
                    (Spelling::Rust, Some(value)) => format!("`{name} = {value}`"),
                }
            }
            Self::JobWithValue(job, setting, value) => {
                let job = job.name();
                let name = setting.name_in(spelling);
                match spelling {
                    Spelling::Command => format!("`{job} {name} {value}`"),
                    Spelling::Python => format!("`{job}({name}={})`", in_python(value)),
                    Spelling::Rust => format!("`{job}` with `{name} = {value}`"),
                }
            }
            Self::Job(job, setting) => {
                let job = job.name();
                match (spelling, setting.map(|setting| setting.name_in(spelling))) {
                    (Spelling::Command | Spelling::Rust, None) => format!("`{job}`"),
                    (Spelling::Command, Some(name)) => format!("`{job} {name}`"),
                    (Spelling::Python, None) => format!("`{job}()`"),
                    (Spelling::Python, Some(name)) => format!("`{job}({name}=...)`"),
                    (Spelling::Rust, Some(name)) => format!("`{job}` with `{name}`"),
                }
            }
        }
    }
}

/// A value as a Python literal: a whole number stays bare, and all else is a string.
fn in_python(value: &str) -> String {
    value.parse::<u64>().map_or_else(|_| format!("{value:?}"), |number| number.to_string())
}
