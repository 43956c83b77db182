//! The goal and its defaults, and the size to buy for it: a load's need with a margin.

mod adapting;
mod goal;
mod growth;
mod margin;
mod offer;
mod options;
mod recommend;
pub(crate) mod rules;

pub(crate) use self::adapting::{
    SLOWDOWN_TARGET, USUAL_PORT_DELAY, USUAL_SLOWDOWN, check_for_transfers, goes_by_transfers,
    refuse_slowdown_with,
};
pub use self::goal::Goal;
pub(crate) use self::growth::require_growth;
pub(crate) use self::margin::AMPLE_OVERFLOWS;
pub use self::margin::{Basis, Margin};
pub(crate) use self::offer::reaches;
pub use self::options::SizeOptions;
pub(crate) use self::options::{USUAL_AHEAD, clashes_with_sample};
pub(crate) use self::recommend::{Footing, Record, SlotsNeed, recommend};
pub use self::rules::{Achieved, RulesOfThumb};
pub use crate::queue::Given;
