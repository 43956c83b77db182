//! Random numbers, as a pure function of a seed, a purpose and an index.

use std::f64::consts::PI;

use fearless_simd::{Level, f64x8, prelude::*, u64x8};
use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Binomial, Distribution, Exp1, Open01, Poisson};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use super::pareto::{DEEP_TAIL, Pareto};
use super::vector::{self, LANES, dispatch};

/// One stream of random numbers.
pub(crate) struct Random {
    scalar: Xoshiro256PlusPlus,
    /// The states of eight more xoshiro256++ generators, one to a lane.
    lanes: [[u64; LANES]; 4],
    level: Level,
}

/// What a vector of uniform draws is turned into.
#[derive(Clone, Copy)]
enum Law<'a> {
    Uniform,
    Pareto(&'a Pareto),
    Normal,
}

/// The law of a Poisson count, prepared for many draws.
#[derive(Clone, Copy)]
pub(crate) struct Count {
    pub mean: f64,
    law: Option<Poisson<f64>>,
}

impl Count {
    pub(crate) fn new(mean: f64) -> Self {
        Self { mean, law: Poisson::new(mean).ok() }
    }
}

impl Random {
    /// Streams that differ in any argument are independent. `purpose` is at most 24 bytes.
    pub(crate) fn new(seed: u64, purpose: &str, index: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[8..][..purpose.len()].copy_from_slice(purpose.as_bytes());
        let mut source = ChaCha8Rng::from_seed(key);
        source.set_stream(index);
        Self::seeded_by(source)
    }

    /// The key of a new stream, for a part of the work that may run on another thread.
    pub(crate) fn key(&mut self) -> u64 {
        self.scalar.next_u64()
    }

    pub(crate) fn from_key(key: u64) -> Self {
        Self::seeded_by(SplitMix64::seed_from_u64(key))
    }

    fn seeded_by(mut source: impl Rng) -> Self {
        let lanes = std::array::from_fn(|_| std::array::from_fn(|_| source.next_u64()));
        Self { scalar: Xoshiro256PlusPlus::from_rng(&mut source), lanes, level: vector::level() }
    }

    /// Uniform on (0, 1).
    pub(crate) fn uniform(&mut self) -> f64 {
        self.scalar.sample(Open01)
    }

    /// One draw from any law.
    pub(crate) fn draw(&mut self, law: impl Distribution<f64>) -> f64 {
        self.scalar.sample(law)
    }

    /// Pareto from 1 up, with P(X > x) = x^-shape.
    pub(crate) fn pareto(&mut self, shape: f64) -> f64 {
        (self.scalar.sample::<f64, _>(Exp1) / shape).exp()
    }

    /// A Poisson count. Beyond 1e19, where its noise is below a billionth, it is the mean.
    pub(crate) fn poisson(&mut self, mean: f64) -> f64 {
        self.count(&Count::new(mean))
    }

    /// The same for a mean that is used again and again.
    #[inline]
    pub(crate) fn count(&mut self, count: &Count) -> f64 {
        count.law.as_ref().map_or(count.mean.max(0.0), |law| law.sample(&mut self.scalar))
    }

    /// How many of `trials` succeed, each with this chance.
    pub(crate) fn binomial(&mut self, trials: f64, chance: f64) -> f64 {
        Binomial::new(trials as u64, chance).map_or(0.0, |law| self.scalar.sample(law) as f64)
    }

    /// An index, drawn by the running totals of the weights.
    pub(crate) fn pick(&mut self, totals: &[f64]) -> usize {
        let last = totals.len() - 1;
        let draw = self.uniform() * totals[last];
        totals[..last].partition_point(|&total| total <= draw)
    }

    /// `count` draws, uniform on (0, 1).
    pub(crate) fn uniforms<'a>(&mut self, count: usize, room: &'a mut Vec<f64>) -> &'a mut [f64] {
        self.fill(Law::Uniform, count, room)
    }

    /// `count` standard normal draws.
    pub(crate) fn normals<'a>(&mut self, count: usize, room: &'a mut Vec<f64>) -> &'a mut [f64] {
        self.fill(Law::Normal, count, room)
    }

    /// `count` draws from a Pareto law, whose tail has no end unless the law is cut.
    pub(crate) fn paretos<'a>(
        &mut self,
        law: &Pareto,
        count: usize,
        room: &'a mut Vec<f64>,
    ) -> &'a mut [f64] {
        let draws = self.fill(Law::Pareto(law), count, room);
        if dispatch!(self.level, _simd => any_above(draws, law.deep)) {
            for draw in draws.iter_mut().filter(|draw| **draw > law.deep) {
                *draw = self.deep_tail(law);
            }
        }
        draws
    }

    /// A draw beyond `law.deep`. A Pareto tail is itself Pareto, at any depth.
    fn deep_tail(&mut self, law: &Pareto) -> f64 {
        let mut start = law.deep;
        let mut cut = law.cut_share / DEEP_TAIL;
        loop {
            let share = cut + (1.0 - cut) * self.uniform();
            start *= share.max(DEEP_TAIL).powf(-law.shape.recip());
            if share >= DEEP_TAIL {
                return start;
            }
            cut /= DEEP_TAIL;
        }
    }

    fn fill<'a>(&mut self, law: Law, count: usize, room: &'a mut Vec<f64>) -> &'a mut [f64] {
        if count == 0 {
            return &mut [];
        }
        // Normal draws come in pairs of vectors.
        let at_once = if let Law::Normal = law { 2 * LANES } else { LANES };
        let padded = count.next_multiple_of(at_once);
        if room.len() < padded {
            room.resize(padded, 0.0);
        }
        let lanes = &mut self.lanes;
        let out = &mut room[..padded];
        dispatch!(self.level, simd => fill_lanes(simd, lanes, law, out));
        &mut room[..count]
    }
}

/// A fold vectorises, where a search for the first would not.
#[inline(always)]
fn any_above(values: &[f64], level: f64) -> bool {
    values.iter().fold(false, |found, &value| found | (value > level))
}

/// One step of xoshiro256++ in each lane.
#[inline(always)]
fn next_uniform<S: Simd>([a, b, c, d]: &mut [u64x8<S>; 4]) -> f64x8<S> {
    let sum = *a + *d;
    let bits = ((sum << 23) | (sum >> 41)) + *a;
    let shifted = *b << 17;
    *c ^= *a;
    *d ^= *b;
    *b ^= *c;
    *a ^= *d;
    *c ^= shifted;
    *d = (*d << 45) | (*d >> 19);
    // The top 52 bits make a number from 1 up to 2. Taking off a little less than 1 keeps
    // it above 0.
    ((bits >> 12) | 1f64.to_bits()).bitcast::<f64x8<S>>() - (1.0 - f64::EPSILON / 2.0)
}

#[inline(always)]
fn fill_lanes<S: Simd>(simd: S, lanes: &mut [[u64; LANES]; 4], law: Law, out: &mut [f64]) {
    let mut state = [
        u64x8::load_array(simd, lanes[0]),
        u64x8::load_array(simd, lanes[1]),
        u64x8::load_array(simd, lanes[2]),
        u64x8::load_array(simd, lanes[3]),
    ];
    match law {
        Law::Uniform | Law::Pareto(_) => {
            for chunk in out.chunks_exact_mut(LANES) {
                next_uniform(&mut state).store_slice(chunk);
            }
            if let Law::Pareto(law) = law {
                law.transform(simd, out);
            }
        }
        // Box and Muller's method, with the sine and cosine taken from half the angle.
        Law::Normal => {
            for chunk in out.chunks_exact_mut(2 * LANES) {
                let radius = (vector::ln(next_uniform(&mut state)) * -2.0).max(0.0).sqrt();
                let sine = vector::sin((next_uniform(&mut state) - 0.5) * PI);
                let cosine_squared = (-(sine * sine) + 1.0).max(0.0);
                (radius * (cosine_squared * 2.0 - 1.0)).store_slice(&mut chunk[..LANES]);
                (radius * sine * cosine_squared.sqrt() * 2.0).store_slice(&mut chunk[LANES..]);
            }
        }
    }
    for (saved, lane) in lanes.iter_mut().zip(state) {
        lane.store_array(saved);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::special::ln_normal_tail;

    #[track_caller]
    fn assert_share_above(draws: &[f64], level: f64, share: f64) {
        let count = draws.iter().filter(|&&draw| draw > level).count() as f64;
        let expected = share * draws.len() as f64;
        assert!((count - expected).abs() < 4.0 * expected.sqrt(), "{count} for {expected}");
    }

    #[test]
    fn each_lane_is_a_xoshiro_generator() {
        let mut random = Random::new(1, "test", 0);
        let seed: Vec<u8> = random.lanes.iter().flat_map(|word| word[5].to_le_bytes()).collect();
        let mut reference = Xoshiro256PlusPlus::from_seed(seed.try_into().unwrap());
        for chunk in random.uniforms(800, &mut Vec::new()).chunks(LANES) {
            assert_eq!((chunk[5] * (1u64 << 52) as f64) as u64, reference.next_u64() >> 12);
        }
    }

    #[test]
    fn the_portable_path_draws_the_same_bits() {
        let draw = |level| {
            let mut random = Random { level, ..Random::new(2, "test", 0) };
            let mut room = vec![];
            let bursts = random.paretos(&Pareto::new(0.2, 1e9, 1.3), 999, &mut room).to_vec();
            [bursts, random.normals(999, &mut room).to_vec()]
        };
        assert_eq!(draw(Level::new()), draw(Level::fallback()));
    }

    #[test]
    fn draws_follow_their_laws_into_the_tail() {
        let mut random = Random::new(3, "test", 0);
        let mut room = Vec::new();
        let draws = random.paretos(&Pareto::new(2.0, f64::INFINITY, 1.1), 1 << 24, &mut room);
        for share in [0.5, 1e-2, DEEP_TAIL, DEEP_TAIL / 8.0] {
            assert_share_above(draws, 2.0 * share.powf(-1.0 / 1.1), share);
        }
        let draws = random.paretos(&Pareto::new(1.0, 4.0, 0.5), 1 << 16, &mut room);
        assert_share_above(draws, 2.25, (1.0 / 1.5 - 0.5) / 0.5);
        assert!(draws.iter().all(|draw| (1.0..=4.0).contains(draw)));
        let draws = random.normals(1 << 22, &mut room);
        for z in [-1.0, 0.0, 0.3, 2.0, 4.0] {
            assert_share_above(draws, z, ln_normal_tail(z).exp());
        }
    }
}
