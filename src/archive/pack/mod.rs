//! Writing an archive.

mod options;
mod summary;

use std::collections::BTreeSet;
use std::fmt;
use std::fs::{self, File, Metadata};
use std::io::{self, BufReader, Read, Write};
use std::ops::Bound;
use std::path::{Component, Path, PathBuf};

use filetime::FileTime;
use walkdir::WalkDir;

use super::entry::{Attributes, EntryWriter, is_contained};
use super::stream::BlockWriter;
use super::{from_io, into_io};
use crate::error::{Error, Result};
pub use options::PackOptions;
use summary::Counted;
pub use summary::Summary;

/// An archive being written. It is not valid until [`finish`](Self::finish), and an error ends it.
///
/// Without a password, the same files and options give the same bytes.
///
/// ```
/// use dictc::{Coding, archive::PackOptions};
///
/// let mut bytes = Vec::new();
/// let packer = PackOptions::new().coding(Coding::Huffman).start(&mut bytes)?;
/// let summary = packer.add_path("src")?.add_path("Cargo.toml")?.finish()?;
/// assert!(summary.packed_size() < summary.unpacked_size());
/// # Ok::<(), dictc::Error>(())
/// ```
#[must_use]
pub struct Packer<W> {
    blocks: BlockWriter<Counted<W>>,
    excluded: Vec<PathBuf>,
    /// The names that were added, without what is below them.
    names: BTreeSet<PathBuf>,
    summary: Summary,
}

impl<W: Write> Packer<W> {
    /// Adds a file, a symbolic link, or a folder with all that it holds. No link is followed.
    ///
    /// A path below the current folder is stored as it is given, and any other by its last part.
    ///
    /// # Errors
    ///
    /// [`Error::File`] if a file cannot be read, or changes size meanwhile, or if the name
    /// overlaps one added before. [`Error::Io`] if the output fails.
    pub fn add_path(mut self, path: impl AsRef<Path>) -> Result<Self> {
        let root = path.as_ref();
        let root_name = stored_name(root).map_err(Error::at(root))?;
        self.claim(&root_name).map_err(Error::at(root))?;
        for found in WalkDir::new(root)
            .follow_root_links(false)
            .sort_by_file_name()
        {
            let found = found.map_err(|error| {
                let path = error.path().unwrap_or(root).to_owned();
                let error = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                Error::File { path, error }
            })?;
            let path = found.path();
            let below = path
                .strip_prefix(root)
                .expect("the walk stays below its root");
            let name: PathBuf = root_name.iter().chain(below).collect();
            // `.` has no name of its own.
            if name.file_name().is_some() && !self.is_excluded(path) {
                self.add_one(path, &name)?;
            }
        }
        Ok(self)
    }

    /// Adds a file called `name` with all that `contents` gives, private to its owner and dated 1970.
    ///
    /// # Errors
    ///
    /// [`Error::UnsafeEntry`] if `name` is empty, absolute or has `..`. Otherwise as [`add_path`](Self::add_path).
    pub fn add_stream(mut self, name: impl AsRef<Path>, contents: impl Read) -> Result<Self> {
        let name = name.as_ref();
        if !is_contained(name) || name.as_os_str().as_encoded_bytes().contains(&0) {
            return Err(Error::UnsafeEntry { path: name.into() });
        }
        self.claim(name).map_err(Error::at(name))?;
        let attributes = Attributes {
            mode: 0o600,
            modified: FileTime::from_unix_time(0, 0),
        };
        let mut source = Source {
            contents,
            path: name,
            len: 0,
        };
        let entry = EntryWriter {
            out: &mut self.blocks,
            name,
            attributes,
        };
        entry.stream(&mut source).map_err(from_io)?;
        self.summary.count_file(source.len);
        Ok(self)
    }

    /// Writes the last blocks and the end of the archive, and flushes the output.
    pub fn finish(mut self) -> Result<Summary> {
        self.summary.packed_size = self.blocks.finish()?.len;
        Ok(self.summary)
    }

    /// Refuses a name that overlaps an earlier one, since the two could not both be unpacked.
    fn claim(&mut self, name: &Path) -> io::Result<()> {
        let above = name.ancestors().find_map(|above| self.names.get(above));
        let next = self
            .names
            .range::<Path, _>((Bound::Excluded(name), Bound::Unbounded))
            .next();
        if let Some(other) = above.or(next.filter(|next| next.starts_with(name))) {
            let other = Path::new(".").join(other);
            let reason = format!("its name in the archive overlaps {}", other.display());
            return Err(io::Error::other(reason));
        }
        self.names.insert(name.to_owned());
        Ok(())
    }

    fn is_excluded(&self, path: &Path) -> bool {
        self.excluded.iter().any(|excluded| {
            excluded.file_name() == path.file_name()
                && !path.is_symlink()
                && fs::canonicalize(path).is_ok_and(|path| path == *excluded)
        })
    }

    fn add_one(&mut self, path: &Path, name: &Path) -> Result<()> {
        let metadata = fs::symlink_metadata(path).map_err(Error::at(path))?;
        let attributes = Attributes {
            mode: mode(&metadata),
            modified: FileTime::from_last_modification_time(&metadata),
        };
        let entry = EntryWriter {
            out: &mut self.blocks,
            name,
            attributes,
        };
        if metadata.is_dir() {
            entry.folder()?;
        } else if metadata.is_symlink() {
            entry.link(&fs::read_link(path).map_err(Error::at(path))?)?;
        } else if metadata.is_file() {
            let size = metadata.len();
            let file = File::open(path).map_err(Error::at(path))?;
            // One byte too many shows that the file has grown.
            let contents = BufReader::with_capacity(1 << 16, file.take(size + 1));
            let mut source = Source {
                contents,
                path,
                len: 0,
            };
            entry.file(size, &mut source).map_err(from_io)?;
            if source.len != size {
                let error = io::Error::other("its size changed while it was being read");
                return Err(Error::at(path)(error));
            }
            self.summary.count_file(size);
        } else {
            self.summary.skipped.push(path.to_owned());
        }
        Ok(())
    }
}

impl<W> fmt::Debug for Packer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Packer")
            .field("names", &self.names)
            .finish_non_exhaustive()
    }
}

fn stored_name(path: &Path) -> io::Result<PathBuf> {
    let name: PathBuf = path
        .components()
        .filter(|&part| part != Component::CurDir)
        .collect();
    if name.as_os_str().is_empty() || is_contained(&name) {
        return Ok(name);
    }
    Ok(match path.file_name() {
        Some(last) => last.into(),
        None => fs::canonicalize(path)?
            .file_name()
            .unwrap_or_default()
            .into(),
    })
}

#[cfg(unix)]
fn mode(metadata: &Metadata) -> u32 {
    std::os::unix::fs::MetadataExt::mode(metadata) & 0o7777
}

#[cfg(not(unix))]
fn mode(metadata: &Metadata) -> u32 {
    let readable = if metadata.is_dir() { 0o555 } else { 0o444 };
    readable
        | if metadata.permissions().readonly() {
            0
        } else {
            0o200
        }
}

/// Counts the bytes read from a file. Its errors name the file, unlike those of the output.
struct Source<'a, R> {
    contents: R,
    path: &'a Path,
    len: u64,
}

impl<R: Read> Read for Source<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self
            .contents
            .read(buffer)
            .map_err(|error| match error.kind() {
                io::ErrorKind::Interrupted => error,
                _ => into_io(Error::at(self.path)(error)),
            })?;
        self.len += read as u64;
        Ok(read)
    }
}
