//! The shortest run that long bursts are unlikely to overload from start to end (equation 12 of
//! Addie, Neame and Zukerman, 2002).
//!
//! The condition is a saw-tooth in the length of the run, so it can have many roots. We take the
//! last. For λ = 100 and 1000 in the paper's table 2, that gives 14.88 and 9.96, where 14.48 and
//! 9.819 are printed.

use super::Question;
use super::burst_queue::BurstQueue;
use crate::numeric::poisson;
use crate::numeric::search::least_where;
use crate::queue::Estimate;
use crate::warning::SimulationWarning;

/// The chance of such a run that the paper allows.
const ALLOWED: f64 = 1e-9;

/// The last run, in slots, at which that chance exceeds [`ALLOWED`]. It is `None` if the link has
/// less than one burst to spare, or the run is beyond the range of a float.
pub(crate) fn minimum_run(queue: &BurstQueue) -> Option<f64> {
    if queue.spare < 1.0 {
        return None;
    }
    // The chance rises with the mean number of long bursts, but drops each time that they free
    // another whole burst of capacity. So first find how many bursts are freed when the chance
    // first passes the limit, and then the place at which it does.
    let whole = queue.spare.floor();
    let active = queue.bursts.spanning(0.0);
    let is_likely = |freed: f64, long: f64| poisson::ln_tail(whole + freed, long) > ALLOWED.ln();
    let end = |freed: f64| freed + queue.surplus();
    let is_too_high = |freed: f64| is_likely(freed.floor(), end(freed.floor()));
    let freed = least_where((0.0, active + 1.0), 0.25, is_too_high).floor();
    let bracket = ((end(freed) - 1.0).max(0.0), end(freed));
    let long = least_where(bracket, 0.0, |long| is_likely(freed, long));
    Some(queue.bursts.window_spanned_by(long)).filter(|run| run.is_finite())
}

/// Warns if a simulation of bursts, whose details give its `run` in seconds, ran for less.
pub(crate) fn check_run(question: &Question, estimate: Estimate) -> Estimate {
    let run = estimate.details.get("run").and_then(|run| run.as_f64());
    let Some(run) = run else { return estimate };
    let Some(queue) = BurstQueue::new(question.traffic, question.link) else { return estimate };
    let needed = minimum_run(&queue).map(|slots| slots * question.traffic.slot);
    let estimate = estimate.with("minimum_run", needed);
    if needed.is_some_and(|needed| run >= needed) {
        return estimate;
    }
    estimate.warn(SimulationWarning::RunTooShort { run, minimum_run: needed })
}
