//! One folder for each command.

pub(crate) mod backtest;
pub(crate) mod bin;
pub(crate) mod compare;
pub(crate) mod files;
pub(crate) mod fit;
pub(crate) mod forecast;
pub(crate) mod generate;
pub(crate) mod inspect;
pub(crate) mod microbursts;
pub(crate) mod network;
pub(crate) mod overflow;
pub(crate) mod plan;
pub(crate) mod polls_and_sample;
pub(crate) mod request;
pub(crate) mod size;
pub(crate) mod worker;

pub use self::backtest::*;
pub use self::bin::*;
pub use self::files::*;
pub use self::fit::*;
pub use self::forecast::fleet::*;
pub use self::inspect::burst_limits::*;
pub use self::inspect::*;
pub use self::microbursts::*;
pub use self::network::*;
pub use self::overflow::*;
pub use self::plan::*;
pub use self::polls_and_sample::*;
pub use self::request::*;
pub use self::size::all_methods::*;
pub use self::size::each::*;
pub use self::size::links::*;
pub use self::size::with_sample::*;
pub use self::size::*;
pub use self::worker::*;
