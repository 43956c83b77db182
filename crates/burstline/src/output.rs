//! Files that are written whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use crate::error::{Error, Result, refuse};

/// Writes a file beside `path` and moves it into place once `fill` has succeeded.
///
/// The draft has no name while it is written, so not even a killed program leaves it behind.
/// A device or a pipe, which cannot be replaced, is written directly.
pub(crate) fn write_whole<T>(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let write = || {
        // Following a link replaces the file that it points to, and keeps the link.
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let old = path.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return buffered(&File::create(&path)?, fill);
        }
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            refuse!(
                Unwritable,
                "the file is read-only; choose another name, or allow writing to it"
            );
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        // In the same folder, the draft can take the file's place by a rename.
        let draft = tempfile::tempfile_in(folder)?;
        let value = buffered(&draft, fill)?;
        let named = name(&draft, folder)?;
        if let Some(old) = old {
            std::fs::set_permissions(&named, old.permissions())?;
        }
        named.persist(&path).map_err(|failure| failure.error)?;
        Ok(value)
    };
    write().map_err(|error: Error| error.in_file(path.display()))
}

/// Gives a finished draft a passing name in its folder.
fn name(mut draft: &File, folder: &Path) -> io::Result<tempfile::TempPath> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".burstline-");
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, linkat};
        let open = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(draft));
        let link = |name: &Path| Ok(linkat(CWD, &open, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
        if let Ok(linked) = builder.make_in(folder, link) {
            return Ok(linked.into_temp_path());
        }
    }
    // Elsewhere a nameless file cannot be linked, so it is copied.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut copy = builder.tempfile_in(folder)?;
    draft.rewind()?;
    io::copy(&mut draft, copy.as_file_mut())?;
    Ok(copy.into_temp_path())
}

fn buffered<T>(file: &File, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let mut writer = BufWriter::with_capacity(1 << 16, file);
    let value = fill(&mut writer)?;
    writer.flush()?;
    Ok(value)
}
