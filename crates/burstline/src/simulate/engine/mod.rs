//! Draws paths from the mixture, scores them and adds them up.

#[cfg(test)]
mod trials;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::burst_paths::BurstPaths;
use super::canvas::{Canvas, Scratch};
use super::gaussian_paths::GaussianPaths;
use super::grid::Grid;
use super::mixture::{Law, Mixture, Tilt};
use super::on_off::paths::OnOffPaths;
use super::pulse_paths::{PulsePaths, TiltedPulses};
use super::rounds::{Merge, run_batches, run_until_precise};
use super::score::Scorer;
use super::survey::Survey;
use super::tally::Tally;
use super::tilted_bursts::TiltedBursts;
use crate::effort::Effort;
use crate::formula::Question;
use crate::model::bursts::Bursts;
use crate::model::on_off::push::Push;
use crate::model::pulses::PulseTrain;
use crate::model::{Part, Traffic};
use crate::numeric::random::Random;
use crate::numeric::vector::LANES;
use crate::queue::{Estimate, LinkSize};
use crate::warning::SimulationWarning;

const PATHS_IN_A_BATCH: usize = 32;
/// The batches in the first round.
const FIRST_ROUND: u64 = 16;
/// So many rounds may be thrown away as pilot runs.
const MOST_PILOTS: usize = 3;
/// A precision rougher than this gets a first round that is shorter by its square, down to a quarter.
const ROUGH: f64 = 0.2;

/// How one part of the traffic is drawn. Each tilt is prepared when it is first picked.
enum PartPaths {
    Bursts(Bursts, Box<BurstPaths>, Vec<OnceLock<TiltedBursts>>),
    Pulses(PulseTrain, PulsePaths, Vec<OnceLock<TiltedPulses>>),
    Gaussian(GaussianPaths),
    OnOff(OnOffPaths),
}

pub(super) struct Engine<'a> {
    traffic: &'a Traffic,
    survey: &'a Survey,
    grid: Grid,
    parts: Vec<PartPaths>,
    mixture: Mixture,
    long_from: Vec<f64>,
    /// For each part, whether some tilt leaves it as it is.
    is_ever_untilted: Vec<bool>,
    scorer: Scorer,
    links: usize,
    /// The most bursts that the linear term of a tilt may add.
    most_extras: f64,
    /// Scores are in units of exp of this, so that they never underflow.
    ln_scale: f64,
}

/// The scores of some paths: lane 0 is the question's own link, and the others follow.
#[derive(Serialize, Deserialize)]
struct Scores {
    tallies: [Tally; LANES],
    /// How much of the answer each law of the mixture accounts for, if that was asked.
    credit: Vec<f64>,
}

impl Merge for Scores {
    fn merge(&mut self, other: Self) {
        for (all, one) in self.tallies.iter_mut().zip(other.tallies) {
            all.merge(one);
        }
        for (all, one) in self.credit.iter_mut().zip(other.credit) {
            *all += one;
        }
    }
}

/// Room for what each tilt of the mixture adds to one part.
fn unprepared<T>(mixture: &Mixture) -> Vec<OnceLock<T>> {
    mixture.tilts.iter().map(|_| OnceLock::new()).collect()
}

impl<'a> Engine<'a> {
    pub(super) fn new(
        question: &Question<'a>,
        survey: &'a Survey,
        links: &[LinkSize],
        precision: f64,
        last_slots: f64,
    ) -> Self {
        let grid = survey.grid(question, precision);
        let detail = survey.detail(question, precision);
        Self::on_grid(question, survey, links, grid, &detail, last_slots)
    }

    pub(super) fn on_grid(
        question: &Question<'a>,
        survey: &'a Survey,
        links: &[LinkSize],
        grid: Grid,
        detail: &[f64],
        last_slots: f64,
    ) -> Self {
        let mixture = Mixture::new(question, survey, &grid);
        let prepare = |(index, part): (usize, &Part)| match part {
            Part::Bursts(bursts) => {
                let paths = BurstPaths::new(index, bursts, &grid, detail);
                PartPaths::Bursts(*bursts, Box::new(paths), unprepared(&mixture))
            }
            Part::Pulses(pulses) => {
                let paths = PulsePaths::new(pulses, &grid, detail);
                PartPaths::Pulses(*pulses, paths, unprepared(&mixture))
            }
            Part::OnOff(sources) => {
                PartPaths::OnOff(OnOffPaths::new(sources, &grid, &mixture.tilts))
            }
            Part::Gaussian(gaussian) => PartPaths::Gaussian(GaussianPaths::new(gaussian, &grid)),
        };
        let is_ever_untilted =
            |part: usize| mixture.tilts.iter().any(|tilt| tilt.untilted.contains(&part));
        Self {
            traffic: question.traffic,
            survey,
            parts: question.traffic.parts.iter().enumerate().map(prepare).collect(),
            long_from: mixture.long_from(&grid),
            is_ever_untilted: (0..question.traffic.parts.len()).map(is_ever_untilted).collect(),
            scorer: Scorer::new(
                question,
                survey,
                &grid,
                &[&[question.link], links].concat(),
                last_slots,
            ),
            links: links.len(),
            most_extras: 2.0 * detail.iter().fold(0.0, |most, &n| n.max(most)),
            ln_scale: survey.ln_reference,
            mixture,
            grid,
        }
    }

    /// The same paths with no change of measure.
    pub(super) fn plain_tally(self, effort: &Effort) -> Tally {
        let plain = Self { mixture: Mixture::plain(), ln_scale: 0.0, long_from: vec![], ..self };
        let first = run_batches(0..FIRST_ROUND, |index| plain.batch(effort.seed, index, false));
        plain.finish(first, 0..FIRST_ROUND, effort).tallies[0]
    }

    /// An estimate for each link, once that of the question's own is precise.
    pub(super) fn run(mut self, effort: &Effort) -> Vec<Estimate> {
        let first = FIRST_ROUND as f64 * (ROUGH / effort.precision).powi(2).clamp(0.25, 1.0);
        let mut done = 0..first.round() as u64;
        let mut scores = run_batches(done.clone(), |index| self.batch(effort.seed, index, true));
        // A pilot run is thrown away, so that what it taught cannot bias the answer.
        for round in 0..MOST_PILOTS {
            // The chances of boosts are rough guesses, so they are always tried out once.
            let untried = round == 0 && self.mixture.has_boosts();
            let size = (done.end - done.start) * if untried { 1 } else { 4 };
            let affordable = (4 * size) as f64 * self.batch_cost() < effort.budget;
            let is_far_off = scores.tallies[0].shortfall(effort.precision) > 16.0;
            if !affordable || !(untried || is_far_off) {
                break;
            }
            self.mixture.learn(&scores.credit);
            done = done.end..done.end + size;
            scores = run_batches(done.clone(), |index| self.batch(effort.seed, index, true));
        }
        let scores = self.finish(scores, done, effort);
        scores.tallies[1..=self.links].iter().map(|tally| self.estimate(tally, effort)).collect()
    }

    fn finish(&self, scores: Scores, done: std::ops::Range<u64>, effort: &Effort) -> Scores {
        let fewest = self.survey.fewest_paths();
        let shortfall = |Scores { tallies: [own, ..], .. }: &Scores| {
            own.shortfall(effort.precision).max(fewest / own.count)
        };
        let batch = |index| self.batch(effort.seed, index, false);
        run_until_precise(scores, done, self.batch_cost(), effort, shortfall, batch)
    }

    fn estimate(&self, tally: &Tally, effort: &Effort) -> Estimate {
        let estimate = tally
            .estimate(self.ln_scale, "simulate", effort)
            .with("cells", self.grid.cells())
            .with("likeliest_window", self.survey.likeliest().time * self.traffic.slot)
            .with("longest_window", self.grid.horizon() * self.traffic.slot);
        if self.survey.cut_short {
            return estimate.warn(SimulationWarning::WindowsTooLong);
        }
        estimate
    }

    fn batch_cost(&self) -> f64 {
        let tilting = self.most_extras - self.ln_scale;
        let parts = self.parts.iter().map(|part| match part {
            PartPaths::Bursts(_, paths, _) => paths.cost() + tilting,
            PartPaths::Pulses(_, paths, _) => paths.cost() + tilting,
            PartPaths::Gaussian(paths) => paths.cost(),
            PartPaths::OnOff(paths) => paths.cost(&self.grid),
        });
        let shared = self.grid.cells() + self.mixture.len() + 20 * self.grid.zones.len();
        PATHS_IN_A_BATCH as f64 * (parts.sum::<f64>() + shared as f64)
    }

    fn batch(&self, seed: u64, index: u64, with_credit: bool) -> Scores {
        let mut random = Random::new(seed, "simulate", index);
        let mut canvas = Canvas::new(&self.grid, &self.long_from);
        let mut scratch = Scratch::default();
        let credit = vec![0.0; if with_credit { self.mixture.len() } else { 0 }];
        let mut scores = Scores { tallies: Default::default(), credit };
        let mut shares = Vec::new();
        for _ in 0..PATHS_IN_A_BATCH {
            self.draw(&mut canvas, &mut scratch, &mut random);
            // Only a path that scores needs its weight.
            let mut weighted = [0.0; LANES];
            if let Some(values) = self.scorer.score(&canvas.levels) {
                let weight = (self.mixture.ln_weight(&canvas, &mut shares) - self.ln_scale).exp();
                for (credit, share) in scores.credit.iter_mut().zip(&shares) {
                    *credit += values[0].abs() * weight * share;
                }
                weighted = values.map(|value| value * weight);
            }
            for (tally, score) in scores.tallies.iter_mut().zip(weighted) {
                tally.add(score);
            }
        }
        scores
    }

    fn draw(&self, canvas: &mut Canvas, scratch: &mut Scratch, random: &mut Random) {
        canvas.clear();
        let mut push = Push::default();
        let mut boost = None;
        let mut tilt = None;
        match self.mixture.pick(random) {
            Law::Pushed(earlier) => push = earlier,
            Law::Tilted(law, picked) if picked.tilt > 0.0 => tilt = Some((law, picked)),
            // A tilt of zero is the true law, and needs nothing added.
            Law::Tilted(..) => {}
            Law::Boosted(part, extras) => boost = Some((part, extras)),
        }
        for (index, part) in self.parts.iter().enumerate() {
            match part {
                PartPaths::Bursts(bursts, paths, tilted) => {
                    let mut draw = |canvas: &mut Canvas| {
                        if let Some((boosted, extras)) = boost
                            && boosted == index
                        {
                            extras.draw(index, canvas, random);
                        }
                        paths.draw(canvas, scratch, random);
                        if let Some((law, &Tilt { window, tilt, .. })) =
                            tilt.filter(|(_, t)| !t.untilted.contains(&index))
                        {
                            let prepare = || {
                                TiltedBursts::new(
                                    bursts,
                                    window,
                                    tilt,
                                    &self.grid,
                                    self.most_extras,
                                )
                            };
                            tilted[law].get_or_init(prepare).draw(index, canvas, scratch, random);
                        }
                    };
                    if self.is_ever_untilted[index] {
                        canvas.set_apart(index, draw);
                    } else {
                        draw(canvas);
                    }
                }
                PartPaths::Pulses(pulses, paths, tilted) => {
                    paths.draw(canvas, scratch, random);
                    if let Some((law, &Tilt { window, tilt, .. })) = tilt {
                        let prepare = || {
                            TiltedPulses::new(pulses, window, tilt, &self.grid, self.most_extras)
                        };
                        tilted[law].get_or_init(prepare).draw(canvas, scratch, random);
                    }
                }
                PartPaths::OnOff(paths) => {
                    let whole = tilt.map(|(_, t)| Push { start: 0.0, end: t.window, tilt: t.tilt });
                    let twists = tilt.map_or(&[][..], |(_, tilt)| &tilt.twists);
                    paths.draw(&self.grid, (whole.unwrap_or(push), twists), canvas, random);
                }
                PartPaths::Gaussian(paths) => {
                    paths.draw(tilt.map(|(_, t)| (t.window, t.tilt)), canvas, scratch, random);
                }
            }
        }
        canvas.finish();
    }
}
