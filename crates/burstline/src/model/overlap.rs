//! How bursts overlap a window.
//!
//! The bursts that cover a share w of a window of length t form a Poisson process. With
//! B = λ t (δ/t)^γ, its intensity is B (γ w^(-γ-1) + (2-γ) w^-γ) above δ/t and 2 λ t below, and it
//! has an atom β(t) at w = 1. Every moment is therefore a sum of four simple pieces.

use super::bursts::Bursts;

/// A mass whose density on `low..high` is in proportion to w^(power-1).
#[derive(Debug, Clone, Copy)]
pub(crate) struct Piece {
    pub mass: f64,
    pub power: f64,
    pub low: f64,
    pub high: f64,
}

/// The intensity of the overlaps times w^order, in pieces.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Moment {
    pub order: f64,
    /// Bursts that cover a part of the window.
    pub partial: [Piece; 3],
    /// Bursts that span it.
    pub spanning: f64,
}

impl Moment {
    #[inline]
    pub(crate) fn total(&self) -> f64 {
        self.partial[0].mass + self.partial[1].mass + self.partial[2].mass + self.spanning
    }
}

/// The moments of order 0, 1, 2 and so on without end, of the overlaps above some least share.
pub(crate) struct Overlaps {
    order: f64,
    shape: f64,
    spanning: f64,
    /// B, the scale of the power laws.
    scale: f64,
    /// 2 λ t, the intensity of the flat piece.
    flat_scale: f64,
    least: f64,
    /// The share at which the flat piece ends and the power laws start.
    foot: f64,
    /// least^(order+1), foot^(order+1) and foot^(order+1-γ).
    powers: [f64; 3],
    /// The integral of w^(order-γ-1) from the foot to 1.
    integral: f64,
}

impl Overlaps {
    pub(crate) fn new(bursts: &Bursts, window: f64, least_share: f64) -> Self {
        let Bursts { arrivals, shortest, shape, .. } = *bursts;
        let foot = (shortest / window).clamp(least_share, 1.0);
        let foot_power = foot.powf(-shape);
        let scale = arrivals * window * (shortest / window).min(1.0).powf(shape);
        Self {
            order: 0.0,
            shape,
            spanning: bursts.spanning(window),
            scale,
            flat_scale: 2.0 * arrivals * window,
            least: least_share,
            foot,
            powers: [least_share, foot, foot_power * foot],
            integral: (foot_power - 1.0) / shape,
        }
    }
}

impl Iterator for Overlaps {
    type Item = Moment;

    #[inline]
    fn next(&mut self) -> Option<Moment> {
        let Self { order, shape, spanning, scale, flat_scale, least, foot, powers, .. } = *self;
        let next_integral = (1.0 - powers[2]) / (order + 1.0 - shape);
        let above = |mass, power| Piece { mass: scale * mass, power, low: foot, high: 1.0 };
        let flat = flat_scale * (powers[1] - powers[0]) / (order + 1.0);
        let partial = [
            above(shape * self.integral, order - shape),
            above((2.0 - shape) * next_integral, order + 1.0 - shape),
            Piece { mass: flat, power: order + 1.0, low: least, high: foot },
        ];
        self.order += 1.0;
        self.integral = next_integral;
        self.powers = [powers[0] * least, powers[1] * foot, powers[2] * foot];
        Some(Moment { order, partial, spanning })
    }
}
