//! An open dictionary, and asking it for terms and IDs.

mod batch;
mod columns;
mod open;
mod pointers;
#[cfg(test)]
mod tests;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use once_cell::race::OnceBool;

pub use batch::Terms;
pub use columns::OwnedColumn;
pub use open::OpenOptions;

#[cfg(doc)]
use crate::error::Error;
use crate::error::Result;
use crate::format::{Coding, Contents, Layout, Section, Storage, write_atomically};
use crate::huffman::CodeTable;
use crate::index::hash::HashIndex;
use crate::index::infix::{Candidates, Clue, InfixIndex};
use crate::index::typo::TypoIndex;
use crate::layout::reader::{AnyCursor, Reader, with_reader};
use crate::values::Columns;

/// An immutable set of terms, each with an ID: its rank in byte order.
///
/// It answers from the file's bytes where they lie. Clones share those bytes,
/// and any number of threads may read at once.
///
/// ```
/// use dictc::{Builder, Dictionary, Layout};
///
/// let mut builder = Builder::new(Layout::Front);
/// for term in ["automata", "automate", "automatic"] {
///     builder.insert(term)?;
/// }
/// let dict = Dictionary::from_bytes(builder.finish()?)?;
///
/// assert_eq!(dict.id("automate"), Some(1));
/// assert_eq!(dict.id("auto"), None);
/// assert_eq!(dict.term(2), Some(b"automatic".to_vec()));
/// # Ok::<(), dictc::Error>(())
/// ```
#[derive(Clone)]
pub struct Dictionary {
    inner: Arc<Inner>,
}

struct Inner {
    storage: Storage,
    contents: Contents,
    reader: Reader,
    hash_index: Option<HashIndex>,
    infix_index: Option<InfixIndex>,
    typo_index: Option<TypoIndex>,
    columns: Columns,
    has_empty_term: OnceBool,
}

impl Dictionary {
    /// Maps the file at `path` into memory, and checks its checksum.
    ///
    /// Replacing or deleting the file is safe, but no program may change or
    /// truncate it in place while it is open: no mapped reader survives that.
    /// If one might, read the file and use [`from_bytes`](Self::from_bytes).
    ///
    /// # Errors
    ///
    /// [`Error::File`] if it cannot be read, and those of `from_bytes`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        OpenOptions::new().open(path)
    }

    /// Reads a dictionary in place from any owner of bytes, and checks its checksum.
    ///
    /// # Errors
    ///
    /// [`Error::NotADictionary`], [`Error::NewerVersion`], [`Error::Truncated`]
    /// or [`Error::Damaged`].
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self> {
        OpenOptions::new().from_bytes(bytes)
    }

    /// The number of terms.
    #[inline]
    pub fn len(&self) -> u64 {
        self.inner.contents.header.len
    }

    /// Whether there are no terms.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The ID of `term`, if it is in the dictionary. Allocates nothing.
    #[inline]
    pub fn id(&self, term: impl AsRef<[u8]>) -> Option<u64> {
        self.id_of(term.as_ref())
    }

    /// Whether `term` is in the dictionary.
    #[inline]
    pub fn contains(&self, term: impl AsRef<[u8]>) -> bool {
        self.id(term).is_some()
    }

    fn id_of(&self, term: &[u8]) -> Option<u64> {
        self.may_contain(term).then(|| self.search_for(term))?
    }

    /// Whether `term` gets past the hash index, if there is one.
    #[inline]
    fn may_contain(&self, term: &[u8]) -> bool {
        let index = self.inner.hash_index.as_ref();
        index.is_none_or(|index| index.may_contain(self.as_bytes(), term))
    }

    #[inline]
    fn search_for(&self, term: &[u8]) -> Option<u64> {
        with_reader!(self.reader(), |reader| reader.id(self.as_bytes(), term))
    }

    /// The term with this ID, unless the ID is past the end.
    pub fn term(&self, id: u64) -> Option<Vec<u8>> {
        let mut term = Vec::new();
        self.term_into(id, &mut term).then_some(term)
    }

    /// Replaces the contents of `buffer` with the term that has this ID, and
    /// returns whether there is one. If not, `buffer` is left empty.
    ///
    /// Allocates only to grow `buffer`, so reuse one.
    pub fn term_into(&self, id: u64, buffer: &mut Vec<u8>) -> bool {
        let found = id < self.len()
            && with_reader!(self.reader(), |reader| reader.term_into(
                self.as_bytes(),
                id,
                buffer
            ))
            .is_some();
        if !found {
            buffer.clear();
        }
        found
    }

    /// The version of the file's format. This release writes 2, and also reads 1.
    pub fn format_version(&self) -> u32 {
        self.inner.contents.version
    }

    /// How the terms are arranged.
    pub fn layout(&self) -> Layout {
        self.inner.contents.header.layout
    }

    /// How their bytes are stored.
    pub fn coding(&self) -> Coding {
        self.inner.contents.header.coding
    }

    /// The number of terms in a block, for [`Layout::Front`]. Unless the builder was given a
    /// [size](crate::Options::block_size), blocks may vary around it.
    pub fn block_size(&self) -> Option<u32> {
        self.reader().block_size()
    }

    /// Whether it was built with [`Options::hash_index`](crate::Options::hash_index).
    pub fn has_hash_index(&self) -> bool {
        self.inner.hash_index.is_some()
    }

    /// Whether it was built with [`Options::infix_index`](crate::Options::infix_index).
    pub fn has_infix_index(&self) -> bool {
        self.inner.infix_index.is_some()
    }

    /// Whether it was built with [`Options::typo_index`](crate::Options::typo_index).
    pub fn has_typo_index(&self) -> bool {
        self.inner.typo_index.is_some()
    }

    /// The whole file.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        self.inner.storage.bytes()
    }

    /// Writes the file to `path` as [`Builder::save`](crate::Builder::save) does, and returns its
    /// length in bytes.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<u64> {
        let bytes = self.as_bytes();
        write_atomically(path.as_ref(), |out| out.write_all(bytes))?;
        Ok(bytes.len() as u64)
    }

    /// The parts of the file, in order. A header and a checksum take the remaining bytes.
    ///
    /// They are for inspection: their names and number depend on the format's version.
    pub fn sections(&self) -> impl ExactSizeIterator<Item = &Section> {
        self.inner.contents.sections.iter()
    }

    /// The file's Huffman tables, for inspection.
    pub fn codes(&self) -> Vec<CodeTable> {
        with_reader!(self.reader(), |reader| reader
            .codes(&self.inner.contents, self.as_bytes()))
    }

    /// Checks the checksum, and then that the whole structure is consistent.
    ///
    /// # Errors
    ///
    /// [`Error::Damaged`], with the first fault found and, where there are pages, its page.
    pub fn verify(&self) -> Result<()> {
        self.inner.contents.check_file(self.as_bytes())?;
        self.inner.columns.verify(self.as_bytes())?;
        with_reader!(self.reader(), |reader| reader.verify(self.as_bytes()))?;
        if let Some(index) = &self.inner.hash_index {
            index.verify(self.as_bytes(), self.term_cursor())?;
        }
        if let Some(index) = &self.inner.infix_index {
            index.verify(self.as_bytes(), self.term_cursor(), self.len())?;
        }
        if let Some(index) = &self.inner.typo_index {
            index.verify(self.reader(), self.as_bytes())?;
        }
        self.inner.contents.check_parts(self.as_bytes())
    }

    #[inline]
    pub(crate) fn reader(&self) -> &Reader {
        &self.inner.reader
    }

    /// The terms that may fit `clue`, if an infix index can rule any out.
    pub(crate) fn infix_candidates(&self, clue: &Clue) -> Option<Candidates<'_>> {
        (self.inner.infix_index.as_ref()?).candidates(self.as_bytes(), clue)
    }

    pub(crate) fn typo_index(&self) -> Option<&TypoIndex> {
        self.inner.typo_index.as_ref()
    }

    pub(crate) fn has_empty_term(&self) -> bool {
        self.inner.has_empty_term.get_or_init(|| self.contains(""))
    }

    /// A cursor before the first term.
    pub(crate) fn term_cursor(&self) -> AnyCursor<'_> {
        self.reader().cursor(self.as_bytes())
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary")
            .field("layout", &self.layout())
            .field("coding", &self.coding())
            .field("len", &self.len())
            .field("bytes", &self.as_bytes().len())
            .finish_non_exhaustive()
    }
}
