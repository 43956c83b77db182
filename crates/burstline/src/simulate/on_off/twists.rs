//! Laws for windows in which a few rare on-periods take over the exponential tilt.
//!
//! A rare source that sends much holds the tilt down: past a point, its cumulant explodes. That
//! hides two ways to overflow, either of which may be nearly all of the answer.
//!
//! The other traffic may do it with less help. So such sources are held at their tilt, and the rest
//! is tilted further, level by level. Or one on-period may do it, anywhere in the window,
//! where the tilt seldom draws any and then a far too long one. So such periods are made common.
//!
//! The tilt that switches such sources on also keeps them on throughout, and hurries their jobs, far
//! more than overflow needs. So one more law makes them common, and asks no more of them than it must.

use crate::formula::Question;
use crate::model::on_off::push::Twist;
use crate::model::on_off::{Source, Sources, Switch};
use crate::model::saddlepoint::Saddlepoint;
use crate::model::{Part, Traffic};
use crate::numeric::search::least_where;

/// A kind explodes when its work grows this many times faster than the tilt, in proportion.
const EXPLOSIVE: f64 = 3.0;
/// Explosive kinds take over with this share of the variance, unless they bring this many lumps.
const LEAST_SHARE: f64 = 0.3;
const MOST_LUMPS: f64 = 12.0;
/// On-periods are made common only if a window has fewer than this on average.
const RARE: f64 = 0.3;
/// Jobs are hurried too much if the spare tilt gives a path's ln weight more than this variance.
const HURRIED: f64 = 0.5;
/// Higher odds of being on would only split an on-period in two.
const MOST_ODDS: f64 = 10.0;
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
    let mut laws = Vec::from_iter(level.unhurried(point, &takeover, plain));
    let mut point = *point;
    let mut ln_held = 0.0;
    for _ in 0..MOST_LEVELS {
        if takeover.lumps() < 1.0 {
            laws.extend(level.boosted(&point, ln_held));
        }
        // The held sources are counted on for as many whole lumps as the tilt gives them.
        let brought = takeover.lumps().floor() * takeover.size;
        ln_held -= (point.tilt * brought - takeover.cumulant).max(0.0);
        let reward = |kind: usize| sources.kinds[kind].peak * point.tilt.exp_m1();
        level.held.extend(takeover.kinds.iter().map(|&kind| Twist::new(kind, reward(kind), 1.0)));
        let rest = level.rest(&level.held);
        let excess = point.excess - brought;
        if excess <= 0.0 || rest.variance(window) <= 0.0 {
            break;
        }
        point = Saddlepoint::at(&rest, window, Saddlepoint::solve(&rest, window, excess).tilt);
        // The solver falls back on a Gaussian tilt where it finds none, and that would miss
        // the excess.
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
        if self.lumps() < 1.0 {
            -point.exponent() - point.tilt * (self.size - self.work) - 1.0
        } else {
            point.ln_tail()
        }
    }
}

/// What a tilt gives one kind whose cumulant explodes.
struct Explosive {
    index: usize,
    work: f64,
    variance: f64,
    /// The size of one of its lumps.
    size: f64,
    cumulant: f64,
}

/// One on-period of a rare kind that overflows the window by itself.
struct LonePeriod<'a> {
    index: usize,
    kind: &'a Source,
    /// The tilt of its jobs that brings the excess.
    tilt: f64,
    /// The logarithm of its chance.
    ln_tail: f64,
}

/// A window's traffic, with some kinds held.
struct Level<'a> {
    traffic: &'a Traffic,
    sources: &'a Sources,
    window: f64,
    held: Vec<Twist>,
}

impl<'a> Level<'a> {
    fn free(&self, twists: &[Twist]) -> impl Iterator<Item = (usize, &'a Source)> {
        let mut is_free = vec![true; self.sources.kinds.len()];
        for twist in twists {
            is_free[twist.kind] = false;
        }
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
        let gain = point.tilt.exp_m1();
        let growth = point.tilt.exp();
        let explosive = self.free(&self.held).filter_map(|(index, kind)| {
            let share = kind.switch.cumulant(gain * kind.peak * self.window, self.window);
            let full = kind.peak * self.window * growth;
            let step = share.curvature / share.slope * full;
            let off = 1.0 - kind.switch.share_on() - share.slope;
            let work = kind.count * share.slope * full;
            let cumulant = kind.count * share.value;
            let own = Explosive { index, work, variance: work * step, size: step / off, cumulant };
            (point.tilt * step > EXPLOSIVE && off > 1e-6).then_some(own)
        });
        let explosive: Vec<Explosive> = explosive.collect();
        let variance: f64 = explosive.iter().map(|own| own.variance).sum();
        let size = explosive.iter().map(|own| own.variance / variance * own.size).sum();
        let mut found = Takeover { kinds: Vec::new(), work: 0.0, size, cumulant: 0.0 };
        // Smaller lumps are left to the next level.
        for own in explosive.into_iter().filter(|own| own.size > 0.7 * size) {
            found.kinds.push(own.index);
            found.work += own.work;
            found.cumulant += own.cumulant;
        }
        let takes_over = variance > LEAST_SHARE * point.cumulant.curvature;
        (takes_over && found.lumps() < MOST_LUMPS).then_some(found)
    }

    /// The law that has a whole number of lumps, each of which leaves as much of the window
    /// uncovered as can be spared, and tilts the jobs only by what is still lacking.
    fn unhurried(&self, point: &Saddlepoint, takeover: &Takeover, ln_tail: f64) -> Option<Twisted> {
        let window = self.window;
        let growth = point.tilt.exp_m1();
        let rounding = takeover.lumps().ceil() / takeover.lumps();
        let chance_on = |(index, kind): (usize, &'a Source)| {
            let more = kind.switch.cumulant(growth * kind.peak * window, window).slope;
            let more = more * if takeover.kinds.contains(&index) { rounding } else { 1.0 };
            let on = (kind.switch.share_on() + more).min(1.0);
            (kind.count * more > 1e-3).then_some((index, kind, on))
        };
        let kinds = self.sources.kinds.iter().enumerate();
        let rare: Vec<_> =
            kinds.filter(|(_, kind)| self.periods(kind) < RARE).filter_map(chance_on).collect();
        let sum = |of: &dyn Fn(&Source, f64) -> f64| {
            rare.iter().map(|&(_, kind, on)| kind.count * of(kind, on)).sum::<f64>()
        };
        let lumps = sum(&|_, on| on);
        let jobs = sum(&|kind, on| on * kind.peak * window);
        let lacking = point.excess + sum(&|kind, _| kind.mean() * window);
        let left_out: Vec<Twist> =
            rare.iter().map(|&(index, ..)| Twist::new(index, 0.0, 1.0)).collect();
        let rest = self.rest(&left_out);
        let is_enough =
            |tilt: f64| rest.cumulant(tilt, window).slope + jobs * tilt.exp() >= lacking;
        let tilt = least_where((0.0, point.tilt), 1e-3 * point.tilt, is_enough);
        let noise = jobs + rest.cumulant(tilt, window).curvature;
        if rare.is_empty() || (lumps < 1.5 && (point.tilt - tilt).powi(2) * noise < HURRIED) {
            return None;
        }
        let spare = (jobs - lacking).max(0.0) + noise.sqrt();
        let twist = |&(index, kind, on): &(usize, &Source, f64)| {
            let Switch { down, .. } = kind.switch;
            // Each slot that an on-period lasts makes it likelier by exp of this.
            let lean = (lumps * kind.peak / spare).min(kind.peak * growth - down).max(3.0 / window);
            let ln_odds = kind.switch.share_on().ln() + lean * window + 2.0 * (down / lean).ln_1p();
            let ln_gain = (on / (1.0 - on)).min(MOST_ODDS).ln() - ln_odds;
            Twist::new(index, down + lean, ln_gain.max(0.0).exp())
        };
        Some(self.law(tilt, rare.iter().map(twist).collect(), ln_tail))
    }

    /// The mean number of a kind's on-periods that meet the window.
    fn periods(&self, kind: &Source) -> f64 {
        kind.count * kind.switch.cycles() * (self.window + 1.0 / kind.switch.down)
    }

    /// The law that draws about one on-period, of about the length that overflows the window.
    fn boosted(&self, point: &Saddlepoint, ln_held: f64) -> Option<Twisted> {
        let window = self.window;
        let excess = point.excess;
        let periods = |kind: &Source| self.periods(kind);
        let alone = |(index, kind): (usize, &'a Source)| {
            let peak = kind.peak;
            let down = kind.switch.down;
            let tilt = (down / peak).ln_1p().max((excess / (peak * window)).ln());
            let saved = (peak * tilt.exp_m1() - down) * excess / (peak * tilt.exp());
            let room = (1.0 + down * (window - excess / peak).max(0.0)) / (1.0 + down * window);
            let ln_tail = (periods(kind) * room).ln() + saved - tilt * excess;
            LonePeriod { index, kind, tilt, ln_tail }
        };
        let rare = self.free(&self.held).filter(|(_, kind)| periods(kind) < RARE);
        let rare: Vec<LonePeriod> = rare.map(alone).collect();
        let &LonePeriod { tilt, ln_tail: highest, .. } =
            rare.iter().max_by(|a, b| a.ln_tail.total_cmp(&b.ln_tail))?;
        let ln_sum =
            highest + rare.iter().map(|one| (one.ln_tail - highest).exp()).sum::<f64>().ln();
        let likely = rare.into_iter().filter(|one| one.ln_tail > ln_sum - HOPELESS);
        let twists = likely.map(|LonePeriod { index, kind, tilt, ln_tail }| {
            let down = kind.switch.down.min(kind.peak * tilt.exp() / excess);
            let gain = (ln_tail - ln_sum).exp() / periods(kind) * down / kind.switch.down;
            Twist::new(index, kind.switch.down - down, gain.max(1.0))
        });
        let twists = self.held.iter().copied().chain(twists).collect();
        Some(self.law(tilt.min(point.tilt), twists, ln_held + ln_sum))
    }

    fn law(&self, tilt: f64, mut twists: Vec<Twist>, ln_tail: f64) -> Twisted {
        let window = self.window;
        let mut cumulant = self.rest(&twists).cumulant(tilt, window).value;
        twists.sort_by_key(|twist| twist.kind);
        for twist in &mut twists {
            let kind = &self.sources.kinds[twist.kind];
            let boosted = Switch { up: twist.gain * kind.switch.up, ..kind.switch };
            let extra = boosted.up - kind.switch.up;
            let reward = twist.reward;
            twist.weights = [extra + reward - kind.peak * tilt.exp_m1(), twist.gain.ln()];
            let drift = extra + reward * boosted.share_on() - tilt * kind.mean();
            let start = (extra / kind.switch.rate()).ln_1p();
            let swing = boosted.cumulant(reward * window, window).value;
            cumulant += kind.count * (start + drift * window + swing);
        }
        Twisted { tilt, twists, cumulant, ln_tail }
    }
}
