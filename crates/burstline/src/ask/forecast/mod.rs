//! When a link runs out.

pub(crate) mod document;
pub(crate) mod fleet;
