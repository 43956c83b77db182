//! A link has a queue for each direction, and is answered for by the one that needs more.

use rayon::prelude::*;

use crate::error::Result;
use crate::study::Study;

/// A direction with less than this share of the traffic may be too thin to answer for.
const NEGLIGIBLE_SHARE: f64 = 0.01;

/// A result that is found for each direction.
pub(super) trait Directed: Clone + Send {
    /// What is larger for the direction that decides. The second figure breaks a tie.
    fn weight(&self) -> [f64; 2];

    fn set_direction(&mut self, direction: Option<String>);

    fn set_directions(&mut self, each: Vec<Self>);
}

impl Study {
    /// The answer of the direction that decides, with those of both if there are two.
    pub(super) fn for_each_direction<T: Directed>(
        &self,
        ask: impl Fn(&Self) -> Result<T> + Sync,
    ) -> Result<T> {
        let queues = self.queues();
        match &queues[..] {
            [] => return ask(self),
            [only] => return ask(only),
            _ => {}
        }
        let rate = |queue: &Self| queue.source.mean_rate().unwrap_or(0.0);
        let both: f64 = queues.iter().map(rate).sum();
        let answers: Vec<_> = queues.par_iter().map(&ask).collect();
        let mut each = Vec::new();
        for (queue, answer) in queues.iter().zip(answers) {
            if answer.is_err() && rate(queue) < NEGLIGIBLE_SHARE * both {
                continue;
            }
            let mut answer = answer?;
            answer.set_direction(queue.direction().map(String::from));
            each.push(answer);
        }
        let is_heavier = |other: &T, than: &T| other.weight() > than.weight();
        let heaviest = each.iter().reduce(|a, b| if is_heavier(b, a) { b } else { a });
        let mut found = heaviest.expect("the busier direction is never left out").clone();
        found.set_directions(each);
        Ok(found)
    }
}

/// Makes a result that has the fields `direction` and `directions` [`Directed`], given its weight.
macro_rules! directed {
    ($result:ty, $weight:expr) => {
        impl $crate::ask::directions::Directed for $result {
            fn weight(&self) -> [f64; 2] {
                let weight: fn(&Self) -> [f64; 2] = $weight;
                weight(self)
            }

            fn set_direction(&mut self, direction: Option<String>) {
                self.direction = direction;
            }

            fn set_directions(&mut self, each: Vec<Self>) {
                self.directions = each;
            }
        }
    };
}
pub(super) use directed;
