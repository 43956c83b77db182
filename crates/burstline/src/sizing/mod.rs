//! The questions that users ask: `overflow`, `size` and `inspect`.

mod compare;
mod doubts;
mod inspect;
mod method;
mod overflow;
mod size;
mod solve;
mod source;

pub use self::inspect::{Hurst, InspectOptions, Inspection, TimeScale, inspect};
pub use self::method::Method;
pub use self::overflow::{Overflow, OverflowOptions, Probability, overflow};
pub use self::size::{SizeOptions, Sizing, size};
pub use self::source::Source;
