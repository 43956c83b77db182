//! The laws that walks at an exponential server are drawn from, and the weight that takes a walk
//! back to the true law.

use super::lumps::{PushLaw, earlier_windows};
use crate::formula::Question;
use crate::model::on_off::walker::Push;
use crate::numeric::random::Random;
use crate::simulate::survey::{Survey, Window};

/// A window whose Chernoff bound is this many e-folds below the answer gets no law of its own.
const HOPELESS: f64 = 12.0;
/// The shares of the paths that go to the true law, and evenly to the groups, in case the formulas
/// mislead.
const DEFENSIVE: (f64, f64) = (0.02, 0.08);
/// The share of the chances that a pilot run may move.
const LEARNED: f64 = 0.7;
/// A law's walks are given up at this multiple of the end of its window.
const REACH: f64 = 2.0;

struct Law {
    law: PushLaw,
    /// The marks at which its push starts and ends, and at which its walks are given up.
    marks: [usize; 3],
    group: usize,
    prior: f64,
    ln_chance: f64,
}

pub(super) struct Pushes {
    /// The times at which a walk's level is noted, from zero to the longest window.
    pub marks: Vec<f64>,
    /// The true law comes first. It never gives a walk up.
    laws: Vec<Law>,
    totals: Vec<f64>,
}

impl Pushes {
    pub(super) fn new(question: &Question, survey: &Survey) -> Self {
        let mut laws = windows(question, survey);
        laws.extend(earlier_windows(question, (survey.horizon(), survey.ln_reference), |_| true));
        Self::of(laws, survey.horizon())
    }

    /// The true law alone.
    pub(super) fn plain(horizon: f64) -> Self {
        Self::of(Vec::new(), horizon)
    }

    fn of(tilted: Vec<PushLaw>, horizon: f64) -> Self {
        let mut marks: Vec<f64> = tilted.iter().flat_map(|l| [l.push.start, l.push.end]).collect();
        marks.extend([0.0, horizon]);
        marks.sort_by(f64::total_cmp);
        marks.dedup();
        let mark = |time: f64| marks.partition_point(|&mark| mark < time);
        let group = |push: Push| 1 + 2 * push.end.log2() as usize + usize::from(push.start > 0.0);
        let mut sizes = vec![0.0; tilted.iter().map(|l| group(l.push) + 1).max().unwrap_or(0)];
        tilted.iter().for_each(|law| sizes[group(law.push)] += 1.0);
        let groups = sizes.iter().filter(|&&size| size > 0.0).count() as f64;
        let highest = tilted.iter().map(|law| law.ln_tail).fold(f64::NEG_INFINITY, f64::max);
        let sum: f64 = tilted.iter().map(|law| (law.ln_tail - highest).exp()).sum();

        let mut laws = vec![Law {
            law: PushLaw { push: Push::default(), cumulant: 0.0, ln_tail: 0.0 },
            marks: [0, 0, usize::MAX],
            group: 0,
            prior: if tilted.is_empty() { 1.0 } else { DEFENSIVE.0 + highest.exp().min(1.0) },
            ln_chance: 0.0,
        }];
        laws.extend(tilted.iter().map(|&law| {
            let (Push { start, end, .. }, group) = (law.push, group(law.push));
            let prior = DEFENSIVE.1 / groups / sizes[group] + (law.ln_tail - highest).exp() / sum;
            let marks = [start, end, horizon.min(REACH * end)].map(mark);
            Law { law, marks, group, prior, ln_chance: 0.0 }
        }));
        let sum: f64 = laws.iter().map(|law| law.prior).sum();
        laws.iter_mut().for_each(|law| law.prior /= sum);
        let mut pushes = Self { marks, laws, totals: Vec::new() };
        pushes.set_chances(|law| law.prior);
        pushes
    }

    fn set_chances(&mut self, chance: impl Fn(&Law) -> f64) {
        self.totals.clear();
        for law in &mut self.laws {
            law.ln_chance = chance(law).ln();
            self.totals.push(chance(law) + self.totals.last().unwrap_or(&0.0));
        }
    }

    pub(super) fn groups(&self) -> usize {
        self.laws.iter().map(|law| law.group + 1).max().unwrap_or(0)
    }

    /// Moves the chances toward the groups that a pilot run credits with the answer.
    pub(super) fn learn(&mut self, credit: &[f64]) {
        let (earned, mut expected) = (credit.iter().sum::<f64>(), vec![0.0; credit.len()]);
        self.laws.iter().for_each(|law| expected[law.group] += law.prior);
        if earned > 0.0 {
            let gain = |law: &Law| credit[law.group] / earned / expected[law.group];
            self.set_chances(|law| law.prior * (1.0 - LEARNED + LEARNED * gain(law)));
        }
    }

    /// A push, and the mark at which its walk is given up.
    pub(super) fn pick(&self, random: &mut Random) -> (Push, usize) {
        let law = &self.laws[random.pick(&self.totals)];
        (law.law.push, law.marks[2])
    }

    /// The logarithm of the weight of a walk with these centred levels at the marks, which met the
    /// top just before the mark `met`. `shares` gets each group's share of its likelihood.
    pub(super) fn ln_weight(&self, levels: &[f64], met: usize, shares: &mut [f64]) -> f64 {
        let able = self.laws.iter().filter(|law| met <= law.marks[2]).map(|law| {
            let work = levels[law.marks[1]] - levels[law.marks[0]];
            (law.group, law.ln_chance + law.law.ln_likelihood_ratio(work))
        });
        let highest = able.clone().map(|(_, ratio)| ratio).fold(f64::NEG_INFINITY, f64::max);
        shares.fill(0.0);
        for (group, ratio) in able.filter(|&(_, ratio)| ratio > highest - 25.0) {
            shares[group] += (ratio - highest).exp();
        }
        let sum: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= sum);
        -highest - sum.ln()
    }
}

/// Tilts of windows that reach to the present, so close together that a walk which meets the top
/// between two of them nearly meets it at one.
fn windows(question: &Question, survey: &Survey) -> Vec<PushLaw> {
    let (mut laws, mut last, horizon) = (Vec::new(), 0.0f64, survey.horizon());
    let hopeless = |window: &Window| window.point.exponent() - HOPELESS + survey.ln_reference;
    let mut exponent = 1.0f64;
    while last < horizon {
        // Steps that are powers of two put these windows on the same marks as the earlier ones.
        let step = (last * (2.0 / exponent).min(0.25)).max(1.0).log2().floor().exp2();
        let end = horizon.min(((last / step).floor() + 1.0) * step);
        let window = Window::new(question, end);
        let (tilt, cumulant) = (window.point.tilt, window.point.cumulant.value);
        if tilt > 0.0 && hopeless(&window) < 0.0 {
            let ln_tail = window.ln_low + (8.0 * step / end).ln();
            laws.push(PushLaw { push: Push { start: 0.0, end, tilt }, cumulant, ln_tail });
        }
        (last, exponent) = (end, (window.point.exponent() / hopeless(&window).max(1.0)).max(1.0));
    }
    laws
}
