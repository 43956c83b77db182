//! What twisted laws need to know of a path.

use crate::model::on_off::push::Twist;
use crate::model::on_off::walker::Walker;

/// For each of some windows and each kind, its time on and its number of on-periods in one path.
#[derive(Debug, Default)]
pub(in crate::simulate) struct Record {
    windows: Vec<f64>,
    kinds: usize,
    totals: Vec<[f64; 2]>,
}

impl Record {
    pub(super) fn clear(&mut self, windows: &[f64], kinds: usize) {
        windows.clone_into(&mut self.windows);
        self.kinds = kinds;
        self.totals.clear();
        self.totals.resize(windows.len() * kinds, [0.0; 2]);
    }

    /// Notes a source that has come to the end of a window.
    pub(super) fn note(&mut self, window: usize, kind: usize, walker: &Walker) {
        let total = &mut self.totals[window * self.kinds + kind];
        *total = [total[0] + walker.time_on, total[1] + walker.periods];
    }

    /// What these twists of a window add to the logarithm of the tilt's likelihood ratio.
    pub(in crate::simulate) fn ln_likelihood_ratio(&self, window: f64, twists: &[Twist]) -> f64 {
        if twists.is_empty() {
            return 0.0;
        }
        let row = &self.totals[self.windows.partition_point(|&end| end < window) * self.kinds..];
        let term = |t: &Twist| row[t.kind][0] * t.weights[0] + row[t.kind][1] * t.weights[1];
        twists.iter().map(term).sum()
    }
}
