//! Small files that hold no traffic, such as a list of links or of their capacities.

mod inventory;
pub(super) mod small;
pub(super) mod speeds;
