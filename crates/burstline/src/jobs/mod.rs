//! Whole jobs, from named inputs to a result: opening, binning, and many links at once, here or on
//! a cluster.

mod bin;
mod classes;
mod driver;
mod each;
mod files;
mod fleet;
mod links;
mod network;
mod open;
mod polls_and_sample;
mod request;
mod shelf;
mod table;
mod wire;
mod worker;

pub use self::bin::{BinOptions, Binned, bin};
pub use self::each::{EachOptions, size_each};
pub use self::files::check_outputs;
pub(crate) use self::fleet::Orders;
pub use self::fleet::{Fleet, FleetOptions, FleetRow, forecast_each, forecast_one};
pub use self::links::{LinkRow, Links};
pub use self::network::network;
pub use self::polls_and_sample::read_with_sample;
pub use self::request::SizeRequest;
pub use self::worker::work;
