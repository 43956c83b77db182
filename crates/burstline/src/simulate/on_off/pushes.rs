//! The laws that walks at an exponential server are drawn from, and the weight that takes a walk
//! back to the true law.

use super::lumps::{PushLaw, earlier_windows};
use super::record::Record;
use super::twists::Twisted;
use crate::formula::Question;
use crate::model::on_off::push::{Push, Twist};
use crate::numeric::random::Random;
use crate::simulate::survey::{Survey, Window};

/// A window whose Chernoff bound is this many e-folds below the answer gets no law of its own.
const HOPELESS: f64 = 12.0;
/// The share of the paths that goes to the true law, in case the formulas mislead.
const FOR_TRUE_LAW: f64 = 0.02;
/// The share that goes evenly to the groups, for the same reason.
const AMONG_GROUPS: f64 = 0.08;
/// The sorts of law, and the share of the paths that is split evenly among them. One sort's guesses
/// may be far too high, as they overlap from window to window, and must not starve another.
const SORTS: usize = 4;
const AMONG_SORTS: f64 = 0.3;
/// The share of the chances that a pilot run may move.
const LEARNED: f64 = 0.7;
/// A law's walks are given up at this multiple of the end of its window.
const REACH: f64 = 2.0;

struct Law {
    law: PushLaw,
    twists: Vec<Twist>,
    /// The marks at which its push starts and ends, and at which its walks are given up.
    marks: [usize; 3],
    group: usize,
    prior: f64,
    ln_chance: f64,
}

pub(super) struct Pushes {
    /// The times at which a walk's level is noted, from zero to the longest window.
    pub marks: Vec<f64>,
    /// Those of them at which a twisted law ends.
    pub recorded: Vec<f64>,
    /// The true law comes first. It never gives a walk up.
    laws: Vec<Law>,
    totals: Vec<f64>,
}

impl Pushes {
    pub(super) fn new(question: &Question, survey: &Survey) -> Self {
        let mut laws = windows(question, survey);
        let earlier = earlier_windows(question, (survey.horizon(), survey.ln_reference), |_| true);
        laws.extend(earlier.into_iter().map(|law| (law, Vec::new())));
        Self::of(laws, survey.horizon())
    }

    /// The true law alone.
    pub(super) fn plain(horizon: f64) -> Self {
        Self::of(Vec::new(), horizon)
    }

    fn of(laws: Vec<(PushLaw, Vec<Twist>)>, horizon: f64) -> Self {
        let twisted = laws.iter().filter(|(_, twists)| !twists.is_empty());
        let mut recorded: Vec<f64> = twisted.map(|(law, _)| law.push.end).collect();
        recorded.dedup();
        let groups_of: Vec<usize> =
            laws.iter().map(|(law, twists)| group(law.push, twists)).collect();
        let (tilted, twists): (Vec<PushLaw>, Vec<Vec<Twist>>) = laws.into_iter().unzip();
        let mut marks: Vec<f64> = tilted.iter().flat_map(|l| [l.push.start, l.push.end]).collect();
        marks.extend([0.0, horizon]);
        marks.sort_by(f64::total_cmp);
        marks.dedup();
        let mark = |time: f64| marks.partition_point(|&mark| mark < time);
        let mut sizes = vec![0.0; groups_of.iter().max().map_or(0, |last| last + 1)];
        for &group in &groups_of {
            sizes[group] += 1.0;
        }
        let groups = sizes.iter().filter(|&&size| size > 0.0).count() as f64;
        let highest = tilted.iter().map(|law| law.ln_tail).fold(f64::NEG_INFINITY, f64::max);
        let guess = |law: &PushLaw| (law.ln_tail - highest).exp().max(f64::MIN_POSITIVE);
        let mut of_sort = [0.0; SORTS];
        for (law, group) in tilted.iter().zip(&groups_of) {
            of_sort[group % SORTS] += guess(law);
        }
        let sum: f64 = of_sort.iter().sum();
        let sorts = of_sort.iter().filter(|&&sum| sum > 0.0).count() as f64;
        let even = if recorded.is_empty() { 0.0 } else { AMONG_SORTS };

        let mut laws = vec![Law {
            law: PushLaw { push: Push::default(), cumulant: 0.0, ln_tail: 0.0 },
            twists: Vec::new(),
            marks: [0, 0, usize::MAX],
            group: 0,
            prior: if tilted.is_empty() { 1.0 } else { FOR_TRUE_LAW + highest.exp().min(1.0) },
            ln_chance: 0.0,
        }];
        for ((law, twists), group) in tilted.into_iter().zip(twists).zip(groups_of) {
            let Push { start, end, .. } = law.push;
            let prior = AMONG_GROUPS / groups / sizes[group]
                + guess(&law) * (1.0 - even) / sum
                + guess(&law) / of_sort[group % SORTS] * even / sorts;
            let marks = [start, end, horizon.min(REACH * end)].map(mark);
            laws.push(Law { law, twists, marks, group, prior, ln_chance: 0.0 });
        }
        let sum: f64 = laws.iter().map(|law| law.prior).sum();
        for law in &mut laws {
            law.prior /= sum;
        }
        let mut pushes = Self { marks, recorded, laws, totals: Vec::new() };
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
        let earned = credit.iter().sum::<f64>();
        let mut expected = vec![0.0; credit.len()];
        for law in &self.laws {
            expected[law.group] += law.prior;
        }
        if earned > 0.0 {
            let gain = |law: &Law| credit[law.group] / earned / expected[law.group];
            self.set_chances(|law| law.prior * (1.0 - LEARNED + LEARNED * gain(law)));
        }
    }

    /// A push, and the mark at which its walk is given up.
    pub(super) fn pick(&self, random: &mut Random) -> ((Push, &[Twist]), usize) {
        let law = &self.laws[random.pick(&self.totals)];
        ((law.law.push, &law.twists), law.marks[2])
    }

    /// The logarithm of the weight of a walk with these centred levels at the marks, which met the
    /// top just before the mark `met`. `shares` gets each group's share of its likelihood.
    pub(super) fn ln_weight(
        &self,
        (levels, record): &(Vec<f64>, Record),
        met: usize,
        shares: &mut [f64],
    ) -> f64 {
        // A law that would have given the walk up by then cannot have drawn it.
        let able = self.laws.iter().filter(|law| met <= law.marks[2]).map(|law| {
            let work = levels[law.marks[1]] - levels[law.marks[0]];
            let twist = record.ln_likelihood_ratio(law.law.push.end, &law.twists);
            (law.group, law.ln_chance + law.law.ln_likelihood_ratio(work) + twist)
        });
        let able: Vec<(usize, f64)> = able.collect();
        let highest = able.iter().map(|&(_, ratio)| ratio).fold(f64::NEG_INFINITY, f64::max);
        shares.fill(0.0);
        for (group, ratio) in able.into_iter().filter(|&(_, ratio)| ratio > highest - 25.0) {
            shares[group] += (ratio - highest).exp();
        }
        let sum: f64 = shares.iter().sum();
        for share in shares.iter_mut() {
            *share /= sum;
        }
        -highest - sum.ln()
    }
}

/// Laws that end in one octave and are of one sort share a group. Group 0 is the true law's.
fn group(push: Push, twists: &[Twist]) -> usize {
    let sort = match twists.iter().map(|twist| twist.gain).reduce(f64::max) {
        None => usize::from(push.start > 0.0),
        Some(gain) => 2 + usize::from(gain > 1.0),
    };
    1 + SORTS * push.end.log2() as usize + sort
}

/// Tilts of windows that reach to the present, so close together that a walk which meets the top
/// between two of them nearly meets it at one.
fn windows(question: &Question, survey: &Survey) -> Vec<(PushLaw, Vec<Twist>)> {
    let mut laws = Vec::new();
    let mut last = 0.0f64;
    let horizon = survey.horizon();
    let hopeless = |window: &Window| window.point.exponent() - HOPELESS + survey.ln_reference;
    let mut exponent = 1.0f64;
    while last < horizon {
        // Steps that are powers of two put these windows on the same marks as the earlier ones.
        let step = (last * (2.0 / exponent).min(0.25)).max(1.0).log2().floor().exp2();
        let end = horizon.min(((last / step).floor() + 1.0) * step);
        let window = Window::new(question, end);
        let tilt = window.point.tilt;
        let cumulant = window.point.cumulant.value;
        last = end;
        exponent = (window.point.exponent() / hopeless(&window).max(1.0)).max(1.0);
        if tilt > 0.0 && hopeless(&window) < 0.0 {
            let plain = Twisted { tilt, twists: Vec::new(), cumulant, ln_tail: window.ln_low };
            let twisted = window.twisted.into_iter().filter(|law| law.matters(survey.ln_reference));
            for Twisted { tilt, twists, cumulant, ln_tail } in twisted.chain([plain]) {
                exponent = exponent.max(tilt * question.excess(end) - cumulant);
                let push = Push { start: 0.0, end, tilt };
                let ln_tail = ln_tail + (8.0 * step / end).ln();
                laws.push((PushLaw { push, cumulant, ln_tail }, twists));
            }
        }
    }
    laws
}
