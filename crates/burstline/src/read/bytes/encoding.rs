//! Text is UTF-8, unless a byte-order mark says that it is UTF-16.
//!
//! Excel on Windows saves in a code page, which agrees with UTF-8 on the digits and the separators.
//! So the figures still read, and any other letter becomes [`UNREADABLE`].

use std::borrow::Cow;

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::stream::Stream;
use crate::error::{Error, Result, Spelling, input_error, text};
use crate::warning::ReadingWarning;

/// What stands for bytes that are not UTF-8.
pub const UNREADABLE: char = char::REPLACEMENT_CHARACTER;

/// The same text without its mark. Its bytes are checked only in the cells that are [`decode`]d.
pub fn to_utf8(stream: Stream) -> Stream {
    Stream::new(DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(stream))
}

pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(bytes)
}

/// Refuses a name that has lost letters, since it would match no other, or the wrong one.
pub fn require_readable(name: &str) -> Result<()> {
    if name.contains(UNREADABLE) {
        return Err(explain(input_error!(Unreadable, "the name '{name:.100}' cannot be read")));
    }
    Ok(())
}

/// Adds the cause and the remedy to an error that quotes lost letters.
pub fn explain(error: Error) -> Error {
    let cause = ReadingWarning::NOT_UTF8;
    let message = error.message_in(Spelling::Rust);
    if message.contains(UNREADABLE) && !message.contains(cause) {
        return error.with_note(text!("{cause}"));
    }
    error
}
