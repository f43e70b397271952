//! Opening an archive.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::frame::FrameReader;
use super::stream::BlockReader;
use super::{Block, Entry, Match, Pattern, entry, envelope, grep};
use crate::error::{Error, Result};

/// An archive, to be read once from start to end.
///
/// Nothing in a block is handed out before its checksum has been checked. Damage further on is
/// reported when it is reached, as [`Error::Damaged`] or [`Error::Truncated`].
///
/// ```
/// use std::io::Read;
/// use dictc::archive::{Archive, PackOptions};
///
/// let mut bytes = Vec::new();
/// PackOptions::new().start(&mut bytes)?.add_stream("a.txt", &b"automata"[..])?.finish()?;
///
/// let mut text = String::new();
/// Archive::new(&bytes[..])?.for_each(|entry| {
///     entry.read_to_string(&mut text)?;
///     Ok(())
/// })?;
/// assert_eq!(text, "automata");
/// # Ok::<(), dictc::Error>(())
/// ```
pub struct Archive<'a> {
    input: Box<dyn Read + 'a>,
    is_locked: bool,
}

impl<'a> Archive<'a> {
    /// Starts to read an archive from `input`, which need not be buffered.
    ///
    /// # Errors
    ///
    /// [`Error::NotAnArchive`] without the magic number, and [`Error::NewerVersion`].
    pub fn new(mut input: impl Read + 'a) -> Result<Self> {
        let is_locked = envelope::read_prelude(&mut input)?;
        let input = Box::new(input);
        Ok(Self { input, is_locked })
    }

    /// Like [`new`](Self::new), for the file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::new(File::open(path).map_err(Error::at(path))?)
    }

    /// Whether it is encrypted and not yet [unlocked](Self::unlock). Reading such an archive
    /// fails with [`Error::PasswordNeeded`].
    pub fn needs_password(&self) -> bool {
        self.is_locked
    }

    /// Derives the key from `password`, if one is needed. That takes about a second and 256 MiB.
    ///
    /// # Errors
    ///
    /// [`Error::WrongPassword`].
    pub fn unlock(mut self, password: &str) -> Result<Self> {
        if std::mem::take(&mut self.is_locked) {
            self.input = Box::new(envelope::decrypt(self.input, password)?);
        }
        Ok(self)
    }

    /// Hands each entry to `visit`, a folder before what it holds, until the first error.
    pub fn for_each(self, visit: impl FnMut(&mut Entry) -> Result<()>) -> Result<()> {
        entry::for_each_entry(BlockReader::new(self.frames()?), visit)
    }

    /// Hands each occurrence of `pattern` to `visit`, in order, until the first error.
    ///
    /// A file is read as UTF-16 if it has a byte-order mark or clearly looks like it, and otherwise
    /// as UTF-8. Bytes that are not valid text count as U+FFFD. Occurrences do not overlap.
    pub fn grep(
        self,
        pattern: &Pattern,
        mut visit: impl FnMut(&Match) -> Result<()>,
    ) -> Result<()> {
        let mut searcher = grep::Searcher::new(pattern);
        self.for_each(|entry| searcher.search(entry, &mut visit))
    }

    /// The blocks, with their checksums checked but not decoded.
    pub fn blocks(self) -> Result<impl Iterator<Item = Result<Block>> + 'a> {
        self.frames()
    }

    fn frames(self) -> Result<FrameReader<'a>> {
        if self.is_locked {
            return Err(Error::PasswordNeeded);
        }
        Ok(FrameReader::new(self.input))
    }
}

impl fmt::Debug for Archive<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Archive")
            .field("needs_password", &self.is_locked)
            .finish_non_exhaustive()
    }
}
