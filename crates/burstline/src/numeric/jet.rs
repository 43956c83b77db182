//! A value with its first two derivatives, carried through arithmetic by the chain rule.

use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Jet {
    pub value: f64,
    pub slope: f64,
    pub curvature: f64,
}

impl Jet {
    /// The variable itself, at this value.
    pub(crate) fn variable(value: f64) -> Self {
        Self { value, slope: 1.0, curvature: 0.0 }
    }

    pub(crate) fn constant(value: f64) -> Self {
        Self { value, slope: 0.0, curvature: 0.0 }
    }

    pub(crate) fn sqrt(self) -> Self {
        let value = self.value.sqrt();
        let slope = 0.5 * self.slope / value;
        Self { value, slope, curvature: (0.5 * self.curvature - slope * slope) / value }
    }

    pub(crate) fn exp(self) -> Self {
        let value = self.value.exp();
        let curvature = value * (self.curvature + self.slope * self.slope);
        Self { value, slope: value * self.slope, curvature }
    }

    pub(crate) fn ln(self) -> Self {
        self.logarithm(self.value.ln(), self.value)
    }

    pub(crate) fn ln_1p(self) -> Self {
        self.logarithm(self.value.ln_1p(), 1.0 + self.value)
    }

    fn logarithm(self, value: f64, argument: f64) -> Self {
        let slope = self.slope / argument;
        Self { value, slope, curvature: self.curvature / argument - slope * slope }
    }
}

impl Add for Jet {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            slope: self.slope + other.slope,
            curvature: self.curvature + other.curvature,
        }
    }
}

impl Add<f64> for Jet {
    type Output = Self;

    fn add(self, other: f64) -> Self {
        Self { value: self.value + other, ..self }
    }
}

impl Neg for Jet {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}

impl Sub for Jet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Jet {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self {
            value: self.value * other.value,
            slope: self.slope * other.value + self.value * other.slope,
            curvature: self.curvature * other.value
                + 2.0 * self.slope * other.slope
                + self.value * other.curvature,
        }
    }
}

impl Mul<f64> for Jet {
    type Output = Self;

    fn mul(self, by: f64) -> Self {
        Self { value: self.value * by, slope: self.slope * by, curvature: self.curvature * by }
    }
}

impl Div for Jet {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let inverse = other.value.recip();
        let value = self.value * inverse;
        let slope = (self.slope - value * other.slope) * inverse;
        let bend = self.curvature - 2.0 * slope * other.slope - value * other.curvature;
        Self { value, slope, curvature: bend * inverse }
    }
}
