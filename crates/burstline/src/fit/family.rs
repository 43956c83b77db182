//! The kinds of model that a fit can be asked for.

use std::str::FromStr;

use crate::error::{Error, Result, Setting, input_error};

/// The kind of model that is fitted. Each comes with a constant that keeps the trace's mean.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Poisson Pareto bursts with up to four kinds of pulse, or fractional Gaussian noise if the
    /// trace looks Gaussian. The constant is not negative unless the trace is.
    #[default]
    Auto,
    /// One kind of Poisson Pareto burst, as the papers have it. The constant may be negative.
    Ppbp,
    /// Fractional Gaussian noise.
    Fgn,
    /// Fractional ARIMA, which has short memory as well as long.
    Farima,
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name {
            "auto" => Self::Auto,
            "ppbp" => Self::Ppbp,
            "fgn" => Self::Fgn,
            "farima" => Self::Farima,
            _ => {
                let error = input_error!(
                    BadOption,
                    "there is no family '{name}'; use auto, ppbp, fgn or farima"
                );
                return Err(error.with_choices(Setting::Family, ["auto", "ppbp", "fgn", "farima"]));
            }
        })
    }
}
