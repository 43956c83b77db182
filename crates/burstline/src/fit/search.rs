//! The search for the model of a form that needs what a trace did.

use std::f64::consts::LN_2;

use rayon::prelude::*;

use super::correction::Correction;
use super::form::{Candidate, FOR_BURSTS, FOR_PULSES, Form};
use super::needs::Needs;
use super::quick::Quick;
use crate::numeric::least_squares::{AMPLE_ROUNDS, minimise};

/// The error that one unit of distance from the plainest point costs. It settles what the cells
/// leave open, and is too small to move what they do not.
const LEANING: f64 = 0.008;
/// The error that one unit of distance from the uncorrected fit costs. It is that of a usual cell, so
/// the corrections move only what several cells agree on.
const TETHER: f64 = 0.06;
/// Another kind of pulse is taken only if it brings the cost below this share of what it was.
const WORTH_IT: f64 = 0.97;
/// It must also gain this much for each cell, which is an error of 0.8 %. Less is fitting the noise.
const LEAST_GAIN: f64 = 7e-5;

/// Searches start from bursts that last so many slots.
const DURATIONS: [f64; 3] = [0.2, 2.0, 30.0];
/// Pareto bursts start with so many that meet a slot, and with a shape of 1.6.
const COUNTS: [f64; 4] = [10.0, 0.5, 0.03, 0.002];
const LOGISTIC_SHAPE: f64 = 0.5;
/// Pulses start as a crowd of so many, with each of these shares of a slot's deviation.
const CROWD: f64 = 3.0;
const CROWD_SHARES: [f64; 2] = [0.3, 0.6];
/// They also start aimed at a cell. They are then so many times as common as its target, and one
/// alone brings this share of what fills its link.
const AIMED_COUNT: f64 = 3.0;
const AIMED_SHARE: f64 = 0.8;
/// The places among the buffers of the cells at which pulses of each duration are aimed.
const AIMED_BUFFERS: [usize; 3] = [1, 2, 4];
/// No start is aimed at a smaller spare, or leaves the others less of their variance, than this.
const LEAST_SPARE: f64 = 0.05;
const LEAST_KEPT: f64 = 0.3;
/// So many of the best starts are given one round, since a start's own cost says little. So many of
/// the best after that are searched to the end.
const TRIED_STARTS: usize = 12;
const FINALISTS: usize = 2;
/// The bursts that are left when pulses take over their work: their share of the deviation, and
/// their count and duration.
const MINOR_BURSTS: [f64; 3] = [0.25, CROWD, 10.0];

/// A candidate, and its cost by the quick formula.
#[derive(Clone)]
pub(super) struct Scored {
    pub candidate: Candidate,
    pub cost: f64,
}

pub(super) struct Search<'a> {
    pub needs: &'a Needs,
    pub quick: &'a Quick<'a>,
}

impl Search<'_> {
    /// The best Gaussian noise of a form.
    pub(super) fn noise(&self, form: Form) -> Scored {
        let starts = match form {
            Form::Farima => vec![vec![0.0, 1.0, 0.0], vec![0.0, 0.0, 3.0]],
            _ => vec![vec![0.0, 1.0]],
        };
        self.best(starts.into_iter().map(|point| Candidate { form, point }).collect(), None)
    }

    /// Pareto bursts, and then one kind of pulse after another for as long as each is worth it.
    pub(super) fn bursts(&self, most_mean: f64, most_pulses: usize) -> Scored {
        let start = |count: f64, duration: f64| Candidate {
            form: Form::Bursts { most_mean },
            point: vec![0.0, count.ln(), duration.ln(), LOGISTIC_SHAPE],
        };
        let starts =
            COUNTS.iter().flat_map(|&count| DURATIONS.map(|duration| start(count, duration)));
        let mut best = self.best(starts.collect(), None);
        let least_gain = LEAST_GAIN * self.needs.spares.len() as f64;
        for _ in 0..most_pulses {
            if best.cost < least_gain {
                break;
            }
            let richer = self.best(
                self.with_more_pulses(&best.candidate),
                Some(with_bursts_as_pulses(&best.candidate)),
            );
            if richer.cost > (WORTH_IT * best.cost).min(best.cost - least_gain) {
                break;
            }
            best = richer;
        }
        best
    }

    /// The best point that is not far from `start`, once the formula has this `correction`.
    ///
    /// Many points fit about equally well. A free search would follow the noise in the corrections
    /// a long way, to a model with other rare events.
    pub(super) fn adjusted(&self, start: &Candidate, correction: &Correction) -> Candidate {
        let at = |point: &[f64]| Candidate { form: start.form, point: point.to_vec() };
        let residuals = |point: &[f64]| {
            let mut residuals = self.residuals(&at(point), Some(correction));
            let moves = point.iter().zip(&start.point).map(|(here, there)| here - there);
            residuals.extend(moves.map(|distance| TETHER * distance));
            residuals
        };
        at(&minimise(&start.point, AMPLE_ROUNDS, residuals).1)
    }

    fn after_rounds(&self, start: &Candidate, rounds: usize) -> Scored {
        let at = |point: &[f64]| Candidate { form: start.form, point: point.to_vec() };
        let (cost, point) =
            minimise(&start.point, rounds, |point| self.residuals(&at(point), None));
        Scored { candidate: at(&point), cost }
    }

    fn residuals(&self, candidate: &Candidate, correction: Option<&Correction>) -> Vec<f64> {
        // An infinite cost makes the search step back.
        let Ok(model) = candidate.standard() else { return vec![f64::INFINITY] };
        let mut spares = self.quick.spares(model.traffic());
        if let Some(correction) = correction {
            spares = correction.apply(spares);
        }
        let mut residuals = self.needs.residuals(model.traffic(), &spares);
        residuals.extend(candidate.point.iter().map(|at| LEANING * at));
        residuals
    }

    /// The best point from the most promising `starts`, and from one that is tried `anyway`.
    fn best(&self, starts: Vec<Candidate>, anyway: Option<Candidate>) -> Scored {
        let ranked = |starts: Vec<Candidate>, rounds: usize| {
            let searched =
                starts.par_iter().with_max_len(1).map(|it| self.after_rounds(it, rounds));
            let mut searched: Vec<Scored> = searched.collect();
            searched.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            searched.into_iter()
        };
        let promising = ranked(starts, 0).take(TRIED_STARTS).map(|start| start.candidate);
        let tried = ranked(promising.chain(anyway).collect(), 1);
        let finalists = tried.take(FINALISTS).map(|start| start.candidate).collect();
        ranked(finalists, AMPLE_ROUNDS).next().expect("every form has a start")
    }

    /// Starts that have one more kind of pulse, for which the rest give up some of their variance.
    fn with_more_pulses(&self, known: &Candidate) -> Vec<Candidate> {
        let start = |deviation: f64, count: f64, duration: f64| {
            let mut point = known.point.clone();
            let kept = (1.0 - deviation * deviation).max(LEAST_KEPT);
            // Each part's first coordinate is the logarithm of its deviation.
            for at in std::iter::once(0).chain((FOR_BURSTS..point.len()).step_by(FOR_PULSES)) {
                point[at] += kept.ln() / 2.0;
            }
            point.extend([deviation, count, duration].map(f64::ln));
            Candidate { form: known.form, point }
        };
        let table = &self.needs.table;
        let mut starts = Vec::new();
        for (duration, column) in DURATIONS.into_iter().zip(AIMED_BUFFERS) {
            starts.extend(CROWD_SHARES.map(|share| start(share, CROWD, duration)));
            let rows = self.needs.spares.chunks(table.buffers.len());
            for (target, row) in table.targets.iter().zip(rows) {
                let filling =
                    row[column].max(LEAST_SPARE) + table.buffers[column] / duration.max(1.0);
                let count = AIMED_COUNT * target;
                starts.push(start(AIMED_SHARE * filling * count.sqrt(), count, duration));
            }
        }
        starts
    }
}

/// A start in which new pulses take over the work of the Pareto bursts. Alone, those must stand for
/// the fast swings too, and no small change can then push them out.
fn with_bursts_as_pulses(known: &Candidate) -> Candidate {
    let mut point = known.point.clone();
    let deviation = point[0];
    let count = point[1];
    let shortest = point[2];
    point[..FOR_PULSES].copy_from_slice(&MINOR_BURSTS.map(f64::ln));
    point[0] += deviation;
    point[FOR_PULSES] = LOGISTIC_SHAPE;
    // Pareto bursts last about twice their shortest duration on average.
    point.extend([deviation, count, shortest + LN_2]);
    Candidate { form: known.form, point }
}
