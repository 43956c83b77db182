//! The few extra bursts that a tilt adds beyond its linear term.

use super::canvas::Canvas;
use crate::model::bursts::Bursts;
use crate::model::overlap::{Overlaps, Piece};
use crate::numeric::random::Random;

/// A Poisson process of bursts over a window. Its intensity is that of the ordinary bursts times a
/// power series in the share of the window that they cover.
pub(super) struct Extras {
    bursts: Bursts,
    window: f64,
    /// Pieces of the intensity. The one after the last is for bursts that span the window.
    pieces: Vec<Piece>,
    /// Running totals of the masses.
    totals: Vec<f64>,
}

impl Extras {
    /// Intensity `gain` exp(`alpha` w) on shares w above `least_share`, with `removed[n]` taken off
    /// the coefficient of w^n.
    pub(super) fn new(
        bursts: &Bursts,
        window: f64,
        least_share: f64,
        (gain, alpha): (f64, f64),
        removed: &[f64],
    ) -> Self {
        let mut pieces = Vec::new();
        let mut totals = Vec::new();
        let mut coefficient = gain;
        let mut total = 0.0;
        let mut spanning = 0.0;
        for (n, moment) in Overlaps::new(bursts, window, least_share).enumerate() {
            let kept = coefficient - removed.get(n).unwrap_or(&0.0);
            if kept > 0.0 {
                for piece in moment.partial.into_iter().filter(|piece| piece.mass > 0.0) {
                    total += kept * piece.mass;
                    pieces.push(piece);
                    totals.push(total);
                }
                spanning += kept * moment.spanning;
            }
            // The terms can grow until the order passes alpha, so a small one before that
            // says nothing.
            let negligible = kept * moment.total() <= 1e-9 * (total + spanning);
            if n >= removed.len() && moment.order > alpha && negligible {
                break;
            }
            coefficient *= alpha / (moment.order + 1.0);
        }
        totals.push(total + spanning);
        Self { bursts: *bursts, window, pieces, totals }
    }

    pub(super) fn mean_count(&self) -> f64 {
        self.totals[self.pieces.len()]
    }

    pub(super) fn draw(&self, part: usize, canvas: &mut Canvas, random: &mut Random) {
        for _ in 0..random.poisson(self.mean_count()) as u64 {
            let (start, end) = match self.pieces.get(random.pick(&self.totals)) {
                Some(piece) => self.place(piece, random),
                None => (0.0, self.bursts.draw_end_beyond(self.window, random)),
            };
            canvas.burst(part, start, end, self.bursts.rate);
        }
    }

    /// Draws a burst that covers a part of the window: within it, or over one of its ends.
    fn place(&self, piece: &Piece, random: &mut Random) -> (f64, f64) {
        let Bursts { shortest, shape, .. } = self.bursts;
        // The share is drawn by inverting the piece's power law.
        let foot = (piece.low / piece.high).powf(piece.power);
        let share = piece.high * (foot + (1.0 - foot) * random.uniform()).powf(piece.power.recip());
        let overlap = share * self.window;
        let room = (1.0 - share) * self.window;
        // Each place is weighed by its intensity: within the window, or over either end.
        let within = if overlap > shortest { shape * (1.0 - share) } else { 0.0 };
        let draw = random.uniform() * (within + 2.0 * share);
        if draw < within {
            let start = room * draw / within;
            (start, start + overlap)
        } else if draw < within + share {
            (0.0, overlap)
        } else {
            (room, room + self.bursts.draw_duration_beyond(overlap, random))
        }
    }
}
