//! A lower bound: the jobs in the system if each source had such a server to itself (equation 12).
//!
//! Each of those queues is empty or geometric. The tail of their sum comes from its poles where
//! these lie apart, at a cost that does not grow with the buffer, and else from a convolution.
//!
//! For the paper's sixty sources, the true tail is 2.8 to 4.4 times this bound from 100 to 10,000
//! jobs. The example `jacquet_1998` measures that, and gives the reason.

use super::{Alone, in_steady_state, jobs, served};
use crate::error::{Result, refuse};
use crate::formula::Question;
use crate::model::Traffic;
use crate::numeric::search::least_where;
use crate::queue::{Estimate, Kind, Measure};

/// The most that cancellation may multiply the rounding error of the sum over poles.
const MOST_CANCELLATION: f64 = 1e6;
/// The most sources times jobs in a convolution: some seconds of work.
const MOST_WORK: f64 = 2e9;

pub(crate) fn applies(traffic: &Traffic, measure: Measure) -> bool {
    served(traffic, measure).is_some()
}

pub(crate) fn estimate(question: &Question) -> Result<Estimate> {
    let sources = in_steady_state(question, "multi-server")?;
    let capacity = question.link.capacity;
    let jobs = jobs(question.link.buffer);
    let each = |kind| std::iter::repeat_n(Alone::new(kind, capacity), kind.count as usize);
    let queues: Vec<Alone> = sources.kinds.iter().flat_map(each).collect();
    // Like sources share a pole, and the sum over poles needs simple ones.
    let distinct = queues.len() == sources.kinds.len();
    let from_poles = if distinct { by_poles(&queues, jobs) } else { None };
    let ln_tail = match from_poles {
        Some(ln_tail) => ln_tail,
        None if jobs * sources.count() <= MOST_WORK => by_convolution(&queues, jobs as u64),
        None => refuse!(
            NotApplicable,
            "multi-server reaches a buffer of at most {} for these {} sources, as some are alike; \
             ask for a smaller one, or use simulate",
            (MOST_WORK / sources.count()).floor(),
            sources.count()
        ),
    };
    Ok(Estimate::new(Kind::LowerBound, ln_tail))
}

impl Alone {
    /// The generating function of equation 10 at z = 1 + `gap`.
    fn generating(&self, gap: f64) -> f64 {
        1.0 + self.load * gap * (1.0 + self.gap) / (self.gap - gap)
    }
}

/// The sum of each queue's own tail times the others' generating functions at its pole, unless
/// that sum is lost in rounding.
pub(super) fn by_poles(queues: &[Alone], jobs: f64) -> Option<f64> {
    let highest = queues.iter().map(|queue| queue.ln_tail(jobs)).fold(f64::NEG_INFINITY, f64::max);
    let mut sum = 0.0;
    let mut size = 0.0;
    for (index, queue) in queues.iter().enumerate() {
        let mut term = (queue.ln_tail(jobs) - highest).exp();
        if term > 0.0 {
            let others = queues[..index].iter().chain(&queues[index + 1..]);
            term *= others.map(|other| other.generating(queue.gap)).product::<f64>();
            sum += term;
            size += term.abs();
        }
    }
    (size.is_finite() && size < MOST_CANCELLATION * sum).then(|| highest + sum.ln())
}

/// Adds the queues one by one to P(sum > n) for each n in turn, with only positive terms.
pub(super) fn by_convolution(queues: &[Alone], jobs: u64) -> f64 {
    // Each tail is kept as a share of its Chernoff bound at the saddlepoint, so none underflows.
    let nearest = queues.iter().map(|queue| queue.gap).fold(f64::INFINITY, f64::min);
    let mean = |gap: f64| {
        let own = |q: &Alone| {
            q.load * (q.gap / (q.gap - gap)) * ((1.0 + q.gap) / (q.gap - gap)) / q.generating(gap)
        };
        (1.0 + gap) * queues.iter().map(own).sum::<f64>()
    };
    let gap = least_where((0.0, nearest), 0.0, |gap| mean(gap) >= jobs as f64 + 1.0);
    // The generating function is infinite at the nearest pole itself.
    let gap = gap.min(nearest * (1.0 - 1e-13));
    let mut ln_bound = 0.0f64;
    let z = 1.0 + gap;
    // For each queue: the weights of the tail without it and with one more of its jobs, the step
    // of the latter, and its value.
    let mut stages = Vec::new();
    for queue in queues {
        let scale = queue.generating(gap);
        let stays = z / (1.0 + queue.gap);
        let weights = [(1.0 - queue.load) / scale, queue.load / scale];
        stages.push((weights, [stays * queue.gap, stays], (-ln_bound).exp()));
        ln_bound += scale.ln();
    }
    let mut tail = 0.0;
    for job in 0..=jobs {
        if job % 4096 == 0 {
            crate::interrupt::check();
        }
        tail = 0.0;
        for ([idle, busy], [fresh, kept], with_more) in &mut stages {
            let next = *fresh * tail + *kept * *with_more;
            tail = *idle * tail + *busy * *with_more;
            *with_more = next;
        }
    }
    tail.ln() + ln_bound - jobs as f64 * gap.ln_1p()
}
