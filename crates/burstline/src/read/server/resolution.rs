//! The resolutions in which Thanos keeps its history. Other servers have only raw samples.

/// How finely samples are asked for.
#[derive(Clone, Copy)]
pub(super) struct Resolution {
    /// The seconds over which each sample is a mean, or 0 for raw samples.
    pub window: i64,
}

impl Resolution {
    /// Thanos answers with the coarsest samples that a query allows, even where it has finer ones.
    /// So each of these is asked only for the time before the finer ones begin.
    pub const FINEST_FIRST: [Self; 3] =
        [Self { window: 0 }, Self { window: 300 }, Self { window: 3600 }];

    /// Whether a stretch of so many seconds could hold a step between two samples.
    pub fn fits_in(self, seconds: f64) -> bool {
        seconds >= 2.0 * self.window as f64
    }

    /// The time that a sample stands for. A mean is stamped with the end of its window, where a
    /// counter has gone past it. Left there, it would make a false peak where finer samples begin.
    pub fn centred(self, time: f64) -> f64 {
        time - self.window as f64 / 2.0
    }
}
