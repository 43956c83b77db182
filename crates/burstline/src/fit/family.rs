//! The kinds of model that a fit can be asked for.

use std::str::FromStr;

use super::form::Form;
use crate::error::{Error, Result, refuse};

/// The kind of model that is fitted. Each comes with a constant that keeps the trace's mean.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Bursts, Gaussian noise or their sum: whichever best predicts the capacities for buffers and
    /// targets that it was not fitted to.
    #[default]
    Auto,
    /// Poisson Pareto bursts.
    Ppbp,
    /// Fractional Gaussian noise.
    Fgn,
    /// Fractional ARIMA, which has short memory as well as long.
    Farima,
}

impl Family {
    /// The forms to choose among, from the simplest.
    pub(super) fn forms(self) -> &'static [Form] {
        match self {
            Self::Auto => &[Form::Noise, Form::Bursts, Form::Sum],
            Self::Ppbp => &[Form::Bursts],
            Self::Fgn => &[Form::Noise],
            Self::Farima => &[Form::Farima],
        }
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name {
            "auto" => Self::Auto,
            "ppbp" => Self::Ppbp,
            "fgn" => Self::Fgn,
            "farima" => Self::Farima,
            _ => refuse!("there is no family '{name}'; use auto, ppbp, fgn or farima"),
        })
    }
}
