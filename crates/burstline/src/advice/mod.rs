//! The goal, and the size to buy for it.

pub(crate) mod goal;
pub(crate) mod growth;
pub(crate) mod margin;
pub(crate) mod replay_advice;
pub(crate) mod replay_goal;
pub(crate) mod rules;

pub(crate) use self::goal::check_goal;
pub use self::goal::{Given, Goal};
pub(crate) use self::growth::require_growth;
pub use self::margin::{Basis, Margin};
pub(crate) use self::replay_advice::{advise_by_replay, largest_margin_factor};
pub(crate) use self::replay_goal::replay_goal;
pub use self::rules::{Achieved, RulesOfThumb};
