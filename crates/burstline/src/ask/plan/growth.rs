//! Sources that multiply year by year, and the year in which they outgrow a link.

use super::PlanOptions;
use crate::advice::require_growth;
use crate::ask::size::Sizing;
use crate::error::{Result, Setting, refuse};
use crate::method::Method;
use crate::model::Model;
use crate::units::show_number;

const MOST_YEARS: f64 = 100.0;
const MOST_COPIES: f64 = 1e6;
const MOST_STEPS: usize = 40;
/// A need of transfers moves by about this share with the luck of a replay.
const NOISE_OF_TRANSFERS: f64 = 0.01;

/// The logarithm of a year's factor.
#[derive(Clone, Copy)]
pub(super) struct Growth(f64);

impl Growth {
    pub(super) fn of(options: &PlanOptions) -> Result<Option<Self>> {
        let Some(share) = options.growth else { return Ok(None) };
        if !options.copies.is_empty() {
            refuse!(BadOption, "give only one of {} and {}", Setting::Copies, Setting::Growth);
        }
        let years = options.last_year();
        if !(0.0..=MOST_YEARS).contains(&years) {
            let option = if options.ahead.is_some() { Setting::Ahead } else { Setting::Years };
            refuse!(
                OutOfRange { value: years, low: 0, high: MOST_YEARS },
                "{} is {} years; give at most {MOST_YEARS}",
                option,
                show_number(years)
            );
        }
        Ok(Some(Self(require_growth(share, 0.0)?.ln_1p())))
    }

    pub(super) fn copies(self, model: Option<&Model>, years: f64) -> f64 {
        let copies = (self.0 * years).exp();
        // Doubling gives 8, and not a hair more that would round up to 9.
        let is_whole = (copies - copies.round()).abs() < 1e-12 * copies;
        possible(model, if is_whole { copies.round() } else { copies })
    }
}

/// So many copies, or the next whole number if the model's sources cannot be divided.
pub(super) fn possible(model: Option<&Model>, copies: f64) -> f64 {
    if model.is_none_or(is_divisible) { copies } else { copies.ceil() }
}

fn is_divisible(model: &Model) -> bool {
    model.copies(1.0 + 1e-6).is_ok()
}

/// The size for one number of copies, against today's link.
#[derive(Clone, Copy)]
struct Probe {
    ln_copies: f64,
    /// The logarithm of their need over the link's capacity.
    miss: f64,
    /// The standard error of that miss.
    noise: f64,
}

/// The share of the way from `low` to `high` at which a straight line has no miss.
fn crossing(low: Probe, high: Probe) -> f64 {
    low.miss / (low.miss - high.miss)
}

/// The years until the sources need more than `capacity`.
pub(super) fn years_left(
    growth: Growth,
    model: Option<&Model>,
    capacity: f64,
    size_of: impl Fn(f64) -> Result<Sizing>,
) -> Result<Option<f64>> {
    let probe = |ln_copies: f64| -> Result<Probe> {
        let found = size_of(possible(model, ln_copies.exp()))?;
        let need = found.recommended.unwrap_or(found.capacity);
        let miss = (need / capacity).max(1e-12).ln();
        let usual = if found.method == Method::Transfers { NOISE_OF_TRANSFERS } else { 0.0 };
        Ok(Probe { ln_copies, miss, noise: found.relative_error.unwrap_or(usual) })
    };
    let mut low = probe(0.0)?;
    if low.miss > 0.0 {
        return Ok(Some(0.0));
    }
    // The need grows about in proportion at most, so such steps do not go far past the mark.
    let mut high = low;
    while high.miss <= 0.0 {
        if high.ln_copies >= MOST_COPIES.ln() {
            return Ok(None);
        }
        low = high;
        let next = high.ln_copies - high.miss.max(-4.0) + 0.2;
        high = probe(next.min(MOST_COPIES.ln()))?;
    }
    for step in 0..MOST_STEPS {
        let width = high.ln_copies - low.ln_copies;
        // Closer probes would differ by little more than their noise.
        if width < (10.0 * high.noise).max(1e-7) {
            break;
        }
        // False position, with halving between its steps for needs that rise in jumps.
        let share = if step % 2 == 0 { crossing(low, high).clamp(0.01, 0.99) } else { 0.5 };
        let middle = probe(low.ln_copies + share * width)?;
        if middle.miss > 0.0 {
            high = middle;
        } else {
            low = middle;
        }
    }
    let ln_copies = low.ln_copies + crossing(low, high) * (high.ln_copies - low.ln_copies);
    Ok(Some(ln_copies / growth.0))
}
