//! The sampler that a model used last, which costs as much to prepare as a path does to draw.

use std::fmt;
use std::sync::{Arc, Mutex};

use super::Process;
use super::sample::Sampler;
use crate::error::Result;

/// One for more slots than this would hold on to over a hundred megabytes.
const MOST_SLOTS: usize = 1 << 22;

type Kept = (usize, Arc<dyn Sampler>);

#[derive(Clone, Default)]
pub(super) struct LastSampler(Arc<Mutex<Option<Kept>>>);

impl LastSampler {
    /// A sampler for the one process that this serves.
    pub(super) fn get(&self, process: &dyn Process, slots: usize) -> Result<Arc<dyn Sampler>> {
        let kept = self.0.lock().ok().and_then(|kept| kept.clone());
        if let Some((kept_slots, sampler)) = kept
            && kept_slots == slots
        {
            return Ok(sampler);
        }
        let sampler: Arc<dyn Sampler> = process.sampler(slots as u64)?.into();
        if let Ok(mut kept) = self.0.lock() {
            *kept = (slots <= MOST_SLOTS).then(|| (slots, sampler.clone()));
        }
        Ok(sampler)
    }
}

/// It is no part of what a model says.
impl PartialEq for LastSampler {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for LastSampler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
