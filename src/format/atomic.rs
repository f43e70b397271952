//! Replacing a file all at once.
//!
//! The atomic-write-file crate hides its temporary file's name, which a signal handler needs, and
//! cannot sync several files before it renames the first.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, Result};

const OWNER_ONLY: u32 = 0o700;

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
    /// Starts a hidden file beside `path`, or beside where a link there points.
    ///
    /// It gets the mode, owner and group of the file that it will replace, as far as this process
    /// may give them.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::start(path.as_ref(), u32::MAX)
    }

    /// Like [`create`](Self::create), but on Unix only its owner may use the file.
    pub fn create_private(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::start(path.as_ref(), OWNER_ONLY)
    }

    fn start(path: &Path, allowed_mode: u32) -> io::Result<Self> {
        let target = follow_links(path)?;
        let old = fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it exists and is not a regular file"));
        }
        // Whoever opened a replacement before it had the old mode could go on reading it.
        let mode = if old.is_some() {
            OWNER_ONLY
        } else {
            allowed_mode
        };
        let folder = target.parent().unwrap_or(&target);
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".dictc-")
            .suffix(".tmp")
            .make_in(folder, |path| create_new(path, mode))?
            .into_parts();
        if let Some(old) = old {
            // Some file systems have no permissions to keep.
            let _ = inherit(&file, &old, allowed_mode);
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

/// The file that `path` leads to, which need not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    // A circle of links is an error here, so the loop below ends.
    if path.try_exists()? {
        return fs::canonicalize(path);
    }
    let mut path = std::path::absolute(path)?;
    while let Ok(target) = fs::read_link(&path) {
        path.pop();
        path.push(target);
    }
    Ok(path)
}

#[cfg(unix)]
fn create_new(path: &Path, allowed_mode: u32) -> io::Result<File> {
    use std::os::unix::fs::OpenOptionsExt;
    let mode = 0o666 & allowed_mode;
    File::options()
        .write(true)
        .create_new(true)
        .mode(mode)
        .open(path)
}

#[cfg(not(unix))]
fn create_new(path: &Path, _allowed_mode: u32) -> io::Result<File> {
    File::create_new(path)
}

#[cfg(unix)]
fn inherit(file: &File, old: &Metadata, allowed_mode: u32) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    // Only root may give a file away, but anyone may pick among their own groups.
    let group = Some(old.gid());
    let _ = fchown(file, Some(old.uid()), group).or_else(|_| fchown(file, None, group));
    file.set_permissions(PermissionsExt::from_mode(old.mode() & allowed_mode))
}

#[cfg(not(unix))]
fn inherit(file: &File, old: &Metadata, _allowed_mode: u32) -> io::Result<()> {
    file.set_permissions(old.permissions())
}
