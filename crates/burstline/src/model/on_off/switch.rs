//! A Markov chain with two states, and the time that it spends on.

use crate::numeric::jet::Jet;
use crate::numeric::random::Random;

/// Beyond this exponent the moment generating function is kept as a logarithm.
const LARGE_EXPONENT: f64 = 300.0;

/// The rates, in a slot, at which a source switches on and off.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Switch {
    pub up: f64,
    pub down: f64,
}

impl Switch {
    /// The rate at which the chain forgets. At events of this rate it draws its state afresh.
    pub(crate) fn rate(&self) -> f64 {
        self.up + self.down
    }

    pub(crate) fn share_on(&self) -> f64 {
        self.up / self.rate()
    }

    /// The variance of being on.
    pub(crate) fn spread(&self) -> f64 {
        self.share_on() * (self.down / self.rate())
    }

    /// The mean number of on-periods in a slot.
    pub(crate) fn cycles(&self) -> f64 {
        self.share_on() * self.down
    }

    pub(crate) fn draw_state(&self, random: &mut Random) -> bool {
        random.uniform() * self.rate() < self.up
    }

    /// The chain that this one becomes, far inside a long window, when each slot on multiplies the
    /// likelihood by exp(`reward`). It is the h-transform by the leading eigenvector.
    pub(crate) fn tilted(&self, reward: f64) -> Self {
        let lean = reward + self.up - self.down;
        let product = self.up * self.down;
        // The two rates keep their product, so the smaller comes from the larger with no
        // cancellation.
        let larger = 0.5 * (lean.abs() + lean.hypot(2.0 * product.sqrt()));
        if lean > 0.0 {
            Self { up: larger, down: product / larger }
        } else {
            Self { up: product / larger, down: larger }
        }
    }

    /// ln E exp(y (U - E U)), with derivatives in y, for the share U of a window that is spent on.
    ///
    /// The expectation mixes two exponentials, whose exponents are the roots of x² - sum x - product.
    /// Each form below adds only terms of one sign, or subtracts terms that are far apart.
    pub(crate) fn cumulant(&self, y: f64, window: f64) -> Jet {
        let y = Jet::variable(y);
        let sum = y * ((self.down - self.up) / self.rate()) + -self.rate() * window;
        let product = y * y * self.spread();
        let gap_squared = sum * sum + product * 4.0;
        // Where the roots are close, the closed form would divide one small difference by another.
        if gap_squared.value < 1.0 {
            return (product * close_difference(sum, product)).ln_1p();
        }
        let gap = gap_squared.sqrt();
        let far = if sum.value > 0.0 { (sum + gap) * 0.5 } else { (sum - gap) * 0.5 };
        // The root nearer zero comes from their product, since its own formula cancels.
        let near = -product / far;
        let (high, low) = if sum.value > 0.0 { (far, near) } else { (near, far) };
        if high.value < LARGE_EXPONENT {
            (product * (mean_exp(high) - mean_exp(low)) / gap).ln_1p()
        } else {
            high + ((high * (-gap).exp() - low) / gap).ln()
        }
    }
}

/// (exp(x) - 1) / x.
fn mean_exp(x: Jet) -> Jet {
    if x.value.abs() > 0.05 {
        return (x.exp() + -1.0) / x;
    }
    (2..=9).rev().fold(Jet::constant(1.0), |rest, n| rest * x * f64::from(n).recip() + 1.0)
}

/// The divided difference of [`mean_exp`] between two roots that lie within 1 of zero.
fn close_difference(sum: Jet, product: Jet) -> Jet {
    let mut older = Jet::constant(0.0);
    let mut old = Jet::constant(1.0);
    let mut total = Jet::constant(0.5);
    let mut coefficient = 0.5;
    // The two derivatives start two terms later than the value.
    let reach = sum.value.abs() + product.value.sqrt();
    let mut bound = 1.0;
    for n in 3..22 {
        (older, old) = (old, sum * old + product * older);
        coefficient /= f64::from(n);
        total = total + old * coefficient;
        if bound * coefficient < 1e-16 {
            break;
        }
        if n > 3 {
            bound *= reach;
        }
    }
    total
}
