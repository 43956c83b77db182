//! How hard to work on an answer, and whom to tell of the progress.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::cluster::{Batches, Cluster};
use crate::error::{Result, Setting, require_between, require_positive};
use crate::interrupt;

type Listener = dyn Fn(&str, f64) + Send + Sync;

/// How work is done: how hard a simulation tries, who hears of the progress, and where it runs.
///
/// Work is spread over the current rayon pool, whose size never changes an answer.
#[derive(Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Effort {
    /// The relative standard error at which a simulation stops; 0.05 by default.
    pub precision: f64,
    /// The most work for one simulated probability, in bursts drawn plus time steps taken; 4e9 by
    /// default, which is some tens of seconds on one core.
    pub budget: f64,
    /// The seed of all random numbers; 0 by default.
    pub seed: u64,
    // These stay behind when an effort is sent to another machine.
    #[serde(skip)]
    listener: Option<Arc<Listener>>,
    #[serde(skip)]
    pub(crate) cluster: Option<Cluster>,
    #[serde(skip)]
    pub(crate) batches: Batches,
}

impl Effort {
    /// Calls `listener` now and then with the name of the task in hand and the share of it done.
    /// The share stays at 0 for a task whose length is not known.
    ///
    /// ```
    /// # use burstline::*;
    /// let (sender, tasks) = std::sync::mpsc::channel();
    /// let mut effort = Effort::default();
    /// effort.on_progress(move |task, _done| drop(sender.send(task.to_owned())));
    /// Source::from_inputs(&[Input::bytes("polls", "3\n1\n2\n")], &ReadOptions::default(), &effort)?;
    /// assert_eq!(tasks.recv().as_deref(), Ok("reading"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn on_progress(&mut self, listener: impl Fn(&str, f64) + Send + Sync + 'static) {
        self.listener = Some(Arc::new(listener));
    }

    pub(crate) fn report(&self, task: &str, done: f64) {
        interrupt::check();
        if let Some(listener) = &self.listener {
            listener(task, done.min(1.0));
        }
    }

    /// The effort for one small step of a larger task, which stays on this machine and reports
    /// no progress of its own.
    pub(crate) fn step(&self, precision: f64, share_of_budget: f64) -> Self {
        Self {
            precision,
            budget: self.budget * share_of_budget,
            seed: self.seed,
            ..Self::default()
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        require_between(Setting::Precision, self.precision, 0.0, 1.0)?;
        require_positive(Setting::Budget, self.budget)?;
        Ok(())
    }
}

impl Default for Effort {
    fn default() -> Self {
        Self {
            precision: 0.05,
            budget: 4e9,
            seed: 0,
            listener: None,
            cluster: None,
            batches: Batches::Here,
        }
    }
}

impl fmt::Debug for Effort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Effort")
            .field("precision", &self.precision)
            .field("budget", &self.budget)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
