//! Replacing a file all at once.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Has `write` fill a temporary file beside `path`, syncs it, and renames it to `path`.
///
/// After an error, `path` is untouched and the temporary file is gone.
pub(crate) fn write_atomically<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    // Replace the file that a link points to, not the link.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let temporary = tempfile::Builder::new()
        .prefix(".dictc-")
        .suffix(".tmp")
        .make_in(folder, |path| File::create_new(path))?;
    if let Ok(old) = fs::metadata(&path) {
        if !old.is_file() {
            return Err(io::Error::other("it exists and is not a regular file"));
        }
        temporary.as_file().set_permissions(old.permissions())?;
    }
    let mut out = BufWriter::new(temporary.as_file());
    let result = write(&mut out)?;
    out.into_inner()?.sync_all()?;
    temporary.persist(&path)?;
    // Makes the rename durable. Not every system can sync a folder, and either file is whole.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(result)
}
