//! Reasons to doubt that a sample speaks for its polls.

use super::allowance::SHORT;
use super::swings::conversion;
use super::{Piece, Swings, resolution};
use crate::statistics::moments;
use crate::trace::Trace;
use crate::units::Unit;
use crate::warning::{SampleWarning, Warning};

/// A poll is busy if only this share of the polls is busier.
const BUSY_SHARE: f64 = 0.05;
/// On real traffic the error grows once busy polls are about this many times as busy as the sample.
const QUIET: f64 = 2.5;
/// A sample and the polls of its time may differ by this factor, since they count different headers.
const AGREEMENT: f64 = 1.25;
/// A sample that covers only part of a poll may differ by more, but by no more than this.
const LOOSEST_AGREEMENT: f64 = 3.0;
/// Times that differ by less than this share are equal but for rounding.
const ROUNDING: f64 = 1e-9;

impl Swings {
    /// The flaws found while reading the sample, and the ways in which it does not suit the polls.
    pub(crate) fn warnings(&self, polls: &Trace) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for piece in self.sample.pieces() {
            let named = |warning: Warning| {
                if warning.data().contains_key("file") {
                    warning
                } else {
                    warning.in_file(&piece.name)
                }
            };
            let doubts = [assumed_unit(piece, polls), mismatch(piece, polls)].into_iter().flatten();
            let flaws = piece.trace.warnings().iter().cloned();
            warnings.extend(flaws.chain(doubts.map(Warning::from)).map(named));
        }
        warnings.extend(self.quiet(polls).map(Warning::from));
        warnings.extend(self.short(polls).map(Warning::from));
        warnings
    }

    /// The warning that the sample is too short to show so rare a share, if it is.
    pub(crate) fn beyond_data(&self, share: f64) -> Option<Warning> {
        let slots = self.slots();
        let rarest = (slots as f64).recip();
        (share < rarest).then(|| SampleWarning::BeyondSample { slots, rarest }.into())
    }

    /// The warning that a buffer drains too soon even for this sample, if it does.
    pub(crate) fn below_resolution(&self, delay: f64) -> Option<Warning> {
        let step = resolution(self.sample.coarsest());
        (delay < step * (1.0 - ROUNDING))
            .then(|| SampleWarning::DelayBelowSample { delay, step }.into())
    }

    fn quiet(&self, polls: &Trace) -> Option<SampleWarning> {
        let (place, busy) = busy_poll(polls)?;
        let rates = self.sample.pieces().iter().filter_map(|piece| piece.mean_rate(polls.unit()));
        let sample_rate = rates.fold(0.0, f64::max);
        (busy > QUIET * sample_rate * polls.slot()).then(|| SampleWarning::QuietSample {
            sample_rate,
            busy_rate: busy / polls.slot(),
            busy_at: polls.moment(place),
            unit: polls.unit().clone(),
        })
    }

    fn short(&self, polls: &Trace) -> Option<SampleWarning> {
        let durations = self.sample.pieces().iter().map(|piece| piece.trace.origin().duration);
        let duration = durations.fold(0.0, f64::max);
        let poll = polls.slot();
        (duration < SHORT * poll).then_some(SampleWarning::ShortSample { duration, poll })
    }
}

impl Piece {
    fn mean_rate(&self, unit: &Unit) -> Option<f64> {
        let factor = conversion(self.trace.unit(), unit).ok()?;
        Some(factor * moments::mean(self.trace.whole_slots())? / self.trace.slot())
    }
}

/// The place and the level of a poll that is busy.
pub(super) fn busy_poll(polls: &Trace) -> Option<(usize, f64)> {
    let known = polls.whole_slots().iter().copied().enumerate().filter(|it| !it.1.is_nan());
    let mut ranking: Vec<(usize, f64)> = known.collect();
    ranking.sort_by(|a, b| b.1.total_cmp(&a.1));
    ranking.get((BUSY_SHARE * ranking.len() as f64) as usize).copied()
}

fn assumed_unit(piece: &Piece, polls: &Trace) -> Option<SampleWarning> {
    let is_assumed = *piece.trace.unit() == Unit::default() && *polls.unit() != Unit::default();
    is_assumed.then(|| SampleWarning::SampleUnitAssumed { unit: polls.unit().clone() })
}

/// Compares a piece with the polls of its own time, if both have dates and the polls cover it.
fn mismatch(piece: &Piece, polls: &Trace) -> Option<SampleWarning> {
    let trace = &piece.trace;
    if !trace.is_dated() || !polls.is_dated() {
        return None;
    }
    let sample_rate = piece.mean_rate(polls.unit())?;
    let start = (trace.origin().start - polls.origin().start) / polls.slot();
    let length = trace.whole_slots().len() as f64 * trace.slot() / polls.slot();
    let rate =
        |shift: f64| Some(mean_over(polls.whole_slots(), start + shift, length)? / polls.slot());
    let polled_rate = rate(0.0)?;
    // Tools differ in whether a poll's time is its start or its end, so its neighbours count too.
    let nearby = [-1.0, 0.0, 1.0].into_iter().filter_map(rate);
    let (low, high) = nearby.fold((f64::MAX, 0.0), |(low, high), it| (it.min(low), it.max(high)));
    let slack = (AGREEMENT / length.min(1.0).sqrt()).min(LOOSEST_AGREEMENT);
    let agrees = (low / slack..=high * slack).contains(&sample_rate);
    (!agrees).then(|| SampleWarning::SampleMismatch {
        at: trace.moment(0),
        sample_rate,
        polled_rate,
        unit: polls.unit().clone(),
    })
}

/// The mean of the polls over a stretch, or `None` unless they have data for most of it.
fn mean_over(polls: &[f64], start: f64, length: f64) -> Option<f64> {
    let end = start + length;
    let mut sum = 0.0;
    let mut covered = 0.0;
    for (index, amount) in polls.iter().enumerate().take(end.ceil() as usize).skip(start as usize) {
        if !amount.is_nan() {
            let overlap = end.min(index as f64 + 1.0) - start.max(index as f64);
            sum += overlap * amount;
            covered += overlap;
        }
    }
    (2.0 * covered > length).then(|| sum / covered)
}
