//! The bytes of a file or a pipe: buffered, unpacked, and turned into text.

pub(super) mod compressed;
pub(super) mod encoding;
pub(super) mod meter;
pub mod pipe;
pub(super) mod stream;
