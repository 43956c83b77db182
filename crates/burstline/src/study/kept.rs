//! Results that are worked out when they are first needed, and then kept.

use std::convert::Infallible;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A study that is asked with ever new seeds must not grow without end.
const MOST_KEPT: usize = 8;

/// A value for each of the last few keys.
///
/// No lock is held while a value is worked out. That work runs on rayon, where a thread that waits
/// takes up other jobs, and one of those may ask for the same value.
pub(super) struct Kept<K, V>(Mutex<Vec<(K, Arc<V>)>>);

impl<K, V> Default for Kept<K, V> {
    fn default() -> Self {
        Self(Mutex::new(Vec::new()))
    }
}

impl<K: PartialEq, V> Kept<K, V> {
    /// The value for `key`, which `find` works out if it is not known yet. A failure is not kept.
    pub(super) fn try_get<E>(
        &self,
        key: K,
        find: impl FnOnce() -> Result<V, E>,
    ) -> Result<Arc<V>, E> {
        if let Some((_, known)) = self.entries().iter().find(|(own, _)| *own == key) {
            return Ok(known.clone());
        }
        let found = Arc::new(find()?);
        let mut entries = self.entries();
        if entries.len() == MOST_KEPT {
            entries.remove(0);
        }
        entries.push((key, found.clone()));
        Ok(found)
    }

    /// The same for work that cannot fail.
    pub(super) fn get(&self, key: K, find: impl FnOnce() -> V) -> Arc<V> {
        let Ok(found) = self.try_get(key, || Ok::<_, Infallible>(find()));
        found
    }

    fn entries(&self) -> MutexGuard<'_, Vec<(K, Arc<V>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_found_once_and_the_oldest_makes_way() {
        let kept = Kept::default();
        assert_eq!(kept.try_get(0, || Err("no")), Err("no"));
        assert_eq!(*kept.get(0, || "first"), "first");
        assert_eq!(*kept.get(0, || "second"), "first");
        for key in 1..=MOST_KEPT {
            kept.get(key, || "other");
        }
        assert_eq!(*kept.get(0, || "again"), "again");
    }
}
