//! Files that are written whole or not at all.

use std::io::{BufWriter, Write};
use std::path::Path;

use crate::error::{Error, Result};

/// Writes a file beside `path` and moves it into place once `fill` has succeeded.
///
/// A device or a pipe, which cannot be replaced, is written directly.
pub(crate) fn write_whole<T>(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let write = || {
        // Following a link replaces the file that it points to, and keeps the link.
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return buffered(&std::fs::File::create(&path)?, fill);
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let draft = builder.prefix(".burstline-").tempfile_in(folder.unwrap_or(Path::new(".")))?;
        let value = buffered(draft.as_file(), fill)?;
        draft.persist(&path).map_err(|failure| failure.error)?;
        Ok(value)
    };
    write().map_err(|error: Error| error.at(path.display()))
}

fn buffered<T>(file: &std::fs::File, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let mut writer = BufWriter::with_capacity(1 << 16, file);
    let value = fill(&mut writer)?;
    writer.flush()?;
    Ok(value)
}
