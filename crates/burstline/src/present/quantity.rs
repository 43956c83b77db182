//! What a column of figures measures, and the unit that people read it in.

use crate::advice::Goal;
use crate::units::Unit;

#[derive(Clone, Copy)]
pub(crate) enum Quantity {
    /// People think of traffic in bit/s, even where it was counted in bytes.
    Rate,
    Amount,
    SquaredRate,
    SquaredAmount,
}

impl Quantity {
    /// That of the size which is sought for a goal: a capacity or a buffer.
    pub fn sought_for(goal: Goal) -> Self {
        if goal.finds_buffer() { Self::Amount } else { Self::Rate }
    }

    /// The name of its unit, for a source that counts in `unit`.
    pub fn label(self, unit: &Unit) -> String {
        match self {
            Self::Rate if unit.bits_each().is_some() => "bit/s".into(),
            Self::Rate => format!("{unit}/s"),
            Self::Amount => unit.to_string(),
            Self::SquaredRate => format!("({})^2", Self::Rate.label(unit)),
            Self::SquaredAmount => format!("{unit}^2"),
        }
    }

    /// A figure in the source's `unit`, as it stands under that name.
    pub fn convert(self, figure: f64, unit: &Unit) -> f64 {
        let bits = unit.bits_each().unwrap_or(1.0);
        match self {
            Self::Rate => figure * bits,
            Self::SquaredRate => figure * bits * bits,
            Self::Amount | Self::SquaredAmount => figure,
        }
    }
}
