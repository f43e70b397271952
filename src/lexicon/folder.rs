//! The names of a lexicon's files, and every change that is made to them.
//!
//! All changes pass through [`step`], where the tests can watch them and make them fail.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Name {
    Lock,
    Manifest,
    /// A manifest that has yet to replace the current one.
    NextManifest,
    Log(u64),
    /// A segment's dictionary.
    Terms(u64),
    /// A segment's [`Numbering`](super::numbering::Numbering).
    Ids(u64),
}

impl Name {
    /// Any other name is a foreign file's.
    fn parse(text: &str) -> Option<Self> {
        let digits = text.trim_matches(|c: char| !c.is_ascii_digit());
        let number = digits.parse().unwrap_or(0);
        let fixed = [Self::Lock, Self::Manifest, Self::NextManifest];
        let numbered = [Self::Log(number), Self::Terms(number), Self::Ids(number)];
        (fixed.into_iter().chain(numbered)).find(|name| name.to_string() == text)
    }

    pub(super) fn number(self) -> Option<u64> {
        match self {
            Self::Log(number) | Self::Terms(number) | Self::Ids(number) => Some(number),
            _ => None,
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lock => write!(f, "lexicon.lock"),
            Self::Manifest => write!(f, "lexicon.manifest"),
            Self::NextManifest => write!(f, "lexicon.next"),
            Self::Log(number) => write!(f, "lexicon-{number:08}.log"),
            Self::Terms(number) => write!(f, "lexicon-{number:08}.terms"),
            Self::Ids(number) => write!(f, "lexicon-{number:08}.ids"),
        }
    }
}

#[derive(Clone)]
pub(super) struct Folder {
    /// Absolute, so that it outlasts a change of the working folder.
    path: PathBuf,
}

impl Folder {
    pub(super) fn new(path: &Path) -> Result<Self> {
        let path = std::path::absolute(path).map_err(Error::at(path))?;
        Ok(Self { path })
    }

    /// Makes the folder and those above it, where they are missing.
    pub(super) fn make(&self) -> Result<()> {
        let missing = self.path.ancestors().take_while(|it| !it.exists()).count();
        fs::create_dir_all(&self.path).map_err(Error::at(&self.path))?;
        // The first commit syncs the folder's own name, as an earlier process may have made it.
        let mut above = self.path.ancestors().take(missing + 1).skip(2);
        above.try_for_each(sync_folder_if_readable)
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn path_of(&self, name: Name) -> PathBuf {
        self.path.join(name.to_string())
    }

    /// The lexicon's own files.
    pub(super) fn list(&self) -> Result<Vec<Name>> {
        let entries = fs::read_dir(&self.path).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let entries = entries.map_err(Error::at(&self.path))?.into_iter();
        Ok(Vec::from_iter(
            entries.filter_map(|it| Name::parse(it.file_name().to_str()?)),
        ))
    }

    /// `None` if the file is missing.
    pub(super) fn read(&self, name: Name) -> Result<Option<Vec<u8>>> {
        let path = self.path_of(name);
        match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            bytes => bytes.map(Some).map_err(Error::at(&path)),
        }
    }

    /// Opens a file for writing, and makes it if it is missing.
    pub(super) fn edit(&self, name: Name) -> Result<OpenFile> {
        let (path, mut options) = (self.path_of(name), File::options());
        options.write(true).create(true);
        let file = step(Step::Create, &path, || options.open(&path));
        let file = file.map_err(Error::at(&path))?;
        Ok(OpenFile { file, path })
    }

    /// Has `fill` write a new file, and syncs it.
    pub(super) fn write(
        &self,
        name: Name,
        fill: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        let mut file = self.edit(name)?;
        let mut out = BufWriter::with_capacity(1 << 16, &mut file);
        let written = fill(&mut out).and_then(|()| Ok(out.flush()?));
        // Dropping it would try the failed write again.
        let _ = out.into_parts();
        match written {
            Err(Error::Io(error)) => Err(Error::at(&file.path)(error)),
            other => other.and_then(|()| file.sync()),
        }
    }

    pub(super) fn promote_next_manifest(&self) -> Result<()> {
        let (from, to) = (
            self.path_of(Name::NextManifest),
            self.path_of(Name::Manifest),
        );
        step(Step::Rename, &from, || fs::rename(&from, &to)).map_err(Error::at(&to))
    }

    /// A file that cannot be removed now, as on Windows while it is mapped, is tried again later.
    pub(super) fn try_to_remove(&self, name: Name) {
        let path = self.path_of(name);
        let _ = step(Step::Remove, &path, || fs::remove_file(&path));
    }

    /// Makes the files' names durable.
    pub(super) fn sync(&self) -> Result<()> {
        sync_folder(&self.path)
    }

    /// Makes the folder's own name durable.
    pub(super) fn sync_parent(&self) -> Result<()> {
        self.path.parent().map_or(Ok(()), sync_folder_if_readable)
    }

    /// Syncs a file and its name on behalf of a dead writer. A reader may not be able to.
    pub(super) fn try_to_sync(&self, name: Name) {
        let path = self.path_of(name);
        let _ = step(Step::Sync, &path, || File::open(&path)?.sync_data());
        let _ = self.sync();
    }

    pub(super) fn damaged(&self, name: Name, reason: impl fmt::Display) -> Error {
        Error::damaged(format!("{}: {reason}", self.path_of(name).display()))
    }

    /// An error about the lexicon as a whole.
    pub(super) fn refusal(&self, kind: io::ErrorKind, reason: &str) -> Error {
        Error::at(&self.path)(io::Error::new(kind, reason))
    }
}

pub(super) struct OpenFile {
    file: File,
    path: PathBuf,
}

impl OpenFile {
    pub(super) fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        let written = self
            .file
            .seek(SeekFrom::Start(offset))
            .and_then(|_| self.write_all(bytes));
        written.map_err(Error::at(&self.path))
    }

    pub(super) fn truncate(&self, len: u64) -> Result<()> {
        step(Step::Write, &self.path, || self.file.set_len(len)).map_err(Error::at(&self.path))
    }

    pub(super) fn sync(&self) -> Result<()> {
        step(Step::Sync, &self.path, || self.file.sync_data()).map_err(Error::at(&self.path))
    }
}

impl Write for OpenFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        step(Step::Write, &self.path, || self.file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn sync_folder(path: &Path) -> Result<()> {
    // Only Unix opens a folder as a file.
    let sync = || {
        if cfg!(unix) {
            File::open(path)?.sync_all()
        } else {
            Ok(())
        }
    };
    step(Step::SyncFolder, path, sync).map_err(Error::at(path))
}

/// For folders above the lexicon's, which its user may only be allowed to pass through.
fn sync_folder_if_readable(path: &Path) -> Result<()> {
    match sync_folder(path) {
        Err(Error::File { error, .. }) if error.kind() == io::ErrorKind::PermissionDenied => Ok(()),
        other => other,
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Create,
    Write,
    Sync,
    Rename,
    Remove,
    SyncFolder,
}

#[cfg(not(test))]
fn step<T>(_: Step, _: &Path, act: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    act()
}

#[cfg(test)]
use super::tests::disk::step;
