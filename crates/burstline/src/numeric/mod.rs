//! Numerical building blocks that know nothing of traffic.

pub(crate) mod cholesky;
mod dot;
pub(crate) mod jet;
pub(crate) mod lane_transform;
pub(crate) mod least_squares;
pub(crate) mod long_transform;
pub(crate) mod matrix;
pub(crate) mod median;
pub(crate) mod pareto;
pub(crate) mod poisson;
pub(crate) mod random;
pub(crate) mod search;
pub(crate) mod special;
pub(crate) mod toeplitz;
pub(crate) mod vector;

pub(crate) use self::dot::dot;
