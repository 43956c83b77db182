//! How big must this link, or its buffer, be for this traffic?

mod error;
mod output;
mod trace;
pub mod units;
mod warning;

pub use error::{Error, ErrorKind, Result};
pub use trace::{Origin, Trace};
pub use units::Unit;
pub use warning::{Warning, WarningCode};
