//! The polls behind a store's longer averages, rebuilt from the peak that it keeps beside each.
//!
//! A row's mean and its highest poll are known. Its other polls take the shape of a recent row whose
//! polls are all still there, and whose peak stands about as far above its mean.

use super::Archive;
use crate::trace::clock::Nanos;

/// No more polls than this are rebuilt, which is nine years of one a minute.
const MOST_POLLS: Nanos = 5_000_000;

/// The polls of all the time that `chosen` covers, each from the finest archive that has it. `None`
/// if `chosen` keeps no peaks. `archives` are in the order of their steps.
pub(super) fn rebuild(chosen: &Archive, archives: &[Archive]) -> Option<Archive> {
    let finest = archives.first()?;
    let poll = finest.step / Nanos::from(finest.polls.unwrap_or(1));
    let start = chosen.start();
    let count = (finest.end - start) / poll;
    let is_usable = |archive: &&Archive| {
        let has_polls = archive.step == poll || archive.peaks.is_some();
        has_polls && archive.step % poll == 0 && (archive.start() - start) % poll == 0
    };
    if chosen.step == poll || !is_usable(&chosen) || !(1..=MOST_POLLS).contains(&count) {
        return None;
    }
    let mut rates = vec![f64::NAN; count as usize];
    let known = Some(finest).filter(|finest| finest.step == poll);
    let finer = archives.iter().rev().filter(|archive| archive.step < chosen.step);
    let mut coarser = None::<&Archive>;
    for archive in [chosen].into_iter().chain(finer.filter(is_usable)) {
        let Some(first_end) = archive.first_known_end() else { continue };
        // It takes over between two rows of the coarser one, so that no peak counts twice.
        let from = coarser.map_or(start, |it| it.edge_from(first_end - archive.step).max(start));
        let times = (0..).map(|index| archive.start() + index * poll);
        for (time, rate) in times.zip(polls_of(archive, poll, known)) {
            if let Some(place) = rates.get_mut(((time - start) / poll) as usize)
                && time >= from
            {
                *place = rate;
            }
        }
        coarser = Some(archive);
    }
    Some(Archive { step: poll, polls: Some(1), end: start + count * poll, rates, peaks: None })
}

/// Each poll of an archive, oldest first. `known` has single polls.
fn polls_of(archive: &Archive, poll: Nanos, known: Option<&Archive>) -> Vec<f64> {
    let Some(peaks) = archive.peaks.as_ref().filter(|_| archive.step > poll) else {
        return archive.rates.clone();
    };
    let length = (archive.step / poll) as usize;
    let examples = known.map_or(Vec::new(), |known| examples(known, archive, length));
    let mut polls = Vec::with_capacity(length * archive.rates.len());
    for (&mean, &peak) in archive.rates.iter().zip(peaks) {
        if mean > 0.0 && peak > mean {
            polls.extend(shaped(nearest(&examples, peak / mean), length, mean, peak));
        } else {
            polls.extend(std::iter::repeat_n(mean, length));
        }
    }
    polls
}

/// The polls of a recent row.
struct Example<'a> {
    polls: &'a [f64],
    mean: f64,
    /// Its peak over its mean.
    height: f64,
}

/// The rows of `archive` of which `known` has every poll, in the order of their heights.
fn examples<'a>(known: &'a Archive, archive: &Archive, length: usize) -> Vec<Example<'a>> {
    let skipped = (archive.edge_from(known.start()) - known.start()) / known.step;
    let rows = known.rates.get(skipped as usize..).unwrap_or_default().chunks_exact(length);
    let example = |polls: &'a [f64]| {
        let mean = polls.iter().sum::<f64>() / length as f64;
        let height = polls.iter().copied().fold(0.0, f64::max) / mean;
        (mean > 0.0 && height > 1.0).then_some(Example { polls, mean, height })
    };
    let mut examples: Vec<Example> = rows.filter_map(example).collect();
    examples.sort_by(|a, b| a.height.total_cmp(&b.height));
    examples
}

fn nearest<'e>(examples: &'e [Example<'e>], height: f64) -> Option<&'e Example<'e>> {
    let above = examples.partition_point(|example| example.height < height);
    let distance = |example: &Example| ((example.height - 1.0) / (height - 1.0)).ln().abs();
    let neighbours = examples.iter().skip(above.saturating_sub(1)).take(2);
    neighbours.min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

/// So many polls with this mean and this peak. With no example, all but the peak are alike.
fn shaped(example: Option<&Example>, length: usize, mean: f64, peak: f64) -> Vec<f64> {
    let mut polls = vec![mean; length];
    if let Some(example) = example {
        let stretch = (peak - mean) / (example.height - 1.0) / example.mean;
        for (poll, known) in polls.iter_mut().zip(example.polls) {
            *poll = (mean + stretch * (known - example.mean)).max(0.0);
        }
    }
    let highest = (0..length).max_by(|&a, &b| polls[a].total_cmp(&polls[b])).unwrap_or(0);
    // A row with unknown polls may have a peak that is more than all of its traffic.
    let peak = peak.min(length as f64 * mean);
    polls[highest] = 0.0;
    let others: f64 = polls.iter().sum();
    let factor = if others > 0.0 { (length as f64 * mean - peak) / others } else { 0.0 };
    for poll in &mut polls {
        *poll *= factor;
    }
    polls[highest] = peak;
    polls
}
