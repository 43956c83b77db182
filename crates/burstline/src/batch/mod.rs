//! One job for each of many links, on threads or on a cluster.

pub(crate) mod classes;
pub(crate) mod driver;
pub(crate) mod shelf;
pub(crate) mod table;
pub(crate) mod wire;
