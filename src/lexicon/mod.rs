//! A dictionary that grows, with IDs that never move.
//!
//! It is a log-structured merge tree (O'Neil and others, 1996) in a folder:
//!
//! ```text
//! IDs:  0 ...................................................... next_id
//!       [ segment            ][ segment  ][ segment ][ recent terms ]
//!         immutable files that the manifest names      in memory, and in the log
//! ```
//!
//! | Module | Its job |
//! |---|---|
//! | `view`, `segment`, `recent`, `numbering`, `removed` | the terms at one moment, and lookups |
//! | `search` | searches, as [`Segments`](crate::Segments) does them, with the lexicon's IDs |
//! | `change`, `options`, `writer`, `merge` | adding and removing, commits, and new segments |
//! | `load` | opening, refreshing, and what counts as committed after a crash |
//! | `manifest`, `log`, `lock`, `folder` | the files |

mod change;
mod folder;
mod load;
mod lock;
mod log;
mod manifest;
mod merge;
mod numbering;
mod options;
mod recent;
mod removed;
mod search;
mod segment;
#[cfg(test)]
mod tests;
mod view;
mod writer;

use std::fmt;
use std::path::Path;

pub use search::LexiconStream;

use crate::dictionary::{Dictionary, OpenOptions, Terms};
use crate::error::{Result, excerpt};
use folder::{Folder, Name};
use load::{Loaded, Loader};
use writer::Writer;

/// Far more than a disk holds, and few enough that no sum or bit offset overflows.
const MAX_IDS: u64 = 1 << 48;

/// A folder of terms that grows, and in which a committed ID is never lost, changed or given again.
///
/// The new terms of one call get the next unused IDs, in byte order. One handle at a time can
/// write. Any number can read, in any threads and processes, and never wait for it.
///
/// ```
/// use dictc::Lexicon;
///
/// # let temporary = tempfile::tempdir()?;
/// # let folder = temporary.path().join("vocab");
/// let mut writer = Lexicon::open_writer(&folder)?;
/// assert_eq!(writer.add(&["pear", "ant", "pear"])?, [1, 0, 1]);
/// writer.commit()?;
///
/// let mut reader = Lexicon::open(&folder)?;
/// assert_eq!(writer.add(&["bee", "ant"])?, [2, 0]);
/// writer.commit()?;
///
/// assert_eq!(reader.id("bee"), None);
/// reader.refresh()?;
/// assert_eq!(reader.term(2).unwrap(), b"bee");
/// # Ok::<(), dictc::Error>(())
/// ```
pub struct Lexicon {
    folder: Folder,
    open_options: OpenOptions,
    state: Loaded,
    writer: Option<Writer>,
}

impl OpenOptions {
    /// Like [`Lexicon::open`], with these options for its segments.
    pub fn open_lexicon(&self, folder: impl AsRef<Path>) -> Result<Lexicon> {
        let mut lexicon = Lexicon {
            folder: Folder::new(folder.as_ref())?,
            open_options: self.clone(),
            state: Loaded::default(),
            writer: None,
        };
        lexicon.refresh().map(|_| lexicon)
    }
}

impl Lexicon {
    /// Opens the last commit for reading, and checks its checksums. It changes no file.
    ///
    /// # Errors
    ///
    /// [`Error::File`](crate::Error::File), of the kind `NotFound` if there is no lexicon;
    /// [`Error::Damaged`](crate::Error::Damaged), which names the file; or
    /// [`Error::NewerVersion`](crate::Error::NewerVersion).
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        OpenOptions::new().open_lexicon(folder)
    }

    /// Opens a lexicon for writing too, and makes it if it is missing.
    ///
    /// The handle sees its own changes at once. Dropping it drops those that are not committed, and
    /// their IDs may be given again.
    ///
    /// # Errors
    ///
    /// [`Error::File`](crate::Error::File) of the kind `WouldBlock` while there is another writer,
    /// and those of [`open`](Self::open).
    pub fn open_writer(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = Folder::new(folder.as_ref())?;
        let (writer, Loaded { view, options, .. }) = Writer::open(&folder)?;
        Ok(Self {
            folder,
            open_options: OpenOptions::new(),
            // A snapshot of it may have changes that are nowhere in the folder.
            state: Loaded {
                view,
                options,
                ..Loaded::default()
            },
            writer: Some(writer),
        })
    }

    /// Moves a reader on to the last commit, and returns whether that is a new one. It reads only
    /// what is new. After an error the view is as it was. A writer is always up to date.
    pub fn refresh(&mut self) -> Result<bool> {
        if self.writer.is_some() {
            return Ok(false);
        }
        let (folder, options) = (&self.folder, &self.open_options);
        let state = Loader { folder, options }.for_reader(&self.state)?;
        let before = std::mem::replace(&mut self.state, state);
        Ok(before.position != self.state.position)
    }

    /// A reader of what this handle sees now, for another thread. It shares the terms.
    pub fn snapshot(&self) -> Self {
        Self {
            folder: self.folder.clone(),
            open_options: self.open_options.clone(),
            state: self.state.clone(),
            writer: None,
        }
    }

    /// The folder, as an absolute path.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// The number of terms.
    pub fn len(&self) -> u64 {
        self.state.view.len()
    }

    /// Whether there are no terms.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The ID that the next new term will get, and so the length for an array by ID.
    pub fn next_id(&self) -> u64 {
        self.state.view.next_id()
    }

    /// The ID of `term`, if it is in the lexicon.
    pub fn id(&self, term: impl AsRef<[u8]>) -> Option<u64> {
        self.state.view.id(term.as_ref())
    }

    /// Whether `term` is in the lexicon.
    pub fn contains(&self, term: impl AsRef<[u8]>) -> bool {
        self.id(term).is_some()
    }

    /// The ID of each of `terms`, as for [`Dictionary::ids`].
    pub fn ids(&self, terms: &[impl AsRef<[u8]>]) -> Vec<Option<u64>> {
        self.state.view.ids(terms)
    }

    /// The term with this ID, unless it has been removed or the ID is past the end.
    pub fn term(&self, id: u64) -> Option<Vec<u8>> {
        let mut term = Vec::new();
        self.term_into(id, &mut term).then_some(term)
    }

    /// As [`Dictionary::term_into`].
    pub fn term_into(&self, id: u64, buffer: &mut Vec<u8>) -> bool {
        self.state.view.term_into(id, buffer)
    }

    /// The term of each of `ids`.
    pub fn terms(&self, ids: &[u64]) -> Terms {
        let (mut terms, mut term) = (Terms::misses(ids.len()), Vec::new());
        for (index, &id) in ids.iter().enumerate() {
            if self.term_into(id, &mut term) {
                terms.set(index, &term);
            }
        }
        terms
    }

    /// The segments' dictionaries, oldest first, for inspection. Their IDs are not the lexicon's.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = &Dictionary> {
        self.state.view.segments.iter().map(|segment| &segment.dict)
    }

    /// The bytes that the lexicon's own files take in the folder now.
    pub fn size_on_disk(&self) -> Result<u64> {
        let files = self.folder.list()?.into_iter();
        let sizes = files.filter_map(|name| self.folder.path_of(name).metadata().ok());
        Ok(sizes.map(|file| file.len()).sum())
    }

    /// Checks every segment as [`Dictionary::verify`] does, and that terms and IDs pair up.
    ///
    /// # Errors
    ///
    /// [`Error::Damaged`](crate::Error::Damaged), with the first fault found and its file.
    pub fn verify(&self) -> Result<()> {
        let mut segments = self.state.view.segments.iter();
        segments.try_for_each(|segment| segment.verify(&self.folder))?;
        let mut terms = self.stream();
        while let Some((_, term, count)) = terms.next_with_count() {
            if count > 1 {
                let reason = format!("\"{}\" has {count} IDs", excerpt(term));
                return Err(self.folder.damaged(Name::Manifest, reason));
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Lexicon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexicon")
            .field("path", &self.path())
            .field("len", &self.len())
            .field("next_id", &self.next_id())
            .field("is_writer", &self.writer.is_some())
            .finish_non_exhaustive()
    }
}
