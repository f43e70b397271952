//! Restoring files, in two steps so that a bad archive changes nothing.
//!
//! The whole archive is first extracted into a hidden folder inside the target. Only then are the
//! files renamed into place. Neither step ever looks through a symbolic link.

mod moves;

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::entry::Attributes;
use super::{Archive, Entry, EntryKind};
use crate::error::{Error, Result};
use moves::{check_move, is_folder, merge, move_all};

/// Restores an archive's files below one folder, and nowhere else.
///
/// Nothing has its final name before [`commit`](Self::commit), and dropping the unpacker
/// removes what it has extracted.
///
/// ```
/// use dictc::archive::{Archive, PackOptions, Unpacker};
///
/// let mut bytes = Vec::new();
/// PackOptions::new().start(&mut bytes)?.add_path("Cargo.toml")?.finish()?;
///
/// let folder = tempfile::tempdir()?;
/// Unpacker::new(&folder)?.extract(Archive::new(&bytes[..])?)?.commit(false)?;
/// assert_eq!(std::fs::read(folder.path().join("Cargo.toml"))?, std::fs::read("Cargo.toml")?);
/// # Ok::<(), dictc::Error>(())
/// ```
#[must_use]
pub struct Unpacker {
    target: PathBuf,
    staging: TempDir,
    /// Set last: adding to a folder changes its time, and its mode may forbid it.
    folders: Vec<(PathBuf, Attributes)>,
    conflicts: Vec<PathBuf>,
}

impl Unpacker {
    /// Prepares to unpack into `folder`, creating it if need be.
    pub fn new(folder: impl AsRef<Path>) -> Result<Self> {
        let target = folder.as_ref().to_owned();
        let mut staging = tempfile::Builder::new();
        #[cfg(unix)]
        staging.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let staging = fs::create_dir_all(&target)
            .and_then(|()| staging.prefix(".dictc-").tempdir_in(&target))
            .map_err(Error::at(&target))?;
        Ok(Self {
            target,
            staging,
            folders: Vec::new(),
            conflicts: Vec::new(),
        })
    }

    /// The hidden folder that files are extracted to, for a signal handler to remove.
    pub fn temporary_path(&self) -> &Path {
        self.staging.path()
    }

    /// Reads all of `archive` into the hidden folder.
    ///
    /// # Errors
    ///
    /// Those of reading an [`Archive`]. [`Error::UnsafeEntry`] for an entry that is absolute, has
    /// `..` or lies below a link. [`Error::File`] if a file cannot be written, or a folder has its name.
    pub fn extract(mut self, archive: Archive) -> Result<Self> {
        let mut buffer = vec![0; 1 << 18];
        archive.for_each(|entry| self.stage(entry, &mut buffer))?;

        let mut conflicts = Vec::new();
        merge(self.staging.path(), &self.target, &mut |staged, path| {
            match fs::symlink_metadata(path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
                Err(error) => return Err(error),
                Ok(old) if old.is_dir() => return Err(io::Error::other("a folder is in the way")),
                Ok(_) => conflicts.push(path.to_owned()),
            }
            // A power cut must not leave an empty file where the old one was.
            if !staged.is_symlink() {
                let _ = File::open(staged).and_then(|file| file.sync_all());
            }
            Ok(())
        })?;
        conflicts.sort();
        Ok(Self { conflicts, ..self })
    }

    /// The files and links that [`commit`](Self::commit) would replace. Folders are merged.
    pub fn conflicts(&self) -> &[PathBuf] {
        &self.conflicts
    }

    /// Gives the files their names.
    ///
    /// # Errors
    ///
    /// [`Error::File`], before anything is moved, if there are conflicts and `replace` is false,
    /// or if a folder cannot be written. [`Error::PartlyUnpacked`] for a failure after that.
    pub fn commit(mut self, replace: bool) -> Result<()> {
        if let (false, Some(path)) = (replace, self.conflicts.first()) {
            return Err(Error::at(path)(io::ErrorKind::AlreadyExists.into()));
        }
        self.folders.sort_by(|a, b| a.0.cmp(&b.0));
        let unlocked = self.unlock_folders();
        let mut changed = Vec::new();
        let Err(cause) = self.put_in_place(&mut changed) else {
            return Ok(());
        };
        for (path, permissions) in unlocked.into_iter().rev() {
            let _ = fs::set_permissions(path, permissions);
        }
        if changed.is_empty() {
            return Err(cause);
        }
        changed.sort();
        let cause = Box::new(cause);
        Err(Error::PartlyUnpacked { cause, changed })
    }

    /// Makes writable the folders that an earlier unpacking left read-only. Returns their old modes.
    fn unlock_folders(&self) -> Vec<(PathBuf, fs::Permissions)> {
        let unlock = |(name, attributes): &(PathBuf, Attributes)| {
            let is_real = |above| is_folder(&self.target.join(above));
            if attributes.mode & 0o200 != 0 || !name.ancestors().all(is_real) {
                return None;
            }
            let path = self.target.join(name);
            let old = fs::metadata(&path).ok()?.permissions();
            set_mode(&path, attributes.mode & 0o7777 | 0o700).ok()?;
            Some((path, old))
        };
        self.folders.iter().filter_map(unlock).collect()
    }

    fn put_in_place(&self, changed: &mut Vec<PathBuf>) -> Result<()> {
        merge(self.staging.path(), &self.target, &mut check_move)?;
        move_all(self.staging.path(), &self.target, changed)?;
        for (name, attributes) in self.folders.iter().rev() {
            let path = self.target.join(name);
            restore(&path, &EntryKind::Folder, *attributes).map_err(Error::at(&path))?;
        }
        Ok(())
    }

    fn stage(&mut self, entry: &mut Entry, buffer: &mut [u8]) -> Result<()> {
        let name: PathBuf = entry.path().components().collect();
        let (staged, path) = (self.staging.path().join(&name), self.target.join(&name));
        let failed = Error::at(&path);

        let mut folder = self.staging.path().to_owned();
        let depth = name.iter().count() - usize::from(*entry.kind() != EntryKind::Folder);
        for part in name.iter().take(depth) {
            folder.push(part);
            match fs::symlink_metadata(&folder) {
                Ok(found) if found.is_dir() => {}
                Ok(_) => return Err(Error::UnsafeEntry { path: name }),
                Err(_) => fs::create_dir(&folder).map_err(&failed)?,
            }
        }

        match entry.kind() {
            EntryKind::Folder => {
                self.folders.push((name, entry.attributes));
                return Ok(());
            }
            EntryKind::Link(target) => symlink(target, &staged).map_err(&failed)?,
            EntryKind::File => {
                let mut file = File::create_new(&staged).map_err(&failed)?;
                while let read @ 1.. = entry.read(buffer)? {
                    file.write_all(&buffer[..read]).map_err(&failed)?;
                }
            }
        }
        restore(&staged, entry.kind(), entry.attributes).map_err(failed)
    }
}

impl fmt::Debug for Unpacker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unpacker")
            .field("folder", &self.target)
            .finish_non_exhaustive()
    }
}

fn restore(
    path: &Path,
    kind: &EntryKind,
    Attributes { mode, modified }: Attributes,
) -> io::Result<()> {
    let restored =
        filetime::set_symlink_file_times(path, modified, modified).and_then(|()| match kind {
            // Owners are not kept, so set-user-ID and set-group-ID would grant the wrong rights.
            EntryKind::File => set_mode(path, mode & 0o1777),
            EntryKind::Folder => set_mode(path, mode & 0o7777),
            EntryKind::Link(_) => Ok(()),
        });
    // Some file systems have no modes, and a folder that was there may be someone else's.
    restored.or_else(|error| match error.kind() {
        io::ErrorKind::PermissionDenied | io::ErrorKind::Unsupported => Ok(()),
        _ => Err(error),
    })
}

#[cfg(unix)]
use std::os::unix::fs::symlink;

#[cfg(not(unix))]
fn symlink(_target: &Path, _link: &Path) -> io::Result<()> {
    Err(io::Error::other("symbolic links are restored on Unix only"))
}

#[cfg(unix)]
fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(mode))
}

#[cfg(not(unix))]
fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    let mut permissions = fs::metadata(path)?.permissions();
    permissions.set_readonly(mode & 0o200 == 0);
    fs::set_permissions(path, permissions)
}
