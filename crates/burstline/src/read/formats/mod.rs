//! Every format but captures, each in a file or a folder of its own.
//!
//! Each has a function `recognise`, which looks at the start of a file, and a function `read`.
//! `read_one` in the folder above tries the binary formats, and `text` tries the others.

mod access_log;
mod delimited;
mod json;
mod line_protocol;
mod nested;
mod nfdump;
pub(super) mod npy;
pub(super) mod parquet;
pub(super) mod round_robin;
mod rrdtool;
pub(super) mod separator;
mod sysstat;
pub(super) mod text;
pub(super) mod timed;
pub(super) mod xlsx;
