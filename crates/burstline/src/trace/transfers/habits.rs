//! What holds a sender back on any link: its own pace, or a small window. And how it starts.

use super::FIRST_SEGMENTS;
use super::round_trip::keep_least;
use crate::trace::headers::Segment;

/// Two gaps that differ by less than this factor are of one beat.
const SAME_BEAT: f32 = 1.25;
/// Fewer beats than this, or than this share of the gaps, come by chance.
const FEWEST_BEATS: usize = 2;
const LEAST_EVEN_SHARE: f32 = 0.3;
/// A paced sender hands over no more than so many segments at once, or so many seconds' worth.
const LARGEST_BATCH: f32 = 4.0;
const LONGEST_BATCH: f32 = 0.002;
/// A pace rises as a transfer goes on, so this share of its beats lie below the one that counts.
const BEATS_BELOW: f32 = 0.8;
/// A queue can bunch a paced sender's packets, but hardly so many segments.
const LONG_RUN: f32 = 32.0;
/// A sender that kept up this many times a pace for such a run has no such pace.
const MUCH_FASTER: f32 = 1.5;
/// Stamps count milliseconds on every common system.
const STAMP: f32 = 1e-3;
/// A sender that goes on for so many stamps with nothing new to answer keeps its own time.
const OWN_TIME: u32 = 3;
/// BBR sends its second round at this many first windows in a round trip, give or take a little.
const BBR_GAIN: f32 = 2.885;
const BBR_TOLERANCE: f32 = 1.13;
/// So many flights of one size, with nothing lost, show a window.
const FLIGHTS_OF_WINDOW: usize = 4;
const SAME_FLIGHT: f32 = 1.1;
/// A receiver that tunes its window has widened it more than this by the time that it matters.
const TUNED: f32 = 1.5;

/// A packet of new data, within its transfer.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub time: f32,
    /// The bytes that came before it.
    pub offset: f32,
    /// The sender's stamp, and its echo of the receiver's.
    pub stamps: Option<(u32, u32)>,
    /// It found the captured link idle and did not follow an answer, so its sender chose its time.
    pub is_clear: bool,
    pub is_after_loss: bool,
}

#[derive(Default)]
pub(super) struct Habits {
    beat: Option<Pace>,
    /// The most bytes a second that it kept up.
    fastest: f32,
    pub window: Option<f32>,
    /// From a transfer's first packet to the first that had to wait for an answer.
    pub first_round: Option<f32>,
    /// The least and the most seconds that a first window's worth can have taken in the second round.
    second_round: Option<(f32, f32)>,
}

/// A rate that a sender kept by itself, in bytes a second, and the seconds for which it surely did.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub rate: f32,
    pub held: f32,
}

/// The pace of a connection's second round, beside that of BBR.
#[derive(Clone, Copy)]
pub(super) enum Start {
    Faster,
    AsBbr,
    /// Any sender may be held back so.
    Slower,
}

/// The windows that a receiver offers.
#[derive(Default, Clone, Copy)]
pub(super) struct Offered {
    scale: Option<u8>,
    first: u16,
    widest: u16,
}

impl Offered {
    #[inline(always)]
    pub fn note(&mut self, segment: &Segment) {
        if !segment.has(Segment::SYN) {
            self.widest = self.widest.max(segment.window);
            self.first = if self.first == 0 { segment.window } else { self.first };
        } else if !segment.has(Segment::QUIC) {
            self.scale = Some(segment.scale).filter(|&scale| scale != Segment::UNKNOWN_SCALE);
        }
    }

    /// The window in bytes, if a transfer of this size shows that it does not grow.
    pub fn fixed_limit(self, size: u64) -> Option<f32> {
        let widest = f32::from(self.widest) * (1u32 << self.scale?) as f32;
        let is_fixed = f32::from(self.widest) <= TUNED * f32::from(self.first);
        (is_fixed && widest > 0.0 && size as f32 > 2.0 * widest).then_some(widest)
    }
}

impl Habits {
    /// Takes the first packets of one transfer, whose segments have so many bytes.
    pub fn learn(&mut self, marks: &[Mark], segment: f32, is_first: bool) {
        let first_window = FIRST_SEGMENTS as f32 * segment;
        let later = &marks[marks.partition_point(|mark| mark.offset < first_window)..];
        if later.is_empty() {
            return;
        }
        if let Some(seconds) = first_round(marks, marks.len() - later.len()) {
            keep_least(&mut self.first_round, seconds);
        }
        let has_clock = has_clock(marks);
        let by_clock =
            || Some(Pace { rate: own_rate(later, segment).filter(|_| has_clock)?, held: 0.0 });
        let beat = beat(later, segment).or_else(by_clock);
        self.beat =
            [self.beat, beat].into_iter().flatten().max_by(|a, b| a.rate.total_cmp(&b.rate));
        self.fastest = self.fastest.max(fastest(later, LONG_RUN * segment, has_clock));
        self.window = self.window.or_else(|| window(marks, segment));
        if is_first {
            let seconds = seconds_for_each_segment(later, segment, has_clock);
            let for_window =
                |(low, high)| (low * FIRST_SEGMENTS as f32, high * FIRST_SEGMENTS as f32);
            self.second_round = seconds.map(for_window);
        }
    }

    pub fn pace(&self) -> Option<Pace> {
        self.beat.filter(|beat| self.fastest < MUCH_FASTER * beat.rate)
    }

    /// How it started, unless the times are too coarse to tell.
    pub fn start(&self, round_trip: f32) -> Option<Start> {
        let (low, high) = self.second_round?;
        let expected = round_trip / BBR_GAIN;
        let least = expected / BBR_TOLERANCE;
        let most = expected * BBR_TOLERANCE;
        if high < least {
            Some(Start::Faster)
        } else if low > most {
            Some(Start::Slower)
        } else {
            (least < low && high < most).then_some(Start::AsBbr)
        }
    }
}

/// The seconds between two packets by the sender's stamps.
fn by_stamps(from: &Mark, to: &Mark) -> Option<f32> {
    Some(to.stamps?.0.wrapping_sub(from.stamps?.0) as f32 * STAMP)
}

/// Whether the stamps keep time with the capture, as far as a queue lets that be seen.
fn has_clock(marks: &[Mark]) -> bool {
    let [first, .., last] = marks else { return false };
    by_stamps(first, last)
        .is_some_and(|own| (0.25..4.0).contains(&(own / (last.time - first.time))))
}

/// The round trip, if the packet at this place was the first to wait for it.
fn first_round(marks: &[Mark], place: usize) -> Option<f32> {
    let waiting = marks[place];
    let silence = waiting.time - marks[place.checked_sub(1)?].time;
    let is_wait = silence > waiting.time / 5.0 && waiting.time > STAMP && !waiting.is_after_loss;
    is_wait.then_some(waiting.time)
}

/// The rate of packets that came at an even beat, though the link was free to take them sooner.
fn beat(marks: &[Mark], segment: f32) -> Option<Pace> {
    // The rest of a batch waits behind its first packet.
    let batches: Vec<&Mark> = marks.iter().filter(|it| it.is_clear && !it.is_after_loss).collect();
    let rate = |from: &Mark, to: &Mark| {
        let bytes = to.offset - from.offset;
        let seconds = to.time - from.time;
        (bytes <= LARGEST_BATCH * segment || seconds <= LONGEST_BATCH).then_some(bytes / seconds)
    };
    let even = batches.windows(3).filter_map(|three| {
        let one = rate(three[0], three[1])?;
        let next = rate(three[1], three[2])?;
        (one.max(next) < SAME_BEAT * one.min(next))
            .then_some(Pace { rate: one.midpoint(next), held: three[2].time - three[1].time })
    });
    let mut beats: Vec<Pace> = even.collect();
    if beats.len() < FEWEST_BEATS || (beats.len() as f32) < LEAST_EVEN_SHARE * batches.len() as f32
    {
        return None;
    }
    let place = (BEATS_BELOW * beats.len() as f32) as usize;
    let rate = beats.select_nth_unstable_by(place, |a, b| a.rate.total_cmp(&b.rate)).1.rate;
    let at_that_rate = beats.iter().filter(|beat| SAME_BEAT * beat.rate > rate);
    Some(Pace { rate, held: at_that_rate.map(|beat| beat.held).sum() })
}

/// The rate by the sender's own clock, if it went on sending with nothing new to answer. A sender
/// that does not pace sends only when an acknowledgement comes. This shows even behind a full link.
fn own_rate(marks: &[Mark], segment: f32) -> Option<f32> {
    let echo = |mark: &Mark| mark.stamps.map(|(_, echo)| echo);
    let is_unprompted = |run: &[Mark]| {
        let seconds = by_stamps(&run[0], &run[run.len() - 1]);
        run.len() > 2
            && seconds >= Some(OWN_TIME as f32 * STAMP)
            && !run[run.len() - 1].is_after_loss
    };
    if !marks.chunk_by(|a, b| echo(a) == echo(b)).any(is_unprompted) {
        return None;
    }
    let bytes = (marks[marks.len() - 1].offset - marks[0].offset).min(LONG_RUN / 2.0 * segment);
    let runs = runs_of(marks, bytes);
    // The quickest run is one that the stamps have rounded down.
    let rate = |(from, to): (&Mark, &Mark)| {
        Some((to.offset - from.offset) / (by_stamps(from, to)? + STAMP / 2.0))
    };
    runs.filter_map(rate).reduce(f32::max)
}

/// The first and the last packet of each run of so many bytes.
fn runs_of(marks: &[Mark], bytes: f32) -> impl Iterator<Item = (&Mark, &Mark)> {
    let mut end = 0;
    marks.iter().map_while(move |from| {
        while marks.get(end)?.offset < from.offset + bytes {
            end += 1;
        }
        Some((from, &marks[end]))
    })
}

/// The highest rate over so many bytes, by the sender's clock if it has one.
fn fastest(marks: &[Mark], bytes: f32, has_clock: bool) -> f32 {
    let rate = |(from, to): (&Mark, &Mark)| {
        let own = by_stamps(from, to).filter(|_| has_clock).map(|seconds| seconds + STAMP);
        (to.offset - from.offset) / own.unwrap_or(to.time - from.time)
    };
    runs_of(marks, bytes).map(rate).fold(0.0, f32::max)
}

/// The least and the most that the sender can have taken for each segment of its second round.
fn seconds_for_each_segment(round: &[Mark], segment: f32, has_clock: bool) -> Option<(f32, f32)> {
    // Segments go in pairs, and the first pair goes early.
    let place = |mark: &&Mark| ((mark.offset - round[0].offset) / segment).round() as u32;
    let is_timed = |mark: &&Mark| place(mark) > 0 && place(mark).is_multiple_of(2);
    let mut timed =
        round.iter().take_while(|mark| place(mark) < 2 * FIRST_SEGMENTS).filter(is_timed);
    let first = timed.next()?;
    let last = timed.last().filter(|last| !last.is_after_loss)?;
    let segments = (last.offset - first.offset) / segment;
    let seen = (last.time - first.time) / segments;
    match by_stamps(first, last).filter(|_| has_clock) {
        _ if first.is_clear && last.is_clear => Some((seen, seen)),
        Some(own) => Some(((own - STAMP) / segments, (own + STAMP) / segments)),
        // The link may have spread them out, but has not bunched them if the first did not wait.
        None => first.is_clear.then_some((0.0, seen)),
    }
}

/// The bytes of flights that stopped growing, though nothing was lost.
fn window(marks: &[Mark], segment: f32) -> Option<f32> {
    let gaps = marks.windows(2).map(|pair| pair[1].time - pair[0].time);
    let pause = gaps.fold(0.0, f32::max) / 2.0;
    let starts = marks.chunk_by(|a, b| b.time - a.time < pause).map(|flight| flight[0]);
    let starts: Vec<Mark> = starts.take_while(|start| !start.is_after_loss).collect();
    let flights: Vec<f32> = starts.windows(2).map(|pair| pair[1].offset - pair[0].offset).collect();
    let largest = flights.iter().copied().reduce(f32::max)?;
    let full = flights.iter().filter(|&&bytes| SAME_FLIGHT * bytes >= largest).count();
    let is_steady = full >= FLIGHTS_OF_WINDOW && 2 * full > flights.len();
    (is_steady && largest >= 4.0 * segment).then_some(largest)
}
