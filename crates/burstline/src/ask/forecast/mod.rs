//! When a link runs out, or each of many.

mod directions;
pub(crate) mod document;
pub(crate) mod fleet;
mod request;

pub use self::directions::forecast;
pub use self::fleet::{Fleet, FleetRow, forecast_each, forecast_one};
pub use self::request::ForecastRequest;
pub(crate) use self::request::HISTORY;
