//! What the estimators of Huang, Devetsikiotis, Lambadaris and Kaye share (their section 4.2).
//!
//! Each Gaussian source is drawn by Hosking's recursion with a bias added to its mean. A run stops
//! when it first passes the buffer, and scores the product of the sources' likelihood ratios.
//!
//! Sources of different H are biased apart, each by its share of the variance at the likeliest time
//! of overflow. The recursion's cost grows with the square of the run, so a run may have at most
//! 32,768 slots. In the details, `improvement_factor` is the number of plain runs that one biased
//! run is worth.

use std::ops::Range;

use fearless_simd::{f64x8, prelude::*};

use super::rounds::{run_batches, run_until_precise};
use super::survey::Survey;
use super::tally::Tally;
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};
use crate::formula::{Question, one_window};
use crate::model::Process;
use crate::model::gaussian::Gaussian;
use crate::model::gaussian::hosking::{Hosking, MOST_SLOTS};
use crate::numeric::random::Random;
use crate::numeric::search::whole_ladder;
use crate::numeric::vector::{self, LANES, dispatch};
use crate::queue::Estimate;
use crate::units::{show_number, show_time};
use crate::warning::SimulationWarning;

/// Runs drawn side by side, which share the work of the recursion.
pub(super) const RUNS_IN_A_BATCH: usize = 4 * LANES;
const FIRST_BATCHES: f64 = 32.0;
/// The least factor by which a doubled window's variance may grow for a constant bias: H of 0.48.
const LEAST_GROWTH: f64 = 1.95;

/// One value for each run of a batch, on cache lines of its own.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes([f64; RUNS_IN_A_BATCH]);

/// One biased law, and the share of the runs that follow it.
pub(super) struct Bias {
    pub share: f64,
    /// For each source, how far each slot's standard normal draw is moved.
    shifts: Vec<Vec<f64>>,
}

impl Bias {
    pub(super) fn scaled(&self, factor: f64) -> Self {
        let scale = |own: &Vec<f64>| own.iter().map(|shift| shift * factor).collect();
        Self { shifts: self.shifts.iter().map(scale).collect(), ..*self }
    }
}

pub(super) struct Runs<'a> {
    name: &'static str,
    question: &'a Question<'a>,
    sources: Vec<(Gaussian, Hosking)>,
    pub slots: usize,
    /// The likeliest time of overflow within a run.
    pub window: f64,
    /// Scores are in units of exp of this, so that they never underflow.
    pub ln_scale: f64,
}

impl<'a> Runs<'a> {
    pub(super) fn new(name: &'static str, question: &'a Question, effort: &Effort) -> Result<Self> {
        // A run ends at the horizon, or sooner where later overflow is too rare to count.
        let slots = Survey::new(question, effort.precision).horizon();
        if slots > MOST_SLOTS as f64 {
            refuse!(
                TooLarge { limit: MOST_SLOTS },
                "{name} needs runs of {} slots here, and Hosking's recursion, whose cost is \
                 quadratic, has a limit of {MOST_SLOTS}; give a {} of at most {}, or use simulate",
                show_number(slots),
                Setting::Horizon,
                show_time(MOST_SLOTS as f64 * question.traffic.slot)
            );
        }
        let gaussians = question.traffic.parts.iter().filter_map(|part| part.gaussian());
        let prepare = |source| Hosking::new(&source, slots as usize).map(|h| (source, h));
        let sources = gaussians.flat_map(Gaussian::sources).map(prepare).collect::<Result<_>>()?;
        let (window, ln_scale) =
            one_window::likeliest(&Question { horizon: Some(slots), ..*question });
        Ok(Self { name, question, sources, slots: slots as usize, window, ln_scale })
    }

    /// The bias that adds `mean(source, slot)` to each source in each slot.
    pub(super) fn bias(&self, mean: impl Fn(&Gaussian, f64) -> f64) -> Bias {
        let shifts = |(source, hosking): &(Gaussian, Hosking)| {
            let path: Vec<f64> = (0..self.slots).map(|slot| mean(source, slot as f64)).collect();
            hosking.draws_for(&path)
        };
        Bias { share: 1.0, shifts: self.sources.iter().map(shifts).collect() }
    }

    /// Adds `lift` to every slot, shared among the sources by their variance over `window`.
    pub(super) fn uniform_bias(&self, lift: f64, window: f64) -> Bias {
        let whole = self.question.traffic.variance(window);
        self.bias(|source, _| lift * (source.variance(window) / whole))
    }

    /// The estimate with one constant bias, and a warning where that is known to mislead.
    pub(super) fn estimate_uniform(&self, bias: Bias, effort: &Effort) -> Estimate {
        let estimate = self.estimate(&[bias], effort);
        let variance = |window: f64| self.question.traffic.variance(window);
        // Each doubling multiplies the variance by 4^H.
        let mut windows = whole_ladder(1.0, self.window);
        if windows.all(|window| variance(2.0 * window) >= LEAST_GROWTH * variance(window)) {
            return estimate;
        }
        estimate.warn(SimulationWarning::NegativeCorrelation { method: self.name.into() })
    }

    /// The work of one batch. A hundred multiplications make one of the budget's steps.
    pub(super) fn batch_cost(&self) -> f64 {
        let slots = self.slots as f64;
        (RUNS_IN_A_BATCH * self.sources.len()) as f64 * slots * (1.0 + slots / 200.0)
    }

    /// The scores of these batches of pilot runs, which are independent of those of an estimate.
    pub(super) fn pilot(&self, bias: &Bias, batches: Range<u64>, seed: u64) -> Tally {
        run_batches(batches, |index| {
            self.batch(std::slice::from_ref(bias), Random::new(seed, "pilot", index))
        })
    }

    /// The estimate from runs that follow these biases, whose shares sum to 1.
    pub(super) fn estimate(&self, biases: &[Bias], effort: &Effort) -> Estimate {
        let batch = |index| self.batch(biases, Random::new(effort.seed, self.name, index));
        let cost = self.batch_cost();
        let first = 0..(effort.budget / cost).clamp(1.0, FIRST_BATCHES) as u64;
        let shortfall = |tally: &Tally| tally.shortfall(effort.precision);
        let tally = run_batches(first.clone(), batch);
        let tally = run_until_precise(tally, first, cost, effort, shortfall, batch);
        if tally.mean() <= 0.0 {
            return self.saw_nothing();
        }
        let estimate = tally.estimate(self.ln_scale, self.name, effort);
        // Section 5.5: the variance of a plain run, P (1 - P), over that of a biased one.
        let odds = (-estimate.ln_probability).exp_m1();
        estimate
            .with("improvement_factor", odds / normalized_variance(&tally))
            .with("run", self.slots as f64 * self.question.traffic.slot)
    }

    /// What is said in place of a zero.
    pub(super) fn saw_nothing(&self) -> Estimate {
        one_window::estimate(self.question)
            .warn(SimulationWarning::BiasTooSlow { method: self.name.into() })
    }

    fn batch(&self, biases: &[Bias], mut random: Random) -> Tally {
        let spare = self.question.spare();
        let buffer = self.question.link.buffer;
        let start =
            |(_, hosking): &(_, Hosking)| (hosking.predictor(), Vec::with_capacity(self.slots));
        let mut pasts: Vec<(_, Vec<Lanes>)> = self.sources.iter().map(start).collect();
        let totals = biases.iter().scan(0.0, |total, bias| {
            *total += bias.share;
            Some(*total)
        });
        let totals: Vec<f64> = totals.collect();
        let followed: [&Bias; RUNS_IN_A_BATCH] =
            std::array::from_fn(|_| &biases[random.pick(&totals)]);
        // For each bias, the logarithm of its share times how much likelier it makes each run.
        let at_first = |bias: &Bias| [bias.share.ln() + self.ln_scale; RUNS_IN_A_BATCH];
        let mut ln_ratios: Vec<_> = biases.iter().map(at_first).collect();
        let mut walks = [0.0; RUNS_IN_A_BATCH];
        let mut scores = [None; RUNS_IN_A_BATCH];
        let mut room = Vec::new();
        for slot in 0..self.slots {
            crate::interrupt::check();
            for (source, (predictor, past)) in pasts.iter_mut().enumerate() {
                let (_, hosking) = &self.sources[source];
                let mut amounts =
                    dispatch!(vector::level(), simd => predict(simd, predictor.weights(), past));
                let draws = random.normals(RUNS_IN_A_BATCH, &mut room);
                for (run, draw) in draws.iter_mut().enumerate() {
                    *draw += followed[run].shifts[source][slot];
                    amounts.0[run] += hosking.deviations[slot] * *draw;
                    walks[run] += amounts.0[run];
                }
                // Every bias weighs every run, since the runs come from the mixture of them all.
                for (bias, ln_ratios) in biases.iter().zip(&mut ln_ratios) {
                    let shift = bias.shifts[source][slot];
                    for (ln_ratio, draw) in ln_ratios.iter_mut().zip(&*draws) {
                        *ln_ratio += shift * (draw - shift / 2.0);
                    }
                }
                past.push(amounts);
                hosking.advance(predictor);
            }
            let level = buffer + spare * (slot + 1) as f64;
            for (run, score) in scores.iter_mut().enumerate() {
                if walks[run] > level && score.is_none() {
                    *score = Some(ln_ratios.iter().map(|ln| ln[run].exp()).sum::<f64>().recip());
                }
            }
            if scores.iter().all(Option::is_some) {
                break;
            }
        }
        let mut tally = Tally::default();
        for score in scores {
            tally.add(score.unwrap_or(0.0));
        }
        tally
    }
}

/// The variance of one run's score over the square of its mean.
pub(super) fn normalized_variance(tally: &Tally) -> f64 {
    tally.relative_error().powi(2) * tally.count
}

#[inline(always)]
fn predict<S: Simd>(simd: S, weights: &[f64], past: &[Lanes]) -> Lanes {
    let mut sums = [f64x8::splat(simd, 0.0); RUNS_IN_A_BATCH / LANES];
    for (&weight, amounts) in weights.iter().zip(past) {
        for (sum, &amounts) in sums.iter_mut().zip(amounts.0.as_chunks().0) {
            *sum += f64x8::load_array(simd, amounts) * weight;
        }
    }
    let mut predictions = [0.0; RUNS_IN_A_BATCH];
    for (sum, chunk) in sums.into_iter().zip(predictions.chunks_exact_mut(LANES)) {
        sum.store_slice(chunk);
    }
    Lanes(predictions)
}
