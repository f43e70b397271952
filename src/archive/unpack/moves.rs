//! Moving an extracted tree into one that may hold some of it already.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// Calls `place` with each thing in `staged` and its path in `target`, but enters a folder that
/// both have.
pub(super) fn merge(
    staged: &Path,
    target: &Path,
    place: &mut dyn FnMut(&Path, &Path) -> io::Result<()>,
) -> Result<()> {
    let mut shared = vec![(staged.to_owned(), target.to_owned())];
    while let Some((staged, target)) = shared.pop() {
        for child in fs::read_dir(&staged).map_err(Error::at(&target))? {
            let name = child.map_err(Error::at(&target))?.file_name();
            let (staged, path) = (staged.join(&name), target.join(name));
            if is_folder(&staged) && is_folder(&path) {
                shared.push((staged, path));
            } else {
                place(&staged, &path).map_err(Error::at(&path))?;
            }
        }
    }
    Ok(())
}

/// Whether `path` is a folder, and not a link to one.
pub(super) fn is_folder(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|found| found.is_dir())
}

/// Moves everything in `staged` into `target`, and adds each new or replaced path to `changed`.
pub(super) fn move_all(staged: &Path, target: &Path, changed: &mut Vec<PathBuf>) -> Result<()> {
    merge(staged, target, &mut |staged, path| {
        // A rename cannot put a folder in a file's place.
        if is_folder(staged) && fs::symlink_metadata(path).is_ok() {
            fs::remove_file(path)?;
            changed.push(path.to_owned());
            return fs::rename(staged, path);
        }
        fs::rename(staged, path)?;
        changed.push(path.to_owned());
        Ok(())
    })
}

/// Fails if the system is known to refuse a rename from `staged` to `path`.
#[cfg(unix)]
pub(super) fn check_move(staged: &Path, path: &Path) -> io::Result<()> {
    use rustix::fs::{Access, access};
    use std::os::unix::fs::MetadataExt;

    const STICKY: u32 = 0o1000;
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    let folder = folder.unwrap_or(Path::new("."));
    access(folder, Access::WRITE_OK | Access::EXEC_OK).map_err(|error| {
        io::Error::new(
            error.kind(),
            format!("its folder cannot be written: {error}"),
        )
    })?;
    let (ours, folder) = (fs::symlink_metadata(staged)?, fs::metadata(folder)?);
    let may_replace = |old: fs::Metadata| {
        folder.mode() & STICKY == 0 || [0, folder.uid(), old.uid()].contains(&ours.uid())
    };
    if !fs::symlink_metadata(path).map_or(true, may_replace) {
        let reason = "it is another user's, in a folder where only they may replace it";
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, reason));
    }
    // Compares folders, since an overlay gives its files the devices of its layers.
    if fs::metadata(staged.parent().unwrap_or(staged))?.dev() != folder.dev() {
        let reason = "its folder is on another file system";
        return Err(io::Error::new(io::ErrorKind::CrossesDevices, reason));
    }
    Ok(())
}

#[cfg(not(unix))]
pub(super) fn check_move(_staged: &Path, _path: &Path) -> io::Result<()> {
    Ok(())
}
