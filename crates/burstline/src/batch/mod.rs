//! One job for each of many links, on threads or on a cluster.

mod classes;
mod driver;
mod outcome;
mod remote;
mod row_store;
mod table;

pub(crate) use self::classes::each_class;
pub(crate) use self::driver::{Done, LinkId, LinkJob, each_link};
pub(crate) use self::outcome::Outcome;
pub(crate) use self::remote::work_on;
pub(crate) use self::row_store::RowStore;
pub(crate) use self::table::{Tally, by_rows, serialize_row};
