//! The buffer from which the tail of the queue is a power law (section 5.2 of Addie, Neame and
//! Zukerman, 2009).
//!
//! From there on, the bursts that overload the link are likelier to fill the buffer than one or two
//! fewer with help from the short ones. The true onset can be much later.
//!
//! The paper's onset ignores overflow by η + 1 bursts. In its figure 4 the onset is 1.3e6, yet 17
//! bursts are still likelier than 16 at a buffer of 1e9. So the formulas for the power law also
//! warn until η is the likeliest number of long bursts.

use super::LONGEST_WINDOW;
use super::burst_queue::BurstQueue;
use crate::model::Process;
use crate::numeric::poisson;
use crate::numeric::search::least_where;
use crate::numeric::special::ln_normal_tail;

/// The step of the search, in the logarithm of the buffer.
const STEP: f64 = 0.5;

/// The largest buffer at which equation 24 meets equation 26, or 0 if the latter always leads. It
/// is `None` for an overloaded link, and beyond the range of the arithmetic.
pub(crate) fn power_law_onset(queue: &BurstQueue) -> Option<f64> {
    let bursts = queue.bursts;
    let count = queue.bursts_to_overload();
    let aided = |fewer: f64, buffer: f64| {
        let spare = queue.spare - fewer;
        if fewer < 0.0 || spare <= 0.0 {
            return f64::NEG_INFINITY;
        }
        // The likeliest time for self-similar Gaussian traffic to fill the buffer.
        let window = bursts.hurst() * buffer / ((1.0 - bursts.hurst()) * spare);
        let score = (buffer + spare * window) / bursts.variance(window).sqrt();
        poisson::ln_mass(fewer, bursts.spanning(window)) + ln_normal_tail(score)
    };
    let power_law_leads = |ln_buffer: f64| {
        let buffer = ln_buffer.exp();
        let unaided = poisson::ln_mass(count, bursts.spanning(buffer / queue.surplus()));
        unaided > aided(count - 1.0, buffer).max(aided(count - 2.0, buffer))
    };
    // The two may cross more than once, so the search comes down from above to meet the last.
    let least = (1e-6 * bursts.shortest).ln();
    let mut place = (1e-20 * LONGEST_WINDOW).ln();
    if queue.spare <= 0.0 || !power_law_leads(place) {
        return None;
    }
    while power_law_leads(place) {
        place -= STEP;
        if place < least {
            return Some(0.0);
        }
    }
    let ln_onset = least_where((place, place + STEP), 1e-12, power_law_leads);
    Some(queue.rate * ln_onset.exp())
}
