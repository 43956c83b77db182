//! Small files that hold no traffic, such as a list of links or of their capacities.
//!
//! `small` opens one, `rows` splits it, `heading` finds its header and `table` keeps what lies
//! below. `titles` then says what the columns are, and `figures` reads their numbers.

pub(super) mod additions;
mod figures;
pub(super) mod heading;
pub(super) mod inventory;
mod rows;
pub(super) mod small;
pub(super) mod speeds;
pub(super) mod table;
mod terms;
pub(super) mod titles;
