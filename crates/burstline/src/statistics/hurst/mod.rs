//! The estimates of the Hurst parameter H, which measures long memory.
//!
//! The wavelet estimate assumes least about the traffic, and is the one to go by. Whittle's is more
//! precise where the traffic is like fractional Gaussian noise at every time scale.

pub(crate) mod log_scale;
pub(crate) mod wavelet;
pub(crate) mod whittle;
