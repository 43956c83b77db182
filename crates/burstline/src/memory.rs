//! Work that would not fit in memory is refused before it starts, since a program ends if it runs out.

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
