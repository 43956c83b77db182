//! Independent copies of traffic, added together.

use super::on_off::component::count;
use super::{Component, Constant, Farima, Fgn, Model, OnOff, OnOffSeries, Ppbp, Pulses};
use crate::error::{Result, Setting, require_positive};
use crate::units::show_number;

impl Component {
    /// The components that stand for so many independent copies of this one.
    fn copies(&self, copies: f64) -> Result<Vec<Self>> {
        let whole = |own: u32| {
            // The number of copies must be whole by itself, not only in the product.
            count("copies", copies)?;
            count("copies", copies * f64::from(own))
        };
        Ok(match self {
            Self::Ppbp(bursts) => {
                vec![Ppbp { arrival_rate: copies * bursts.arrival_rate, ..*bursts }.into()]
            }
            Self::Pulses(pulses) => {
                vec![Pulses { arrival_rate: copies * pulses.arrival_rate, ..*pulses }.into()]
            }
            Self::Fgn(fgn) => vec![Fgn { variance: copies * fgn.variance, ..*fgn }.into()],
            Self::Farima(farima) => {
                vec![Farima { variance: copies * farima.variance, ..farima.clone() }.into()]
            }
            Self::OnOff(source) => vec![OnOff { copies: whole(source.copies)?, ..*source }.into()],
            Self::OnOffSeries(series) => {
                vec![OnOffSeries { copies: whole(series.copies)?, ..*series }.into()]
            }
            Self::Constant(constant) => vec![Constant::new(copies * constant.rate).into()],
        })
    }
}

impl Model {
    /// The sum of so many independent copies of this traffic, which multiplies its mean and its
    /// variance. The number need be whole only for on/off sources.
    ///
    /// ```
    /// use burstline::{Model, Ppbp, Unit};
    ///
    /// let one = Model::new(1.0, Unit::default(), vec![Ppbp::new(2.0, 1.0, 1.0, 1.5)?.into()])?;
    /// assert_eq!(one.copies(2.5)?.mean_rate(), 2.5 * one.mean_rate());
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn copies(&self, copies: f64) -> Result<Self> {
        require_positive(Setting::Copies, copies)?;
        let scaled = || {
            let each = self.components.iter().map(|component| component.copies(copies));
            Self::new(self.slot, self.unit.clone(), each.collect::<Result<Vec<_>>>()?.concat())
        };
        scaled().map_err(|error| error.at(format!("with {} copies", show_number(copies))))
    }
}
