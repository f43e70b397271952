//! Replacing a file all at once.
//!
//! The atomic-write-file crate hides its temporary file's name, which a signal handler needs, and
//! cannot sync several files before it renames the first.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// An unbuffered file that takes its name only when it is committed, as in
/// [`Builder::save`](crate::Builder::save).
///
/// Until then a file of that name is untouched, and dropping this leaves nothing behind.
///
/// ```
/// use std::io::Write;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("postings");
/// let mut file = dictc::AtomicFile::create(&path)?;
/// file.write_all(&[1, 5, 9])?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert_eq!(std::fs::read(path)?, [1, 5, 9]);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct AtomicFile {
    /// `None` once it is closed.
    file: Option<File>,
    temporary: TempPath,
    target: PathBuf,
}

impl AtomicFile {
    /// Starts a hidden file beside `path`, or beside the file that a link there points to.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let old = fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it exists and is not a regular file"));
        }
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".dictc-")
            .suffix(".tmp")
            .make_in(target.parent().unwrap_or(&target), |path| {
                File::create_new(path)
            })?
            .into_parts();
        if let Some(old) = old {
            // Some file systems have no permissions to keep.
            let _ = file.set_permissions(old.permissions());
        }
        Ok(Self {
            file: Some(file),
            temporary,
            target,
        })
    }

    /// Where the bytes lie until they are committed, for a signal handler to remove.
    pub fn temporary_path(&self) -> &Path {
        &self.temporary
    }

    /// Syncs the file and ends the writing. Close all the files that belong together before you
    /// commit the first: a full disk then replaces none of them.
    pub fn close(&mut self) -> io::Result<()> {
        if let Some(file) = &self.file {
            file.sync_all()?;
        }
        self.file = None;
        Ok(())
    }

    /// Closes the file and gives it its name.
    pub fn commit(mut self) -> io::Result<()> {
        self.close()?;
        self.temporary.persist(&self.target)?;
        // Makes the rename durable. Not every system can sync a folder, and either file is whole.
        if let Some(Ok(folder)) = self.target.parent().map(File::open) {
            let _ = folder.sync_all();
        }
        Ok(())
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.file {
            Some(file) => file.write(bytes),
            None => Err(io::Error::other("the file is closed")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Has `write` fill an [`AtomicFile`], and commits it. An [`Error::Io`] is given the file's name.
pub(crate) fn write_atomically<T, E: Into<Error>>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<T, E>,
) -> Result<T> {
    let attempt = || {
        let mut out = BufWriter::new(AtomicFile::create(path)?);
        let result = write(&mut out).map_err(E::into)?;
        out.into_inner().map_err(io::Error::from)?.commit()?;
        Ok(result)
    };
    attempt().map_err(|error| match error {
        Error::Io(error) => Error::at(path)(error),
        error => error,
    })
}
