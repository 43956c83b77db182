//! The kinds of model that a fit can be asked for.

use crate::error::{Setting, words};

words! {
    /// The kind of model that is fitted. Each comes with a constant that keeps the trace's mean.
    #[derive(Default)]
    Family for Setting::Family, "family" {
        /// Poisson Pareto bursts with up to four kinds of pulse, or fractional Gaussian noise if
        /// the trace looks Gaussian. The constant is not negative unless the trace is.
        #[default]
        Auto = "auto",
        /// One kind of Poisson Pareto burst, as the papers have it. The constant may be negative.
        Ppbp = "ppbp",
        /// Fractional Gaussian noise.
        Fgn = "fgn",
        /// Fractional ARIMA, which has short memory as well as long.
        Farima = "farima",
    }
}
