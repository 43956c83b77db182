//! Sources that multiply year by year, and the year in which they outgrow a link.

use super::PlanOptions;
use crate::advice::require_growth;
use crate::ask::size::Sizing;
use crate::error::{Result, Setting, refuse};
use crate::model::Model;

const MOST_YEARS: u32 = 100;
const MOST_COPIES: f64 = 1e6;
const MOST_STEPS: usize = 40;

/// The logarithm of a year's factor.
#[derive(Clone, Copy)]
pub(crate) struct Growth(f64);

impl Growth {
    pub(crate) fn of(options: &PlanOptions) -> Result<Option<Self>> {
        let Some(share) = options.growth else { return Ok(None) };
        if !options.copies.is_empty() {
            refuse!(BadOption, "give only one of {} and {}", Setting::Copies, Setting::Growth);
        } else if options.years > MOST_YEARS {
            refuse!(
                OutOfRange { value: options.years, low: 0, high: MOST_YEARS },
                "{} is {}; give at most {MOST_YEARS}",
                Setting::Years,
                options.years
            );
        }
        Ok(Some(Self(require_growth(share, 0.0)?.ln_1p())))
    }

    pub(crate) fn copies(self, model: &Model, year: u32) -> f64 {
        let copies = (self.0 * f64::from(year)).exp();
        // Doubling gives 8, and not a hair more that would round up to 9.
        let is_whole = (copies - copies.round()).abs() < 1e-12 * copies;
        possible(model, if is_whole { copies.round() } else { copies })
    }
}

/// So many copies, or the next whole number if the model's sources cannot be divided.
pub(crate) fn possible(model: &Model, copies: f64) -> f64 {
    if is_divisible(model) { copies } else { copies.ceil() }
}

fn is_divisible(model: &Model) -> bool {
    model.copies(1.0 + 1e-6).is_ok()
}

/// The years until the sources need more than `capacity`.
pub(crate) fn years_left(
    growth: Growth,
    model: &Model,
    capacity: f64,
    size_of: impl Fn(f64) -> Result<Sizing>,
) -> Result<Option<f64>> {
    // The logarithms of the copies and of their need over the capacity, and the noise in the latter.
    let probe = |place: f64| -> Result<(f64, f64, f64)> {
        let found = size_of(possible(model, place.exp()))?;
        let miss = (found.recommended.unwrap_or(found.capacity) / capacity).max(1e-12).ln();
        Ok((place, miss, found.relative_error.unwrap_or(0.0)))
    };
    let mut low = probe(0.0)?;
    if low.1 > 0.0 {
        return Ok(Some(0.0));
    }
    // The need grows about in proportion at most, so such steps do not go far past the mark.
    let mut high = low;
    while high.1 <= 0.0 {
        if high.0 >= MOST_COPIES.ln() {
            return Ok(None);
        }
        (low, high) = (high, probe((high.0 - high.1.max(-4.0) + 0.2).min(MOST_COPIES.ln()))?);
    }
    let between = |low: (f64, f64, f64), high: (f64, f64, f64)| low.1 / (low.1 - high.1);
    for step in 0..MOST_STEPS {
        if high.0 - low.0 < (10.0 * high.2).max(1e-7) {
            break;
        }
        // False position, with halving between its steps for needs that rise in jumps.
        let share = if step % 2 == 0 { between(low, high).clamp(0.01, 0.99) } else { 0.5 };
        let middle = probe(low.0 + share * (high.0 - low.0))?;
        *(if middle.1 > 0.0 { &mut high } else { &mut low }) = middle;
    }
    Ok(Some((low.0 + between(low, high) * (high.0 - low.0)) / growth.0))
}
