//! Large allocations. Work that would not fit is refused before it starts, since a program ends if its
//! memory runs out.

use std::io;

use crate::error::Result;

/// Less than this is not worth asking about.
const LEAST_BYTES: usize = 16 << 20;

/// Fails if the system would not lend so many more bytes. None of them is touched.
pub(crate) fn require(bytes: usize) -> Result<()> {
    let mut trial = Vec::<u8>::new();
    if bytes >= LEAST_BYTES && trial.try_reserve_exact(bytes).is_err() {
        let words = format!(
            "out of memory: this needs about {} MB more; give it more memory, or take a shorter \
             stretch or longer slots",
            bytes / 1_000_000
        );
        return Err(io::Error::new(io::ErrorKind::OutOfMemory, words).into());
    }
    // The compiler may leave out an allocation that nothing uses.
    std::hint::black_box(&trial);
    Ok(())
}

/// Zeros to add to. Those of `vec!` share one page until they are written, so that a sum which reads
/// first faults twice and stops every other thread.
pub(crate) fn written_zeros<T: Default + Clone>(count: usize) -> Vec<T> {
    std::iter::repeat_n(std::hint::black_box(T::default()), count).collect()
}
