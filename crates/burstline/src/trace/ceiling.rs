//! The speed of the link that packets were captured on, from how closely they follow each other.

use super::Trace;
use crate::units::Unit;

/// Rates are taken over so many bytes, which evens out the jitter of a clock or a shaper.
const STRETCH_BYTES: f64 = 36_000.0;
/// This share of the stretches may be faster than the link, by a clock's hiccup.
const STRAYS: f64 = 0.01;
/// A shaper's burst makes a stretch up to so many times as fast as its rate.
const BURST: f64 = 1.3;
/// A stretch within this share of the link's speed had it to the full.
const NEAR: f64 = 0.07;
/// A link that is full for so many seconds on end holds its senders back.
const LONG_SPELL: f64 = 0.05;
/// A link counts as full if such spells take this share of the time, and of the bytes.
const LEAST_TIME: f64 = 0.04;
const LEAST_BYTES: f64 = 0.15;
/// A source of constant rate is always at its ceiling, so some bytes must come more slowly.
const LEAST_FREE: f64 = 0.05;
const FEWEST_STRETCHES: usize = 100;

/// The rates at which packets came, one stretch after another.
#[derive(Default)]
pub(crate) struct Stretches {
    /// Each one's bytes a second, and its seconds.
    done: Vec<(f32, f32)>,
    began: Option<f64>,
    last: f64,
    bytes: f64,
}

/// A link that its traffic fills.
pub(crate) struct FullLink {
    /// In bytes a second.
    pub speed: f64,
    /// The share of the time for which it was full.
    pub share: f64,
}

impl Trace {
    /// The link, if its packets show that it was often full. Their slots may not.
    pub(crate) fn full_link(&self) -> Option<FullLink> {
        let arrivals =
            self.arrivals().filter(|_| self.has_packets() && *self.unit() == Unit::bytes())?;
        let mut stretches = Stretches::default();
        // A file that cannot be read again fails the question itself.
        arrivals.each(|time, size| stretches.add(time as f64 * 1e-9, size)).ok()?;
        stretches.full_link()
    }
}

impl Stretches {
    /// Takes the next packet, which came at so many seconds.
    #[inline]
    pub fn add(&mut self, time: f64, bytes: f64) {
        let Some(began) = self.began else {
            self.began = Some(time);
            return;
        };
        // The packets of a merged frame share a time, and belong to one stretch.
        let seconds = self.last - began;
        if self.bytes >= STRETCH_BYTES && time > self.last && seconds > 0.0 {
            self.done.push(((self.bytes / seconds) as f32, seconds as f32));
            self.began = Some(self.last);
            self.bytes = 0.0;
        }
        self.bytes += bytes;
        self.last = time;
    }

    /// The bytes a second that the link is seen to carry. It may be faster, if it was never full.
    pub fn speed(&self) -> Option<f64> {
        let mut falling: Vec<f64> = self.done.iter().map(|&(rate, _)| rate.into()).collect();
        falling.sort_unstable_by(|a, b| b.total_cmp(a));
        let top = *falling.get((STRAYS * falling.len() as f64) as usize)?;
        Some(falling[falling.partition_point(|&rate| rate >= top / BURST) / 2])
    }

    fn full_link(&self) -> Option<FullLink> {
        let speed = self.speed().filter(|_| self.done.len() >= FEWEST_STRETCHES)?;
        let is_full = |&(rate, _): &(f32, f32)| (f64::from(rate) / speed - 1.0).abs() < NEAR;
        let seconds = |spell: &[(f32, f32)]| spell.iter().map(|it| f64::from(it.1)).sum::<f64>();
        let spells = self.done.chunk_by(|a, b| is_full(a) == is_full(b));
        let long = spells.filter(|spell| is_full(&spell[0]) && seconds(spell) >= LONG_SPELL);
        let share = long.clone().map(seconds).sum::<f64>() / seconds(&self.done);
        let count = self.done.len() as f64;
        let bytes = long.map(<[_]>::len).sum::<usize>() as f64 / count;
        // A stretch that holds a silence between two full ones is no sign of moving freely.
        let free = self.done.windows(2).filter(|pair| !is_full(&pair[0]) && !is_full(&pair[1]));
        let moves_freely = free.count() as f64 >= LEAST_FREE * count;
        (share >= LEAST_TIME && bytes >= LEAST_BYTES && moves_freely)
            .then_some(FullLink { speed, share })
    }
}
