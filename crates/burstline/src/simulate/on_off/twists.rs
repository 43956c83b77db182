//! Laws for windows in which a few rare on-periods take over the exponential tilt.
//!
//! A rare source that sends much holds the tilt down: past a point, its cumulant explodes. That
//! hides two ways to overflow, either of which may be nearly all of the answer.
//!
//! The other traffic may do it with less help. So such sources are held at their tilt, and the rest
//! is tilted further, level by level. Or one short on-period may do it, anywhere in the window,
//! where the tilt seldom draws any and then a far too long one. So such periods are made common.

use crate::formula::Question;
use crate::model::on_off::walker::{Twist, Walker};
use crate::model::on_off::{Source, Sources, Switch};
use crate::model::saddlepoint::Saddlepoint;
use crate::model::{Part, Traffic};

/// A kind explodes when its work grows this many times faster than the tilt, in proportion.
const EXPLOSIVE: f64 = 3.0;
/// Explosive kinds take over with this share of the variance, unless they bring this many lumps.
const LEAST_SHARE: f64 = 0.3;
const MOST_LUMPS: f64 = 12.0;
const MOST_LEVELS: usize = 4;
/// A law whose guess is this many e-folds below the answer is left out.
const HOPELESS: f64 = 10.0;

/// A tilt of one window, under which some kinds of source switch by laws of their own.
#[derive(Debug, Clone)]
pub(in crate::simulate) struct Twisted {
    pub tilt: f64,
    /// In the order of their kinds.
    pub twists: Vec<Twist>,
    pub cumulant: f64,
    /// A guess at the logarithm of the part of the answer that it finds.
    pub ln_tail: f64,
}

impl Twisted {
    /// Whether it may find a part worth having of an answer of about exp(`ln_reference`).
    pub(in crate::simulate) fn matters(&self, ln_reference: f64) -> bool {
        self.ln_tail > ln_reference - HOPELESS
    }
}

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

/// The twisted laws of a window with this saddlepoint, and a guess at the logarithm of what the
/// plain tilt finds. It is `None` if no source takes that tilt over.
pub(in crate::simulate) fn twisted(
    question: &Question,
    window: f64,
    point: &Saddlepoint,
) -> Option<(Vec<Twisted>, f64)> {
    let sources = question.traffic.parts.iter().find_map(|part| part.on_off())?;
    let mut level = Level { traffic: question.traffic, sources, window, held: Vec::new() };
    let mut takeover = level.takeover(point)?;
    let plain = takeover.ln_tail(point);
    let (mut laws, mut point, mut ln_held) = (Vec::new(), *point, 0.0);
    for _ in 0..MOST_LEVELS {
        if takeover.lumps() < 0.5 {
            laws.extend(level.boosted(&point, ln_held));
        }
        // The held sources are counted on for as many whole lumps as the tilt gives them.
        let brought = takeover.lumps().floor() * takeover.size;
        ln_held -= (point.tilt * brought - takeover.cumulant).max(0.0);
        let reward = |kind: usize| sources.kinds[kind].peak * point.tilt.exp_m1();
        level.held.extend(takeover.kinds.iter().map(|&kind| Twist::new(kind, reward(kind), 1.0)));
        let (rest, excess) = (level.rest(&level.held), point.excess - brought);
        if excess <= 0.0 || rest.variance(window) <= 0.0 {
            break;
        }
        point = Saddlepoint::at(&rest, window, Saddlepoint::solve(&rest, window, excess).tilt);
        if !(0.99..1.01).contains(&(point.excess / excess)) {
            break;
        }
        let next = level.takeover(&point);
        let ln_tail = next.as_ref().map_or_else(|| point.ln_tail(), |next| next.ln_tail(&point));
        laws.push(level.law(point.tilt, level.held.clone(), ln_held + ln_tail));
        let Some(next) = next else { break };
        takeover = next;
    }
    laws.retain(|law| law.cumulant.is_finite() && law.ln_tail.is_finite());
    Some((laws, plain))
}

/// The kinds that have taken a tilt over, with the work, the lumps and the cumulant that it gives them.
struct Takeover {
    kinds: Vec<usize>,
    work: f64,
    size: f64,
    cumulant: f64,
}

impl Takeover {
    fn lumps(&self) -> f64 {
        self.work / self.size
    }

    /// The saddlepoint's tail, but at the price of a whole lump where it counts on a part of one.
    fn ln_tail(&self, point: &Saddlepoint) -> f64 {
        match self.lumps() < 1.0 {
            true => -point.exponent() - point.tilt * (self.size - self.work) - 1.0,
            false => point.ln_tail(),
        }
    }
}

/// A window's traffic, with some kinds held.
struct Level<'a> {
    traffic: &'a Traffic,
    sources: &'a Sources,
    window: f64,
    held: Vec<Twist>,
}

impl Level<'_> {
    fn free(&self, twists: &[Twist]) -> impl Iterator<Item = (usize, &Source)> {
        let mut is_free = vec![true; self.sources.kinds.len()];
        twists.iter().for_each(|twist| is_free[twist.kind] = false);
        self.sources.kinds.iter().enumerate().filter(move |&(index, _)| is_free[index])
    }

    /// The traffic without these kinds.
    fn rest(&self, twists: &[Twist]) -> Traffic {
        let kinds = self.free(twists).map(|(_, kind)| *kind).collect();
        let own = Sources { service_noise: self.sources.service_noise, ..Sources::new(kinds) };
        let others = self.traffic.parts.iter().filter(|part| part.on_off().is_none()).cloned();
        Traffic { parts: others.chain([Part::OnOff(own)]).collect(), ..*self.traffic }
    }

    fn takeover(&self, point: &Saddlepoint) -> Option<Takeover> {
        let (gain, growth) = (point.tilt.exp_m1(), point.tilt.exp());
        let explosive = self.free(&self.held).filter_map(|(index, kind)| {
            let share = kind.switch.cumulant(gain * kind.peak * self.window, self.window);
            let full = kind.peak * self.window * growth;
            let (step, off) =
                (share.curvature / share.slope * full, 1.0 - kind.switch.share_on() - share.slope);
            let (work, cumulant) = (kind.count * share.slope * full, kind.count * share.value);
            (point.tilt * step > EXPLOSIVE && off > 1e-6)
                .then_some((index, [work, work * step, step / off, cumulant]))
        });
        let explosive: Vec<(usize, [f64; 4])> = explosive.collect();
        let variance: f64 = explosive.iter().map(|(_, own)| own[1]).sum();
        let size = explosive.iter().map(|(_, own)| own[1] / variance * own[2]).sum();
        let mut found = Takeover { kinds: Vec::new(), work: 0.0, size, cumulant: 0.0 };
        // Smaller lumps are left to the next level.
        for (index, own) in explosive.into_iter().filter(|(_, own)| own[2] > 0.7 * size) {
            found.kinds.push(index);
            (found.work, found.cumulant) = (found.work + own[0], found.cumulant + own[3]);
        }
        let takes_over = variance > LEAST_SHARE * point.cumulant.curvature;
        (takes_over && found.lumps() < MOST_LUMPS).then_some(found)
    }

    /// The law that draws about one short on-period, of about the length that overflows the window.
    fn boosted(&self, point: &Saddlepoint, ln_held: f64) -> Option<Twisted> {
        let length = |kind: &Source| point.excess / (kind.peak * point.tilt.exp());
        let periods = |kind: &Source| kind.count * kind.switch.cycles() * self.window;
        let ln_tail = |kind: &Source| {
            periods(kind).ln() - point.excess * (kind.switch.down / kind.peak).ln_1p()
        };
        let is_short = |kind: &Source| length(kind).max(0.5 / kind.switch.down) < self.window / 4.0;
        let able = self.free(&self.held).filter(|(_, kind)| is_short(kind) && periods(kind) < 0.3);
        let able: Vec<_> = able.map(|(index, kind)| (index, kind, ln_tail(kind))).collect();
        let highest = able.iter().map(|one| one.2).reduce(f64::max)?;
        let ln_sum = highest + able.iter().map(|one| (one.2 - highest).exp()).sum::<f64>().ln();
        let twists =
            able.into_iter().filter(|one| one.2 > ln_sum - 12.0).map(|(index, kind, own)| {
                let down = kind.switch.down.min(length(kind).recip());
                let gain = (own - ln_sum).exp() / periods(kind) * down / kind.switch.down;
                Twist::new(index, kind.switch.down - down, gain.max(1.0))
            });
        let twists = self.held.iter().copied().chain(twists).collect();
        Some(self.law(point.tilt, twists, ln_held + ln_sum))
    }

    fn law(&self, tilt: f64, mut twists: Vec<Twist>, ln_tail: f64) -> Twisted {
        let window = self.window;
        let mut cumulant = self.rest(&twists).cumulant(tilt, window).value;
        twists.sort_by_key(|twist| twist.kind);
        for twist in &mut twists {
            let kind = &self.sources.kinds[twist.kind];
            let boosted = Switch { up: twist.gain * kind.switch.up, ..kind.switch };
            let (extra, reward) = (boosted.up - kind.switch.up, twist.reward);
            twist.weights = [extra + reward - kind.peak * tilt.exp_m1(), twist.gain.ln()];
            let drift = extra + reward * boosted.share_on() - tilt * kind.mean();
            let start = (extra / kind.switch.rate()).ln_1p();
            cumulant += kind.count
                * (start + drift * window + boosted.cumulant(reward * window, window).value);
        }
        Twisted { tilt, twists, cumulant, ln_tail }
    }
}
