//! The laws that paths are drawn from, and the weight that takes a path back to the true law.

use std::sync::OnceLock;

use super::boost::Boost;
use super::canvas::Canvas;
use super::extras::Extras;
use super::grid::{Grid, zone_of};
use super::on_off::lumps::{PushLaw, earlier_windows};
use super::on_off::twists::Twisted;
use super::survey::{Survey, Window};
use crate::formula::Question;
use crate::model::on_off::push::{Push, Twist};
use crate::model::saddlepoint::Saddlepoint;
use crate::numeric::random::Random;
use crate::numeric::vector::exp_in_place;

/// A window whose Chernoff bound is this many e-folds below the answer gets no law of its own.
const HOPELESS: f64 = 20.0;
/// The share of the paths that is spread evenly over the zones, in case the formulas mislead.
const DEFENSIVE: f64 = 0.05;
/// The share of the chances that a pilot run may move.
const LEARNED: f64 = 0.7;
const MOST_TILTS_IN_A_ZONE: usize = 512;

/// An exponential tilt of the work in one window.
pub(super) struct Tilt {
    /// The window's place among the grid's times.
    index: usize,
    pub window: f64,
    pub tilt: f64,
    cumulant: f64,
    /// The on/off sources that switch by laws of their own.
    pub twists: Vec<Twist>,
    /// The parts that it leaves as they are.
    pub untilted: Vec<usize>,
}

impl Tilt {
    /// The tilt of all the traffic at a saddlepoint.
    fn new(index: usize, window: f64, point: Saddlepoint) -> Self {
        let tilt = point.tilt;
        let cumulant = point.cumulant.value;
        Self { index, window, tilt, cumulant, twists: Vec::new(), untilted: Vec::new() }
    }
}

/// The law of one path.
pub(super) enum Law<'a> {
    Tilted(usize, &'a Tilt),
    Boosted(usize, &'a Extras),
    Pushed(Push),
}

pub(super) struct Mixture {
    pub tilts: Vec<Tilt>,
    boosts: Vec<(Boost, OnceLock<Extras>)>,
    /// Tilts of on/off sources in earlier windows, with the edges at which those start and end.
    pushes: Vec<(PushLaw, [usize; 2])>,
    /// For each law, tilts first: its group of like laws, and its chance before any pilot run.
    groups: Vec<usize>,
    prior: Vec<f64>,
    ln_chances: Vec<f64>,
    totals: Vec<f64>,
}

impl Mixture {
    pub(super) fn new(question: &Question, survey: &Survey, grid: &Grid) -> Self {
        let (tilts, mut tails) = tilts_with_tails(question, survey, grid);
        let boosts = survey.windows.iter().flat_map(|window| &window.boosts);
        let boosts: Vec<_> = boosts
            .filter(|boost| boost.ln_tail > survey.ln_reference - HOPELESS)
            .map(|&boost| (boost, OnceLock::new()))
            .collect();
        tails.extend(boosts.iter().map(|(boost, _)| boost.ln_tail + 1.0));
        let edge = |time: f64| grid.edges.partition_point(|&edge| edge < time);
        let limits = (grid.horizon(), survey.ln_reference);
        let pushes = earlier_windows(question, limits, |time| grid.edges[edge(time)] == time);
        let with_edges = |law: PushLaw| (law, [edge(law.push.start), edge(law.push.end)]);
        let pushes: Vec<_> = pushes.into_iter().map(with_edges).collect();
        tails.extend(pushes.iter().map(|(law, _)| law.ln_tail));
        // Each zone has two groups: its tilts, and its other laws. A window that ends a
        // zone is in it.
        let group = |window: f64| 2 * zone_of(window * (1.0 - 1e-12));
        let groups = tilts.iter().map(|tilt| group(tilt.window));
        let boost_ends = boosts.iter().map(|(boost, _)| boost.window);
        let ends = boost_ends.chain(pushes.iter().map(|(law, _)| law.push.end));
        let groups: Vec<_> = groups.chain(ends.map(|end| group(end) + 1)).collect();

        let highest = tails.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let likely = normalised(tails.iter().map(|tail| (tail - highest).exp()));
        let sizes = group_sums(&groups, std::iter::repeat(1.0));
        let even = normalised(groups.iter().map(|&group| sizes[group].recip()));
        let prior = blend(&even, DEFENSIVE, &likely);
        let mut mixture =
            Self { tilts, boosts, pushes, groups, prior, ln_chances: vec![], totals: vec![] };
        mixture.set_chances(&mixture.prior.clone());
        mixture
    }

    /// The true law alone.
    pub(super) fn plain() -> Self {
        Self {
            tilts: vec![Tilt {
                index: 0,
                window: 1.0,
                tilt: 0.0,
                cumulant: 0.0,
                twists: vec![],
                untilted: vec![],
            }],
            boosts: Vec::new(),
            pushes: Vec::new(),
            groups: vec![0],
            prior: vec![1.0],
            ln_chances: vec![0.0],
            totals: vec![1.0],
        }
    }

    fn set_chances(&mut self, chances: &[f64]) {
        self.ln_chances = chances.iter().map(|chance| chance.ln()).collect();
        self.totals.clear();
        for chance in chances {
            self.totals.push(chance + self.totals.last().unwrap_or(&0.0));
        }
    }

    pub(super) fn len(&self) -> usize {
        self.prior.len()
    }

    pub(super) fn has_boosts(&self) -> bool {
        !self.boosts.is_empty() || !self.pushes.is_empty()
    }

    /// For each zone, the shortest burst starting there that some boost counts.
    pub(super) fn long_from(&self, grid: &Grid) -> Vec<f64> {
        let shortest = |start: f64| {
            let later = self.boosts.iter().filter(|(boost, _)| boost.window > start);
            later.map(|(boost, _)| boost.shortest()).fold(f64::INFINITY, f64::min)
        };
        grid.zones.iter().map(|zone| shortest(zone.start)).take_while(|d| d.is_finite()).collect()
    }

    /// Moves the chances toward the groups that a pilot run credits with the answer.
    pub(super) fn learn(&mut self, credit: &[f64]) {
        let earned = group_sums(&self.groups, credit.iter().copied());
        let expected = group_sums(&self.groups, self.prior.iter().copied());
        if earned.iter().any(|&credit| credit > 0.0) {
            let laws = self.groups.iter().zip(&self.prior);
            let learned = normalised(laws.map(|(&g, prior)| prior * earned[g] / expected[g]));
            self.set_chances(&blend(&learned, LEARNED, &self.prior));
        }
    }

    pub(super) fn pick(&self, random: &mut Random) -> Law<'_> {
        let index = random.pick(&self.totals);
        match index.checked_sub(self.tilts.len()) {
            None => Law::Tilted(index, &self.tilts[index]),
            Some(index) if index >= self.boosts.len() => {
                let (law, _) = &self.pushes[index - self.boosts.len()];
                Law::Pushed(law.push)
            }
            Some(index) => {
                let (boost, extras) = &self.boosts[index];
                Law::Boosted(boost.part, extras.get_or_init(|| boost.extras()))
            }
        }
    }

    /// The logarithm of a path's weight. `shares` gets each law's share of its likelihood.
    pub(super) fn ln_weight(&self, path: &Canvas, shares: &mut Vec<f64>) -> f64 {
        let tilted = self.tilts.iter().map(|t| {
            let untilted: f64 = t.untilted.iter().map(|&part| path.by_part[part][t.index]).sum();
            t.tilt * (path.levels[t.index] - untilted) - t.cumulant
                + path.periods.ln_likelihood_ratio(t.window, &t.twists)
        });
        let boosted = self.boosts.iter().map(|(boost, _)| boost.ln_likelihood_ratio(&path.long));
        let pushed = self.pushes.iter();
        let pushed =
            pushed.map(|(law, [a, b])| law.ln_likelihood_ratio(path.jobs[*b] - path.jobs[*a]));
        shares.clear();
        shares.extend(tilted.chain(boosted).chain(pushed));
        for (ratio, chance) in shares.iter_mut().zip(&self.ln_chances) {
            *ratio += chance;
        }
        // Taken relative to the largest, the exponentials cannot overflow.
        let highest = shares.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        for share in shares.iter_mut() {
            *share -= highest;
        }
        exp_in_place(shares);
        let sum: f64 = shares.iter().sum();
        for share in shares.iter_mut() {
            *share /= sum;
        }
        -highest - sum.ln()
    }
}

/// The tilts in the order of their windows, and a guess at the logarithm of what each finds.
fn tilts_with_tails(question: &Question, survey: &Survey, grid: &Grid) -> (Vec<Tilt>, Vec<f64>) {
    let mut tilts = Vec::new();
    let mut tails = Vec::new();
    let hopeful = |window: &Window| window.point.exponent() < HOPELESS - survey.ln_reference;
    for (zone, (window, share)) in grid.zones.iter().zip(survey.zones()) {
        // Close enough together that a path which crosses between them nearly crosses at one.
        let too_far = |stride: usize| {
            let step = stride as f64 * zone.width;
            let (wander, sharp) = window.missed(question.traffic, step);
            wander.max(2.0 * sharp).max(6.0 * step / zone.end) * share.powf(0.25) > 0.5
        };
        let mut stride = (zone.cells.len() / 2).max(1);
        while stride > zone.cells.len().div_ceil(MOST_TILTS_IN_A_ZONE) && too_far(stride) {
            stride /= 2;
        }
        // The strides count back from the zone's end, so that its last window is always tried.
        let first = tilts.len();
        for index in zone.cells.clone().rev().step_by(stride) {
            let window = Window::new(question, grid.times()[index]);
            if !hopeful(&window) {
                continue;
            }
            let tilted = |point| Tilt::new(index, window.time, point);
            tilts.push(tilted(window.point));
            tails.push(window.ln_low);
            if let Some(partial) = window.partial_tilt
                && partial.ln_tail > survey.ln_reference - HOPELESS
            {
                tilts.push(Tilt { untilted: partial.parts, ..tilted(partial.point) });
                tails.push(partial.ln_tail);
            }
            for law in window.twisted.into_iter().filter(|law| law.matters(survey.ln_reference)) {
                let Twisted { tilt, twists, cumulant, ln_tail } = law;
                tilts.push(Tilt { tilt, cumulant, twists, ..tilted(window.point) });
                tails.push(ln_tail);
            }
        }
        tilts[first..].reverse();
        tails[first..].reverse();
    }
    if tilts.is_empty() {
        // The peak is so sharp that it fell between the tilts.
        let index = grid.cell_of(survey.likeliest().time - 0.5);
        let Window { time, point, ln_low, .. } = Window::new(question, grid.times()[index]);
        tilts.push(Tilt::new(index, time, point));
        tails.push(ln_low);
    }
    (tilts, tails)
}

fn normalised(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let values: Vec<f64> = values.collect();
    let sum: f64 = values.iter().sum();
    values.into_iter().map(|value| value / sum).collect()
}

fn blend(one: &[f64], share: f64, other: &[f64]) -> Vec<f64> {
    one.iter().zip(other).map(|(one, other)| share * one + (1.0 - share) * other).collect()
}

fn group_sums(groups: &[usize], values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sums = vec![0.0; groups.iter().max().map_or(0, |last| last + 1)];
    for (&group, value) in groups.iter().zip(values) {
        sums[group] += value;
    }
    sums
}
