//! One job for each of many links, on threads or on a cluster.

mod classes;
mod details;
mod driver;
mod inventory;
mod outcome;
mod remote;
mod row_store;
mod sums;
mod survey;
mod table;
mod tasks;

pub(crate) use self::classes::each_class;
pub use self::details::LinkDetails;
pub(crate) use self::driver::{Batch, Done, LinkJob, each_link, read_listed_sum};
pub(crate) use self::inventory::{Inventory, Names};
pub(crate) use self::outcome::Outcome;
pub(crate) use self::remote::work_on;
pub(crate) use self::row_store::RowStore;
pub use self::survey::{LeftOutPort, Survey};
pub(crate) use self::table::{Tally, by_rows, serialize_row};
