//! The law of the drift that all the weeks ahead share: Student's t with four degrees of freedom,
//! whose tails are like those of real traffic's surprises.

use std::sync::LazyLock;

use crate::numeric::special::student_point;

const DEGREES_OF_FREEDOM: f64 = 4.0;
/// The law is summed in cells of this width in the logarithm of the odds,
const CELL: f64 = 0.1;
/// so many on each side of its middle. That reaches past a confidence of 99.9 %.
const CELLS: i32 = 80;

/// A value of the drift in units of its scale, and the chance that it stands for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub value: f64,
    pub chance: f64,
}

/// The highest first.
pub(super) static NODES: LazyLock<Vec<Node>> = LazyLock::new(|| {
    let below = |cells: f64| 1.0 / (1.0 + (-CELL * cells).exp());
    let node = |cell: i32| {
        let upper = if cell == CELLS - 1 { 1.0 } else { below(f64::from(cell + 1)) };
        let lower = if cell == -CELLS { 0.0 } else { below(f64::from(cell)) };
        Node { value: point(below(f64::from(cell) + 0.5)), chance: upper - lower }
    };
    (-CELLS..CELLS).rev().map(node).collect()
});

/// The value that the drift stays below with this chance.
pub(super) fn point(chance: f64) -> f64 {
    student_point(DEGREES_OF_FREEDOM, chance)
}

/// The chance that it stays below this value, and its density there.
pub(super) fn chance_and_density(value: f64) -> (f64, f64) {
    let spread = value * value + DEGREES_OF_FREEDOM;
    let per_root = spread.sqrt().recip();
    (0.5 + 0.5 * value * (spread + 2.0) * per_root.powi(3), 12.0 * per_root.powi(5))
}
