//! What each arc needs under each outage, and the size that covers them all.
//!
//! A first round replays every load that an outage may have raised. A margin costs another replay,
//! so a second round gives one to each arc's worst load, and a third only to those loads whose
//! largest possible margin could still pass that size. Loads are made again, and not kept.
//!
//! A need leaves out the slots that a demand lacks. The other demands may have overloaded the arc
//! in just those slots, so such a load is replayed again with them, and the size covers that too.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::counters::Uncertainty;
use super::loads::Loads;
use super::routing::{Change, Outage, Shares};
use crate::advice::{Footing, Record, recommend};
use crate::effort::Effort;
use crate::load::Slots;
use crate::outlook::Calendar;
use crate::queue::{Aim, Measure};
use crate::statistics::moments;

/// Needs are found to seven digits. Of two that differ by less, the first outage is the worst.
const SAME_NEED: f64 = 1e-6;
/// The main demands of an arc are the fewest that make up this share of its load,
const MAIN_SHARE: f64 = 0.5;
/// but no more than a person would read.
const MOST_MAIN_DEMANDS: usize = 10;

/// What every load must meet, with time in slots.
pub(super) struct Question<'a> {
    pub aim: Aim,
    pub confidence: f64,
    /// The calendar of the loads, if the demands are polls.
    pub calendar: Option<Calendar>,
    /// How far the loads may be off, if the demands were estimated.
    pub uncertainty: Option<&'a Uncertainty>,
    pub effort: &'a Effort,
}

/// One arc under one outage. Sizes are amounts for each slot.
#[derive(Debug, Clone, Copy)]
pub(super) struct Trial {
    pub arc: usize,
    /// Its place among the outages.
    pub outage: usize,
    pub need: f64,
    /// The need once the missing slots hold the demands that are known in them.
    pub need_with_gaps: f64,
    /// Where the need may lie. Both ends are the need itself if the demands were measured.
    range: [f64; 2],
    /// No margin takes the top of that range above this.
    ceiling: f64,
    sum_of_peaks: f64,
    pub known_slots: usize,
}

/// One arc under all outages.
pub(super) struct Need {
    /// With nothing failed.
    pub normal: Trial,
    pub worst: Trial,
    /// The trial with the largest `need_with_gaps`.
    worst_with_gaps: Trial,
    /// The trial with the fewest known slots.
    pub thinnest: Trial,
    /// Where the worst need may lie.
    pub range: [f64; 2],
    /// What the worst outage changes on it.
    pub worst_changes: Vec<Change>,
    /// The largest under any outage.
    pub sum_of_peaks: f64,
    /// The largest need with its margin, or `None` with too few slots for a margin.
    pub recommended: Option<f64>,
    /// The demands that make up most of the worst load, the largest first.
    pub main_demands: Shares,
}

/// The demands that an outage leaves with no path.
pub(super) struct Lost {
    pub demands: usize,
    /// Those of them that start or end at the node that failed.
    pub own_demands: usize,
}

impl Question<'_> {
    /// The need of each arc, and what each outage cuts off. The first outage must be `Nothing`.
    pub fn answer(&self, loads: &Loads, outages: &[Outage]) -> (Vec<Need>, Vec<Lost>) {
        let done = AtomicUsize::new(0);
        let try_one = |(place, &outage): (usize, &Outage)| {
            let found = self.try_outage(loads, place, outage);
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            self.effort.report("failures", done as f64 / outages.len() as f64);
            found
        };
        let (trials, lost): (Vec<_>, Vec<_>) = outages.par_iter().enumerate().map(try_one).unzip();
        let mut needs: Vec<Need> = trials[0].iter().map(|&trial| Need::new(trial)).collect();
        for &trial in trials.iter().flatten() {
            needs[trial.arc].take(trial);
        }
        let tried = Tried { loads, outages, trials };
        self.size_worst(&tried, &mut needs);
        self.size_rivals(&tried, &mut needs);
        self.cover_gaps(&tried, &mut needs);
        (needs, lost)
    }

    /// Gives each arc's worst load its margin and its main demands.
    fn size_worst(&self, tried: &Tried, needs: &mut [Need]) {
        let loads = tried.loads;
        let is_worst = |trial: &Trial| needs[trial.arc].worst.outage == trial.outage;
        let explain = |trial: &Trial, changes: &[Change]| {
            let load = loads.of(trial.arc, changes);
            let demands = main_demands(loads, trial, changes, &load);
            (self.size_for_range(trial, &load), demands, changes.to_vec())
        };
        for (arc, (size, demands, changes)) in tried.revisit(is_worst, explain) {
            needs[arc].recommended = size;
            needs[arc].main_demands = demands;
            needs[arc].worst_changes = changes;
        }
    }

    /// A load that needs less may have a larger margin, and so decide the size after all.
    fn size_rivals(&self, tried: &Tried, needs: &mut [Need]) {
        let may_decide = |trial: &Trial| {
            let need = &needs[trial.arc];
            need.worst.outage != trial.outage
                && need.recommended.is_some_and(|size| trial.ceiling > size)
        };
        let size = |trial: &Trial, changes: &[Change]| {
            self.size_for_range(trial, &tried.loads.of(trial.arc, changes))
        };
        for (arc, size) in tried.revisit(may_decide, size) {
            if size > needs[arc].recommended {
                needs[arc].recommended = size;
            }
        }
    }

    /// Raises each size to cover the demands that are known in missing slots.
    fn cover_gaps(&self, tried: &Tried, needs: &mut [Need]) {
        let loads = tried.loads;
        let is_hidden = |trial: &Trial| {
            needs[trial.arc].hidden().is_some_and(|hidden| hidden.outage == trial.outage)
        };
        let cover = |trial: &Trial, changes: &[Change]| {
            let load = loads.with_known_parts(trial.arc, changes, &loads.of(trial.arc, changes));
            (self.size(trial.need_with_gaps, &load), trial.need_with_gaps)
        };
        for (arc, (size, least)) in tried.revisit(is_hidden, cover) {
            needs[arc].recommended = match needs[arc].recommended {
                Some(own) => Some(own.max(size.unwrap_or(least))),
                None => size,
            };
        }
    }

    fn try_outage(&self, loads: &Loads, place: usize, outage: Outage) -> (Vec<Trial>, Lost) {
        let detours = loads.routing.after(outage);
        // Loss is a share of the traffic, so with less traffic less may be dropped.
        let may_rise =
            |changes: &[Change]| self.aim.measure == Measure::Loss || !loads.only_fall(changes);
        let arcs: Vec<(usize, &[Change])> = match outage {
            Outage::Nothing => (0..loads.routing.carried.len()).map(|arc| (arc, &[][..])).collect(),
            _ => (detours.changes.iter().map(|(&arc, changes)| (arc, &changes[..])))
                .filter(|(_, changes)| may_rise(changes))
                .collect(),
        };
        let trial = |(arc, changes): (usize, &[Change])| {
            let load = loads.of(arc, changes);
            let least = |load: &[f64]| Slots(load).need(self.aim);
            let need = least(&load);
            let known_slots = moments::known(&load).count();
            let need_with_gaps = if known_slots < load.len() {
                least(&loads.with_known_parts(arc, changes, &load))
            } else {
                need
            };
            let factor = Record::of(Slots(&load), self.calendar)
                .largest_factor(self.aim.target, self.confidence);
            let range = self.uncertainty.map_or([need; 2], |uncertainty| {
                uncertainty.range(arc, &loads.routing.carried_after(arc, changes), need)
            });
            Trial {
                arc,
                outage: place,
                need,
                need_with_gaps,
                range,
                ceiling: range[1] * factor.unwrap_or(1.0),
                sum_of_peaks: loads.sum_of_peaks(arc, changes),
                known_slots,
            }
        };
        let is_own = |&&demand: &&usize| {
            let demand = &loads.routing.demands[demand];
            outage == Outage::Node(demand.source) || outage == Outage::Node(demand.target)
        };
        let own_demands = detours.cut_off.iter().filter(is_own).count();
        let lost = Lost { demands: detours.cut_off.len(), own_demands };
        (arcs.into_par_iter().map(trial).collect(), lost)
    }

    /// The margin for the time to come is added to the top of the need's range.
    fn size_for_range(&self, trial: &Trial, load: &[f64]) -> Option<f64> {
        let size = self.size(trial.need, load)?;
        let top = trial.range[1];
        Some(if trial.need > 0.0 { size * (top / trial.need) } else { size.max(top) })
    }

    fn size(&self, need: f64, load: &[f64]) -> Option<f64> {
        let slots = Slots(load);
        let footing = Footing::Replay(Record::of(slots, self.calendar));
        let advice = recommend(&slots, footing, self.aim, need, self.confidence);
        Some(advice.expect("a replay of slots cannot fail")?.size)
    }
}

impl Need {
    fn new(normal: Trial) -> Self {
        Self {
            normal,
            worst: normal,
            worst_with_gaps: normal,
            thinnest: normal,
            range: normal.range,
            worst_changes: Vec::new(),
            sum_of_peaks: 0.0,
            recommended: None,
            main_demands: Shares::new(),
        }
    }

    /// The trial whose missing slots hide a need above the worst, if there is one.
    pub fn hidden(&self) -> Option<Trial> {
        Some(self.worst_with_gaps)
            .filter(|it| it.need_with_gaps > self.worst.need * (1.0 + SAME_NEED))
    }

    fn take(&mut self, trial: Trial) {
        if trial.need_with_gaps > self.worst_with_gaps.need_with_gaps * (1.0 + SAME_NEED) {
            self.worst_with_gaps = trial;
        }
        if trial.need > self.worst.need * (1.0 + SAME_NEED) {
            self.worst = trial;
        }
        if trial.known_slots < self.thinnest.known_slots {
            self.thinnest = trial;
        }
        self.range = [0, 1].map(|end| self.range[end].max(trial.range[end]));
        self.sum_of_peaks = self.sum_of_peaks.max(trial.sum_of_peaks);
    }
}

/// What the first round found.
struct Tried<'a> {
    loads: &'a Loads<'a>,
    outages: &'a [Outage],
    /// A list for each outage.
    trials: Vec<Vec<Trial>>,
}

impl Tried<'_> {
    /// What `work` finds for each trial that is wanted, after its arc. An outage is routed again
    /// only if one of its trials is wanted.
    fn revisit<T: Send>(
        &self,
        is_wanted: impl Fn(&Trial) -> bool + Sync,
        work: impl Fn(&Trial, &[Change]) -> T + Sync,
    ) -> Vec<(usize, T)> {
        let for_outage = |(&outage, trials): (&Outage, &Vec<Trial>)| {
            let wanted: Vec<&Trial> = trials.iter().filter(|trial| is_wanted(trial)).collect();
            let routed = if wanted.is_empty() { Outage::Nothing } else { outage };
            let detours = self.loads.routing.after(routed);
            let changes = |arc: usize| detours.changes.get(&arc).map_or(&[][..], Vec::as_slice);
            let found = |trial: &Trial| (trial.arc, work(trial, changes(trial.arc)));
            wanted.into_par_iter().map(found).collect::<Vec<_>>()
        };
        self.outages.par_iter().zip(&self.trials).flat_map_iter(for_outage).collect()
    }
}

/// The shares are of the slots that reach the need, since those are what set it.
fn main_demands(loads: &Loads, trial: &Trial, changes: &[Change], load: &[f64]) -> Shares {
    let level = trial.need.min(moments::positive_peak(load));
    let busy: Vec<usize> = (0..load.len()).filter(|&slot| load[slot] >= level).collect();
    let in_busy = |amounts: &[f64]| busy.iter().map(|&slot| amounts[slot]).sum::<f64>();
    let whole = in_busy(load);
    let mut shares = loads.routing.carried_after(trial.arc, changes);
    for (demand, share) in &mut shares {
        *share *= in_busy(&loads.routing.demands[*demand].amounts) / whole;
    }
    shares.retain(|&(_, share)| whole > 0.0 && share > 0.0);
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut sum = 0.0;
    let is_needed = |&(_, share): &(usize, f64)| {
        let before = sum;
        sum += share;
        before <= MAIN_SHARE
    };
    shares.into_iter().take_while(is_needed).take(MOST_MAIN_DEMANDS).collect()
}
