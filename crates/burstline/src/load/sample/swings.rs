//! How a sample's traffic swings about its own mean, and how the swings grow with the load.
//!
//! The variance of independent sources grows with their number, so swings are taken to grow as the
//! square root of the load. One user's traffic grows them more slowly, and is then sized too high.
//!
//! Amounts are in the polls' unit. A *level* is a mean rate, as the amount in one poll.

use super::{Piece, Sample, resolution};
use crate::error::{Result, Setting, refuse};
use crate::queue::replay::replay;
use crate::queue::{LinkSize, Measure};
use crate::statistics::moments;
use crate::trace::Trace;
use crate::units::{Unit, show_time};

/// A stretch below this share of the sample's level counts as if it were at this share, lest a few
/// stray packets be scaled up into a flood.
const QUIETEST: f64 = 0.3;
/// With fewer slots than this, no swing can be told from chance.
const FEWEST_SLOTS: usize = 16;
/// Of a longer sample only the busiest stretches are kept, which bounds the time of an answer. This
/// is over an hour in slots of 1 ms.
const MOST_SLOTS: usize = 1 << 22;

/// A sample that has been made ready for the polls of one link.
pub(crate) struct Swings {
    pub sample: Sample,
    pub(super) runs: Vec<Run>,
    /// The sample's own level.
    pub(super) level: f64,
    /// The time in which it has traffic, in polls.
    pub(super) length: f64,
    /// The standard deviation of the slots' rates, as a level.
    deviation: f64,
    /// The most by which a slot's rate passes the level.
    peak: f64,
}

/// The swings of one piece, about a constant at the sample's level.
pub(super) struct Run {
    pub amounts: Vec<f64>,
    /// The length of a slot, in polls.
    pub slot: f64,
    /// Its share of the sample's time.
    weight: f64,
}

/// A stretch of a piece that is about as long as a poll.
struct Window<'a> {
    piece: usize,
    amounts: &'a [f64],
    /// What turns these amounts into the polls' unit.
    factor: f64,
    level: f64,
    /// The time that it has data for, in polls.
    length: f64,
}

impl Swings {
    /// Refuses a sample that cannot speak for these polls.
    pub(crate) fn of(sample: &Sample, polls: &Trace) -> Result<Self> {
        let mut windows = Vec::new();
        for (index, piece) in sample.pieces().iter().enumerate() {
            windows.extend(windows_of(index, piece, polls).map_err(|it| it.in_file(&piece.name))?);
        }
        keep_busiest(&mut windows);
        let length: f64 = windows.iter().map(|window| window.length).sum();
        let level = windows.iter().map(|it| it.level * it.length).sum::<f64>() / length;
        let run = |own: &[Window]| {
            let slot = sample.pieces()[own[0].piece].trace.slot() / polls.slot();
            let amounts = own.iter().flat_map(|window| window.at_level(level, slot)).collect();
            Run { amounts, slot, weight: own.iter().map(|it| it.length).sum::<f64>() / length }
        };
        let runs: Vec<Run> = windows.chunk_by(|a, b| a.piece == b.piece).map(run).collect();
        let variance = |run: &Run| {
            run.weight * moments::variance(&run.amounts).unwrap_or(0.0) / run.slot.powi(2)
        };
        let peak = |run: &Run| moments::known(&run.amounts).fold(0.0, f64::max) / run.slot;
        Ok(Self {
            sample: sample.clone(),
            level,
            length,
            deviation: runs.iter().map(variance).sum::<f64>().sqrt(),
            peak: runs.iter().map(peak).fold(level, f64::max) - level,
            runs,
        })
    }

    /// How much larger the swings are at `level` than in the sample.
    pub(super) fn scale(&self, level: f64) -> f64 {
        (level.max(0.0) / self.level).sqrt()
    }

    /// The standard deviation of the slots' rates at `level`.
    pub(super) fn deviation_at(&self, level: f64) -> f64 {
        self.deviation * self.scale(level)
    }

    /// The rate of the busiest slot at `level`.
    pub(super) fn peak_at(&self, level: f64) -> f64 {
        level + self.scale(level) * self.peak
    }

    /// The number of slots that have data.
    pub(crate) fn slots(&self) -> usize {
        self.runs.iter().map(|run| moments::known(&run.amounts).count()).sum()
    }

    /// The number of the sample's slots in one poll.
    pub(crate) fn slots_in_poll(&self) -> f64 {
        self.runs.iter().map(|run| run.weight / run.slot).sum()
    }

    /// How much the link fails at each of `levels`: the share of the time, or for loss the amount
    /// that is dropped in a poll.
    ///
    /// Swings that are `s` times as large, about another level, make the same queue as the sample's
    /// own on a link whose spare capacity and buffer are `s` times smaller. So all levels are
    /// replayed in one pass over the sample, as so many links.
    ///
    /// A level lasts for `span` polls, and in that time the buffer takes up some overload. The
    /// replay may last longer, so it is spared as much overload.
    pub(super) fn failures(
        &self,
        levels: &[f64],
        span: f64,
        measure: Measure,
        link: LinkSize,
    ) -> Vec<f64> {
        let queues =
            |&index: &usize| levels[index] > 0.0 && self.peak_at(levels[index]) > link.capacity;
        let queueing: Vec<usize> = (0..levels.len()).filter(queues).collect();
        let mut failures = vec![0.0; levels.len()];
        for run in &self.runs {
            let for_level = |&index: &usize| {
                let spare = link.capacity - levels[index];
                let scale = self.scale(levels[index]);
                let spare = spare.max((spare + link.buffer / span).min(0.0));
                LinkSize {
                    capacity: (self.level + spare / scale) * run.slot,
                    buffer: link.buffer / scale,
                }
            };
            let links: Vec<LinkSize> = queueing.iter().map(for_level).collect();
            for (&index, share) in queueing.iter().zip(replay(&run.amounts, measure, &links)) {
                let whole = match measure {
                    Measure::Loss => self.level * self.scale(levels[index]),
                    _ => 1.0,
                };
                failures[index] += run.weight * share * whole;
            }
        }
        failures
    }
}

impl Window<'_> {
    /// The amounts that this stretch would have had at another level.
    fn at_level(&self, level: f64, slot: f64) -> impl Iterator<Item = f64> {
        let scale = (level / self.level.max(QUIETEST * level)).sqrt();
        let swing = move |amount: f64| amount * self.factor - self.level * slot;
        self.amounts.iter().map(move |&amount| level * slot + scale * swing(amount))
    }
}

/// The stretches of a piece that have traffic. The polls already show what changes more slowly.
fn windows_of<'a>(index: usize, piece: &'a Piece, polls: &Trace) -> Result<Vec<Window<'a>>> {
    let trace = &piece.trace;
    let amounts = piece.trace.whole_slots();
    let factor = conversion(trace.unit(), polls.unit())?;
    if 2.0 * resolution(trace) > polls.slot() {
        refuse!(
            WrongSource,
            "the sample has steps of {} and the polls of {}, so it shows nothing that they do not; \
             give the polls as the source, and something much finer, such as a capture, as {}",
            show_time(resolution(trace)),
            show_time(polls.slot()),
            Setting::Sample
        );
    }
    let known = moments::known(amounts).count();
    if known < FEWEST_SLOTS {
        refuse!(
            TooShort { needed: FEWEST_SLOTS },
            "the sample fills only {known} slots of {}, and needs {FEWEST_SLOTS}; measure for \
             longer, or give a finer {}",
            show_time(trace.slot()),
            Setting::SampleSlot
        );
    }
    let slot = trace.slot() / polls.slot();
    let count = (amounts.len() as f64 * slot).round().max(1.0) as usize;
    let window = |place: usize| {
        let amounts = &amounts[place * amounts.len() / count..(place + 1) * amounts.len() / count];
        let level = factor * moments::mean(amounts)? / slot;
        let length = moments::known(amounts).count() as f64 * slot;
        (level > 0.0).then_some(Window { piece: index, amounts, factor, level, length })
    };
    let windows: Vec<Window> = (0..count).filter_map(window).collect();
    if windows.is_empty() {
        refuse!(Empty, "the sample is idle, so it shows no bursts; take one when the link is busy");
    }
    Ok(windows)
}

/// What turns the sample's amounts into the polls' unit. A sample with no unit takes theirs.
pub(super) fn conversion(sample: &Unit, polls: &Unit) -> Result<f64> {
    match sample.measured_in(polls) {
        Some(factor) => Ok(factor),
        None if *sample == Unit::default() => Ok(1.0),
        None if *polls == Unit::default() => refuse!(
            WrongSource,
            "the sample is in {sample}, and the polls do not say what they count; give their {}",
            Setting::Unit
        ),
        None => refuse!(
            WrongSource,
            "the sample is in {sample} and the polls are in {polls}, which cannot be converted; \
             give a sample in {polls}, or count a capture's packets with {}",
            Setting::Count
        ),
    }
}

/// Drops the quietest stretches of a sample that is too long, and keeps the order of the others.
fn keep_busiest(windows: &mut Vec<Window>) {
    let mut order: Vec<usize> = (0..windows.len()).collect();
    order.sort_by(|&a, &b| windows[b].level.total_cmp(&windows[a].level));
    let mut is_kept = vec![false; windows.len()];
    let mut slots = 0;
    for index in order {
        is_kept[index] = slots < MOST_SLOTS;
        slots += windows[index].amounts.len();
    }
    let mut flags = is_kept.into_iter();
    windows.retain(|_| flags.next() == Some(true));
}
