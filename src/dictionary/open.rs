//! Finding the parts of a dictionary in a file or a buffer.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use once_cell::race::OnceBool;

use super::{Dictionary, Inner};
use crate::error::{Error, Result};
use crate::format::{Contents, Storage};
use crate::index::hash::HashIndex;
use crate::index::infix::InfixIndex;
use crate::index::typo::TypoIndex;
use crate::layout::reader::Reader;
use crate::values::Columns;

/// Ways to open a dictionary besides the usual.
///
/// ```
/// # let bytes = dictc::Builder::new(dictc::Layout::Front).finish()?;
/// let host = [b"before", &bytes[..], b"after"].concat();
/// let dict = dictc::OpenOptions::new().range(6..6 + bytes.len() as u64).from_bytes(host)?;
/// # assert!(dict.is_empty());
/// # Ok::<(), dictc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct OpenOptions {
    checksum: bool,
    range: Option<Range<u64>>,
}

impl OpenOptions {
    /// The whole file, with its checksum checked.
    pub fn new() -> Self {
        Self {
            checksum: true,
            range: None,
        }
    }

    /// Sets whether opening checks the checksum, which reads every byte.
    ///
    /// Without the check, damaged bytes may give wrong answers, but never a
    /// panic or undefined behaviour.
    pub fn checksum(self, check: bool) -> Self {
        Self {
            checksum: check,
            ..self
        }
    }

    /// Sets where the dictionary lies within a larger file or buffer. It needs no alignment.
    pub fn range(self, bytes: Range<u64>) -> Self {
        Self {
            range: Some(bytes),
            ..self
        }
    }

    /// Like [`Dictionary::open`], with these options.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Dictionary> {
        let path = path.as_ref();
        self.read(Storage::open(path).map_err(Error::at(path))?)
    }

    /// Like [`Dictionary::from_bytes`], with these options.
    pub fn from_bytes(
        &self,
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
    ) -> Result<Dictionary> {
        self.read(Storage::new(bytes))
    }

    fn read(&self, mut storage: Storage) -> Result<Dictionary> {
        if let Some(range) = &self.range {
            storage = storage.slice(range)?;
        }
        let contents = Contents::read(storage.bytes(), self.checksum)?;
        let reader = Reader::open(&contents, storage.bytes())?;
        let hash_index = HashIndex::open(&contents)?;
        let infix_index = InfixIndex::open(&contents, storage.bytes())?;
        let typo_index = TypoIndex::open(&contents, storage.bytes())?;
        let columns = Columns::open(&contents, storage.bytes())?;
        Ok(Dictionary {
            inner: Arc::new(Inner {
                storage,
                contents,
                reader,
                hash_index,
                infix_index,
                typo_index,
                columns,
                has_empty_term: OnceBool::new(),
            }),
        })
    }
}

impl Default for OpenOptions {
    fn default() -> Self {
        Self::new()
    }
}
