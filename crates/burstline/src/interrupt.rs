//! Work that another thread can stop, as Ctrl-C must in a program that lives on.
//!
//! Stopping unwinds the stack, so that no loop has to pass it on, and no half-made answer can be
//! taken for a whole one.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Result;

thread_local! {
    static OWN: OnceCell<Stop> = const { OnceCell::new() };
}

/// A switch that stops long work from another thread. Its clones are the same switch.
///
/// Stopped work leaves no part of a file behind. It needs a program that unwinds on a panic, which
/// is Rust's default.
#[derive(Debug, Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

/// What stopped work unwinds with.
struct Stopped;

impl Stop {
    /// Does `work` on a pool of its own, with so many threads or with one for each core. It gives
    /// `None` if the work was stopped.
    ///
    /// ```
    /// use burstline::{Stop, parts};
    ///
    /// let found = Stop::default().run(Some(1), || Ok(parts::wavelet_hurst(&[7.0; 10])))?;
    /// assert_eq!(found, Some(None));
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn run<T: Send>(
        &self,
        threads: Option<usize>,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> Result<Option<T>> {
        match self.pool(threads)?.install(|| catch_unwind(AssertUnwindSafe(work))) {
            Ok(found) => found.map(Some),
            Err(payload) if payload.is::<Stopped>() => Ok(None),
            Err(payload) => resume_unwind(payload),
        }
    }

    /// Stops the work that this switch runs, now and from now on.
    ///
    /// ```
    /// use burstline::{Model, Ppbp, Stop, Unit};
    ///
    /// let model = Model::new(1.0, Unit::default(), vec![Ppbp::new(1.0, 1.0, 1.0, 1.5)?.into()])?;
    /// let stop = Stop::default();
    /// stop.raise();
    /// assert_eq!(stop.run(None, || model.sample(1000, 0))?, None);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// A pool whose threads all heed this switch.
    pub(crate) fn pool(&self, threads: Option<usize>) -> Result<ThreadPool> {
        let stop = self.clone();
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads.unwrap_or(0))
            .start_handler(move |_| OWN.with(|own| drop(own.set(stop.clone()))));
        Ok(pool.build().map_err(std::io::Error::other)?)
    }
}

/// Unwinds if this thread's work has been stopped. Every loop that can run long calls it.
pub(crate) fn check() {
    if OWN.with(|own| own.get().is_some_and(|stop| stop.0.load(Ordering::Relaxed))) {
        // Unlike a panic, this skips the hook that prints a message.
        resume_unwind(Box::new(Stopped));
    }
}
