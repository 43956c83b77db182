//! Work that another thread can stop, as Ctrl-C must in a program that lives on.
//!
//! Stopping unwinds the stack, so that no loop has to pass it on, and no half-made answer can be
//! taken for a whole one.

use std::any::Any;
use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Result;

thread_local! {
    static OWN: OnceCell<Stop> = const { OnceCell::new() };
}

/// A switch that stops the work in the pools that it made.
#[derive(Debug, Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// A pool of so many threads, or of one for each core.
    pub fn pool(&self, threads: Option<usize>) -> Result<ThreadPool> {
        let stop = self.clone();
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads.unwrap_or(0))
            .start_handler(move |_| OWN.with(|own| drop(own.set(stop.clone()))));
        Ok(pool.build().map_err(std::io::Error::other)?)
    }

    /// Makes the work unwind at its next check.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Unwinds now, as stopped work does.
    pub fn unwind() -> ! {
        std::panic::resume_unwind(Box::new(Self::default()))
    }

    /// Whether this is what stopped work unwinds with.
    pub fn caused(payload: &(dyn Any + Send)) -> bool {
        payload.is::<Self>()
    }
}

/// Unwinds if this thread's work has been stopped. Every loop that can run long calls it.
pub(crate) fn check() {
    if OWN.with(|own| own.get().is_some_and(|stop| stop.0.load(Ordering::Relaxed))) {
        Stop::unwind();
    }
}
