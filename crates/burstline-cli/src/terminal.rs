//! Standard output, which holds the result, and standard error, which holds all else.

use std::io::{self, BufWriter, Write};

use burstline::Result;

/// Large enough that a long table takes few system calls.
const BUFFER_BYTES: usize = 1 << 16;

/// Writes to standard output.
pub fn write(fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
    let written = fill(&mut out).and_then(|()| Ok(out.flush()?));
    written.map_err(|error| error.in_file("standard output"))
}

/// Prints lines on standard error, which may be closed. Users' text must be harmless already.
pub fn aside(lines: &str) {
    let _ = writeln!(io::stderr(), "{}", lines.trim_end());
}
